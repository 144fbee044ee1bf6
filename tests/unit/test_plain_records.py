import csv
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakesweep.errors import FieldError, InputError, InputWarning
from quakesweep.motions import formats
from quakesweep.motions.record_file import RecordFile
from saving import styles, workbook
from support import shaking

pytestmark = pytest.mark.filterwarnings("error")

G = 9.80665
SAMPLES = [0.1, -0.25, 0.3, -0.05]
WAVES = np.round([0.3 * shaking(seed, 1.2, 0.02) + 0.011 for seed in range(3)], 5)
TITLES = ["Aceleración EW (g)", "Aceleración N-S (g)", "Vertical (g)"]


def saved(tmp_path, content):
    (tmp_path / "a record.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return tmp_path / "a record.txt"


def load(tmp_path, text, encoding="utf-8", **keys):
    return RecordFile(path=saved(tmp_path, text.encode(encoding)).name, **keys).load(tmp_path)[0]


def channels(tmp_path, content):
    return formats.read(saved(tmp_path, content))[1]


def printed(*columns, separator=" "):
    return "".join(separator.join(f"{value:g}" for value in row) + "\n" for row in zip(*columns, strict=True))


TIMES = 0.02 * np.arange(60)
ONE_COLUMN = printed(WAVES[0])


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("0 0.1\n0.02 -0.25\n0.04 0.3\n0.06 -0.05", {"units": "g"}),
        ("0,0.1\n0.02,-0.25\n0.04,0.3\n0.06,-0.05", {"units": "g", "encoding": "utf-8-sig"}),
        ("t (s);a (g)\n0;0,1\n0,02;-0,25\n\n0,04;0,3\n0,06;-0,05\n;\nend", {}),
        ("0,1\n-0,25\n0,3\n-0,05\n", {"units": "g", "dt": "0.02 s"}),
        ("cm/s2; dt=0.020\n98.0665\n-245.16625\n294.1995\n-49.03325\n", {}),
        ("0 9 0.1\n0.02 9 -0.25\n0.04 9 0.3\n0.06 9 -0.05", {"units": "g", "column": 3}),
        ("0.1 1\n-0.25 2\n0.3 1\n-0.05 1", {"units": "g", "column": 1, "dt": "20 ms"}),
        ("Tiempo [ms]\tacc_g\n0\t0.1\n20\t-0.25\n40\t0.3\n60\t-0.05\nPGA\t0.3\n", {}),
        ("n,t,a\n,s,g\n1,0,0.1\n2,0.02,-0.25\n3,0.04,0.3\n4,0.06,-0.05\n", {}),
        (",Acc (g)\n0,0.1\n1,-0.25\n2,0.3\n3,-0.05\n", {"dt": "0.02 s"}),
        ("Acc (g);Time (s)\n0,1;0\n-0,25;0,02\n0,3;0,04\n-0,05;0,06\n", {}),
        ("Unidades;g/10\nFrecuencia de muestreo (Hz);50\n1\n-2,5\n3\n-0,5\n", {}),
        ("# dt (ms): 20, NPTS = 4, units: g\n1D-1\n-2.5D-1\n3D-1\n-5D-2\n", {}),
        ("t;a (mm/s2)\n0;980,665\n0,02;-2.451,6625\n0,04;2.941,995\n0,06;-490,3325\n", {}),
        ('t;a (g);Notas\n0;0,1;inicio\n0,02;-0,25\n0,04;0,3;"pico; ver"\n0,06;-0,05;\n', {}),
        ("In g, at 50 samples per second\n0.1\n-0.25\n0.3\n-0.05\n", {}),
        ("1985 Valparaíso\n0 0.1\n0.02 -0.25\n0.04 0.3\n0.06 -0.05", {"units": "g", "encoding": "latin-1"}),
    ],
)
def test_every_way_of_writing_a_record_gives_the_same_motion(tmp_path, text, keys):
    found = load(tmp_path, text, **keys)
    np.testing.assert_allclose(found.samples / G, SAMPLES)
    assert (found.name, found.step) == ("a record", 0.02)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("0 0.1\n0.02 0.2\n", {}, "does not state its units"),
        ("units: g/100\n0 0.1\n0.02 0.2\n", {}, "does not state its units"),
        ("0.1\n0.2\n", {"units": "g"}, "does not state its time step"),
        ("0 0.1\n0.02 nan\n0.04 0.1\n", {"units": "g"}, "line 2: 'nan'"),
        ("0 0.1\n0.02 0.2\n0.04 0.1\n0.06", {"units": "g"}, "line 4: it has 1 values"),
        ("0 0.1\n0.01 0.2\n0.02 0.1\n0.04 0.1\n0.05 0.1\n", {"units": "g"}, "line 4: column 1 is not a time"),
        ("t a\nn/a 0.1\n0.02 0.2\n0.04 0.1\n", {"units": "g"}, "line 2: 'n/a'"),
        ("0.1\n#N/A\n0.2\n", {"units": "g"}, "line 2: '#N/A'"),
        ("# a\n0.1\n0.2\n# v\n0.1\n0.3\n", {"units": "g"}, "line 4: a comment splits"),
        ("Velocity (m/s)\n0.1\n0.2\n", {"units": "g"}, "holds no ground acceleration"),
        ("PGA (g): 0.3\nAcc\n0 1\n0.02 3\n", {}, "does not state its units"),
        ("Acc(0.1 gal)\n0 1\n0.02 3\n", {}, "does not state its units"),
        ("Time step: 0.005 s\n0.1\n0.2\n", {"units": "g", "dt": "0.01 s"}, "has a step of 0.005"),
        ("0 1 2\n0.02 1 2\n", {"units": "g"}, "3 columns"),
        ("0 0\n0.02 0\n", {"units": "g"}, "no motion"),
        ("1 0.1\n2 0.2\n3 0.1\n", {"units": "g"}, "does not state its time step"),
        ("", {}, "no columns"),
        ("Velocity record\n\nt EW NS\n0 1 2\n0.02 3 1\n", {"units": "g"}, "names no acceleration"),
        ("t,a\nabout 0,0.1\n0.02,0.2\n0.04,0.1\n", {}, "line 2: 'about 0'"),
        ("Acceleration x 10 (g)\n0.1\n0.2\n", {}, "does not state its units"),
        ("1,5\n2,3\n1,7\n", {}, "line 1: '1,5' may be one number or two"),
        ("0,00,0,15\n0,02,-0,25\n0,04,0,35\n", {}, "line 1: commas mark both"),
        ("0\t250\n0.02\t1,200\n", {}, "line 2: the ',' of '1,200' may mark decimals or thousands"),
        ("0;250\n0,02;1.200\n", {}, "line 2: the '.' of '1.200'"),
        ("0;1;\n0,02;;2\n0,04;3;\n", {}, "line 2: it has its values in other columns"),
        ("1 0.1\n2 0.2\n3 0.3\n5 0.1\n6 0.2\n", {}, "line 4: column 1 is not an index"),
        ("Time (min),a\n0,0.1\n0.001,0.2\n", {}, "its times are in 'min'"),
        ("Period (s),Sa (g)\n0,0.4\n0.01,0.5\n", {}, "titles describe a spectrum"),
        ("units: gal\nt (s),a (g)\n0,0.1\n0.01,0.2\n", {}, "does not state its units"),
        ("units: g\nt (s),a (mg)\n0,0.1\n0.01,0.2\n", {}, "does not state its units"),
        ("units: 0.01 cm/s2\n0,0.1\n0.01,0.2\n", {}, "does not state its units"),
        ("dt = 0.01\ndt = 0.02\n0.1\n0.2\n", {"units": "g"}, "does not state its time step"),
        ("Sampling rate: 20\n0.1\n0.2\n", {"units": "g"}, "does not state its time step"),
        ("Sampling rate: 100 Hz\n0 0.1\n0.02 0.2\n", {}, "the header says dt = 0.01 s"),
        ("NPTS = 1,000\n" + ONE_COLUMN, {}, "line 61: the header promises 1000 samples"),
        ("".join(f"{value:.4e}\n" for value in WAVES[0])[:-2], {}, "line 60: the last number, .* is cut short"),
        (ONE_COLUMN + "7.49", {}, "line 61: the last number is the largest"),
        (printed(TIMES[::-1], WAVES[0]), {}, "not a time axis"),
        (printed(TIMES), {}, "times, but no samples"),
        (printed(TIMES, WAVES[0], 2 * TIMES, WAVES[1]), {}, "time columns differ"),
        (printed(TIMES, WAVES[0]) * 2, {}, "line 61: column 1 is not a time axis"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, keys, cause):
    with pytest.raises((InputError, FieldError), match=cause):
        load(tmp_path, text, **keys)


