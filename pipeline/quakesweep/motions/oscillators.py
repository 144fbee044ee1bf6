"""Response of linear single-degree-of-freedom oscillators, exact for an acceleration that is linear between samples.

The recurrence is that of Nigam and Jennings (1969, BSSA 59). The free vibration after the record is included. Samples
are in m/s2, time steps and periods in s, and displacements in m. `damping` is a fraction of critical.
"""

import math

import numpy as np

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point
from quakesweep._numba.simd import WIDTH
from quakesweep.arrays import Floats

_POINTS_PER_CYCLE = 100  # a peak between two points is underestimated by 0.05 % at most
_MAX_SUBSTEPS = 50  # an oscillator that would need more is so stiff that it follows the ground
_ANGLE_COUNT = 180
_ANGLES = np.radians(np.arange(simd.padded_size(_ANGLE_COUNT)))
_UNIT_VECTORS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])
_COARSE_STRIDE = 37  # a first pass takes one point in this many, which finds most of each peak cheaply


def peak_displacements(samples: Floats, step: float, periods: Floats, damping: float) -> Floats:
    """Return the largest magnitude of the displacement, relative to the ground, of the oscillator with each period."""
    order = np.argsort(periods)
    peaks, padded = np.empty(len(periods)), _pad_free_vibration(samples, step, periods)
    for start in range(0, len(order), WIDTH):
        # The kernel takes `WIDTH` oscillators at once, so a short last group is filled with repeats.
        group = np.resize(order[start : start + WIDTH], WIDTH)
        substeps, transitions = _recurrence_coefficients(step, periods[group], damping)
        length = len(samples) + math.ceil(periods[group].max() / step) + 1
        _peaks_kernel(padded[:length], step, substeps, transitions, result := np.empty(WIDTH))
        peaks[group] = result
    return peaks


def displacement_history(samples: Floats, step: float, period: float, damping: float) -> tuple[Floats, float]:
    """Return an oscillator's displacements from time 0, and their time step, which may be shorter than `step`."""
    padded = _pad_free_vibration(samples, step, np.array([period]))
    substeps, transition = _recurrence_coefficients(step, np.array([period]), damping)
    _history_kernel(padded, step, substeps, transition.ravel(), result := np.zeros((len(padded) - 1) * substeps + 1))
    return result, step / substeps


def peaks_by_angle(pair: Floats, step: float, period: float, damping: float) -> Floats:
    """Return an oscillator's peak displacement along each degree from 0 to 179.

    `pair` holds two perpendicular components, with shape (2, samples).
    """
    (x, _), (y, _) = (displacement_history(samples, step, period, damping) for samples in pair)
    _angle_peaks_kernel(x, y, _UNIT_VECTORS, peaks := np.zeros(_UNIT_VECTORS.shape[1]))
    return peaks[:_ANGLE_COUNT]


def _pad_free_vibration(samples: Floats, step: float, periods: Floats) -> Floats:
    """Append zeros for one cycle of the longest period."""
    return np.concatenate([samples, np.zeros(math.ceil(periods.max(initial=0) / step) + 1)])


def _recurrence_coefficients(step: float, periods: Floats, damping: float) -> tuple[int, Floats]:
    """Return the number of substeps in a step, and the coefficients of one substep, with shape (8, periods).

    The first four rows multiply the displacement u, the velocity v, the ground acceleration a and its rate to give the
    next displacement. The last four give the next velocity. With r a root of the oscillator's characteristic equation,
    z = v - conj(r) u obeys z' = r z - a.
    """
    substeps = min(math.ceil(_POINTS_PER_CYCLE * step / periods.min()), _MAX_SUBSTEPS)
    root = 2 * np.pi / periods * complex(-damping, math.sqrt(1 - damping**2))
    exponent = root * step / substeps
    exp, expm1 = np.exp(exponent), np.expm1(exponent)
    terms = np.array([-root.conj() * exp, exp, -expm1 / root, (exponent - expm1) / root**2])
    return substeps, np.vstack([terms.imag, (root * terms).imag]) / root.imag


@jit_entry_point
def _peaks_kernel(samples: Floats, step: float, substeps: int, transitions: Floats, result: Floats) -> None:
    """Write the peak displacements of `WIDTH` oscillators into `result`, computing them together with SIMD.

    A coefficient such as `uv` is the effect of v on the next u; `a` is the ground acceleration and `r` is its rate.
    """
    uu, uv = simd.load(transitions, 0), simd.load(transitions, WIDTH)
    ua, ur = simd.load(transitions, 2 * WIDTH), simd.load(transitions, 3 * WIDTH)
    vu, vv = simd.load(transitions, 4 * WIDTH), simd.load(transitions, 5 * WIDTH)
    va, vr = simd.load(transitions, 6 * WIDTH), simd.load(transitions, 7 * WIDTH)
    u = v = peak = simd.broadcast(0.0)
    substep = step / substeps
    for i in range(len(samples) - 1):
        rate = (samples[i + 1] - samples[i]) * (1 / step)
        rates = simd.broadcast(rate)
        for k in range(substeps):
            ground = simd.broadcast(samples[i] + rate * k * substep)
            u, v = uu * u + (uv * v + (ua * ground + ur * rates)), vu * u + (vv * v + (va * ground + vr * rates))
            peak = simd.maximum(peak, simd.absolute(u))
    simd.store(result, 0, peak)


@jit_entry_point
def _history_kernel(samples: Floats, step: float, substeps: int, transition: Floats, result: Floats) -> None:
    """Write one oscillator's displacement after each substep into `result`, from index 1."""
    uu, uv, ua, ur, vu, vv, va, vr = transition
    u = v = 0.0
    for i in range(len(samples) - 1):
        rate = (samples[i + 1] - samples[i]) / step
        for k in range(substeps):
            ground = samples[i] + rate * k * (step / substeps)
            u, v = uu * u + (uv * v + (ua * ground + ur * rate)), vu * u + (vv * v + (va * ground + vr * rate))
            result[i * substeps + k + 1] = u


@jit_entry_point
def _angle_peaks_kernel(x: Floats, y: Floats, vectors: Floats, peaks: Floats) -> None:
    """Update `peaks` with the largest absolute projection of the points (x, y) on each unit vector."""
    smallest = 0.0
    for stride in (_COARSE_STRIDE, 1):
        for i in range(0, len(x), stride):
            # A point closer to the origin than the smallest peak cannot raise any peak.
            if x[i] * x[i] + y[i] * y[i] > smallest * smallest:
                lowest = simd.broadcast(abs(x[i]) + abs(y[i]))
                for start in range(0, len(peaks), WIDTH):
                    cosines, sines = simd.load(vectors, start), simd.load(vectors, len(peaks) + start)
                    along = simd.absolute(simd.broadcast(x[i]) * cosines + simd.broadcast(y[i]) * sines)
                    simd.store(peaks, start, simd.maximum(simd.load(peaks, start), along))
                    lowest = simd.minimum(lowest, simd.load(peaks, start))
                smallest = -simd.reduce_max(simd.broadcast(0.0) - lowest)  # the minimum of `lowest`
