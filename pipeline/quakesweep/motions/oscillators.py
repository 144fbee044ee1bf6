"""Peaks of linear oscillators, exact for a motion that is straight between its samples.

The recurrence is that of Nigam and Jennings (1969, BSSA 59). The free vibration after the record counts too.
"""

import math

import numpy as np

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point
from quakesweep._numba.simd import WIDTH
from quakesweep.arrays import Floats

_POINTS_PER_CYCLE = 100  # a peak between two looks is missed by 0.05 % at most
_MAX_SUBSTEPS = 50  # an oscillator this stiff just follows the ground
_ANGLE_COUNT = 180
_UNIT_VECTORS = np.array(
    [function(np.radians(np.arange(simd.padded_size(_ANGLE_COUNT)))) for function in (np.cos, np.sin)]
)
_COARSE_STRIDE = 37  # looks between those of a first pass, which finds most of each peak cheaply


def peak_displacements(samples: Floats, step: float, periods: Floats, damping: float) -> Floats:
    """Each oscillator's largest displacement."""
    order = np.argsort(periods)
    found, padded = np.empty(len(periods)), _pad_free_vibration(samples, step, periods)
    for start in range(0, len(order), WIDTH):
        group = np.resize(order[start : start + WIDTH], WIDTH)
        parts, transitions = _recurrence_coefficients(step, periods[group], damping)
        length = len(samples) + math.ceil(periods[group].max() / step) + 1
        _peaks_kernel(padded[:length], step, parts, transitions, result := np.empty(WIDTH))
        found[group] = result
    return found


def displacement_history(samples: Floats, step: float, period: float, damping: float) -> tuple[Floats, float]:
    """An oscillator's displacements from time 0, and the time between them."""
    padded = _pad_free_vibration(samples, step, np.array([period]))
    parts, transition = _recurrence_coefficients(step, np.array([period]), damping)
    _history_kernel(padded, step, parts, transition.ravel(), result := np.zeros((len(padded) - 1) * parts + 1))
    return result, step / parts


def peaks_by_angle(pair: Floats, step: float, period: float, damping: float) -> Floats:
    """Under two components at right angles, the largest displacement along each degree from 0 to 179."""
    (x, _), (y, _) = (displacement_history(each, step, period, damping) for each in pair)
    _angle_peaks_kernel(x, y, _UNIT_VECTORS, found := np.zeros(_UNIT_VECTORS.shape[1]))
    return found[:_ANGLE_COUNT]


def _pad_free_vibration(samples: Floats, step: float, periods: Floats) -> Floats:
    return np.concatenate([samples, np.zeros(math.ceil(periods.max(initial=0) / step) + 1)])


def _recurrence_coefficients(step: float, periods: Floats, damping: float) -> tuple[int, Floats]:
    """Into how many parts a step is cut, and what one part makes of the state, with a column for each period.

    The rows are the shares of displacement, velocity, ground acceleration and its rate in the next displacement, and
    then in the next velocity. With r a root of the oscillator, z = v - conj(r) u obeys z' = r z - ground.
    """
    parts = min(math.ceil(_POINTS_PER_CYCLE * step / periods.min()), _MAX_SUBSTEPS)
    root = 2 * np.pi / periods * complex(-damping, math.sqrt(1 - damping**2))
    turn = root * step / parts
    shares = np.array(
        [-root.conj() * np.exp(turn), np.exp(turn), -np.expm1(turn) / root, (turn - np.expm1(turn)) / root**2]
    )
    return parts, np.vstack([shares.imag, (root * shares).imag]) / root.imag


@jit_entry_point
def _peaks_kernel(samples: Floats, step: float, parts: int, transitions: Floats, result: Floats) -> None:
    uu, uv = simd.load(transitions, 0), simd.load(transitions, WIDTH)
    ua, ur = simd.load(transitions, 2 * WIDTH), simd.load(transitions, 3 * WIDTH)
    vu, vv = simd.load(transitions, 4 * WIDTH), simd.load(transitions, 5 * WIDTH)
    va, vr = simd.load(transitions, 6 * WIDTH), simd.load(transitions, 7 * WIDTH)
    u = v = peak = simd.broadcast(0.0)
    part_step = step / parts
    for i in range(len(samples) - 1):
        rate = (samples[i + 1] - samples[i]) * (1 / step)
        rates = simd.broadcast(rate)
        for part in range(parts):
            ground = simd.broadcast(samples[i] + rate * part * part_step)
            u, v = uu * u + (uv * v + (ua * ground + ur * rates)), vu * u + (vv * v + (va * ground + vr * rates))
            peak = simd.maximum(peak, simd.absolute(u))
    simd.store(result, 0, peak)


@jit_entry_point
def _history_kernel(samples: Floats, step: float, parts: int, transition: Floats, result: Floats) -> None:
    uu, uv, ua, ur, vu, vv, va, vr = transition
    u = v = 0.0
    for i in range(len(samples) - 1):
        rate = (samples[i + 1] - samples[i]) / step
        for part in range(parts):
            ground = samples[i] + rate * part * (step / parts)
            u, v = uu * u + (uv * v + (ua * ground + ur * rate)), vu * u + (vv * v + (va * ground + vr * rate))
            result[i * parts + part + 1] = u


@jit_entry_point
def _angle_peaks_kernel(x: Floats, y: Floats, headings: Floats, found: Floats) -> None:
    least = 0.0
    for stride in (_COARSE_STRIDE, 1):
        for i in range(0, len(x), stride):
            if x[i] * x[i] + y[i] * y[i] > least * least:  # a point nearer than the least peak raises none
                lowest = simd.broadcast(abs(x[i]) + abs(y[i]))
                for start in range(0, len(found), WIDTH):
                    cosines, sines = simd.load(headings, start), simd.load(headings, len(found) + start)
                    along = simd.absolute(simd.broadcast(x[i]) * cosines + simd.broadcast(y[i]) * sines)
                    simd.store(found, start, simd.maximum(simd.load(found, start), along))
                    lowest = simd.minimum(lowest, simd.load(found, start))
                least = -simd.reduce_max(simd.broadcast(0.0) - lowest)
