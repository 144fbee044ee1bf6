import io
import os
import time
import unicodedata
import zipfile
from datetime import datetime

import pytest

from quakesweep.errors import InputError
from quakesweep.io.paths import find_file
from quakesweep.io.text import MAX_FILE_BYTES, read_text
from quakesweep.motions import formats
from saving import workbook

ROWS = [["t (s)", "a (g)"], [0, 0.1], [0.02, 1.125], [0.04, 0.3]]


def read(tmp_path, content):
    (tmp_path / "record").write_bytes(content)
    return formats.read(tmp_path / "record")[1]


def edited(content, old, new):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, True, 1) as copy,
    ):
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        edited(workbook([*ROWS[:3], [0.04, 0.3]]), b"<v>0.3</v>", b"<f>3*B2</f><v>0.3</v>"),
        edited(workbook([*ROWS, [None, '=""']]), b'<c r="B5"', b'<c r="B5" t="str"'),
        edited(workbook(ROWS), b"A1:B4", b"A1:B3"),
        workbook([[datetime(2010, 2, 27)], *ROWS[:3], [0.04, " 0,3"]]),
        workbook([["0 0.1"], ["0.02 1.125"], ["0.04 0.3"]]),
        workbook([["Read me"], ["Recorded in 2010."]], ROWS),
    ],
    ids=["formula", "empty formula", "small extent", "text", "lines pasted whole", "sheet of words"],
)
def test_workbooks(tmp_path, content):
    (found,) = read(tmp_path, content)
    assert (found.samples.tolist(), found.dt) == ([0.1, 1.125, 0.3], 0.02)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (workbook(ROWS, ROWS), "sheets 'Sheet1' and 'Sheet2' both hold data"),
        (workbook([*ROWS, [0.06, "=B2"]]), "line 5: the formula in B5 has no saved value"),
        (workbook([*ROWS, [0.06, "#DIV/0!"]]), "line 5: '#DIV/0!' is not a finite number"),
        (workbook([[0.1], [0.2], [datetime(2020, 5, 1)]]), "line 3: '2020-05-01' is not a finite number"),
        (workbook([["0.364"], [-3004], ["0.425"]]), "line 2: -3004 is among decimals stored as text"),
        (workbook([[0.1, None], [0.2, None], [None, 0.3]]), "line 3: it has its values in other columns"),
        (edited(workbook(ROWS), b"A1:B4", b"A1:XFD1048576"), "spans over 5,000,000 cells"),
        (edited(workbook(ROWS), b'<row r="4"', b'<row r="2000000000"'), "spans over"),
        (workbook(ROWS)[:-30], "cannot be opened as an xlsx workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "old .xls"),
        (bytes(range(256)) * 4, "is not text"),
        ("0.1\n0.2\n".encode("utf-16")[:-1], "is cut short"),
        (b"0.1\n" + b"1" * 10**6 + b"x", "line 2: it is longer than 10,000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path):
    with pytest.raises(InputError, match="would unpack to over 100 MB"):
        read(tmp_path, edited(workbook(ROWS), b'<row r="4"', b" " * MAX_FILE_BYTES + b'<row r="4"'))


@pytest.mark.slow
@pytest.mark.parametrize("filler", ["1", " ", "(", "1,", "dt ", "units ", "a:", "\t", ") "])
def test_long_lines_take_little_time(tmp_path, filler):
    line, start = f"x{filler * (9000 // len(filler))}x\n", time.process_time()
    (found,) = read(tmp_path, (20 * line + 20 * line[1:] + "x\n0.1\n0.2\n" + "x\n").encode())
    assert found.samples.tolist() == [0.1, 0.2]
    assert time.process_time() - start < 2


def test_a_large_file_is_refused_from_its_size(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than 100 MB"):
        read_text(tmp_path / "large")


@pytest.mark.parametrize("maker", ["mkdir", "mkfifo"])
def test_only_files_are_read(tmp_path, maker):
    if not hasattr(os, maker):
        pytest.skip("this system has no named pipes")
    getattr(os, maker)(tmp_path / "thing")
    with pytest.raises(InputError, match="a folder, a pipe or a device"):
        read_text(tmp_path / "thing")


@pytest.mark.parametrize("name", ["Viña/año 1.txt", "Viña\\año 1.txt", ".\\VIÑA\\año 1.TXT"])
def test_a_name_from_another_system_finds_its_file(tmp_path, name):
    path = tmp_path / unicodedata.normalize("NFD", "Viña/año 1.txt")
    path.parent.mkdir()
    path.touch()
    assert find_file(tmp_path, name).samefile(path)
    assert not find_file(tmp_path, name.replace("ñ", "n")).exists()
