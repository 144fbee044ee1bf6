"""Elastic response spectra of one component, and of a pair of horizontal components."""

from collections.abc import Sequence

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.codes.base import ComponentCombination
from quakesweep.errors import FieldError
from quakesweep.motions import oscillators
from quakesweep.motions.motion import Motion, stack_samples

COMBINATION_LABELS = {
    "component": "component",
    "geometric_mean": "geometric mean",
    "srss": "SRSS",
    "rotd50": "RotD50",
    "rotd100": "RotD100",
}


def spectral_displacement(motion: Motion, periods: Floats, damping: float) -> Floats:
    """Return the spectral displacement in m at each period in s. `damping` is a fraction of critical."""
    return oscillators.peak_displacements(motion.samples, motion.step, periods, damping)


def spectral_acceleration(motion: Motion, periods: Floats, damping: float) -> Floats:
    """Return the pseudo-spectral acceleration in m/s2 at each period in s."""
    return np.asarray((2 * np.pi / periods) ** 2 * spectral_displacement(motion, periods, damping))


def combined_spectrum(
    horizontals: Sequence[Motion], periods: Floats, damping: float, combination: ComponentCombination
) -> Floats:
    """Return one pseudo-acceleration spectrum, in m/s2, for a recording's horizontal components.

    "component" gives their arithmetic mean. RotD50 and RotD100 are as in Boore (2010, BSSA 100).
    """
    if combination in ("component", "geometric_mean"):
        spectra = np.array([spectral_acceleration(motion, periods, damping) for motion in horizontals])
        return np.asarray(spectra.mean(axis=0) if combination == "component" else np.exp(np.log(spectra).mean(axis=0)))
    if len(horizontals) != 2:
        raise FieldError(
            f"{COMBINATION_LABELS[combination]} needs two horizontal components, and '{horizontals[0].recording}' has "
            f"{len(horizontals)} here. Give the files of a pair the same 'recording', or use another 'combination'"
        )
    if combination == "srss":
        return np.hypot(*(spectral_acceleration(motion, periods, damping) for motion in horizontals))
    samples, step = stack_samples(horizontals), horizontals[0].step
    by_angle = [oscillators.peaks_by_angle(samples, step, period, damping) for period in periods]
    # The number in "rotd50" or "rotd100" is the percentile over the angles.
    return np.asarray((2 * np.pi / periods) ** 2 * np.percentile(by_angle, int(combination[4:]), axis=1))
