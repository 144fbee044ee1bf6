"""Braces that fracture at their capacity while the run goes on."""

import numpy as np
import pytest
from pydantic import ValidationError

from quakesweep.analyses.pushover import CyclicPushover
from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunSettings, run_time_history
from support import assemble, assert_agree, history, portal, shaking, stick

MASS, FRAME, STIFFNESS, STRENGTH, STEP = 1e5, 1e7, 4e7, 2e5, 0.005
BUILDING = stick({"kind": "elastic", "stiffness": f"{FRAME} N/m"}, damping=0)
LAW = {"kind": "bilinear", "stiffness": f"{STIFFNESS} N/m", "strength": f"{STRENGTH} N", "hardening": 0.02}
RUN, GROUND = RunSettings(STEP, 1.0), 6 * shaking(2, step=STEP)


def braced(law=LAW, **keys):
    return assemble(BUILDING, {"braces": {"storeys": [1], "law": law, **keys}})


def test_the_same_capacity_ends_a_run_or_only_the_brace(engine):
    ended = run_time_history(engine, braced(deformation_capacity="2 cm"), GROUND, STEP, RUN)
    assert (ended.outcome, ended.reason) == (Outcome.COLLAPSED, "brace_deformation")
    fracturing = braced(deformation_capacity="2 cm", at_capacity="fracture")
    assert run_time_history(engine, fracturing, GROUND, STEP, RUN).outcome is Outcome.COMPLETED
    signals, rows = history(engine, fracturing, GROUND, STEP, RUN)
    broken = np.argmax(np.abs(signals[rows.deformation[1]]) >= 0.02)
    assert abs(signals[rows.force[1], broken - 1]) > STRENGTH
    np.testing.assert_allclose(signals[rows.force[1], broken:], 0, atol=1e-6 * STRENGTH)


def test_engines_agree_on_a_frame_after_its_braces_fracture(engines):
    keys = {"layout": "diagonal", "bays": [1], "core_length": "1 m", "strain_capacity": 0.008}
    braces = {"braces": {"storeys": [1, 2], "law": LAW, "at_capacity": "fracture", **keys}}
    response = assert_agree(engines, assemble(portal(2, hinge={"hardening": 0.03}), braces), GROUND, STEP, rtol=1e-3)
    assert response.outcome is Outcome.COMPLETED
    assert response.demands["peak_device_deformation"].max() > 0.008


def opensees_without_the_brace_from(opensees, last_step):
    """The displacement, and the force in the brace, in a model whose brace is removed after a given step."""
    setup = [
        *(("wipe",), ("model", "basic", "-ndm", 1, "-ndf", 1), ("node", 1, 0.0), ("node", 2, 0.0, "-mass", MASS)),
        *(("fix", 1, 1), ("uniaxialMaterial", "Elastic", 1, FRAME)),
        ("uniaxialMaterial", "Steel01", 2, STRENGTH, STIFFNESS, 0.02),
        *(("element", "zeroLength", tag, 1, 2, "-mat", tag, "-dir", 1) for tag in (1, 2)),
        ("timeSeries", "Path", 1, "-dt", STEP, "-values", 0.0, *GROUND.tolist(), 0.0, 0.0),
        ("pattern", "UniformExcitation", 1, 1, "-accel", 1),
        *(("test", "NormDispIncr", 1e-12, 50), ("integrator", "Newmark", 0.5, 0.25), ("analysis", "Transient")),
    ]
    opensees.call(setup)
    whole = opensees.call([("analyze", 1, STEP), ("nodeDisp", 2, 1), ("basicForce", 2)] * last_step)
    rest = [("analyze", 1, STEP), ("nodeDisp", 2, 1)] * (len(GROUND) - last_step)
    return np.array(whole[1::3] + opensees.call([("remove", "element", 2), *rest])[2::2]), np.ravel(whole[2::3])


def test_a_brace_fractures_at_its_cumulative_ductility_as_one_removed_from_opensees(engines, opensees):
    moved, force = opensees_without_the_brace_from(opensees, len(GROUND))
    ductility = np.cumsum(np.abs(np.diff(moved - force / STIFFNESS, prepend=0))) / (STRENGTH / STIFFNESS)
    assert ductility[-1] > 30
    expected, _ = opensees_without_the_brace_from(opensees, int(np.argmax(ductility >= 20)))
    structure = braced(cumulative_ductility_capacity=20, at_capacity="fracture")
    signals, rows = history(engines["native"], structure, GROUND, STEP, RUN)
    np.testing.assert_allclose(signals[rows.displacement[0], 1 : len(GROUND) + 1], expected, atol=1e-8)
    assert "cumulative ductility" in engines["opensees"].unsupported_reason(structure)


@pytest.mark.parametrize("kind", ["bilinear", "menegotto_pinto"])
def test_a_brace_fractures_in_the_step_that_would_have_ended_the_run(engines, kind):
    keys = {"law": LAW | {"kind": kind}, "cumulative_ductility_capacity": 20}
    ended, _ = history(engines["native"], braced(**keys), GROUND, STEP, RUN)
    signals, rows = history(engines["native"], braced(**keys, at_capacity="fracture"), GROUND, STEP, RUN)
    assert np.flatnonzero(np.abs(signals[rows.force[1]]) > 1e-3)[-1] == ended.shape[1] - 2


def test_a_brace_with_no_capacity_cannot_be_told_to_fracture():
    with pytest.raises(ValidationError, match="no capacity at which to fracture"):
        braced(at_capacity="fracture")


def test_a_cyclic_push_notes_the_fracture_of_a_brace_at_its_cumulative_ductility(engines):
    """The brace yields at 5 mm. It is at a cumulative ductility of 2.9 at the first peak, and of 8.8 at the second."""
    push = CyclicPushover(kind="cyclic_push", amplitudes=["2 cm"], steps=10)
    notes = push.run(braced(cumulative_ductility_capacity=6, at_capacity="fracture"), engines["native"], RUN).notes
    assert any("A part breaks at step 23, with the roof at -6 mm" in note for note in notes)