def test_an_implausible_peak_gets_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="implausible"):
        load(tmp_path, "0 98\n0.02 -245\n", units="g")


@pytest.mark.parametrize(
    ("titles", "expected"),
    [
        ("T EW NS UD", [("EW", "horizontal", 90), ("NS", "horizontal", 0), ("UD", "up", None)]),
        ("t;E-O;N_S;Down", [("E-O", "horizontal", 90), ("N_S", "horizontal", 0), ("Down", "down", None)]),
        ("T,L,V,T", [("L", "horizontal", None), ("V", "up", None), ("T", "horizontal", None)]),
        ("# time HNE S62W HNZ", [("HNE", "horizontal", 90), ("S62W", "horizontal", 242), ("HNZ", "up", None)]),
        (
            "Time (s) Acc X (g) Acc Y (g) Acc Z (g)",
            [("Acc X", "horizontal", None), ("Acc Y", "horizontal", None), ("Acc Z", "up", None)],
        ),
        ("t\tAcc (g)\tVel (cm/s)\td (cm)", [("1", "unknown", None), ("Vel", "other", None), ("d", "other", None)]),
        ("t,EW,EW,Z", [("EW", "unknown", 90), ("EW", "unknown", 90), ("Z", "up", None)]),
        ("t a v u", [("1", "unknown", None), ("2", "unknown", None), ("3", "unknown", None)]),
        ("Sismo de Pica 2005", [("1", "unknown", None), ("2", "unknown", None), ("3", "unknown", None)]),
    ],
)
def test_titles_tell_what_columns_hold(tmp_path, titles, expected):
    found = channels(tmp_path, f"{titles}\n{printed(TIMES, *WAVES)}")
    assert [(each.label, each.orientation, each.azimuth) for each in found] == expected
    assert [(each.column, each.dt) for each in found] == [(2, 0.02), (3, 0.02), (4, 0.02)]


