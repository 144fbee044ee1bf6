"""The verdict names what governs each capacity, and says when the model cannot support one."""

import re
import warnings

import numpy as np
import pytest

import quakesweep
from quakesweep.statistics.variables import flag_names
from quick import no_figures
from support import BUILDING, STUDY, write_study

pytestmark = pytest.mark.slow

NO_AUDIT = "solver:", "audit: false\nsolver:"
FRAME = """\
kind: frame
storeys: [{height: 3 m, mass: 40 t}]
sections:
  column:
    width: 40 cm
    depth: 40 cm
    elastic_modulus: 25 GPa
    hinge:
      kind: bilinear
      length: 20 cm
      interaction:
        - {compression: -100 kN, moment: 0 kN*m}
        - {compression: 100 kN, moment: 60 kN*m}
        - {compression: 3000 kN, moment: 0 kN*m}
  beam: {width: 30 cm, depth: 60 cm, elastic_modulus: 25 GPa}
frames:
  A: {bays: [7 m], columns: column, beams: beam, beam_loads: 30 kN/m}
damping: {kind: modal, ratio: 0.05}
"""
IN_A_BAY = "storeys: [1, 2]", "storeys: [1]\n        layout: diagonal\n        bays: [1]"
BRACED = STUDY[STUDY.index("  braced:") : STUDY.index("motions:")]
ISOLATED = (
    "  isolated:\n    - isolation: {slab_mass: 40 t, period: 3 s, strength_ratio: 0.06, displacement_capacity: 45 cm}\n"
)


def run(folder, *changes, records=2):
    """The results, and the warnings about the input."""
    with no_figures(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = quakesweep.run(
            write_study(folder, NO_AUDIT, *changes, records=records), folder / "out", scheduler="serial"
        )
    return results, " ".join(str(each.message) for each in caught)


def governing(results, state):
    return flag_names(results["fragility"].governing_cause.sel(limit_state=state)).tolist()


def test_a_device_that_ends_the_runs_is_named_for_every_state_that_it_decides(tmp_path):
    """The braces fail at 1.5 cm, which is a drift of 0.5 %. Neither threshold on drift can come first."""
    results, _ = run(tmp_path, ("12 cm", "1.5 cm"))
    assert governing(results, "damage") == governing(results, "collapse") == ["peak_drift", "brace_deformation"]
    np.testing.assert_array_equal(results["fragility"].governing_share, 1)
    verdict, page = quakesweep.verdict(results), (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "collapse (peak drift 6 %, or a device at its capacity)" in verdict
    assert verdict.count("What governs braced: brace deformation capacity (2 of 2, with 2 in storey 1/brace 1)") == 2
    assert page.count("<td>brace deformation capacity (2 of 2") == 2
    assert "axial" not in verdict
    assert "implausibly" not in verdict
    panel = quakesweep.figures(results)["fragility"].axes[1]
    assert [each.get_text() for each in panel.get_legend().texts] == [
        "peak drift (2/2)",
        "brace deformation capacity (2/2)",
    ]
    quakesweep.export(tmp_path / "out", formats=["csv"])
    assert "brace_deformation" in (tmp_path / "out/export/csv/fragility.csv").read_text()


def test_braces_that_fracture_leave_the_drift_to_end_the_run(tmp_path):
    results, _ = run(tmp_path, ("12 cm", "1.5 cm\n        at_capacity: fracture"))
    assert governing(results, "collapse") == ["peak_drift", "peak_drift"]
    assert "2 with a fractured device" in quakesweep.verdict(results)


def test_a_state_that_only_a_collapse_reaches_says_so(tmp_path):
    results, _ = run(tmp_path, ("damage: {peak_drift: 0.01}", "damage: {peak_acceleration: 50 g}"))
    assert "What governs as-built: collapse by peak drift (2 of 2" in quakesweep.verdict(results)


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_verdict_says_when_braces_overload_columns_in_runs_that_survive(tmp_path, language):
    """A yielded brace lifts its column by 600 kN x 3 / 7.6, against 105 kN of gravity and 100 kN of capacity."""
    results, _ = run(tmp_path, (BUILDING, FRAME), IN_A_BAY)
    used = results["runs"].peak_axial_utilisation.max(["record", "run", "member"])
    assert used.sel(variant="as-built") < 1 < used.sel(variant="braced")
    lead, *rest = quakesweep.verdict(results, language=language).split("\n\n")
    assert "axial" in lead
    (flag,) = (each for each in rest if "peak_axial_utilisation: 1" in each)
    assert "frame A/storey 1/column 2" in flag
    assert "as-built" not in flag


def test_axial_utilisation_as_a_limit_state_ends_runs_and_leaves_nothing_to_flag(tmp_path):
    state = "{peak_drift: 0.06}", "{peak_drift: 0.06, peak_axial_utilisation: {column: 1}}"
    results, _ = run(tmp_path, (BUILDING, FRAME), IN_A_BAY, state)
    assert governing(results, "collapse") == ["peak_drift", "peak_axial_utilisation"]
    assert "peak_member_tension" not in results["runs"]
    assert "range of the model" not in quakesweep.verdict(results)
    assert not quakesweep.replay(tmp_path / "out", variant="braced", run=0).mismatch


def test_braces_on_columns_with_no_axial_capacity_get_a_warning(tmp_path):
    plain = FRAME[: FRAME.index("      interaction")] + "      strength: 60 kN*m\n" + FRAME[FRAME.index("  beam:") :]
    with pytest.warns(quakesweep.InputWarning, match="variants.braced.*column 1, whose axial force cannot be checked"):
        quakesweep.check(write_study(tmp_path, (BUILDING, plain), IN_A_BAY, records=1))


def test_a_slender_isolated_frame_is_flagged_for_bearings_in_tension(tmp_path):
    slender = FRAME.replace("[7 m]", "[2 m]").replace("3 m, mass", "6 m, mass").replace("60 kN*m", "900 kN*m")
    results, _ = run(tmp_path, (BUILDING, slender), (BRACED, ISOLATED.replace("3 s", "2 s")))
    assert "isolated may be too high, because overturning puts bearings in tension" in quakesweep.verdict(results)


@pytest.mark.parametrize(
    ("capacity", "words"),
    [("100 kN", "is close to the shear capacity: 99 %"), ("90 kN", "exceeds the shear capacity: 110 %")],
)
def test_a_beam_at_its_capacity_under_gravity_is_named_and_its_capacities_are_warned_about(tmp_path, capacity, words):
    """The beam carries 30 kN/m over 6.6 m between the faces of its columns, so its shear is 99 kN."""
    frame = FRAME.replace("60 cm, elastic", f"60 cm, shear_capacity: {capacity}, elastic")
    state = "{peak_drift: 0.06}", "{peak_drift: 0.06, peak_shear_utilisation: 1}"
    results, warned = run(tmp_path, (BUILDING, frame), (BRACED, ISOLATED), state, records=5)
    assert f"gravity alone {words} in frame A/storey 1/beam 1" in warned
    verdict = quakesweep.verdict(results)
    assert verdict.startswith("Some capacities of as-built, isolated are implausibly low. Do not rely on the ranking")
    assert "peak shear utilisation (5 of 5, with 5 in frame A/storey 1/beam 1)" in verdict


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "depth: 40 cm",
            "depth: 40 cm\n    compression_capacity: 100 kN",
            "exceeds the axial limit: 105 % in .*column",
        ),
        (
            "{peak_drift: 0.01}",
            "{peak_member_compression: 120 kN}",
            "close to the peak_member_compression .*'damage': 88 %",
        ),
        ("moment: 60 kN*m", "moment: 90 kN*m", "close to the yield strength"),
    ],
)
def test_check_names_other_parts_that_gravity_takes_near_a_limit(tmp_path, old, new, words):
    with pytest.warns(quakesweep.InputWarning, match=f"gravity alone.* {words}"):
        quakesweep.check(write_study(tmp_path, (BUILDING, FRAME), (BRACED, ""), (old, new), records=1))


