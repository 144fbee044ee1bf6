import re
from pathlib import Path

import pytest

from quakesweep import InputError, InputWarning
from quakesweep.io.columns import format_errors_in, read_columns
from quakesweep.io.document import Document

pytestmark = pytest.mark.filterwarnings("error::quakesweep.InputWarning")


def content(text):
    return Document(Path("file.yaml"), f"# Año 2010, a 1,5 km\n{text}").content


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: {height: 3,5 m, width: 2,5 m, ratio: 0,05}", {"height": "3.5 m", "width": "2.5 m", "ratio": 0.05}),
        ("a: 0,05", 0.05),
        ("a: {modulus: 2,100,000 psi}", {"modulus": "2100000 psi"}),
        ("a: [0,2 g, 0,4 g]", ["0.2 g", "0.4 g"]),
        ("a: [[0,1 s, 0,5 g]]", [["0.1 s", "0.5 g"]]),
        ("a: {storeys: [1,2,3], bays: [1,2], modes: [3,1]}", {"storeys": [1, 2, 3], "bays": [1, 2], "modes": [3, 1]}),
        ("a: [1,2,3]", [1, 2, 3]),
        ("a: [0.5,1,2]", [0.5, 1, 2]),
        ("a: {1: 2,3: 4}", {1: 2, 3: 4}),
        ("a: [3.500 m, 1.250 s, 1.500 kip, 1.250, 25.0 kgf]", ["3.500 m", "1.250 s", "1.500 kip", 1.25, "25.0 kgf"]),
        ("a: 1,5 times as stiff", "1,5 times as stiff"),
    ],
)
def test_what_has_one_reading(text, expected):
    assert content(text)["a"] == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"levels: [{entries}]", "may mark decimals or separate two entries")
            for entries in ("1,5", "0,8, 1,2", "0,8,1,2", "1,5,2", "0.5,1,5, 2", "6,5 m", "0,5 %, 1 %", "0,2 g; 0,4 g")
        ),
        ("a: {strength: 1,500 kN}", "Write 1.5 or 1500"),
        ("a: 25.000 kgf", "Write 25 or 25000"),
        ("a: 3.600 mm", "Write 3.6 or 3600"),
        ("a: 12.345 tonf\nb: 3,5 m", "Write 12.3450 or 12345"),
        ("costs: {retrofits: {braced: 60.000}}", "Write 60 or 60000"),
    ],
)
def test_what_has_two_is_refused(text, cause):
    with pytest.raises(InputError, match=f"file.yaml, line 2: .*{re.escape(cause)}"):
        content(text)


def test_three_decimals_are_read_with_a_warning():
    with pytest.warns(InputWarning, match=r"line 2: .* 12\.3450 or 12345"):
        assert content("a: 12.345 tonf")["a"] == "12.345 tonf"


def quantities(folder, text):
    (path := folder / "table.csv").write_text(text, encoding="utf-8")
    with format_errors_in(path):
        return read_columns(path, {"a": (), "b": ()})["a"].quantities()


@pytest.mark.parametrize("text", ["a (kgf)\n25.000\n30.000\n", "a;b\n25.125;0,02\n30.375;0,03\n"])
def test_a_column_that_may_be_of_thousands_is_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"line 2: .* decimals or thousands"):
        quantities(tmp_path, text)


def test_a_column_that_shows_its_marks_is_read(tmp_path):
    assert quantities(tmp_path, "a (kgf)\n25.000\n30.5\n") == ["25 kgf", "30.5 kgf"]
    assert quantities(tmp_path, "a;b\n1.250,5 kN;1\n2 tonf;2\n") == ["1250.5 kN", "2 tonf"]
