"""Time-domain measures of a ground motion, in SI units."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from quakesweep.arrays import Floats
from quakesweep.motions.motion import Motion
from quakesweep.units import GRAVITY

_REST_TOLERANCE = 0.05  # the largest final velocity or displacement, as a fraction of its peak, that counts as zero
_MAX_PGD_OVER_PGV = 3.0  # s; a larger ratio means more displacement than the slip of a fault can cause


def velocity(motion: Motion) -> Floats:
    """Return the ground velocity at each sample in m/s, starting from zero."""
    return np.asarray(cumulative_trapezoid(motion.samples, dx=motion.step, initial=0))


def displacement(motion: Motion) -> Floats:
    """Return the ground displacement at each sample in m. It is exact for accelerations linear between samples."""
    trapezoids = cumulative_trapezoid(velocity(motion), dx=motion.step, initial=0)
    return np.asarray(trapezoids - motion.step**2 / 12 * (motion.samples - motion.samples[0]))


def pga(motion: Motion) -> float:
    """Return the peak ground acceleration in m/s2."""
    return float(np.abs(motion.samples).max())


def pgv(motion: Motion) -> float:
    """Return the peak ground velocity in m/s."""
    return float(np.abs(velocity(motion)).max())


def pgd(motion: Motion) -> float:
    """Return the peak ground displacement in m."""
    return float(np.abs(displacement(motion)).max())


def arias_history(motion: Motion) -> Floats:
    """Return the cumulative Arias (1970) intensity in m/s: pi / 2g times the integral of the squared acceleration."""
    return np.asarray(np.pi / (2 * GRAVITY) * cumulative_trapezoid(motion.samples**2, dx=motion.step, initial=0))


def arias_intensity(motion: Motion) -> float:
    """Return the total Arias intensity in m/s."""
    return float(arias_history(motion)[-1])


def cav(motion: Motion) -> float:
    """Return the cumulative absolute velocity (EPRI 1988) in m/s, with no threshold."""
    return float(np.trapezoid(np.abs(motion.samples), dx=motion.step))


def arias_times(motion: Motion, levels: tuple[float, float]) -> Floats:
    """Return the times, in s, at which the Arias intensity reaches two fractions of its total."""
    history = arias_history(motion)
    return np.asarray(np.interp(history[-1] * np.array(levels), history, motion.step * np.arange(len(history))))


def significant_duration(motion: Motion) -> float:
    """Return the time from 5 to 95 % of the Arias intensity, in s (Trifunac and Brady 1975, BSSA 65)."""
    return float(np.ptp(arias_times(motion, (0.05, 0.95))))


def ends_at_rest(motion: Motion) -> bool:
    """Return whether the final velocity and displacement are near zero, with no large drift before the end."""
    histories = velocity(motion), displacement(motion)
    ends_at_zero = all(abs(history[-1]) <= _REST_TOLERANCE * np.abs(history).max() for history in histories)
    return ends_at_zero and pgd(motion) <= _MAX_PGD_OVER_PGV / 2 * pgv(motion)


def has_baseline_drift(motion: Motion) -> bool:
    """Return whether the displacement is too large, compared with the PGV, to be real ground motion."""
    return pgd(motion) > _MAX_PGD_OVER_PGV * pgv(motion)


def has_baseline_error(motion: Motion) -> bool:
    """Return whether the displacement drifts, or the final velocity is not near zero.

    A permanent displacement alone is not an error, because it may be real.
    """
    return has_baseline_drift(motion) or abs(velocity(motion)[-1]) > _REST_TOLERANCE * pgv(motion)