def test_each_column_has_its_own_units(tmp_path):
    found = channels(tmp_path, "X (g),Y [cm/s²],Z\n" + printed(*WAVES, separator=","))
    assert [each.units for each in found] == ["g", "cm/s2", None]


@pytest.mark.parametrize(("header", "role"), [("Componente: UD", "up"), ("Vertical", "up"), ("Station Z", "unknown")])
def test_a_lone_column_may_be_vertical(tmp_path, header, role):
    assert [(each.label, each.orientation) for each in channels(tmp_path, f"{header}\n{ONE_COLUMN}")] == [("1", role)]


def test_a_header_gives_warnings_and_origin(tmp_path):
    (doubted,), (plain,) = (channels(tmp_path, top + ONE_COLUMN) for top in ("Synthetic\nNPTS=61\n", "NPTS=60\n"))
    assert (doubted.synthetic, plain.synthetic, plain.warnings) == (True, False, ())
    assert "promises 61 samples, but the file has 60" in doubted.warnings[0]


def test_a_stray_blank_row_is_a_warning_unless_times_rule_it_out(tmp_path):
    assert "line 3 is blank" in channels(tmp_path, "0.1\n0.3\n\n0.2\n")[0].warnings[0]
    assert not channels(tmp_path, "0 0.1\n0.02 0.3\n\n0.04 0.2\n")[0].warnings


