"""The lowest modes of a script's model, from OpenSees' two eigensolvers."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.stepper import NEWMARK, Stepper

_MAX_EIGENVALUE = (2 * np.pi / 2e-4) ** 2  # a shorter period is that of a penalty, or of a negligible mass
_MASS_PERTURBATION = 1e-7


def find_eigensolver(stepper: Stepper, max_modes: int) -> Command | None:
    """Return the arguments of `eigen`, (solver, number of modes), for the first solver that finds valid modes.

    A mode is valid if its eigenvalue is not zero and its magnitude is below `_MAX_EIGENVALUE`. At most `max_modes` are
    sought. Return None if no solver finds any.
    """
    for solver, count in _candidate_solvers(stepper, max_modes):
        values = eigenvalues(stepper, (solver, count)).tolist()
        if valid := list(takewhile(lambda value: 0 < abs(value) < _MAX_EIGENVALUE, values)):
            return solver, len(valid)
    return None


def _candidate_solvers(stepper: Stepper, max_modes: int) -> Iterator[Command]:
    """Yield the arguments of `eigen` to try, in order.

    Arpack finds only some of a small model's modes. Lapack is slow, and with a penalty it is wrong without warning.
    """
    yield "-genBandArpack", max_modes
    if stepper.method.constraints[0] == "Penalty":
        yield from (("-genBandArpack", count) for count in range(max_modes - 1, 0, -1))
    else:
        yield "-fullGenLapack", min(max_modes, stepper.call(("systemSize",)))


def eigenvalues(stepper: Stepper, solver: Command) -> Floats:
    """Return the eigenvalues (rad2/s2), or an empty array if the solver fails. The mode shapes stay in OpenSees.

    The masses along x are perturbed slightly during the solution. Otherwise, two modes with the same period, as in a
    symmetric plan, might not be orthogonal. `solver` holds the arguments of `eigen`.
    """
    nodes = stepper.call(("getNodeTags",))
    nodal_masses = stepper.process.call([("nodeMass", node) for node in nodes], stepper.deadline)
    masses = [(node, *mass) for node, mass in zip(nodes, nodal_masses, strict=True) if mass[0]]
    stepper.start_analysis(NEWMARK)
    perturbed = [("mass", node, along_x * (1 + _MASS_PERTURBATION), *rest) for node, along_x, *rest in masses]
    commands = [*perturbed, ("attempt", "eigen", *solver), *(("mass", *entry) for entry in masses)]
    return np.atleast_1d(stepper.process.call(commands, stepper.deadline)[len(perturbed)] or [])
