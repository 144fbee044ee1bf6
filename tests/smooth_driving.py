"""Drives smooth and coupled laws, and their OpenSees equivalents, along a history of deformations."""

import numba
import numpy as np
from scipy.optimize import brentq

from quakesweep.engines.native.event.springs import kernel_addresses
from quakesweep.laws import coupled, dispatch, smooth
from quakesweep.laws.base import ROW_SIZE

# Plain Newton cycles about zero velocity once a damper's exponent is down to 0.5.
_SECANT_SEARCH = "NewtonLineSearch", "-type", "Secant", "-tol", 0.5, "-maxIter", 50, "-minEta", 1e-3, "-maxEta", 10.0


def _compile(ask):
    @numba.njit
    def drive(kernels, parameters, memory, points, remembered):
        responses = []
        for i in range(len(points)):
            responses.append(ask(kernels[0], parameters, memory, points[i, 0], points[i, 1]))
            if remembered:
                dispatch.commit_state(kernels[1], parameters, memory, points[i, 0], points[i, 1])
        return responses

    return drive


_DRIVERS = {smooth: _compile(dispatch.respond), coupled: _compile(dispatch.react)}


class Device:
    """A law with its memory. Each method gives a row a point: the forces, then the slopes."""

    def __init__(self, law, step=0.0):
        self.step, self._row, self._memory = step, law.parameter_row(), np.zeros(ROW_SIZE)
        self._registry = smooth if type(law) in smooth.LAWS else coupled
        self._kernels = tuple(kernel_addresses(law))

    def follow(self, history):
        return self._drive(history, remembered=True)

    def try_out(self, trials):
        return self._drive(trials, remembered=False)

    def _drive(self, points, remembered):
        if self._registry is smooth:
            points = np.column_stack([points, np.full(len(points), self.step)])
        points = np.ascontiguousarray(points, float)
        return np.array(_DRIVERS[self._registry](self._kernels, self._row, self._memory, points, remembered))


def forces(law, deformations, step=0.0):
    return Device(law, step).follow(deformations)[:, 0]


def bearing_forces(law, path):
    return Device(law).follow(path)[:, :2]


def wander(seed, size, turns=30, steps=7, directions=()):
    """Straight legs between random points, which grow to about `size`."""
    points = np.random.default_rng(seed).normal(size=(*directions, turns)) * np.geomspace(size / 16, size, turns)
    times = np.arange(1, turns * steps + 1) / steps
    return np.apply_along_axis(lambda leg: np.interp(times, np.arange(turns + 1), [0, *leg]), -1, points).T


def _analysis(kind, integrator, algorithm, tolerance, constraints=("Plain",)):
    return [
        ("constraints", *constraints),
        ("numberer", "Plain"),
        ("system", "FullGeneral"),
        ("test", *tolerance, 200),
        ("algorithm", *algorithm),
        ("integrator", *integrator),
        ("analysis", kind),
    ]


def _each_step(opensees, setup, steps, analyze, *questions):
    replies = opensees.call([*setup, *[analyze, *questions] * steps])[len(setup) :]
    statuses, *answers = (replies[i :: 1 + len(questions)] for i in range(1 + len(questions)))
    assert not any(statuses), "OpenSees did not converge"
    return [np.array(answer) for answer in answers]


def opensees_bearing_forces(opensees, element, path, weight=1e6, friction=0.05):
    """A bearing of no height, with z up, that takes its weight and then follows the path."""
    name, *arguments = element
    materials = "-P", 1, "-T", 2, "-My", 2, "-Mz", 2
    setup = [
        ("wipe",),
        ("model", "basic", "-ndm", 3, "-ndf", 6),
        ("node", 1, 0.0, 0.0, 0.0),
        ("node", 2, 0.0, 0.0, 0.0),
        ("fix", 1, 1, 1, 1, 1, 1, 1),
        ("fix", 2, 0, 0, 0, 1, 1, 1),
        ("uniaxialMaterial", "Elastic", 1, 1e10),
        ("uniaxialMaterial", "Elastic", 2, 1.0),
        ("frictionModel", "Coulomb", 1, friction),
        ("element", name, 1, 1, 2, *arguments, *materials, "-orient", 0.0, 0.0, 1.0, 1.0, 0.0, 0.0),
        ("timeSeries", "Constant", 3),
        ("pattern", "Plain", 3, 3),
        ("load", 2, 0.0, 0.0, -weight, 0.0, 0.0, 0.0),
    ]
    for axis, values in enumerate(np.transpose(path).tolist(), start=1):
        series = ("timeSeries", "Path", axis, "-dt", 1.0, "-values", 0.0, 0.0, *values, values[-1])
        setup += [series, ("pattern", "Plain", axis, axis), ("sp", 2, axis, 1.0)]
    setup += _analysis("Static", ("LoadControl", 1.0), ("Newton",), ("NormDispIncr", 1e-10), ("Penalty", 1e22, 1e22))
    (found,) = _each_step(opensees, setup, 1 + len(path), ("analyze", 1), ("eleForce", 1))
    return found[1:, 6:8]


def oscillate(law, mass, stiffness, loads, step):
    """The deformations and the device's forces in an oscillator, by average-acceleration Newmark from rest."""
    device, history, deformation, velocity, acceleration = Device(law, step), [], 0.0, 0.0, 0.0

    def unbalance(trial, load):
        inertia = mass * (4 * (trial - deformation - step * velocity) / step**2 - acceleration)
        return inertia + stiffness * trial + device.try_out([trial])[0, 0] - load

    for load in loads:
        end = brentq(unbalance, deformation - 0.1, deformation + 0.1, args=(load,), xtol=1e-17)
        gain = 2 * (end - deformation) / step - 2 * velocity
        deformation, velocity, acceleration = end, velocity + gain, 2 * gain / step - acceleration
        history.append((end, device.follow([end])[0, 0]))
    return np.transpose(history)


def opensees_oscillate(opensees, law, mass, stiffness, loads, step):
    name, *arguments = law.opensees_material()
    setup = [
        ("wipe",),
        ("model", "basic", "-ndm", 1, "-ndf", 1),
        ("node", 1, 0.0),
        ("node", 2, 0.0, "-mass", mass),
        ("fix", 1, 1),
        ("uniaxialMaterial", name, 1, *arguments),
        ("uniaxialMaterial", "Elastic", 2, stiffness),
        *[("element", "zeroLength", tag, 1, 2, "-mat", tag, "-dir", 1) for tag in (1, 2)],
        ("timeSeries", "Path", 1, "-dt", step, "-values", 0.0, *map(float, loads), 0.0),
        ("pattern", "Plain", 1, 1),
        ("load", 2, 1.0),
        *_analysis("Transient", ("Newmark", 0.5, 0.25), _SECANT_SEARCH, ("NormUnbalance", 1e-8 * np.abs(loads).max())),
    ]
    questions = ("nodeDisp", 2, 1), ("eleForce", 1, 2)
    return np.array(_each_step(opensees, setup, len(loads), ("analyze", 1, step), *questions))
