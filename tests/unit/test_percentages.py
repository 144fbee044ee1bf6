"""A percentage means the same in every kind of table, whether it is text or a formatted cell."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quakesweep
from quakesweep.codes.table import TableSpectrum
from quakesweep.config.hazard.block import HazardBlock
from quakesweep.config.sweeps import Sweep
from quakesweep.errors import FieldError, InputError, InputWarning
from quakesweep.motions.intensity import TimeDomainMeasure
from quakesweep.motions.manifest import read_manifest
from quakesweep.motions.record_file import RecordFile
from quakesweep.units import to_si
from saving import workbook

G = 9.80665
# Each writes the ratios of a second column as percentages: a separator and a sign, or a number format and its scale.
WAYS = [(",", "%"), (";", " %"), ("\t", "%"), ("0.00%", 1), ("#,##0.0 %;[Red]-0 %", 1), ('0.0"%"', 100), (r"0\%", 100)]
ways = pytest.mark.parametrize("way", WAYS)


def save(folder, way, titles, first, ratios):
    if isinstance(way[1], str):
        rows = [titles, *([a, f"{100 * b:.10g}{way[1]}"] for a, b in zip(first, ratios, strict=True))]
        content = "".join(way[0].join(map(str, row)) + "\n" for row in rows).encode()
    else:
        rows = [titles, *([a, way[1] * b] for a, b in zip(first, ratios, strict=True))]
        content = workbook(rows, formats=("General", way[0]))
    (folder / "table").write_bytes(content)


def rates(folder):
    return HazardBlock(path="table").curve(folder, TimeDomainMeasure(kind="pga")).rates


@ways
@pytest.mark.parametrize("unit", ["", " (%)", " (percent)"])
def test_hazard(tmp_path, way, unit):
    """10 % and 2 % in 50 years are return periods of 475 and 2475 years."""
    save(tmp_path, way, ["PGA (g)", f"probability in 50 years{unit}"], [0.4, 0.7], [0.1, 0.02])
    assert 1 / rates(tmp_path) == pytest.approx([474.56, 2474.92], abs=0.005)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(WAYS), st.integers(2, 99_999))
def test_any_probability_gives_its_poisson_rate(tmp_path_factory, way, parts):
    folder, probability = tmp_path_factory.mktemp("hazard"), parts / 100_000
    save(folder, way, ["PGA (g)", "probability in 50 years (%)"], [0.4, 0.7], [probability, 1e-5])
    assert rates(folder)[0] == pytest.approx(-math.log(1 - probability) / 50)


@pytest.mark.parametrize(
    "text",
    [
        "PGA (g);probability in 50 years (%)\n0,4;9,991%\n1,5;0,119%\n",
        "PGA (g)  probability in 50 years (%)\n0.4  9.991 %\n1.5  0.119 %\n",
        "PGA\tprobability in 50 years (%)\ng\n0.4\t9.991%\n1.5\t0.119%\n",
        "PGA (g),probability in 50 years\n0.4,9.991%\n1.5,0.00119\n",
    ],
)
def test_percent_signs_with_decimal_commas_spaces_and_ratios(tmp_path, text):
    (tmp_path / "table").write_text(text)
    assert rates(tmp_path) == pytest.approx(-np.log([0.90009, 0.99881]) / 50)


def test_a_bare_fraction_among_percentages_is_not_guessed(tmp_path):
    (tmp_path / "table").write_text("PGA (g),probability in 50 years (%)\n0.4,10%\n0.7,0.02\n")
    with pytest.raises(InputError, match=r"line 3: '0\.02' is among percentages"):
        rates(tmp_path)
    (tmp_path / "table").write_text("strength (%)\n5%\n0.08\n")
    with pytest.warns(InputWarning, match=r"line 3: '0\.08' is read as 0\.08 %"):
        Sweep(table="table").designs("isolated", ["strength"], tmp_path)


@ways
@pytest.mark.parametrize("title", ["strength", "strength (%)"])
def test_sweeps(tmp_path, way, title):
    save(tmp_path, way, ["period (s)", title], [2.5, 3], [0.05, 0.01125])
    designs = Sweep(table="table").designs("isolated", ["period", "strength"], tmp_path)
    assert [to_si(each.values["strength"]) for each in designs] == [(0.05, "1"), (0.01125, "1")]


@ways
@pytest.mark.parametrize(("title", "unit"), [("Sa", "g"), ("Sa (g)", "g"), ("Sa (5 %)", "g"), ("Sa (%g)", "%g")])
def test_spectra(tmp_path, way, title, unit):
    save(tmp_path, way, ["T (s)", title], [0.1, 2.0], [1.2, 0.3])
    spectrum = TableSpectrum(kind="table", path="table", units=unit).load_files(tmp_path)
    assert spectrum.accelerations(np.array([0.1, 2])) == pytest.approx([1.2 * G, 0.3 * G])


@ways
@pytest.mark.parametrize(("title", "unit"), [("acc", None), ("acc (g)", None), ("acc (%g)", "%g")])
def test_records(tmp_path, way, title, unit):
    save(tmp_path, way, ["time (s)", title], [0.0, 0.01, 0.02], [0.1, -0.25, 0.0])
    (motion,) = RecordFile(path="table", units=unit).load(tmp_path)
    assert motion.samples == pytest.approx([0.1 * G, -0.25 * G, 0])


def test_a_percentage_of_g_is_not_divided_again_by_its_units(tmp_path):
    save(tmp_path, WAYS[3], ["T (s)", "Sa"], [0.1, 2.0], [1.2, 0.3])
    with pytest.raises(FieldError, match="would be read in %g"):
        TableSpectrum(kind="table", path="table", units="%g").load_files(tmp_path)
    save(tmp_path, WAYS[3], ["time (s)", "acc"], [0.0, 0.01], [0.1, 0.2])
    with pytest.raises(FieldError, match="says that it is in g"):
        RecordFile(path="table", units="%g").load(tmp_path)


@ways
@pytest.mark.parametrize("title", ["factor", "factor (%)"])
def test_manifests(tmp_path, way, title):
    save(tmp_path, way, ["path", title], ["a.txt", "b.txt"], [1.2, 0.85])
    assert [each.factor for each in read_manifest(tmp_path / "table").values()] == pytest.approx([1.2, 0.85])


@ways
@pytest.mark.parametrize(("title", "median"), [("capacity", 0.02), ("capacity (%)", 2)])
def test_results(tmp_path, way, title, median):
    save(tmp_path, way, ["recording", title], "abc", [0.01, 0.02, 0.04])
    assert float(quakesweep.fit(tmp_path / "table")["median"]) == pytest.approx(median, rel=1e-4)


@pytest.mark.parametrize("text", ["exceedances (%)\n0.5,40,10\n1,40,30\n", "exceedances\n0.5,40,0%\n1,40,100%\n"])
def test_percentages_of_runs_are_not_taken_for_counts(tmp_path, text):
    (tmp_path / "table").write_text(f"im,runs,{text}")
    with pytest.raises(InputError, match=r"line 2: .* not a percentage"):
        quakesweep.fit(tmp_path / "table")


def test_ratios_under_a_title_in_percent_get_warnings(tmp_path):
    rows = [["PGA (g)", "probability in 50 years (%)"], [0.4, "0.1"], [0.7, "0.02"]]
    (tmp_path / "table").write_bytes(workbook(rows, formats=("General", "0%")))
    text, size = (each.message for each in HazardBlock(path="table").read(tmp_path, TimeDomainMeasure(kind="pga"))[1])
    assert "B2 is formatted as a percentage, but holds the text '0.1'" in text
    assert "100 times too low" in size
