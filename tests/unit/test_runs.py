"""How a run ends, on either engine."""

import numpy as np
import pytest

from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunFailure, RunSettings, run_time_history
from quakesweep.engines.native.event import solver
from quakesweep.engines.native.event.model import NativeModel, solve_static
from quakesweep.engines.opensees import engine as opensees
from quakesweep.engines.opensees.process import OpenSeesProcess
from support import assemble, portal, shaking, stick

STOREY = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "300 kN", "hardening": 0.02}
RUN = RunSettings(0.005, free_vibration=3, collapse={"peak_drift": 0.1})


def shaken(engine, *steps, peak=8, settings=RUN):
    return run_time_history(engine, assemble(stick(STOREY, STOREY), *steps), peak * shaking(4), 0.01, settings)


def braces(**capacity):
    return {"braces": {"storeys": [1], "law": STOREY, **capacity}}


def test_a_collapse_names_its_criterion_and_has_no_residual(engine):
    response = shaken(engine, settings=RunSettings(0.005, 3, {"peak_drift": 0.01}))
    assert (response.outcome, response.reason) == (Outcome.COLLAPSED, "peak_drift")
    assert 0.01 <= response.demands["peak_drift"].max() < 0.0115
    assert "residual_drift" not in response.demands
    assert response.reaches({"residual_drift": 0.5})


def test_a_residual_can_define_collapse(engine):
    response = shaken(engine, settings=RunSettings(0.005, 3, {"residual_drift": 1e-5}))
    assert (response.outcome, response.reason) == (Outcome.COLLAPSED, "residual_drift")


@pytest.mark.parametrize(("share", "reason"), [(0.99, "brace_deformation"), (1.01, "")])
def test_a_brace_fails_at_its_deformation_capacity(engine, share, reason):
    demand = shaken(engine, braces()).demands["peak_displacement"][1]
    assert shaken(engine, braces(deformation_capacity=f"{share * demand} m")).reason == reason


@pytest.mark.parametrize(("share", "reason"), [(0.99, "brace_cumulative_ductility"), (1.01, "")])
def test_a_brace_fails_at_its_cumulative_ductility(engine, share, reason):
    """In one push out to a ductility mu, the plastic ductility is (mu - 1)(1 - hardening)."""
    push = np.linspace(0, 7.0, 3000)

    def pushed(**capacity):
        return run_time_history(
            engine, assemble(stick(STOREY, damping=0.9), braces(**capacity)), push, 0.01, RunSettings(0.01, 0)
        )

    plastic = (pushed().demands["peak_displacement"][1] / 0.0075 - 1) * 0.98
    assert plastic > 2
    assert pushed(cumulative_ductility_capacity=share * plastic).reason == reason


def test_a_bearing_fails_at_its_capacity(engine):
    layer = {"slab_mass": "50 t", "period": "3 s", "strength_ratio": 0.05, "displacement_capacity": "5 cm"}
    response = shaken(engine, {"isolation": layer})
    assert response.reason == "isolator_deformation"
    assert response.demands["peak_isolator_displacement"] == pytest.approx(0.05, rel=0.1)


def test_a_long_step_never_skips_a_peak_of_the_record(engine):
    samples = np.zeros(50)
    samples[7] = 3.0
    response = run_time_history(engine, assemble(stick(STOREY)), samples, 0.002, RunSettings(0.01, 0))
    assert response.demands["peak_acceleration"][0] == 3.0


def test_a_run_past_its_time_limit_is_timed_out_and_the_engine_goes_on(engine):
    response = shaken(engine, settings=RunSettings(0.005, 3, time_limit=1e-9))
    assert (response.outcome, response.demands) == (Outcome.TIMED_OUT, {})
    assert shaken(engine).outcome is Outcome.COMPLETED


def test_opensees_that_cannot_converge_is_not_a_collapse():
    engine = opensees.OpenSeesEngine(opensees.SolverOptions(tolerance=1e-300))
    assert shaken(engine).outcome is Outcome.NOT_CONVERGED
    engine.close()


def test_a_crash_of_opensees_is_reported_with_its_output():
    process = OpenSeesProcess()
    with pytest.raises(RunFailure, match="NoSuchMaterial") as failure:
        process.call([("uniaxialMaterial", "NoSuchMaterial", 1)])
    assert failure.value.response.outcome is Outcome.CRASHED
    process.close()


def test_opensees_is_recycled(monkeypatch):
    started = []
    monkeypatch.setattr(opensees, "_RUNS_PER_PROCESS", 2)
    monkeypatch.setattr(opensees, "OpenSeesProcess", lambda: started.append(OpenSeesProcess()) or started[-1])
    engine = opensees.OpenSeesEngine()
    assert len({shaken(engine).demands["peak_drift"].tobytes() for _ in range(3)}) == 1
    assert [process.alive for process in started] == [False, True]
    engine.close()
    assert not started[-1].folder.exists()


def test_relaxing_finds_the_same_equilibrium_as_walking():
    """The fallback is seldom needed. It is forced here by a spring that breaks while it carries nothing."""

    def after_one_step(**fracture):
        idle = {"kind": "gap", "stiffness": "1000 kN/m", "gap": "1 m", **fracture}
        frame = portal(3, ["5 m", "7 m"], hinge={"kind": "peak_oriented", "hardening": 0.02})
        model = NativeModel(
            assemble(frame, {"braces": {"storeys": [1], "bays": [1], "layout": "diagonal", "law": idle}}), ()
        )
        state = model.dynamic_solver(0.005)
        state.loads[:3] = 0.03 * np.arange(1, 4) * 40e3 * 4 / 0.005**2
        assert solve_static(state)
        return state

    walked, relaxed = after_one_step(), after_one_step(fracture_deformation="1 mm")
    assert walked.counts[solver.N_EVENTS] > 10
    assert (walked.counts[solver.N_RELAXED], relaxed.counts[solver.N_RELAXED]) == (0, 1)
    np.testing.assert_allclose(relaxed.springs.position, walked.springs.position, atol=1e-9)
