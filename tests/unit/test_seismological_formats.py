"""SAC and miniSEED. ObsPy, where it is installed, writes files that are independent of the SAC reader."""

import sys

import numpy as np
import pytest

from format_writers import noise, wrapped
from quakesweep.errors import FieldError, InputError
from quakesweep.motions import formats
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.sources import load_suite_files
from quakesweep.motions.suite import Suite

A = noise(0, 1 / 512)  # m/s2, exact in single precision
COUNTS = noise(0, 400).astype(np.int32)
SENSITIVITY = 204_800  # counts per m/s2, so that COUNTS are A
START = "2003-01-02T03:04:15"


def sac(samples, form="<", idep=8, label="HNE", angles=(90, 90), even=1, version=6, epicentre=10.0):
    reals, integers = np.full(70, -12345.0), np.full(40, -12345)
    reals[[0, 5, 7, 35, 57, 58]] = 0.01, 0, -10, epicentre, *angles
    integers[[0, 1, 2, 3, 4, 5, 6, 9, 15, 16, 35]] = 2003, 2, 3, 4, 15, 0, version, len(samples), 1, idep, even
    words = ["PITA", "-12345", "", *["-12345"] * 17, label, "XX", "-12345", "-12345"]
    if form == "text":
        header = wrapped(reals, 5, "#15.7g") + wrapped(integers, 5, "10d") + wrapped(words, 3, "8")
        return (header + wrapped(samples, 5, "#15.7g")).encode()
    numbers = reals.astype(f"{form}f4").tobytes() + integers.astype(f"{form}i4").tobytes()
    footer = bytes(176 * (version == 7))
    return numbers + "".join(f"{word:8}" for word in words).encode() + samples.astype(f"{form}f4").tobytes() + footer


def read(folder, content):
    (folder / "record").write_bytes(content)
    return formats.read(folder / "record")[1]


def load(folder, name="record", **keys):
    return RecordFile(path=name, **keys).load(folder)


@pytest.mark.parametrize(("form", "version"), [("<", 6), (">", 6), ("<", 7), ("text", 6)])
def test_sac_in_nanometres(tmp_path, form, version):
    read(tmp_path, sac(1e9 * A, form, version=version))
    (found,) = load(tmp_path)
    np.testing.assert_allclose(found.samples, A, rtol=1e-6)
    assert (found.step, found.azimuth, found.event) == (0.01, 90, "2003-01-02 03:04:05")
    assert found.recording == "XX.PITA.HN 2003-01-02 03:04:05"


@pytest.mark.parametrize("idep", [8, 5, -12345])
def test_sac_in_other_units_needs_them_stated(tmp_path, idep):
    read(tmp_path, sac(A, idep=idep))
    with pytest.raises(FieldError, match="does not state its units"):
        load(tmp_path)
    np.testing.assert_array_equal(load(tmp_path, units="m/s2")[0].samples, A)


def test_sac_warns_of_counts_and_seismometers(tmp_path):
    (found,) = read(tmp_path, sac(COUNTS, idep=5, label="BHE"))
    assert found.units is None
    assert ["may be counts" in found.warnings[0], "records velocity" in found.warnings[1]] == [True, True]


def test_a_sac_origin_without_an_epicentre_is_no_event(tmp_path):
    (found,) = read(tmp_path, sac(A, epicentre=-12345))
    assert (found.event, found.recording) == (None, "XX.PITA.HN 2003-01-02 03:04:15")


