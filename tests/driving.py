"""Drives a piecewise-linear law, and any law's OpenSees equivalent, along a history of deformations."""

import numba
import numpy as np
from scipy.optimize import brentq

from quakesweep.engines.native.event.springs import kernel_addresses
from quakesweep.laws import dispatch
from quakesweep.laws.base import ROW_SIZE


@numba.njit
def _drive(kernels, parameters, memory, deformations):
    result, last = np.empty(len(deformations)), 0.0
    for i, deformation in enumerate(deformations):
        branch = dispatch.branch(kernels[0], parameters, memory, deformation, 1.0 if deformation >= last else -1.0)
        result[i], last = branch.intercept + branch.slope * deformation, deformation
        dispatch.commit_state(kernels[1], parameters, memory, deformation, result[i])
    return result


def forces(law, deformations):
    return _drive(
        tuple(kernel_addresses(law)), law.parameter_row(), np.zeros(ROW_SIZE), np.asarray(deformations, float)
    )


@numba.njit
def _walk(kernels, parameters, memory, deformations):
    result, at = np.empty(len(deformations)), 0.0
    branch = dispatch.branch(kernels[0], parameters, memory, 0.0, -1.0)
    for i, target in enumerate(deformations):
        direction = 1.0 if target > at else -1.0
        lower, upper = at if branch.sense > 0 else branch.lower, at if branch.sense < 0 else branch.upper
        if not lower <= target <= upper:
            dispatch.commit_state(kernels[1], parameters, memory, at, branch.intercept + branch.slope * at)
        for _ in range(100):
            if lower <= target <= upper:
                break
            branch = dispatch.branch(kernels[0], parameters, memory, upper if direction > 0 else lower, direction)
            lower, upper = branch.lower, branch.upper
        result[i], at = branch.intercept + branch.slope * target if lower <= target <= upper else np.nan, target
    return result


def forces_by_corners(law, deformations):
    """As the engine gets them: a law is asked for nothing until the spring leaves its branch."""
    return _walk(tuple(kernel_addresses(law)), law.parameter_row(), np.zeros(ROW_SIZE), np.asarray(deformations, float))


def finely(turns, steps=200):
    return np.interp(np.arange(len(turns) * steps + 1) / steps, np.arange(len(turns) + 1), [0, *turns])


def opensees_forces(opensees, law, deformations):
    name, *arguments = law.opensees_material()
    setup = [("wipe",), ("uniaxialMaterial", name, 1, *arguments), ("testUniaxialMaterial", 1)]
    steps = [command for value in deformations for command in (("setStrain", float(value)), ("getStress",))]
    return np.array(opensees.call([*setup, *steps])[len(setup) + 1 :: 2])


def stops(law, turns, steps):
    """Equal steps between turning points, with a stop just after each turn and one just before zero force.

    OpenSees' Hysteretic errs by a fraction of a step where one step both turns and passes zero force, or passes
    zero between unequal unloading slopes. With these stops it has no such error.
    """
    history = [0.0]
    for turn in turns:
        history.extend(_leg(law, history, turn, steps))
    return history[1:]


def _leg(law, history, turn, steps):
    start, shares = history[-1], [1e-6, *np.arange(1, steps + 1) / steps]

    def force_at(share):
        return forces(law, [*history, start + share * (turn - start)])[-1]

    if force_at(0) * force_at(1) < 0:
        shares.append(brentq(force_at, 0, 1) * (1 - 1e-8))
    return [start + share * (turn - start) for share in sorted(shares)]
