"""Scale factors, the folders of record selection programs, and which plain files are one recording."""

import shutil

import numpy as np
import pytest

from quakesweep.errors import FieldError, InputError
from quakesweep.motions.suite import Suite
from support import shaking

G = 9.80665
PLAIN = {"units": "g", "dt": "0.01 s"}


def prepared(folder, /, **keys):
    return Suite.model_validate(keys).prepare(folder)


def write(folder, names, lengths=None):
    """Write a record with a peak of 0.3 for each name."""
    for seed, (name, length) in enumerate(zip(names, lengths or [600] * len(names), strict=True)):
        samples = shaking(seed)[:length]
        np.savetxt(folder / name, 0.3 * samples / np.abs(samples).max())


def peaks(suite):
    return [np.abs(each.samples).max() / G for each in suite.motions]


def groups(suite):
    """Number the recordings in order, and mark each vertical component."""
    recordings = list(dict.fromkeys(each.recording for each in suite.motions))
    return " ".join(f"{recordings.index(each.recording)}{'z' * (each.direction == 'z')}" for each in suite.motions)


def warnings_of(suite):
    return " ".join(each.message for each in suite.problems)


def manifest(folder, text):
    (folder / "suite.csv").write_text(text, encoding="utf-8")
    return prepared(folder, suite="suite.csv")


def test_a_spanish_manifest_with_factors_and_extra_columns(tmp_path):
    write(tmp_path, ["a.txt", "b.txt", "c.txt", "d.txt"])
    suite = manifest(
        tmp_path,
        "N°;Archivo;Estación;Sismo;Componente;Unidades;dt (s);PGA (g);Mw;Factor de escala\n"
        "1;a.txt;Talca;Maule;L;g;0,01;0,3;8,8;1,2\n"
        "2;b.txt;Talca;Maule;T;g;0,01;0,3;8,8;0,5\n"
        "3;c.txt;Talca;Maule;V;g;0,01;0,3;8,8;\n"
        "4;d.txt;Talca;Illapel;EW;g;0,01;0,3;8,3;2\n",
    )
    assert peaks(suite) == pytest.approx([0.36, 0.15, 0.3, 0.6])
    assert [each.scale_factor for each in suite.motions] == [1.2, 0.5, 1, 2]
    assert [each.event for each in suite.motions] == ["Maule"] * 3 + ["Illapel"]
    assert (groups(suite), suite.motions[3].azimuth, suite.problems) == ("0 0 0z 1", 90, [])
    assert suite.step_summaries == [("factors", "Scaled 3 of 4 components by their own factors (0.5 to 2).")]


def test_a_component_column_chooses_the_channel(tmp_path):
    table = np.column_stack([0.01 * np.arange(600), *(shaking(seed) for seed in range(3))])
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header="time (s),EW (g),UD (g),NS (g)", comments="")
    suite = manifest(tmp_path, "file,component\na.csv,N-S\na.csv,Vertical\n")
    np.testing.assert_allclose([each.samples for each in suite.motions], [G * shaking(2), G * shaking(1)])
    with pytest.raises(InputError, match=r"line 2: a\.csv has no single component 'L'"):
        manifest(tmp_path, "file,component\na.csv,L\n")
    with pytest.raises(InputError, match=r"a\.csv is horizontal, and the component 'V' is not"):
        manifest(tmp_path, "file,channel,component\na.csv,EW,V\n")


@pytest.mark.parametrize(
    ("title", "meant"),
    [("Factr", "factor"), ("SF MCE", "factor"), ("recordng", "recording"), ("Unidads", "units"), ("evnt", "event")],
)
def test_a_column_that_may_be_a_known_one_is_not_ignored(tmp_path, title, meant):
    with pytest.raises(InputError, match=f"'{title}' is not known. Did you mean '{meant}'"):
        manifest(tmp_path, f"path,{title}\na.txt,2\n")


def test_other_columns_are_ignored_with_a_warning(tmp_path):
    write(tmp_path, ["a.txt"])
    suite = manifest(tmp_path, "path,units,dt,Red,#factor,_factor\na.txt,g,0.01 s,CSN,2,3\n")
    assert "are ignored: 'Red'." in warnings_of(suite)
    assert peaks(suite) == pytest.approx([0.3])


