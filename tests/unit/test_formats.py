import csv
import re
from collections import defaultdict

import numpy as np
import pytest

import format_writers as write
from format_writers import EXAMPLES, assert_is, noise, read
from quakesweep import units
from quakesweep.errors import InputError
from quakesweep.motions import formats
from quakesweep.motions.formats.fields.orientation import parse_orientation

A = noise(0, 0.1)
THREE = [noise(seed, 0.001) for seed in range(3)]
ROLES = {"horizontal": "horizontal", "vertical": "up", "none": "other"}
SAVED = {
    "as issued": lambda text: text,
    "doubled line ends": lambda text: text.replace("\n", "\n\n"),
    "padded": lambda text: text.replace("\n", "   \n"),
    "trimmed": lambda text: re.sub(r"(?m) +$", "", text).rstrip(),
    "titled": lambda text: f"For the retrofit of block 2\n2003\n\n{text}\n-----\nSaved on 4 May 2005\n",
    "decimal commas": lambda text: re.sub(r"(?<=[\d -])\.(?=\d)", ",", text),
}


def only(folder, text):
    (channel,) = read(folder, text)[1]
    return channel


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize(("table", "count"), [("formats/expected.csv", 38), ("subduction/suite.csv", 61)])
def test_real_files(shared, table, count):
    path, by_file = shared / "records" / table, defaultdict(list)
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["format"] not in ("plain", "one-column", "two-column"):
                by_file[row["file"]].append(row)
    assert sum(map(len, by_file.values())) == count
    for name, rows in by_file.items():
        for channel, row in zip(formats.read(path.parent / name)[1], rows, strict=True):
            assert channel.label == row.get("channel", row.get("component"))
            assert (len(channel.samples), channel.dt) == (int(row["npts"]), float(row["dt"]))
            assert (channel.units, channel.warnings) == (row.get("native_units", row.get("units")), ())
            peak = np.abs(channel.samples).max() * units.conversion_factor(channel.units, "g")
            assert peak == pytest.approx(float(row["pga_g"]), rel=1e-5)
            assert "orientation" not in row or channel.orientation == ROLES[row["orientation"]]
            if "orientation" not in row and "free-text" not in row["notes"]:
                vertical = channel.label.upper() in ("UP", "V", "UD", "U-D") or "; vertical;" in row["notes"]
                assert channel.orientation == ("up" if vertical else "horizontal")


def test_real_peer_files_pair_up(shared):
    channels = [formats.read(path)[1][0] for path in (shared / "records/fema-p695-far-field").glob("*.AT2")]
    assert (len(channels), len({each.recording for each in channels})) == (42, 21)
    assert {(each.orientation, each.warnings) for each in channels} == {("horizontal", ())}


@pytest.mark.slow
@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", EXAMPLES)
def test_what_is_written_is_read_back(tmp_path, name, saved):
    example = EXAMPLES[name]
    found, channels = read(tmp_path, SAVED[saved](example.text))
    assert found == example.format
    assert_is(example, channels)
    assert [(each.label, each.orientation, each.azimuth) for each in channels] == example.directions
    assert {(each.units, each.corrected, each.warnings) for each in channels} == {
        (example.units, example.corrected, ())
    }
    (recording,) = {each.recording for each in channels}
    assert recording
    assert recording == read(tmp_path, example.text)[1][0].recording


@pytest.mark.parametrize(
    ("label", "role", "azimuth"),
    [
        ("360", "horizontal", 0),
        ("067", "horizontal", 67),
        ("S10E", "horizontal", 170),
        ("N00W", "horizontal", 0),
        ("W", "horizontal", 270),
        ("HLN", "horizontal", 0),
        ("HN2", "horizontal", None),
        ("-45", "horizontal", None),
        ("HGZ", "up", None),
        ("Down", "down", None),
        ("INTC", "other", None),
        ("HN1", "unknown", None),
        ("1995", "unknown", None),
    ],
)
def test_labels_tell_directions(label, role, azimuth):
    assert parse_orientation(label) == (role, azimuth)