@pytest.mark.parametrize(
    ("label", "angles", "role", "azimuth"),
    [
        ("HN1", (35, 90), "horizontal", 35),
        ("HN3", (0, 0), "up", None),
        ("HNZ", (0, 180), "down", None),
        ("HNZ", (-12345, -12345), "up", None),
        ("HNE", (90, 0), "horizontal", 90),  # the dip in place of the inclination
        ("HNZ", (0, 90), "up", None),
        ("HN1", (-12345, -12345), "unknown", None),
    ],
)
def test_sac_directions(tmp_path, label, angles, role, azimuth):
    (found,) = read(tmp_path, sac(A, label=label, angles=angles))
    assert (found.orientation, found.azimuth) == (role, azimuth)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sac(A, idep=7), "holds velocities"),
        (sac(A, "text", idep=6), "holds displacements"),
        (sac(A, even=0), "not evenly spaced"),
        (sac(A)[:-8], "should make 2248 bytes, but the file has 2240"),
        (sac(A, "text")[:-3011], "promises 404 samples"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_sac_refusals(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_miniseed_without_obspy_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match=r"it is miniSEED.*pip install 'quakesweep\[miniseed\]'"):
        read(tmp_path, b"000001D PITA   HNEXX\x07\xd3" + bytes(490))


@pytest.fixture
def obspy():
    return pytest.importorskip("obspy")


def trace(obspy, samples, channel="HNE", late=0.0):
    header = {"network": "XX", "station": "PITA", "channel": channel, "delta": 0.01}
    return obspy.Trace(samples, header | {"starttime": obspy.UTCDateTime(START) + late})


def save(obspy, path, *traces):
    obspy.Stream(traces).write(str(path), format="MSEED", reclen=512)


def describe(obspy, folder, units="M/S**2", start="2000-01-01", **angles):
    """Write a StationXML file, with the azimuth and the dip of each channel."""
    kinds = obspy.core.inventory
    response = kinds.Response(instrument_sensitivity=kinds.InstrumentSensitivity(SENSITIVITY, 1, units, "COUNTS"))
    channels = [
        kinds.Channel(code, "", 0, 0, 0, 0, *each, response=response, start_date=obspy.UTCDateTime(start))
        for code, each in (angles or {"HNE": (90, 0)}).items()
    ]
    network = kinds.Network("XX", [kinds.Station("PITA", 0, 0, 0, channels)])
    obspy.Inventory([network]).write(str(folder / "station.xml"), format="STATIONXML")


@pytest.mark.parametrize(("form", "keys"), [("SAC", {"byteorder": "<"}), ("SAC", {"byteorder": ">"}), ("SACXY", {})])
def test_sac_as_obspy_writes_it(tmp_path, obspy, form, keys):
    trace(obspy, A.astype(np.float32), "HNZ").write(str(tmp_path / "record"), format=form, **keys)
    (found,) = load(tmp_path, units="m/s2")
    np.testing.assert_allclose(found.samples, A, rtol=1e-6)
    assert (found.step, found.direction, found.recording) == (0.01, "z", "XX.PITA.HN 2003-01-02 03:04:15")


def test_counts_are_divided_by_the_stated_sensitivity(tmp_path, obspy):
    save(obspy, tmp_path / "record", *(trace(obspy, COUNTS + 5000, code) for code in ("HN1", "HN2", "HN3")))
    describe(obspy, tmp_path, HN1=(0, 90), HN2=(35, 0), HN3=(125, 0))
    motions = load(tmp_path)
    np.testing.assert_allclose([each.samples for each in motions], [-A, A, A])
    assert [(each.direction, each.azimuth, each.step) for each in motions] == [
        ("z", None, 0.01),
        (None, 35, 0.01),
        (None, 125, 0.01),
    ]
    assert len({each.recording for each in motions}) == 1


@pytest.mark.parametrize("kind", [np.int32, np.float32])
def test_counts_without_a_sensitivity_are_refused_whatever_units_are_given(tmp_path, obspy, kind):
    save(obspy, tmp_path / "record", trace(obspy, COUNTS.astype(kind)))
    describe(obspy, tmp_path, start="2010-01-01")  # a later instrument
    with pytest.raises(InputError, match="holds counts, which are not accelerations"):
        load(tmp_path, units="cm/s2")


def test_a_seismometers_counts_are_no_acceleration(tmp_path, obspy):
    save(obspy, tmp_path / "record", trace(obspy, COUNTS))
    describe(obspy, tmp_path, units="M/S")
    with pytest.raises(FieldError, match="holds no ground acceleration"):
        load(tmp_path)


def test_processed_miniseed_needs_units_and_is_not_divided_again(tmp_path, obspy):
    save(obspy, tmp_path / "record", trace(obspy, A))
    describe(obspy, tmp_path)
    with pytest.raises(FieldError, match="does not state its units"):
        load(tmp_path)
    np.testing.assert_array_equal(load(tmp_path, units="m/s2")[0].samples, A)


def test_components_in_separate_files_start_together(tmp_path, obspy):
    save(obspy, tmp_path / "PITA.HNE", trace(obspy, A))
    save(obspy, tmp_path / "PITA.HNN", trace(obspy, A[150:], "HNN", late=1.5))
    save(obspy, tmp_path / "PITA.HNN.aftershock", trace(obspy, A, "HNN", late=600))
    east, north, later = (load(tmp_path, f"PITA.{end}", units="m/s2")[0] for end in ("HNE", "HNN", "HNN.aftershock"))
    np.testing.assert_array_equal([east.samples, north.samples], [A[150:], A[150:]])
    assert east.recording == north.recording != later.recording


def test_a_folders_station_xml_is_not_taken_for_a_record(tmp_path, obspy):
    save(obspy, tmp_path / "record", trace(obspy, COUNTS))
    describe(obspy, tmp_path)
    assert [each.path.name for each in load_suite_files(".", tmp_path, None)] == ["record"]


def test_miniseed_with_a_gap_or_cut_short_is_refused(tmp_path, obspy):
    save(obspy, tmp_path / "gap", trace(obspy, A), trace(obspy, A, late=10))
    with pytest.raises(InputError, match="has gaps or overlaps"):
        load(tmp_path, "gap", units="m/s2")
    save(obspy, tmp_path / "whole", trace(obspy, A))
    with pytest.raises(InputError, match="may be incomplete"):
        read(tmp_path, (tmp_path / "whole").read_bytes()[:-200])


def suite_of(folder, form, traces):
    """Write a file for each (channel, start time), and prepare them as a suite."""
    obspy = pytest.importorskip("obspy")
    for seed, (channel, start) in enumerate(traces):
        header = {"station": "PITA", "channel": channel, "delta": 0.01, "starttime": obspy.UTCDateTime(start)}
        obspy.Trace(noise(seed, 1 / 512).astype("f4"), header).write(str(folder / f"record{seed}"), form)
    return Suite.model_validate({"files": [{"path": "record*", "units": "m/s2"}]}).prepare(folder)


@pytest.mark.parametrize("form", ["SAC", "MSEED"])
def test_components_that_start_seconds_apart_are_one_recording(tmp_path, form):
    starts = ["2003-01-02T03:04:59", "2003-01-02T03:05:02", "2003-01-02T03:04:58", "2003-01-02T03:09:00"]
    suite = suite_of(tmp_path, form, zip(["HNE", "HNN", "HNZ", "HNE"], starts, strict=True))
    east, north, up, aftershock = (each.recording for each in suite.motions)
    assert east == north == up != aftershock
    assert ["do not start at the same time" in each.message for each in suite.problems] == [True]


@pytest.mark.parametrize("form", ["SAC", "MSEED"])
def test_files_whose_start_time_was_never_set_are_not_one_recording(tmp_path, form):
    suite = suite_of(tmp_path, form, [("HNE", 0), ("HNE", 0)])
    assert [each.recording for each in suite.motions] == ["record0", "record1"]
