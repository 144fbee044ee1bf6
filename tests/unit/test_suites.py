import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakesweep.errors import FieldError, InputError
from quakesweep.motions import measures
from quakesweep.motions.suite import Suite
from quakesweep.motions.synthetic import SyntheticMotions
from support import shaking

G = 9.80665
WHOLE = SyntheticMotions(count=1, seed=3, duration="20 s").motions()[0].samples


def prepared(folder, /, **keys):
    return Suite.model_validate(keys).prepare(folder)


def write_plain(path, samples):
    np.savetxt(path, samples, header="m/s2; dt=0.01", comments="")


def write_peer(path, station, component, seed, kind="ACCELERATION"):
    header = f"PEER NGA\nInvented, 1/1/2000, {station}, {component}\n{kind} TIME SERIES IN UNITS OF G\n"
    np.savetxt(path, 0.3 * shaking(seed), header=f"{header}NPTS= 600, DT= .01 SEC", comments="")


def described(suite):
    return [(each.name, each.recording, each.direction) for each in suite.motions]


@pytest.fixture
def download(tmp_path):
    folder = tmp_path / "PEER [año 1]"
    folder.mkdir()
    for seed, (station, component) in enumerate([("A", 0), ("A", 90), ("A", "UP"), ("B", 45)]):
        write_peer(folder / f"{station}{component}.AT2", station, component, seed)
    write_peer(folder / "A0.VT2", "A", 0, 9, "VELOCITY")
    (folder / "_SearchResults.csv").write_text("Result ID,Scale Factor\n1,2.5\n")
    return folder


@pytest.mark.parametrize("keys", [{"suite": "PEER [año 1]"}, {"suite": "*/*.AT2"}, {"files": ["**/?*.AT2"]}])
def test_a_peer_download_is_grouped_by_recording(download, keys):
    motions = prepared(download.parent, **keys).motions
    assert [(each.name, each.direction) for each in motions] == [
        ("A0", None),
        ("A90", None),
        ("AUP", "z"),
        ("B45", None),
    ]
    assert motions[0].recording == motions[1].recording == motions[2].recording != motions[3].recording
    assert len({each.event for each in motions}) == 1


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"suite": "fema-p695-farfield"}, "Did you mean 'fema-p695-far-field'"),
        ({"suite": "*.v1"}, "no file matches"),
        ({"suite": "*/A0.*"}, "velocity history"),
        ({"suite": "*/*UP.AT2"}, "all its components are vertical"),
        ({"suite": "*/B*.AT2", "files": ["*/B45.AT2"]}, "2 records are called 'B45'"),
        ({"suite": "*/*.AT2", "folder": "."}, "is not a manifest"),
        ({"files": [{"path": "*/AUP.AT2", "direction": "x"}]}, "says that it is vertical"),
        ({"files": [{"path": "*/A90.AT2", "azimuth": "270 deg"}]}, "points to 90 degrees"),
    ],
)
def test_suites_that_cannot_be_read(download, keys, cause):
    with pytest.raises((FieldError, InputError), match=cause):
        prepared(download.parent, **keys)


def test_a_manifest_s_files_may_be_elsewhere(download):
    (download.parent / "list.csv").write_text("path,recording,event\nA0.AT2,first,one\nB45.AT2,second,two\n")
    with pytest.raises(InputError, match="none of its files is in"):
        prepared(download.parent, suite="list.csv")
    suite = prepared(download.parent, suite="list.csv", folder=download.name)
    assert [(each.recording, each.event) for each in suite.motions] == [("first", "one"), ("second", "two")]


def test_plain_files_named_as_components_are_one_recording_and_say_so(tmp_path):
    for seed, name in enumerate(["talca_L", "talca_T", "talca_V", "pica_ew"]):
        write_plain(tmp_path / f"{name}.txt", shaking(seed))
    suite = prepared(tmp_path, suite="*.txt")
    assert described(suite) == [
        ("pica_ew", "pica_ew.txt", None),
        ("talca_L", "talca", None),
        ("talca_T", "talca", None),
        ("talca_V", "talca", "z"),
    ]
    assert "taken as one recording with talca_T.txt, talca_V.txt" in suite.problems[1].message
    named = prepared(tmp_path, files=[{"path": "talca_*", "recording": "Talca"}])
    assert [each.direction for each in named.motions] == [None, None, "z"]
    assert ["taken as vertical" in each.message for each in named.problems] == [True]