@pytest.fixture
def download(tmp_path):
    rows = [" -- Summary of Metadata of Selected Records --"]
    rows += ["Result ID, Scale Factor, Earthquake Name, Initial-search Scale Factor, Horizontal-1 Acc. Filename, "]
    rows[-1] += "Horizontal-2 Acc. Filename, Vertical Acc. Filename"
    for number, factor in (1, 2.5), (2, 0.5):
        names = [f"RSN{number}_QUAKE_ST{component}.AT2" for component in ("000", "090")]
        rows += [f'{number}, {factor}, "Quake, A", 9.0, {names[0]}, {names[1]} ,  -----   ']
        for seed, name in enumerate(names, 2 * number):
            header = f"PEER NGA\nQuake, 1/1/2000, S{number}, {name[-7:-4]}\nACCELERATION TIME SERIES IN UNITS OF G\n"
            samples = 0.2 * shaking(seed) / np.abs(shaking(seed)).max()
            np.savetxt(tmp_path / name, samples, header=f"{header}NPTS= 600, DT= .01 SEC", comments="")
    rows += ["", " These records are UNSCALED, AS RECORDED", "   ,AT2 = Acceleration", "Period (sec),pSa", "1,0.5"]
    (tmp_path / "_SearchResults.csv").write_text("\n".join(["Scale Factor Min:, 0.0", *rows]))
    return tmp_path


@pytest.mark.parametrize("source", [{"suite": "."}, {"files": ["*.AT2"]}])
def test_peer_s_factors_are_applied_only_on_request(download, source):
    usual, declined, applied = (prepared(download, **source, apply_scale_factors=each) for each in (None, False, True))
    assert peaks(usual) == peaks(declined) == pytest.approx([0.2] * 4)
    assert "its scale factors (0.5 to 2.5) are not applied" in warnings_of(usual)
    assert peaks(applied) == pytest.approx([0.5, 0.5, 0.1, 0.1])
    assert declined.problems == applied.problems == []


def test_peer_s_factors_are_never_applied_in_part_or_twice(download):
    files = [{"path": "RSN1*", "factor": 3}, "RSN2*"]
    assert peaks(prepared(download, files=files, apply_scale_factors=True)) == pytest.approx([0.6, 0.6, 0.1, 0.1])
    (download / "RSN2_QUAKE_ST090.AT2").rename(download / "other.AT2")
    with pytest.raises(InputError, match=r"other\.AT2: PEER's search results give it no scale factor"):
        prepared(download, suite=".", apply_scale_factors=True)
    (download / "_SearchResults.csv").unlink()
    with pytest.raises(FieldError, match=r"_SearchResults\.csv beside it"):
        prepared(download, suite=".", apply_scale_factors=True)


@pytest.fixture
def ezgm(tmp_path):
    for name, azimuth in ("GMR_H1_names.txt", "090"), ("GMR_H2_names.txt", "000"):
        names = [f"RSN9_KOBE_A{azimuth}_SF_1.500.txt", f"RSN10_CHICHI.02_B{azimuth}_SF_2.000.txt"]
        write(tmp_path, names)
        (tmp_path / name).write_text("\n".join(names))
    (tmp_path / "GMR_dts.txt").write_text("0.00500\n0.02000\n")
    (tmp_path / "GMR_sf_used.txt").write_text("1.5\n2\n")
    (tmp_path / "obj.pkl").write_bytes(bytes(50))
    return tmp_path


@pytest.mark.parametrize("source", [{"suite": "."}, {"suite": "*.txt"}, {"files": [{"path": "RSN*", "units": "g"}]}])
def test_an_ezgm_folder(ezgm, source):
    suite = prepared(ezgm, **source)
    assert {(each.name[:-9], each.recording, each.event, each.direction, each.step) for each in suite.motions} == {
        ("RSN9_KOBE_A090", "RSN9", "KOBE", "x", 0.005),
        ("RSN9_KOBE_A000", "RSN9", "KOBE", "y", 0.005),
        ("RSN10_CHICHI.02_B090", "RSN10", "CHICHI.02", "x", 0.02),
        ("RSN10_CHICHI.02_B000", "RSN10", "CHICHI.02", "y", 0.02),
    }
    assert (peaks(suite), suite.problems) == (pytest.approx([0.3] * 4), [])