def test_a_device_that_ends_a_run_is_not_called_fractured(tmp_path):
    stripes = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [8 g]}"
    results, _ = run(tmp_path, ("12 cm", "5 cm"), stripes)
    assert governing(results, "damage") == ["peak_drift", "peak_drift"]
    assert "fractured" not in quakesweep.verdict(results)


def test_completed_stripes_outside_the_range_are_flagged_though_they_reach_every_state(tmp_path):
    stripes = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [2.5 g]}"
    states = ("  collapse: {peak_drift: 0.06}\n", ""), ("peak_drift: 0.01", "peak_drift: 0.0001")
    results, _ = run(tmp_path, (BUILDING, FRAME), IN_A_BAY, stripes, *states)
    assert results["runs"].reached.all()
    assert re.search("axial forces leave .* affects the demands and code checks", quakesweep.verdict(results))


def test_a_jacket_that_drops_the_axial_check_gets_a_warning(tmp_path):
    jacket = "  new:\n    - jackets: {storeys: [1], section: {width: 40 cm, depth: 40 cm, elastic_modulus: 25 GPa}}\n"
    with pytest.warns(quakesweep.InputWarning, match="variants.new: the axial force in .* other variants but not"):
        quakesweep.check(write_study(tmp_path, (BUILDING, FRAME), (BRACED, jacket), records=1))


def test_samples_that_fail_under_gravity_are_named_and_warned_about(tmp_path):
    """The beam's shear is 99 kN, so the lowest of five samples between 60 and 260 kN fails."""
    frame = FRAME.replace("60 cm, elastic", "60 cm, shear_capacity: 160 kN, elastic")
    sampled = (
        "parameters: {shear: building.sections.beam.shear_capacity}\n"
        "uncertainty: {samples: 5, parameters: {shear: {kind: uniform, between: [60 kN, 255 kN]}}}\n"
    )
    state = "{peak_drift: 0.06}", "{peak_drift: 0.06, peak_shear_utilisation: 1}"
    results, warned = run(tmp_path, (BUILDING, frame), (BRACED, sampled), state, records=1)
    assert re.search(r"in sample \d of 'as-built', gravity alone exceeds the shear .* in 1 of the 5 samples", warned)
    assert re.search("implausibly low.* in 1 of 5 cases", quakesweep.verdict(results))