@pytest.mark.parametrize(
    ("one", "same", "others"),
    [
        (
            write.peer(A, description="Bench, 1/2/2003, PITH01, EW2"),
            write.peer(A, description="Bench, 1/2/2003, PITH01, UD2"),
            [write.peer(A, description="Bench, 1/2/2003, PITH01, EW1")],
        ),
        (write.knet(A, "4"), write.knet(A, "6"), [write.knet(A, "1"), write.knet(A, "4").replace(":15", ":55")]),
        (write.csn(A), write.csn(A, "HNZ"), [write.csn(A, "HLN"), write.csn(A, time="03:09:15")]),
        (
            write.esm(A),
            write.esm(A, STREAM="HNZ", EVENT_DATE_YYYYMMDD="2003/01/02", EVENT_TIME_HHMMSS="03:04:05.00"),
            [write.esm(A, STREAM="HGE"), write.esm(A, LOCATION="10"), write.esm(A, EVENT_TIME_HHMMSS="030905")],
        ),
        (write.smc(A), write.smc(A, "up", (0, -32768)), [write.smc(A, serial=8), write.smc(A).replace("0304", "0309")]),
        (
            write.cosmos(A, "90 deg"),
            write.cosmos(A, "Up", number=2, seed="HNZ.XX.--"),
            [write.cosmos(A, "90 deg", seed="HNE.XX.10"), write.cosmos(A, "90 deg").replace(":05.6", ":55.6")],
        ),
        (write.renac(A), write.renac(A, "Z"), [write.renac(A).replace("PITA", "PITB")]),
        (write.csmnc(A), write.csmnc(A, "UD"), [write.csmnc(A).replace("GROUND", "ROOF")]),
        (write.itaca(A), write.itaca(A, "UP"), [write.itaca(A).replace("03:04", "03:09")]),
    ],
    ids=["PEER", "KiK-net", "CSN", "ESM", "SMC", "COSMOS", "RENAC", "CSMNC", "ITACA"],
)
def test_a_recording_is_one_instrument_in_one_event(tmp_path, one, same, others):
    first, second, *rest = (only(tmp_path, text).recording for text in (one, same, *others))
    assert first == second
    assert len({None, first, *rest}) == 2 + len(rest)


@pytest.mark.parametrize(
    ("name", "event", "station"),
    [
        ("NGA-West2", "Bench, 1/2/2003", "Pit A"),
        ("old PEER", "BENCH 01/02/03 0304", "PIT A"),
        ("RENADIC V1", None, "PIT A"),
        ("CSMIP V2", "01/02/2003 03:04:05", "Pit A"),
        ("COSMOS V2", "2003/01/02 03:04:05", "Pit A"),
        ("SMC", "2003-01-02 0304", "Pit A"),
        ("GeoNet V2A", "2003 January 02 03:04:05", "PITA"),
        ("K-NET", "2003/01/02 03:04:00", "PIT001"),
        ("ESM", "2003-01-02 03:04:05", "PITA"),
        ("CSN", None, "PITA"),
        ("CISMID", "January 2, 2003 03:04:05", "Pit A"),
        ("AFAD", "2003/01/02 03:04:05", "9901"),
        ("ASA", "2003-01-02 03:04", "PITA"),
        ("RENAC", "bench2003a", "PITA"),
        ("CWA", "2003-01-02 03:04:05", "PITA"),
        ("BHRC", "2003-01-02 03:04:05", "Pit A"),
        ("CSMNC", "2003-01-02 03:04:05", "99PIT"),
        ("ITACA", "2003-01-02 03:04:05", "7 / Pit A"),
        ("USC", "JAN 02, 2003 -0304", "USC 0099"),
    ],
)
def test_an_event_is_named_by_its_origin_and_never_by_a_trigger(tmp_path, name, event, station):
    assert {(each.event, each.station) for each in read(tmp_path, EXAMPLES[name].text)[1]} == {(event, station)}


def test_a_clock_that_was_not_set_names_no_recording(tmp_path):
    _, channels = read(tmp_path, write.csmip(THREE, "LVT", "old V1", renadic=True, date="1/1/1980"))
    assert {(each.recording, each.event) for each in channels} == {(None, None)}


@pytest.mark.parametrize("kind", ["PROCESSED", "SYNTHETIC"])
@pytest.mark.parametrize("recording", ["Pit A, north (2)", "Bench, 1/2/2003, Pit A", "records/velocity.txt"])
@pytest.mark.parametrize("component", ["0", "332", "UP", "H1", "H2"])
def test_our_own_peer_files(tmp_path, kind, recording, component):
    found = only(tmp_path, write.peer(A, f"QUAKESWEEP {kind} RECORD, IN PEER FORMAT", f"{recording}, {component}"))
    assert (found.recording, found.synthetic, found.corrected) == (recording, kind == "SYNTHETIC", None)
    assert found.orientation == ("up" if component == "UP" else "horizontal")
    assert found.azimuth == (int(component) if component.isdigit() else None)


def test_a_free_second_line_names_no_recording(tmp_path):
    assert only(tmp_path, write.peer(A, description="Bench, 2003, Pit A")).recording is None
    assert only(tmp_path, write.peer(A, title="Made by a program", description="Trial, 1")).recording is None


def test_a_vertical_is_known_despite_an_unclosed_remark(tmp_path):
    assert only(tmp_path, write.peer(A, description="BENCH 01/02/03 0304, PIT A, UP (XYZ STAT")).orientation == "up"