def test_one_step_for_an_ezgm_suite_of_several_is_an_error(ezgm):
    with pytest.raises(InputError, match=r"GMR_dts\.txt gives RSN9\S+ a step of 0\.005 s"):
        prepared(ezgm, files=[{"path": "RSN*", "units": "g", "dt": "0.02 s"}])


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("GMR_dts.txt", "0.01\n0.02\n0.01\n", "3 time steps for 2 recordings"),
        ("GMR_dts.txt", "0.01\nnan\n", "line 2: 'nan' is not a finite number"),
        ("GMR_H2_names.txt", "a.txt\n", "its lists differ in length"),
        ("GMR_H2_names.txt", "a.txt\nb.txt\n", "there is no file"),
        ("GMR_H2_names.txt", "a_VEL.txt\nb_VEL.txt\n", "holds velocities"),
    ],
)
def test_ezgm_lists_that_do_not_fit(ezgm, name, text, cause):
    (ezgm / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        prepared(ezgm, suite=".")


def test_a_haselrec_folder(tmp_path):
    for seed, name in enumerate(["acc_2_1", "acc_2_2", "vertical_acc_2", "acc_10_1", "acc_10_2", "acc_11"]):
        np.savetxt(tmp_path / f"GMR_time_scaled_{name}.txt", np.column_stack([np.arange(600) / 200, shaking(seed)]))
    summary = "mean_mag_disag = 6.3\nnum source event_id station_code\n2 ESM IT-1 A\n10 ESM IT-1 B\n11 NGA-West2 - -\n"
    (tmp_path / "PGA_summary_selection.txt").write_text(summary)
    (tmp_path / "PGA-site_1-poe-0_CS.txt").write_text("Period(s) lnCS(g)\n0.1 0.2\n")
    suite = prepared(tmp_path, suite=".")
    assert (groups(suite), suite.problems) == ("0 0 0z 1 1 2", [])
    assert [each.event for each in suite.motions] == ["IT-1"] * 5 + [None]
    assert (suite.motions[0].step, suite.motions[0].samples) == (pytest.approx(0.005), pytest.approx(G * shaking(0)))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("RSN1_A_S000 RSN1_A_S090 RSN1_A_S-UP RSN2_A_T000", "0 0 0z 1"),
        ("ELC180 ELC270 ELC-UP TAF021 TAF111", "0 0 0z 1 1"),
        ("talca_EW_scaled talca_NS_scaled talca_UD_scaled", "0 0 0z"),
        ("TalcaEW TalcaNS", "0 0"),
        ("X_1 Y_1 X_2 Y_2", "0 0 1 1"),
        ("rinaldi_FN rinaldi_FP", "0 0"),
        ("gm_1_1 gm_1_2 gm_2_1 gm_2_2 gm_3_1 gm_3_2", "0 0 1 1 2 2"),
    ],
)
def test_pairs_are_found_by_name_and_reported(tmp_path, names, expected):
    write(tmp_path, files := [f"{name}.txt" for name in names.split()])
    suite = prepared(tmp_path, files=[{"path": each, **PLAIN} for each in files])
    assert groups(suite) == expected
    assert "taken as one recording" in warnings_of(suite)


@pytest.mark.parametrize(
    ("names", "lengths", "warned"),
    [
        ("north west", [600, 590], True),
        ("rec_1 rec_2", [600, 600], True),
        ("la01 la02 la03 la04", [600, 600, 300, 300], True),
        ("kobe lima", [600, 300], False),
        ("run1 run2 run3", [600, 600, 600], False),
    ],
)
def test_files_that_may_be_pairs_are_not_counted_apart_in_silence(tmp_path, names, lengths, warned):
    write(tmp_path, files := [f"{name}.txt" for name in names.split()], lengths)
    suite = prepared(tmp_path, files=[{"path": "*.txt", **PLAIN}])
    assert len({each.recording for each in suite.motions}) == len(files)
    assert ("counted as separate recordings" in warnings_of(suite)) == warned
    assert prepared(tmp_path, files=[{"path": each, "recording": each, **PLAIN} for each in files]).problems == []


