"""The lowest modes of a script's model, from OpenSees' two eigensolvers."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.stepper import NEWMARK, Stepper

_MAX_EIGENVALUE = (2 * np.pi / 2e-4) ** 2  # a shorter period is that of a penalty, or of a token mass
_MASS_PERTURBATION = 1e-7


def find_eigensolver(stepper: Stepper, most: int) -> Command | None:
    """The arguments of `eigen` that give as many real modes as can be had, up to `most`."""
    for solver, count in _candidate_solvers(stepper, most):
        found = eigenvalues(stepper, (solver, count)).tolist()
        if real := list(takewhile(lambda value: 0 < abs(value) < _MAX_EIGENVALUE, found)):
            return solver, len(real)
    return None


def _candidate_solvers(stepper: Stepper, most: int) -> Iterator[Command]:
    """Arpack finds only some of a small model's modes. Lapack is slow, and with a penalty is wrong without warning."""
    yield "-genBandArpack", most
    if stepper.method.constraints[0] == "Penalty":
        yield from (("-genBandArpack", count) for count in range(most - 1, 0, -1))
    else:
        yield "-fullGenLapack", min(most, stepper.call(("systemSize",)))


def eigenvalues(stepper: Stepper, solver: Command) -> Floats:
    """Empty if the solver fails. The shapes stay in OpenSees.

    Masses along x are nudged meanwhile. Two modes of one period, as in a symmetric plan, need not come out orthogonal.
    """
    nodes = stepper.call(("getNodeTags",))
    found = stepper.process.call([("nodeMass", node) for node in nodes], stepper.deadline)
    masses = [(node, *mass) for node, mass in zip(nodes, found, strict=True) if mass[0]]
    stepper.start_analysis(NEWMARK)
    nudged = [("mass", node, along_x * (1 + _MASS_PERTURBATION), *rest) for node, along_x, *rest in masses]
    commands = [*nudged, ("attempt", "eigen", *solver), *(("mass", *each) for each in masses)]
    return np.atleast_1d(stepper.process.call(commands, stepper.deadline)[len(nudged)] or [])