def test_zeros_that_fill_peers_last_line_are_dropped(tmp_path):
    found = only(tmp_path, write.peer(A).rstrip() + "  0.0\n")
    assert (len(found.samples), found.warnings) == (len(A), ())


def test_cosmos_thousandths_of_g(tmp_path):
    found = only(tmp_path, write.cosmos(A, "Up", units=("mg", 11)))
    np.testing.assert_allclose(found.samples * units.conversion_factor(found.units, "g"), A / 1000)


def test_what_is_not_stated_is_none(tmp_path):
    found = only(tmp_path, write.esm(A, UNITS="", STREAM="", STATION_CODE="", LOW_CUT_FREQUENCY_HZ=""))
    assert (found.units, found.orientation, found.recording, found.corrected) == (None, "unknown", None, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (write.peer(A, quantity="VELOCITY TIME SERIES IN UNITS OF CM/S"), "line 3: this is a velocity history"),
        (write.peer(A, quantity="DISPLACEMENT TIME SERIES IN UNITS OF CM"), "line 3: this is a displacement"),
        (write.cosmos(A, "Up", units=("counts", 50), layout=(8, "10.0f")), "in 'counts', are not evenly spaced acc"),
        (write.cosmos(A, "Up", units=("cm/sec", 5), kind="velocity"), "holds no acceleration"),
        (write.cosmos(A, "Up", units=("g", 4)), "units and their codes disagree"),
        (write.smc(A, kind="3 VELOCITY"), "line 1: it is marked 'VELOCITY'"),
        (write.smc(A, timed=True).replace(" 5.0000E-2", " 5.5000E-2"), "line 31: the times are not evenly spaced"),
        (write.esm(A, DATA_TYPE="VELOCITY"), "line 14: it holds 'VELOCITY'"),
        (write.esm(A, DATA_TYPE="ACCELERATION RESPONSE SPECTRUM"), "line 14: it holds"),
        (write.esm(A, UNITS="cm/s"), "line 10: 'cm/s' is not a unit of acceleration"),
        (write.csn(A, units="cuentas"), "line 6: 'cuentas' is not a unit of acceleration"),
        (write.cismid([A, A, A]).replace("(Hz) : 100", "(Hz) : 200"), "the time column has a step of 0.01 s"),
        (write.csmip(THREE[:2], "LV", "old V1"), "promises 3 channels, but the file has 2"),
        (write.cosmos(A, "Up", 1, 3) + write.cosmos(A, "90", 2, 3), "promises 3 channels, but the file has 2"),
        (write.csmip(THREE[:1], "L", "old V1", renadic=True), "promises 3 channels, but the file has 1"),
        (
            write.csmnc(A, quantity="CORRECTED VELOCITY   UNIT: CM/SEC"),
            "line 7: 'CM/SEC' is not a unit of acceleration",
        ),
        (write.itaca(A, quantity="Velocity time series in m/s"), "line 8: 'm/s' is not a unit of acceleration"),
        (write.asa(THREE).replace("/V/N00E/N90E", "/N00E/N90E/V"), "line 21: the columns' titles contradict"),
        (write.cwa(THREE).replace("U(+)", "U(-)"), "a column is marked as negative"),
        ("Response and Fourier amplitude spectra\n" + write.csmip(THREE, "LVT", "V2"), "line 1: it holds spectra"),
        (write.peer(A) * 2, "line 86: 'PEER'"),
        (write.esm(A) * 2, "line 420: the line has 2 values"),
    ],
    ids=lambda value: value[-24:],
)
def test_what_is_no_single_accelerogram_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_channels_that_were_picked_are_not_missed(tmp_path):
    assert only(tmp_path, write.csmip(THREE[:1], ["UP"], "V2", first=2)).warnings == ()
    assert len(read(tmp_path, write.csmip(THREE, "LVT", "old V1", stated=4))[1]) == 3


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (write.smc(A, flagged=True), "flags a problem"),
        (write.esm(A, **{"PGA_CM/S^2": "9.99"}), "a peak of 9.99 (line 11)"),
        (write.knet(A, scale="2000(gal)/10000"), "the header gives a peak"),
        (write.knet(A, scale="2000(gal)/10000").replace("Max. Acc.", "Max Acc."), "the header gives a peak"),
        (write.csmip([A], ["UP"], "V2", stated=1).replace("at  .010", "at  .020"), "a duration of 4.04 s"),
        (write.bhrc(THREE[:2]), "2 of the usual three"),
        (write.geonet(A, "Up"), "1 of the usual three"),
    ],
    ids=lambda value: value[-24:],
)
def test_doubtful_input_gets_warnings(tmp_path, text, doubt):
    (warning,) = read(tmp_path, text)[1][0].warnings
    assert doubt in warning