@pytest.mark.slow
def test_real_files(shared):
    checked = 0
    for listing, units in ("formats/expected.csv", "native_units"), ("subduction/suite.csv", "units"):
        folder = (shared / "records" / listing).parent
        for row in csv.DictReader((shared / "records" / listing).read_text("utf-8").splitlines()):
            if row["format"] in ("plain", "one-column", "two-column"):
                keys = {"units": row[units]} if row["format"] == "two-column" else {}
                (found,) = RecordFile(path=row["file"], **keys).load(folder)
                assert len(found.samples) == int(row["npts"])
                assert found.step == pytest.approx(float(row["dt"]), rel=1e-5)
                assert np.abs(found.samples).max() / G == pytest.approx(float(row["pga_g"]), rel=1e-5)
                checked += 1
    assert checked == 12


def test_a_long_record_is_read_quickly(tmp_path):
    text = printed(0.01 * np.arange(60_000), shaking(0, 600), separator=";").replace(".", ",")
    start = time.process_time()
    (found,) = channels(tmp_path, text)
    assert time.process_time() - start < 1
    assert len(found.samples) == 60_000


def table(width, timed):
    columns = [np.round(TIMES, 2)] * timed + list(WAVES[:width])
    return [["Tiempo (s)"] * timed + TITLES[:width], *np.transpose(columns).tolist()]


@settings(max_examples=100)
@given(styles, st.integers(1, 3), st.booleans())
def test_any_way_of_saving_gives_the_same_channels(tmp_path_factory, style, width, timed):
    found = channels(tmp_path_factory.mktemp("saved"), style.save(table(width, timed)))
    np.testing.assert_array_equal([each.samples for each in found], WAVES[:width])
    expected = [("horizontal", 90), ("horizontal", 0), ("up", None)][:width]
    assert [(each.orientation, each.azimuth) for each in found] == expected
    assert {(each.dt, each.units) for each in found} == {(0.02 if timed else None, "g")}
    assert [each.column - timed for each in found] == [1, 2, 3][:width]


@pytest.mark.slow
@settings(max_examples=150)
@given(styles, st.integers(1, 3), st.booleans(), st.integers(1, 60), st.data())
def test_a_damaged_row_is_refused_with_its_line(tmp_path_factory, style, width, timed, row, data):
    rows = table(width, timed)
    inside = 1 < row < 60  # a row lost at an end leaves no trace, and words there are a title or a footer
    damage = data.draw(st.sampled_from(["NaN", "-inf", "#N/A", "0.1x"] + inside * ["junk", *timed * ["drop", "twice"]]))
    if damage in ("drop", "twice"):
        rows[row : row + 1] = [rows[row]] * 2 * (damage == "twice")
    else:
        rows[row][data.draw(st.integers(0, len(rows[row]) - 1))] = damage
    with pytest.raises(InputError) as refusal:
        channels(tmp_path_factory.mktemp("damaged"), style.save(rows))
    assert refusal.value.problems[0].line in (style.line_of(row), style.line_of(row + 1))


@settings(max_examples=150)
@given(styles, st.integers(1, 3), st.booleans(), st.integers(1, 60) | st.integers(1, 9000))
def test_a_file_cut_anywhere_is_right_or_refused(tmp_path_factory, style, width, timed, lost):
    titles, *rows = table(width, timed)
    rows = [[f"{value:.4e}".replace(".", style.mark) for value in row] for row in rows]
    content = style.save([["Number of samples: 60"], titles, *rows])
    try:
        found = channels(tmp_path_factory.mktemp("cut"), content[: -(lost % len(content) or 1)])
    except InputError:
        return
    count = 59 if found[0].warnings else 60
    np.testing.assert_array_equal([each.samples for each in found], WAVES[:width, :count])


@settings(max_examples=60)
@given(st.floats(0, 1, exclude_max=True), st.binary(min_size=1, max_size=8))
def test_a_corrupted_workbook_is_right_or_refused(tmp_path_factory, share, junk):
    content = bytearray(workbook(table(1, True)))
    start = int(share * len(content))
    content[start : start + len(junk)] = junk
    try:
        (found,) = channels(tmp_path_factory.mktemp("corrupted"), bytes(content))
    except InputError:
        return
    np.testing.assert_array_equal(found.samples, WAVES[0])
