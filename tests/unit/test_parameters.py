"""Sweeps, samples and procedures, from a study file to its variants."""

import numpy as np
import pytest

from quakesweep import InputError
from quakesweep.results.coordinates import parameter_coords
from quakesweep.results.risk import retrofit_costs
from quakesweep.workflows.load import load
from quakesweep.workflows.optimise import DesignSearch
from studies import IDA, OPTIMISE, RISK, SWEEPS, UNCERTAINTY, write_parametric_study

pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")


def loaded(folder, *blocks, changes=(), records=1):
    return load(write_parametric_study(folder, *blocks, changes=changes, records=records), None)


def sweep(block):
    return f"sweeps:\n  {block}\n"


def test_a_swept_variant_is_the_one_written_out(tmp_path):
    swept = loaded(tmp_path, sweep("braced: {paired: {size: [0.5, 2], damping: [2 %, 0.03]}}"))
    changes = ("80000 kN/m, strength: 600", "160000 kN/m, strength: 1200"), ("ratio: 0.05", "ratio: 0.03")
    assert [each.name for each in swept.variants[1:3]] == [
        "braced (size 0.5, damping 2 %)",
        "braced (size 2, damping 0.03)",
    ]
    assert repr(swept.variants[2].structure) == repr(loaded(tmp_path, changes=changes).variants[1].structure)
    coordinates = parameter_coords(swept)
    np.testing.assert_array_equal(coordinates["damping"][1], [0.05, 0.02, 0.03, 0.05])
    np.testing.assert_array_equal(coordinates["size"][1], [np.nan, 0.5, 2, np.nan])


def test_an_address_changes_one_use_of_an_anchor_alone(tmp_path):
    law = "{kind: bilinear, stiffness: 40000 kN/m, strength: 300 kN, hardening: 0.02}"
    changes = (
        (law, f"&law {law}"),
        ("{kind: bilinear, stiffness: 30000 kN/m, strength: 200 kN, hardening: 0.02}", "{<<: *law}"),
        ("{scales: building.storeys.law.strength}", "{scales: 'building.storeys[2].*.strength'}"),
    )
    study = loaded(tmp_path, sweep("as-built: {grid: {strength: [0.5]}}"), changes=changes)
    strengths = [[each.law.strength for each in variant.structure.mesh.springs] for variant in study.variants[:2]]
    assert (strengths[0], strengths[1][:2]) == ([300e3, 150e3], [300e3, 300e3])


def test_a_table_as_a_spreadsheet_saves_it_is_crossed_with_a_grid(tmp_path):
    table = (
        "Diseños\r\n\r\nNombre;Period (s);travel;notas\r\nrígido;2,5;30 cm;x\r\nblando;3;0,45 m;\r\nFin de la tabla\r\n"
    )
    (tmp_path / "designs.csv").write_text(table, encoding="utf-8-sig")
    study = loaded(tmp_path, sweep("isolated: {table: designs.csv, grid: {damping: {between: [2 %, 4 %], count: 3}}}"))
    assert [each.name for each in study.variants[2:4]] == ["rígido (damping 2 %)", "rígido (damping 3 %)"]
    assert [each.isolation_period for each in study.variants[2::3]] == pytest.approx([2.5, 3])
    assert parameter_coords(study)["travel"][1][2::3].tolist() == [0.3, 0.45]


@pytest.mark.parametrize("header", ["NAME,PERIOD (S),TRAVEL [CM]", "name,period,travel\n,s,(cm)"])
def test_a_tables_units_may_be_in_capitals_or_in_a_row_but_a_total_is_no_design(tmp_path, header):
    (tmp_path / "designs.csv").write_text(f"{header}\na,2,30\nb,3,40\n")
    study = loaded(tmp_path, sweep("isolated: {table: designs.csv}"))
    assert study.variants[-1].design.values == {"period": "3 s", "travel": "40 cm"}
    (tmp_path / "designs.csv").write_text(f"{header}\na,2,30\nb,3,40\nTotal,5,70\n")
    with pytest.raises(InputError, match="seems to sum up"):
        loaded(tmp_path, sweep("isolated: {table: designs.csv}"))


def test_all_variants_share_the_samples(tmp_path):
    study = loaded(tmp_path, UNCERTAINTY, SWEEPS)
    strengths = [
        [study.models[at, each].structure.mesh.springs[0].law.strength for each in range(6)] for at in range(7)
    ]
    np.testing.assert_allclose(strengths, [300e3 * parameter_coords(study)["strength"][1]] * 7)
    np.testing.assert_allclose(np.log(strengths[0]), np.log(300e3) + 0.3 * study.samples.scores[:, 0], atol=1e-5)


def test_costs_follow_swept_and_usual_values(tmp_path):
    study = loaded(tmp_path, RISK, sweep("braced: {grid: {size: [0.25, 2]}}"))
    assert retrofit_costs(study) == pytest.approx([0, 20_000, 90_000, 30_000 + 500 * 30])


