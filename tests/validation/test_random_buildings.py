"""Both engines on random small buildings, with every law whose OpenSees equivalent follows it at an ordinary step."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from building_keys import Palette, boxes, frames, sticks
from imk_keys import imk_keys
from piecewise_keys import gap_keys, multilinear_elastic_keys, slack_keys
from quakesweep.elements.axes import X, Y
from quakesweep.engines.base import RunSettings, run_time_history
from smooth_keys import damper_keys, yielding_keys
from support import any_law_keys, assemble, assert_agree, between, box, history, portal, shaking, shaking_in

pytestmark = pytest.mark.slow


def clear_of_the_residual(law):
    """At a hinge's ductility, a hardening line sinks to the residual strength on reversal. IMKBilin departs there."""
    return law | {"hardening": 0} if law["kind"] == "imk_bilinear" else law


def springs(stiffness):
    return st.one_of(
        any_law_keys(stiffness).filter(lambda law: law.get("pinch_force", 1) <= law.get("pinch_deformation", 1)),
        imk_keys(stiffness).map(clear_of_the_residual),
        multilinear_elastic_keys(stiffness),
        yielding_keys(stiffness, kinds=("bouc_wen", "menegotto_pinto")),
    )


IN_OPENSEES = Palette(
    springs=springs,
    one_sided=lambda stiffness: gap_keys(stiffness) | slack_keys(stiffness),
    dampers=lambda stiffness: damper_keys(stiffness, kinds=("viscous",), lowest_exponent=0.6),
)


# Hysteretic errs in proportion to the step, which shows most where one such spring is a whole storey.
@pytest.mark.parametrize(("family", "examples", "step"), [(sticks, 30, 0.001), (frames, 15, 0.005), (boxes, 5, 0.005)])
def test_engines_agree(engines, family, examples, step):
    @settings(max_examples=examples, phases=[Phase.generate])  # shrinking would take OpenSees many minutes
    @given(case=family(IN_OPENSEES), peak=between(14, 4), seed=st.integers(0, 100))
    def agree(case, peak, seed):
        ground = peak * shaking_in(case.directions, seed, 2.0)
        assert_agree(engines, case.structure(), ground, 0.01, rtol=0.005, time_step=step)

    agree()


def test_a_building_whose_columns_break_collapses(engines):
    hinge = {"strength": "96 kN*m", "hardening": 0.2, "fracture_rotation": "0.024 rad"}
    building = box(1, hinge, 0.1, supports="pinned") | {"storeys": [{"height": "3 m", "mass": "120 t"}]}
    structure, run = assemble(building, directions=(X, Y)), RunSettings(0.005, 3, {"peak_drift": 0.1})
    for seed in range(8):
        assert not run_time_history(engines["native"], structure, 20 * shaking_in((X, Y), seed), 0.01, run).failed


def test_pedestals_and_bolts_carry_the_weight_at_every_step(engines):
    bolts = {"kind": "slack", "stiffness": "2e5 kN/m", "strength": "48.7 kN", "hardening": 0.0445}
    anchors = [{"pedestal_stiffness": "2e6 kN/m", "bolts": bolts}]
    frame = portal(2, hinge={"strength": "222 kN*m", "hardening": 0.054}, beam_loads="6.4 kN/m", anchors=anchors)
    brace = {"kind": "peak_oriented", "stiffness": "2e4 kN/m", "strength": "146 kN", "negative_strength": "100 kN"}
    structure = assemble(frame, {"braces": {"storeys": [1], "bays": [1], "layout": "diagonal", "law": brace}})
    for seed in range(30):
        signals, rows = history(engines["native"], structure, 6 * shaking(seed), 0.01, RunSettings(0.005, 0))
        assert signals[rows.force[:4]].sum(axis=0) == pytest.approx(-2 * 6 * 6.4e3, rel=1e-4)
