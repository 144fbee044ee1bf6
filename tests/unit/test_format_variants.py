"""The ways in which agencies' real files differ from their formats' usual layouts."""

import gzip

import numpy as np
import pytest

import format_writers as write
from format_writers import noise, read
from quakesweep.errors import FieldError, InputError, InputWarning
from quakesweep.motions import formats
from quakesweep.motions.record_file import RecordFile

pytestmark = pytest.mark.filterwarnings("error")

THREE = [noise(seed, 0.1) for seed in range(3)]
A = THREE[0]


def only(folder, text):
    (channel,) = read(folder, text)[1]
    return channel


def load(folder, text, **keys):
    (folder / "record").write_text(text, "utf-8")
    return RecordFile(path="record", **keys).load(folder)


@pytest.mark.parametrize(
    ("labels", "directions"),
    [
        (("N00E", "+V", "N90E"), [("horizontal", 0), ("up", None), ("horizontal", 90)]),
        (("N90E;", "S00E;", "V;+"), [("horizontal", 90), ("horizontal", 180), ("up", None)]),
        (("N-S", "VERT", "E-O"), [("horizontal", 0), ("up", None), ("horizontal", 90)]),
        (("-V", "N90W", "V;-"), [("down", None), ("horizontal", 270), ("down", None)]),
    ],
)
def test_asa_orientations(tmp_path, labels, directions):
    assert [(each.orientation, each.azimuth) for each in read(tmp_path, write.asa(THREE, labels))[1]] == directions


@pytest.mark.parametrize(
    ("date", "day"),
    [("02/ENE/03", "2003-01-02"), ("9/Oct/95", "1995-10-09"), ("4 de ABRIL del 2010", "2010-04-04")],
)
def test_asa_dates_name_one_event_however_they_are_written(tmp_path, date, day):
    assert read(tmp_path, write.asa(THREE, date=date))[1][0].event == f"{day} 03:04"


def test_asa_with_nine_channels_and_fields_that_touch(tmp_path):
    series = [noise(seed, 1.0) for seed in range(9)]
    channels = read(tmp_path, write.asa(series, ("V", "N00E", "N90E") * 3, style="9.4f"))[1]
    np.testing.assert_array_equal([each.samples for each in channels], series)


def test_asa_with_a_mistyped_count(tmp_path):
    channels = read(tmp_path, write.asa(THREE).replace("/404/404/404", "/44/404/404"))[1]
    assert [(len(each.samples), each.warnings) for each in channels] == [(404, ())] * 3


@pytest.mark.parametrize(("text", "first_column"), [(write.asa(THREE), 1), (write.cwa(THREE), 2)], ids=["ASA", "CWA"])
def test_a_column_or_a_number_still_chooses_a_channel_and_the_vertical_is_known(tmp_path, text, first_column):
    assert [each.direction for each in load(tmp_path, text)] == ["z", None, None]
    assert load(tmp_path, text, column=first_column)[0].direction == "z"
    for keys in {"column": first_column + 2, "units": "gal", "dt": "0.01 s"}, {"channel": "3"}:
        np.testing.assert_allclose(load(tmp_path, text, **keys)[0].samples, THREE[2] / 100)
    with pytest.raises(FieldError, match=r"has a step of 0\.01 s"):
        load(tmp_path, text, dt="0.02 s")
    with pytest.raises(FieldError, match=rf"Choose among {first_column} \(vertical\), {first_column + 1}, "):
        load(tmp_path, text, column=9)
    with pytest.raises(FieldError, match=r"Choose among '[UV]' \(vertical\), 'N"):
        load(tmp_path, text, channel="H")


@pytest.mark.parametrize(("text", "column"), [(write.asa(THREE), 3), (write.cwa(THREE), 4)], ids=["ASA", "CWA"])
def test_a_trimmed_table_is_refused_unless_its_entry_describes_it(tmp_path, text, column):
    trimmed = "".join(text.splitlines(keepends=True)[:-104])
    with pytest.raises(InputError, match=r"promises 404 samples, but the file has 300.*trimmed on purpose"):
        load(tmp_path, trimmed)
    for keys in {"column": column}, {"channel": "3"}, {"dt": "0.01 s", "units": "gal"}:
        with pytest.warns(InputWarning) as warnings:
            motions = load(tmp_path, trimmed, **keys)
        assert "promises 404 samples, but the file has 300" in str(warnings[0].message)
        np.testing.assert_allclose(motions[-1].samples, THREE[2][:300] / 100)


def test_no_untitled_column_is_suggested_or_taken_as_horizontal_in_silence(tmp_path):
    text = "units: gal\n" + write.cwa(THREE).partition("4F10.3\n")[2]
    with pytest.raises(FieldError, match="may be the vertical") as refusal:
        load(tmp_path, text)
    assert "column: " not in str(refusal.value)
    with pytest.warns(InputWarning, match="column 2 is taken as horizontal"):
        load(tmp_path, text, column=2)
    assert load(tmp_path, text, column=3, direction="x")[0].direction == "x"


def test_cwa_without_an_origin_names_a_recording_but_no_event(tmp_path):
    found = read(tmp_path, write.cwa(THREE, origin=""))[1]
    assert {(each.event, each.recording) for each in found} == {(None, "PITA FBA 2003-01-02 03:04:15")}


@pytest.mark.parametrize("count", [396, 400])
def test_renac_in_latin_1_with_a_full_or_a_short_last_line(tmp_path, count):
    (tmp_path / "record").write_bytes(write.renac(A[:count]).encode("latin-1"))
    name, (found,) = formats.read(tmp_path / "record")
    assert (name, found.dt, found.units, found.azimuth) == ("RENAC", 0.01, "cm/s2", 90)
    assert (found.event, found.station) == ("200301020304", "PITA")
    np.testing.assert_allclose(found.samples, A[:count])


