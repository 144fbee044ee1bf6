"""Which differences between a run and its rerun count."""

from types import SimpleNamespace

import numpy as np
import pytest

from quakesweep.config.audit import AuditCheck
from quakesweep.edp.differences import relative_differences
from quakesweep.edp.response import Outcome, Response
from quakesweep.results.audit.comparison import RunComparison, RunPair

LIMITS = {"peak_drift": 0.025}, {"peak_acceleration": 6.0}


def ran(drift=0.02, acceleration=20.0, outcome=Outcome.COMPLETED):
    return Response(outcome, {"peak_drift": np.array([drift]), "peak_acceleration": np.array([acceleration])})


def fell(drift=0.06):
    return ran(drift, outcome=Outcome.COLLAPSED)


@pytest.mark.parametrize(
    ("own", "rerun", "neighbours", "against_opensees", "at_half_step"),
    [
        (ran(), ran(0.0201), [], "agrees", "agrees"),
        (ran(), ran(0.023), [ran(0.019), ran(0.021)], "differs", "differs"),
        (ran(), ran(0.023), [ran(0.019), ran(0.024)], "differs", "sensitive"),
        (ran(), ran(acceleration=25), [], "differs", "agrees"),
        (ran(acceleration=7), ran(acceleration=9), [], "differs", "differs"),
        (ran(0.0249), ran(0.0251), [ran(0.024), ran(0.026)], "sensitive", "sensitive"),
        (ran(0.0249), ran(0.0251), [ran(0.024), ran(0.024)], "differs", "differs"),
        (ran(0.05), fell(), [ran(0.04), fell()], "sensitive", "sensitive"),
        (ran(0.05), fell(), [ran(0.04), Response(Outcome.CRASHED)], "differs", "differs"),
        (fell(), fell(0.08), [], "agrees", "agrees"),
        (ran(), Response(Outcome.NOT_CONVERGED), [], "failed", "failed"),
    ],
)
def test_findings(own, rerun, neighbours, against_opensees, at_half_step):
    chain = SimpleNamespace(limit_states=LIMITS)
    found = [
        RunComparison(RunPair(check, 1.0, chain, chain), 0.05, own, rerun, neighbours).finding for check in AuditCheck
    ]
    assert found == [against_opensees, at_half_step]


def test_small_demands_are_measured_against_their_kind():
    first = {"peak_drift": np.array([0.02, 1e-5]), "residual_drift": np.array([1e-9, 0.0])}
    second = {"peak_drift": np.array([0.02, 3e-5]), "residual_drift": np.array([1e-9, 2e-4])}
    assert relative_differences(first, second) == pytest.approx({"peak_drift": 0.001, "residual_drift": 0.01})


def test_a_value_that_one_run_lacks_is_no_agreement():
    assert relative_differences({"peak_drift": np.ones(2)}, {"peak_drift": np.array([1, np.nan])}) == {
        "peak_drift": np.inf
    }
