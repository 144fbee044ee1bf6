"""The native engine against OpenSees, which assembles and solves the same structure in its own way."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.study.study import load_study
from support import ROOT, any_law_keys, assemble, assert_agree, between, portal, shaking, stick

BRB = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "120 kN", "hardening": 0.03}
ISOLATION = {"isolation": {"slab_mass": "40 t", "period": "2.5 s", "strength_ratio": 0.05}}


def does_not_bulge(law):
    """Loops that bulge, where they could pinch, bring out the error of the OpenSees equivalent that the next test
    measures."""
    return law.get("pinch_force", 1) <= law.get("pinch_deformation", 1)


@pytest.mark.slow
@settings(max_examples=40)
@given(
    storeys=st.lists(any_law_keys().filter(does_not_bulge), min_size=1, max_size=4),
    damping=st.sampled_from(["modal", "rayleigh"]),
    isolated=st.booleans(),
    peak=between(2, 12),
    seed=st.integers(0, 100),
)
def test_random_sticks(engines, storeys, damping, isolated, peak, seed):
    description = stick(*storeys, damping={"kind": damping, "ratio": 0.04}, p_delta=True)
    structure = assemble(description, *[ISOLATION] * isolated)
    assert_agree(engines, structure, peak * shaking(seed), 0.01, rtol=0.005)


def test_the_opensees_error_at_zero_force_vanishes_with_the_step(engines):
    """It is largest where reloading is as stiff as unloading. The native law has no such error."""
    law = {"kind": "peak_oriented", "stiffness": "1e8 N/m", "strength": "500 kN"}
    structure = assemble(stick(law | {"pinch_deformation": 0.7, "unloading_degradation": 0.4}))

    def difference(step):
        native, opensees = (
            run_time_history(each, structure, 4 * shaking(0), 0.01, RunSettings(step, 0)) for each in engines.values()
        )
        return abs(native.demands["peak_drift"] / opensees.demands["peak_drift"] - 1)

    assert difference(0.0005) < difference(0.005) / 5


@pytest.mark.slow
@pytest.mark.parametrize("isolated", [False, True])
@pytest.mark.parametrize("layout", [None, "diagonal", "chevron", "two_storey_x"])
def test_frames_with_bilinear_hinges_agree_to_round_off(engines, layout, isolated):
    braces = {"braces": {"storeys": [1, 2], "bays": [1], "layout": layout, "law": BRB, "deformation_capacity": "1 m"}}
    frame = portal(storeys=2, bays=["5 m", "7 m"], beam_loads="25 kN/m", hinge={"hardening": 0.02})
    structure = assemble(frame, *[braces] * bool(layout), *[ISOLATION] * isolated)
    response = assert_agree(engines, structure, 12 * shaking(3), 0.01, rtol=1e-5)
    assert np.abs(response.demands["residual_displacement"]).max() > 1e-4


@pytest.mark.parametrize("seed", [0, 7])
def test_hinges_with_no_hardening(engines, seed):
    """Force-based elements go wrong here, by a fifth of the drift."""
    assert_agree(engines, assemble(portal(2, hinge={"hardening": 0})), 4 * shaking(seed), 0.01, rtol=1e-6)


def test_hinges_that_yield_under_gravity_and_pinned_supports(engines):
    frame = portal(storeys=2, bays=["6 m"], beam_loads="120 kN/m", supports="pinned", hinge={"hardening": 0.05})
    assert_agree(engines, assemble(frame), 3 * shaking(1), 0.01, rtol=1e-5)


def test_unequal_hinge_strengths_keep_their_sign(engines):
    hinge = {"kind": "peak_oriented", "hardening": 0.02, "negative_strength": "320 kN*m"}
    assert_agree(engines, assemble(portal(beam_loads="40 kN/m", hinge=hinge)), 9 * shaking(2), 0.01, rtol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("variant", range(3))
def test_the_demo_far_into_its_softening_range(engines, variant):
    study = load_study(ROOT / "configs/demo.yaml")
    motion, scale = study.records[0], (1.2, 3.0, 3.0)[variant]
    samples = scale * motion.samples[:, 300:1100]
    response = assert_agree(engines, study.variants[variant].structure, samples, motion.step, rtol=0.005)
    assert response.demands["peak_drift"].max() > (0.02, 0.015, 0.005)[variant]