def test_stripes_take_their_own_records_and_a_cloud_its_own_intensities(tmp_path):
    levels = "[{level: 0.2 g, records: [motion 0, motion 1.txt]}, 0.3 g, {level: 0.5 g, records: 'motion [12]'}]"
    study = loaded(tmp_path, changes=[(IDA, f"{{kind: stripes, levels: {levels}}}")], records=3)
    assert [each.levels for each in study.procedures] == [(0.2, 0.3), (0.2, 0.3, 0.5), (0.3, 0.5)]
    study = loaded(tmp_path, changes=[(IDA, "{kind: cloud, factors: [1, 2]}"), ("kind: pga", "kind: pgv")], records=3)
    assert [each.levels for each in study.procedures] == [(each, 2 * each) for each in study.unscaled_intensities]


CORRELATED = """\
  correlations: [{between: [strength, damping], coefficient: 0.5}, {between: [damping, strength], coefficient: 0}]
"""


@pytest.mark.parametrize(
    ("blocks", "changes", "message"),
    [
        ([], [("isolation.period", "isolation.periodo")], r"line \d+: parameters.period: 'isolation.periodo' is in no"),
        ([], [("isolation.period", "braces.law")], "'law' holds no number"),
        ([], [("isolation.period", "isolation..period")], "is not an address"),
        ([], [("  travel:", "  capacity:")], "the results use this name"),
        ([sweep("bracd: {grid: {size: [1]}}")], [], "Did you mean 'braced'"),
        ([sweep("braced: {grid: {sise: [1]}}")], [], "Did you mean 'size'"),
        ([sweep("braced: {grid: {period: [2 s]}}")], [], "'period' changes nothing in 'braced'"),
        ([sweep("braced: {grid: {size: [2 m]}}")], [], "it scales, and is given '2 m'"),
        ([sweep("braced: {grid: {size: [1, 1.0]}}")], [], "come twice"),
        ([sweep("braced: {paired: {size: [1, 2], damping: [0.1]}}")], [], "differ in length"),
        ([sweep("isolated: {grid: {period: [2 s, 3]}}")], [], "do not measure the same thing"),
        (
            [sweep("isolated: {grid: {period: [2, 3]}}")],
            [],
            r"with period 2, variants.isolated\[1\].isolation.period: 2 has no unit",
        ),
        ([sweep("braced: {grid: {damping: [1.5]}}")], [], r"building.yaml, line 9: with damping 1.5, damping.ratio"),
        ([sweep("braced: {grid: {size: &a {between: [1, 2], count: 999}, strength: *a}}")], [], "998,001 variants"),
        ([sweep("braced: {grid: {strength: [1]}}"), UNCERTAINTY], [], "'strength' is also uncertain"),
        ([UNCERTAINTY], [("{scales: building.storeys.law.strength}", "building.storeys.law.strength")], "that differ"),
        ([UNCERTAINTY, "  method: sobol\n"], [], "Use 8"),
        ([UNCERTAINTY, CORRELATED], [], "have a coefficient already"),
        (
            [UNCERTAINTY],
            [("lognormal, median: 1, dispersion: 0.3", "normal, mean: 1, deviation: 3")],
            "with strength -",
        ),
        ([RISK], [("500 per cm", "500")], "Write it like '1000 per cm'"),
        ([RISK], [("    braced: {fixed: 10000, size: 40000}\n", "")], "'braced' has no cost"),
        ([RISK], [("hazard: hazard.csv\n", "")], "losses need a hazard curve"),
        ([], [(IDA, "{kind: stripes, levels: [{level: 1 g, records: nothing}]}")], "'nothing' matches no record"),
        ([], [(IDA, "{kind: cloud}")], "make no cloud"),
    ],
)
def test_errors_are_named_before_any_run(tmp_path, blocks, changes, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, *blocks, changes=changes)


@pytest.mark.parametrize(
    ("blocks", "changes", "message"),
    [
        ([RISK], [], "'optimise' is missing"),
        ([RISK, OPTIMISE], [("max_intensity: 8 g", "max_intensity: 0.5 g")], "runs up to 0.5 g cannot show"),
        ([RISK, OPTIMISE], [("held_out: 50 %", "held_out: [motion 1]")], "1 of 10 recordings"),
        ([RISK, OPTIMISE], [("[10 cm, 60 cm]", "[-10 cm, 60 cm]")], "with travel -10 cm"),
        ([RISK, OPTIMISE], [("{kind: pga}", "{kind: average_sa}")], "Give it 'periods'"),
    ],
)
def test_a_search_that_cannot_end_well_does_not_start(tmp_path, blocks, changes, message):
    with pytest.raises(InputError, match=message):
        DesignSearch(loaded(tmp_path, *blocks, changes=changes, records=10))