def test_the_channels_of_one_file(tmp_path):
    table = np.column_stack([0.01 * np.arange(600), *(shaking(seed) for seed in range(3))])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time (s),EW (g),UD (g),NS (g)", comments="")
    assert described(prepared(tmp_path, files=["a.csv"])) == [
        ("a_EW", "a.csv", None),
        ("a_UD", "a.csv", "z"),
        ("a_NS", "a.csv", None),
    ]
    chosen = prepared(tmp_path, files=[{"path": "a.csv", "channel": each} for each in ("ns", "#1")]).motions
    assert [each.name for each in chosen] == ["a_NS", "a_EW"]
    np.testing.assert_allclose(chosen[0].samples, G * shaking(2))
    with pytest.raises(FieldError, match=r"Choose among 'EW', 'UD' \(vertical\), 'NS'"):
        prepared(tmp_path, files=[{"path": "a.csv", "channel": "X"}])


@settings(max_examples=10)
@given(st.integers(300, 900), st.integers(210, 500))
def test_overlapping_parts_are_joined_where_they_agree(tmp_path_factory, start, overlap):
    folder, noise = tmp_path_factory.mktemp("parts"), np.random.default_rng(start).normal(0, 1e-3, len(WHOLE) - start)
    write_plain(folder / "aparte1.txt", WHOLE[: start + overlap])
    write_plain(folder / "aparte2.txt", WHOLE[start:] + 0.05 + noise)
    (found,) = prepared(folder, files=["aparte2.txt", "aparte1.txt"]).motions
    assert found.name == "a"
    np.testing.assert_allclose(found.samples, WHOLE, atol=0.01)


def test_parts_that_make_no_recording(tmp_path):
    for part, samples in (1, WHOLE[:900]), (2, WHOLE[900:]), (4, WHOLE[500:]):
        write_plain(tmp_path / f"a part {part}.txt", samples)
    with pytest.raises(InputError, match=r"part 2.txt: its start does not repeat 2 s"):
        prepared(tmp_path, suite="a part [12].txt")
    with pytest.raises(InputError, match=r"has the parts \[1, 4\]"):
        prepared(tmp_path, suite="a part [14].txt")
    assert "only part 2" in prepared(tmp_path, files=["a part 2.txt"]).problems[0].message
    files = [{"path": f"a part {name}.txt", "recording": "a", "part": part} for name, part in ((1, 1), (4, 2))]
    np.testing.assert_allclose(prepared(tmp_path, files=files).motions[0].samples, WHOLE, atol=1e-12)


def test_synthetic_motions_are_seeded_labelled_and_at_rest(tmp_path):
    few, more, other = (
        prepared(tmp_path, synthetic={"count": n, "seed": seed}) for n, seed in ((1, 5), (3, 5), (1, 6))
    )
    np.testing.assert_array_equal(few.motions[1].samples, more.motions[1].samples)
    assert abs(np.corrcoef(few.motions[0].samples, other.motions[0].samples)[0, 1]) < 0.3
    assert [message for message, _ in more.warnings()] == [
        "6 components are synthetic, not recorded. Do not base a design on them alone"
    ]
    for each in more.motions:
        assert "synthetic" in each.name
        assert measures.pga(each) == pytest.approx(0.3 * G)
        assert measures.ends_at_rest(each)


def test_warnings_about_a_suite(tmp_path):
    write_plain(tmp_path / "a.txt", WHOLE + 0.1)
    write_plain(tmp_path / "b.txt", WHOLE + 0.1)
    drift, twice = (message for message, _ in prepared(tmp_path, suite="*.txt").warnings())
    assert "a, b drift" in drift
    assert "a and b are the same motion" in twice