def zipped(folder, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("zipped")
    shutil.make_archive(elsewhere / "suite", "zip", folder)
    return elsewhere


@pytest.mark.parametrize("source", [{"suite": "suite.zip"}, {"suite": "suite.zip/*.AT2"}, {"files": ["*.zip"]}])
def test_peer_s_factors_inside_its_zip_archive(download, tmp_path_factory, source):
    folder = zipped(download, tmp_path_factory)
    assert "its scale factors (0.5 to 2.5) are not applied" in warnings_of(prepared(folder, **source))
    assert peaks(prepared(folder, **source, apply_scale_factors=True)) == pytest.approx([0.5, 0.5, 0.1, 0.1])


def test_an_ezgm_selection_inside_a_zip_archive(ezgm, tmp_path_factory):
    motions = prepared(zipped(ezgm, tmp_path_factory), suite="suite.zip").motions
    assert [(each.recording, each.step) for each in motions] == [("RSN10", 0.02)] * 2 + [("RSN9", 0.005)] * 2


def test_a_manifest_may_name_files_inside_a_zip_archive(download, tmp_path_factory):
    text = "path,factor\nsuite.zip/RSN1_QUAKE_ST000.AT2,2\nsuite.zip/RSN2_QUAKE_ST000.AT2,3\n"
    assert peaks(manifest(zipped(download, tmp_path_factory), text)) == pytest.approx([0.4, 0.6])


@pytest.mark.parametrize("title", ["Año", "Fecha"])
def test_earthquakes_of_one_name_differ_by_their_dates(tmp_path, title):
    write(tmp_path, ["a.txt", "b.txt", "c.txt", "d.txt"])
    events = zip("abcd", ["Lima,1966", "Lima,1974", "Lima,1974", "Pisco,2007"], strict=True)
    rows = "".join(f"{name}.txt,g,0.01,{event}\n" for name, event in events)
    suite = manifest(tmp_path, f"path,units,dt (s),Sismo,{title}\n{rows}")
    assert [each.event for each in suite.motions] == ["Lima 1966", "Lima 1974", "Lima 1974", "Pisco"]


def test_a_manifest_in_an_archive(tmp_path):
    (folder := tmp_path / "suite").mkdir()
    write(folder, ["a.txt", "b.txt"])
    text = "path,units,dt (s),RSN,Orientación,F.E.\na.txt,g,0.01,1,EW,2\nb.txt,g,0.01,1,VRT,3\n"
    (folder / "suite.csv").write_text(text, encoding="utf-8")
    shutil.make_archive(str(tmp_path / "packed"), "zip", tmp_path, "suite")
    suite = prepared(tmp_path, suite="packed.zip/suite/suite.csv")
    assert (groups(suite), warnings_of(suite)) == ("0 0z", "")
    np.testing.assert_allclose(peaks(suite), [0.6, 0.9])


def test_the_lists_of_a_selection_in_an_archive_are_not_read_as_records(tmp_path):
    (folder := tmp_path / "out").mkdir()
    write(folder, ["a.txt", "b.txt"])
    for name, text in {"H1_names": "a.txt", "H2_names": "b.txt", "dts": "0.01", "sf_used": "1.5"}.items():
        (folder / f"GMR_{name}.txt").write_text(f"{text}\n")
    shutil.make_archive(str(tmp_path / "packed"), "zip", folder)
    suite = prepared(tmp_path, suite="packed.zip")
    assert (groups(suite), warnings_of(suite)) == ("0 0", "")


def test_the_vertical_of_a_taiwanese_station_under_its_peer_name(tmp_path):
    write(tmp_path, [f"RSN1_BENCH.03_PIT076{label}.txt" for label in "ENV"])
    assert groups(prepared(tmp_path, files=[{"path": "*.txt", **PLAIN}])) == "0 0 0z"


def test_a_lone_file_with_a_vertical_label_inside_its_name_gets_a_warning(tmp_path):
    write(tmp_path, ["PITA_2003_Z_100.txt"])
    entry = {"path": "PITA_2003_Z_100.txt", **PLAIN}
    assert "the 'Z' in its name may mean vertical" in warnings_of(prepared(tmp_path, files=[entry]))
    assert not warnings_of(prepared(tmp_path, files=[entry | {"direction": "x"}]))