def test_renac_fills_its_last_line_with_nan(tmp_path):
    found = only(tmp_path, write.renac(A, counted=True).rstrip() + " NaN\n")
    assert (len(found.samples), found.warnings) == (404, ())


@pytest.mark.parametrize("text", [write.renac(A[:0]), write.itaca(A).partition("m/s/s\n")[0] + "m/s/s\n"])
def test_times_added_under_an_agencys_header_are_not_read_as_samples(tmp_path, text):
    found = only(tmp_path, text + write.wrapped(write.with_times(A), 2, "10.3f"))
    np.testing.assert_allclose(found.samples, A)


def test_a_header_commented_out_for_matlab_leaves_plain_samples(tmp_path):
    text = "% CORRECTED ACCELEROGRAM\n% INSTR PERIOD = .04\n% NO. OF POINTS = 404\n" + write.wrapped(A, 8, "9.2f")
    np.testing.assert_allclose(only(tmp_path, text).samples, A)


def test_itaca_leaves_the_sense_of_its_east_west_component_open(tmp_path):
    found = only(tmp_path, write.itaca(A, "WE"))
    assert (found.orientation, found.azimuth) == ("horizontal", None)


def test_esm_headers_without_a_stream_name_the_component(tmp_path):
    assert only(tmp_path, write.esm(A, STREAM="", COMPONENT="UP")).orientation == "up"


def test_usc_velocities_are_passed_over(tmp_path):
    np.testing.assert_allclose(only(tmp_path, write.usc(A, announced=True)).samples, A)


@pytest.mark.parametrize("text", [write.csmip([A], ["Up"], "V2", stated=18), write.cosmos(A, "Up", stated=3)])
def test_the_first_channel_alone_is_a_whole_file(tmp_path, text):
    found = only(tmp_path, text)
    assert (len(found.samples), found.orientation, found.warnings) == (404, "up", ())


def test_nul_padding_after_the_last_line_is_ignored(tmp_path):
    np.testing.assert_allclose(only(tmp_path, write.smc(A) + "\0" * 80 + "\r\n").samples, A)
    uneven = write.smc(A, timed=True).replace(" 5.0000E-2", " 5.5000E-2")
    with pytest.raises(InputError, match="the times are not evenly spaced"):
        read(tmp_path, uneven + "\0" * 80)


@pytest.mark.parametrize("end", ["0.3" + "\0" * 80, "0.3\n" + "\0" * 5000], ids=["inside a line", "long"])
def test_nuls_that_may_stand_for_lost_samples_are_refused(tmp_path, end):
    with pytest.raises(InputError, match="is not text"):
        read(tmp_path, "0.1\n0.2\n" * 1000 + end)


@pytest.mark.parametrize(
    ("title", "component", "matched", "synthetic"),
    [
        ("Matched record from seed.AT2 (Target: t.txt)", "140-Matched", True, False),
        ("A record", "140-matched", True, False),
        ("spectrally_matched synthetic record", "140", True, True),
        ("Unmatched seed, not synthetic", "140", False, False),
        ("Seed to be matched; not spectrally matched", "140", False, False),
    ],
)
def test_matched_and_synthetic_in_any_letter_case(tmp_path, title, component, matched, synthetic):
    found = only(tmp_path, write.peer(A, title, f"Bench, 1/2/2003, Pit A, {component}"))
    assert (found.matched, found.synthetic, found.azimuth) == (matched, synthetic, 140)


def test_a_plain_header_may_say_that_its_record_is_matched(tmp_path):
    assert only(tmp_path, "Matched accelerogram\n" + write.wrapped(A, 1, ".1f")).matched


def test_a_compressed_file_is_named_for_what_it_is(tmp_path):
    (tmp_path / "record").write_bytes(gzip.compress(write.peer(A).encode()))
    with pytest.raises(InputError, match=r"is a gzip archive\. Unpack it"):
        formats.read(tmp_path / "record")


def test_an_unknown_variant_of_a_format_is_not_called_damaged(tmp_path):
    with pytest.raises(InputError, match="read as CSMIP, and may be incomplete or in a layout that is not supported"):
        read(tmp_path, write.csmip([A], ["Up"], "V2").replace("/&", "The end"))


@pytest.mark.parametrize("labels", [("E", "N", "Z"), ("EW", "NS", "UD"), ("HNE", "HNN", "HNZ")])
def test_renac_components_are_one_recording(tmp_path, labels):
    found = [only(tmp_path, write.renac(A, label)) for label in labels]
    assert [each.orientation for each in found] == ["horizontal", "horizontal", "up"]
    assert len({each.recording for each in found}) == 1


def test_renac_velocities_are_refused_whatever_units_they_state(tmp_path):
    with pytest.raises(InputError, match=r"Archivo de velocidad.*Use the acceleration file"):
        read(tmp_path, write.renac(A).replace("Archivo de aceleración", "Archivo de velocidad,"))


def test_asa_bearings_in_spanish(tmp_path):
    channels = read(tmp_path, write.asa(THREE, ("N70O", "S20O", "V")))[1]
    assert [each.azimuth for each in channels] == [290, 200, None]


def test_one_component_under_a_cwa_header_is_a_plain_table(tmp_path):
    header = "".join(line for line in write.cwa(THREE).splitlines(keepends=True) if line.startswith("#"))
    found = only(tmp_path, header + write.wrapped(write.with_times(A), 2, "10.3f"))
    np.testing.assert_allclose(found.samples, A)
    assert (found.dt, found.units) == (0.01, "cm/s2")
