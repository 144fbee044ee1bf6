"""Records inside zip archives."""

import io
import zipfile

import numpy as np
import pytest

import format_writers as write
from format_writers import noise
from quakesweep.api import records
from quakesweep.errors import FieldError, InputError, InputWarning
from quakesweep.io import archives
from quakesweep.motions import formats
from quakesweep.motions.record_file import RecordFile

pytestmark = pytest.mark.filterwarnings("error")

THREE = [noise(seed, 0.001) for seed in range(3)]
PEER = {
    "RSN1_BENCH_PIT000.AT2": write.peer(THREE[0], description="Bench, 1/2/2003, Pit A, 0"),
    "RSN1_BENCH_PIT090.AT2": write.peer(THREE[1]),
    "RSN1_BENCH_PIT090.VT2": write.peer(THREE[2], quantity="VELOCITY TIME SERIES IN UNITS OF CM/S"),
    "_SearchResults.csv": "Result ID, Scale Factor\n1, 1.0\n",
    "__MACOSX/._RSN1_BENCH_PIT000.AT2": "\0\5",
}


def packed(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def load(folder, content, path="download.zip", **keys):
    (folder / "download.zip").write_bytes(content)
    return [motion for entry in RecordFile(path=path, **keys).expand_archive(folder) for motion in entry.load(folder)]


def test_a_peer_download_gives_its_accelerations_and_writes_nothing(tmp_path):
    first, second = load(tmp_path, packed(PEER))
    np.testing.assert_allclose([first.samples, second.samples], 9.80665 * np.array(THREE[:2]))
    assert (first.name, first.source) == ("RSN1_BENCH_PIT000", "download.zip/RSN1_BENCH_PIT000.AT2")
    assert first.recording == second.recording
    assert list(tmp_path.iterdir()) == [tmp_path / "download.zip"]


@pytest.mark.filterwarnings("ignore:.*baseline")
def test_show_labels_the_channels_by_their_files(tmp_path):
    (tmp_path / "download").write_bytes(packed(PEER))
    shown = records.show(tmp_path / "download")
    assert (shown.format, list(shown.channel.values)) == ("PEER AT2", ["RSN1_BENCH_PIT000", "RSN1_BENCH_PIT090"])
    assert int(records.show(tmp_path / "download/RSN1_BENCH_PIT090.AT2").points.item()) == 404


@pytest.mark.filterwarnings("ignore:.*baseline")
@pytest.mark.parametrize(("station", "combined"), [("Pit A", True), ("Pit B", False)])
def test_show_combines_only_the_components_of_one_recording(tmp_path, station, combined):
    other = write.peer(THREE[1], description=f"Bench, 1/2/2003, {station}, 90")
    (tmp_path / "download").write_bytes(packed(PEER | {"RSN1_BENCH_PIT090.AT2": other}))
    assert ("combined_sa" in records.show(tmp_path / "download", periods=[1])) == combined


@pytest.mark.parametrize("inside", ["RSN1_BENCH_PIT090.AT2", "*090.at2"])
def test_a_path_may_lead_into_the_archive(tmp_path, inside):
    (found,) = load(tmp_path, packed(PEER), f"download.zip/{inside}", name="east", direction="x")
    assert (found.name, found.direction, found.azimuth) == ("east", "x", 90)


def test_archives_inside_an_archive_as_cesmd_issues_them(tmp_path):
    def station(name):
        files = {
            "CHAN001.V1": write.csmip(THREE[:1], ["90 DEG"], "V1"),
            "CHAN001.V2": write.csmip([100 * THREE[0]], ["90 DEG"], "V2"),
            "CHAN001.V3": "Response and Fourier amplitude spectra\n" + write.csmip(THREE[:1], ["90 DEG"], "V1"),
        }
        return packed({file: text.replace("Pit A", name) for file, text in files.items()} | {"plot.png": bytes(99)})

    content = packed({"ce1.zip": station("Pit A"), "ce2.zip": station("Pit B"), "README.txt": "Version\n1\n2\n"})
    with pytest.warns(InputWarning, match=r"7 of its 9 files are left out \(README.txt, CHAN001.V1"):
        motions = load(tmp_path, content)
    assert [(each.name, each.source) for each in motions] == [
        (f"{name}_CHAN001", f"download.zip/{name}.zip/CHAN001.V2") for name in ("ce1", "ce2")
    ]


def test_files_that_differ_only_in_their_extensions_get_different_names(tmp_path):
    content = packed({f"PIT.{label}": write.knet(100 * THREE[0], label) for label in ("NS", "EW")})
    assert len({each.name for each in load(tmp_path, content)}) == 2


def test_the_channels_of_an_instrumented_structure_get_a_warning(tmp_path):
    files = {
        f"CHAN00{number}.V2": write.csmip([100 * THREE[0]], ["Tran"], "V2", first=number) for number in range(1, 5)
    }
    with pytest.warns(InputWarning, match="station 'Pit A' has 4 channels"):
        assert len(load(tmp_path, packed(files))) == 4


def test_a_faulty_record_is_reported_and_not_left_out(tmp_path):
    files = {"a.txt": write.csn(THREE[0]), "b.txt": write.csn(THREE[1])[:2000]}
    with pytest.raises(InputError, match=r"download\.zip.b\.txt, line \d+: "):
        load(tmp_path, packed(files))


def test_a_direction_cannot_be_given_to_a_whole_archive(tmp_path):
    with pytest.raises(FieldError, match="holds 2 records"):
        load(tmp_path, packed(PEER), direction="x")


def test_names_that_lead_outside_the_archive_stay_inside(tmp_path):
    (tmp_path / "download.zip").write_bytes(packed({"../a": "1", "/b": "2", "c\\d": "3"}))
    assert archives.list_members(tmp_path / "download.zip") == [
        tmp_path / "download.zip" / n for n in ("a", "b", "c/d")
    ]


def with_flipped_byte(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


ONE = packed({"a.AT2": write.peer(THREE[0])}, zipfile.ZIP_STORED)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (packed({}), "holds no such files"),
        (packed({"notes.txt": "Words", "plot.png": bytes(99)}), r"none of its files \(notes.txt, plot.png\)"),
        (packed(PEER, zipfile.ZIP_BZIP2), "a method other than deflate"),
        (with_flipped_byte(ONE, 500), "cannot be unpacked"),
        (with_flipped_byte(ONE, ONE.rindex(b"PK\1\2") + 8), "has a password"),
        (packed({"a.zip": packed({"b.zip": packed({"c.zip": ONE})})}), "over 3 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, content, cause):
    (tmp_path / "download.zip").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        formats.read(tmp_path / "download.zip")


@pytest.mark.parametrize(
    ("limit", "cause"), [("_MAX_MEMBERS", "holds over 3 files"), ("_MAX_TOTAL_BYTES", "unpack to")]
)
def test_an_archives_size_is_bounded(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(archives, limit, 3)
    with pytest.raises(InputError, match=cause):
        load(tmp_path, packed(PEER))


def test_a_members_size_is_bounded(tmp_path):
    (tmp_path / "download.zip").write_bytes(packed({"a": bytes(2_000_001)}))
    with pytest.raises(InputError, match="would unpack to over 2 MB"):
        archives.read_member(tmp_path / "download.zip/a", 2_000_000)
