"""What a motion measures in time, in SI."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from quakesweep.arrays import Floats
from quakesweep.motions.motion import Motion
from quakesweep.units import GRAVITY

_REST_TOLERANCE = 0.05  # of its peak
_MAX_PGD_OVER_PGV = 3.0  # s of the peak velocity: further than a fault's slip carries the ground


def velocity(motion: Motion) -> Floats:
    return np.asarray(cumulative_trapezoid(motion.samples, dx=motion.step, initial=0))


def displacement(motion: Motion) -> Floats:
    """Exact for accelerations joined by straight lines."""
    trapezoids = cumulative_trapezoid(velocity(motion), dx=motion.step, initial=0)
    return np.asarray(trapezoids - motion.step**2 / 12 * (motion.samples - motion.samples[0]))


def pga(motion: Motion) -> float:
    return float(np.abs(motion.samples).max())


def pgv(motion: Motion) -> float:
    return float(np.abs(velocity(motion)).max())


def pgd(motion: Motion) -> float:
    return float(np.abs(displacement(motion)).max())


def arias_history(motion: Motion) -> Floats:
    """Arias (1970): pi / 2g times the integral of the acceleration squared."""
    return np.asarray(np.pi / (2 * GRAVITY) * cumulative_trapezoid(motion.samples**2, dx=motion.step, initial=0))


def arias_intensity(motion: Motion) -> float:
    return float(arias_history(motion)[-1])


def cav(motion: Motion) -> float:
    """Cumulative absolute velocity (EPRI 1988), with no threshold."""
    return float(np.trapezoid(np.abs(motion.samples), dx=motion.step))


def arias_times(motion: Motion, shares: tuple[float, float]) -> Floats:
    """When the Arias intensity reaches each share of its total."""
    history = arias_history(motion)
    return np.asarray(np.interp(history[-1] * np.array(shares), history, motion.step * np.arange(len(history))))


def significant_duration(motion: Motion) -> float:
    """From 5 to 95 % of the Arias intensity: Trifunac and Brady (1975, BSSA 65)."""
    return float(np.ptp(arias_times(motion, (0.05, 0.95))))


def ends_at_rest(motion: Motion) -> bool:
    """Where it began, and without wandering on the way."""
    still = all(
        abs(each[-1]) <= _REST_TOLERANCE * np.abs(each).max() for each in (velocity(motion), displacement(motion))
    )
    return still and pgd(motion) <= _MAX_PGD_OVER_PGV / 2 * pgv(motion)


def has_baseline_drift(motion: Motion) -> bool:
    """Whether its baseline is so far off that its displacement cannot be the ground's."""
    return pgd(motion) > _MAX_PGD_OVER_PGV * pgv(motion)


def has_baseline_error(motion: Motion) -> bool:
    """Whether it drifts, or ends with the ground still moving. A permanent displacement alone may be true."""
    return has_baseline_drift(motion) or abs(velocity(motion)[-1]) > _REST_TOLERANCE * pgv(motion)
