import numpy as np
import pytest
from hypothesis import given, settings

from quakesweep.codes.table import TableSpectrum
from quakesweep.errors import FieldError
from saving import styles


@pytest.mark.parametrize(
    "text",
    ["T (s);Sa (m/s2)\n0;4\n1,5;0,25\n", '"0","4"\n"1.5","0.25"\n', "0,4,\n,\n1.5,0.25,\n", "0\t4\n1,5\t0,25"],
)
def test_a_spectrum_as_spreadsheets_save_it(tmp_path, text):
    (tmp_path / "spectrum.csv").write_text(text)
    assert TableSpectrum(kind="table", path="spectrum.csv", units="m/s2").load_files(tmp_path).points == (
        (0, 4),
        (1.5, 0.25),
    )


def test_a_thousands_separator_is_not_taken_for_a_decimal_comma(tmp_path):
    (tmp_path / "spectrum.csv").write_text("0\t1,200\n1.5\t250")
    with pytest.raises(FieldError, match="line 1"):
        TableSpectrum(kind="table", path="spectrum.csv", units="gal").load_files(tmp_path)


def loaded(folder, content, units="g"):
    (folder / "spectrum").write_bytes(content)
    return TableSpectrum(kind="table", path="spectrum", units=units).load_files(folder)


@settings(max_examples=60)
@given(styles)
def test_any_way_of_saving_gives_the_same_points(tmp_path_factory, style):
    points = ((0, 4), (0.25, 9.125), (3, 1.5))
    content = style.save([["Período (s)", "Sa (m/s²)"], *points])
    assert loaded(tmp_path_factory.mktemp("saved"), content, "m/s2").points == points


def test_whole_numbers_around_a_comma_are_two_columns(tmp_path):
    assert loaded(tmp_path, b"T,Sa(T)\n0,4\n2,1\n", "m/s2").points == ((0, 4), (2, 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T (s) Sa (gal)\n0 400\n1 250\n", r"'Sa \(gal\)' would be read in g"),
        ("T;Sa\ns;m/s2\n0;4\n1;2,5\n", r"'Sa \(m/s2\)' would be read in g"),
        ("T;Sa\nseg;%g\n0;40\n1;25\n", r"'Sa \(%g\)' would be read in g"),
        ("T;Sa %g\n0;40\n1;25\n", "'Sa %g' would be read in g"),
        ("T;Sa\ns;mg\n0;400\n1;250\n", r"'Sa \(mg\)' would be read in g"),
        ("Spectrum in m/s2\nT,Sa\n0,4\n1,2.5\n", "its header says m/s2"),
        ("Frecuencia,Sa\n0.1,0.4\n1,0.5\n", "would be read in s"),
        ("0;980\n1;1.200\n", "line 2 of spectrum: .* decimals or thousands"),
        ("0 0.4 0.3\n1 0.5 0.2\n", "line 1 of spectrum: it holds 0, 0.4, 0.3"),
        ("0,0.4\n1,0.5\n2,\n", "line 3 of spectrum"),
        ("0,0.4\n1,0\n", "line 2 of spectrum: .* an Sa above 0"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, cause):
    with pytest.raises(FieldError, match=cause):
        loaded(tmp_path, text.encode())


def test_a_spectrum_is_not_extrapolated(tmp_path):
    with pytest.raises(FieldError, match=r"periods from 0\.2 to 3 s are needed"):
        loaded(tmp_path, b"0,0.4\n1,0.5\n").accelerations(np.array([0.2, 3]))
