import pytest
from hypothesis import given, settings

from quakesweep.errors import InputError, InputWarning
from quakesweep.motions.manifest import read_manifest
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.suite import Suite
from saving import delimited_styles

ROWS = [
    ["Station", "FILE", "Units", "dt (s)", "Azimuth (°)", "Column", "Direction", "_checked", "Notes"],
    ["Curicó", "año 1.txt", "g", 0.005, 22.5, 2, "X", "yes", "soft; wet, too"],
    ["Talca", "b, c.txt", "cm/s2", "10 ms", "", "", "", "", ""],
]
FILES = [
    RecordFile(path="año 1.txt", units="g", dt="0.005 s", azimuth="22.5 deg", column=2, direction="x"),
    RecordFile(path="b, c.txt", units="cm/s2", dt="10 ms"),
]


def read(tmp_path, text):
    (tmp_path / "suite.csv").write_text(text, "utf-8")
    return read_manifest(tmp_path / "suite.csv")


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@settings(max_examples=80)
@given(delimited_styles)
def test_any_way_of_saving_gives_the_same_files(tmp_path_factory, style):
    path = tmp_path_factory.mktemp("saved") / "suite"
    path.write_bytes(style.save(ROWS))
    assert read_manifest(path) == {style.line_of(1): FILES[0], style.line_of(2): FILES[1]}


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("path;dt\na.txt;0,005 s\n", 2),
        ("File\nArchivo;Time step [ms]\n#b.txt;1\na.txt;5\n", 4),
        ('notes,path,dt\n"two\nlines",,\n,"a.txt" ,0.005 s\n', 4),
        ("#,path,dt\n#1,a.txt,0.005 s\n", 2),
        (",path,dt\n0,a.txt,0.005 s\n", 2),
    ],
)
def test_ways_of_writing_a_row(tmp_path, text, line):
    assert read(tmp_path, text) == {line: RecordFile(path="a.txt", dt="0.005 s")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("path,dt\na.txt,0.005\n", "line 2: dt: 0.005 has no unit. Write it with the one"),
        ("path,azimuth\na.txt,90\n", "line 2: azimuth: 90 has no unit"),
        ("path,dt (Hz)\na.txt,200\n", "line 2: dt: 'hz' is the wrong kind"),
        ("path;dt\na.txt;1,000 ms\n", "line 2: .* decimals or thousands"),
        ("path,dt\na.txt,0,005 s\n", "line 2: it has more cells than the header"),
        ("path,,dt\na.txt,g,1 ms\n", "line 2: 'g' is in a column with no title"),
        ("path,file\na.txt,b.txt\n", "line 1: two columns give 'path'"),
        ("path,recording\na.txt,#N/A\n", "line 2: recording: '#N/A' is a spreadsheet's error"),
        ('path,notes\na.txt,"open\nb.txt,\n', "line 2: a quoted cell does not end"),
        ("path,units\n,g\n", "line 2: path: 'path' is missing"),
        ("path,units\n", "it lists no records"),
        ("", "no header with a 'path' column"),
    ],
)
def test_nothing_is_guessed(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_every_problem_is_reported_once(tmp_path):
    with pytest.raises(InputError, match=r"'factr' is not known.*\n.*'kN' is the wrong kind") as refusal:
        read(tmp_path, "path,units,factr\na.txt,g,2\nb.txt,kN,2\nc.txt,m,2\n")
    assert [problem.line for problem in refusal.value.problems] == [1, 3, 4]


def test_a_footer_is_not_passed_over_in_silence(tmp_path):
    with pytest.warns(InputWarning, match="line 4: .* footer"):
        assert list(read(tmp_path, "path,units\na.txt,g\nlost file.txt\nTotal: 2 records\n")) == [2, 3]


def test_a_single_byte_encoding_gets_a_warning(tmp_path):
    (tmp_path / "suite.csv").write_text("path\naño.txt\n", "cp1252")
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read_manifest(tmp_path / "suite.csv")[2].path == "año.txt"


def test_the_listed_files_are_loaded(tmp_path):
    (tmp_path / "año 1.txt").write_text("0.1\n0.2\n")
    (tmp_path / "suite.csv").write_text("My suite;;\n\nPath;Units;DT;Recording\naño 1.txt;g;0.01 s;A\n;;;\n", "utf-16")
    (found,) = Suite(suite="suite.csv").prepare(tmp_path).motions
    assert (found.name, found.step, found.recording) == ("año 1", 0.01, "A")


def test_every_missing_file_is_reported(tmp_path):
    (tmp_path / "here.txt").write_text("0 0.1\n0.01 0.2\n")
    (tmp_path / "suite.csv").write_text("path,units\nmissing.txt,g\nother.txt,g\nhere.txt,g\n")
    with pytest.raises(InputError, match=r"line 2: there is no file.*\n.*line 3: there is no file"):
        Suite(suite="suite.csv").prepare(tmp_path)


def test_a_factor_s_decimal_comma_is_settled_by_the_other_cells(tmp_path):
    assert read(tmp_path, "path;dt (s);factor\na.txt;0,01;2,125\n")[2].factor == 2.125
    with pytest.raises(InputError, match="decimals or thousands"):
        read(tmp_path, "path;factor\na.txt;2,125\n")


def test_two_spellings_do_not_make_two_earthquakes_or_recordings_in_silence(tmp_path):
    with pytest.warns(InputWarning, match="line 3: 'talca' and 'Talca' count as two recordings"):
        files = read(tmp_path, "path,event,recording\na.txt,Valparaíso,Talca\nb.txt,VALPARAISO,talca\n")
    assert {each.event for each in files.values()} == {"Valparaíso"}
