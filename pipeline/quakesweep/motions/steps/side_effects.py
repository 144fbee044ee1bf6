"""Measures of how much a step changed the records, so that unintended effects are reported."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from quakesweep.motions import measures
from quakesweep.motions.motion import Motion, horizontals
from quakesweep.motions.spectra import spectral_acceleration
from quakesweep.motions.target import SuiteTarget

_DEFAULT_BAND = (0.1, 4.0)  # s
_PERIOD_COUNT = 16
_LARGE_CHANGE = 0.1
_PEAKS = (("PGV", measures.pgv, _LARGE_CHANGE), ("PGD", measures.pgd, 0.25))  # PGD is the most sensitive to any step

BeforeAfter = Sequence[tuple[Motion, Motion]]  # each horizontal component before and after a step


def pair_by_name(before: Sequence[Motion], after: Sequence[Motion]) -> BeforeAfter:
    """Pair each horizontal component before a step with the one of the same name after it."""
    changed = {motion.name: motion for motion in after}
    return [(motion, changed[motion.name]) for motion in horizontals(before)]


def exclude_baseline_errors(pairs: BeforeAfter) -> BeforeAfter:
    """Leave out records that had a baseline error before the step, since their long periods were not real."""
    return [(before, after) for before, after in pairs if not measures.has_baseline_error(before)]


def spectrum_changes(pairs: BeforeAfter, target: SuiteTarget | None) -> list[str]:
    """Describe the largest change of a 5 % damped spectrum over the target's band, if it is large."""
    periods = np.geomspace(*(target.band if target else _DEFAULT_BAND), _PERIOD_COUNT)
    spectrum = partial(spectral_acceleration, periods=periods, damping=0.05)
    ratios = [spectrum(after) / spectrum(before) for before, after in pairs]
    changes = np.abs(np.array(ratios) - 1)
    if changes.max(initial=0) <= _LARGE_CHANGE:
        return []
    record, period = divmod(int(changes.argmax()), _PERIOD_COUNT)
    return [f"the spectrum of {pairs[record][0].name} by up to {100 * changes.max():.0f} %, at {periods[period]:.2g} s"]


def peak_changes(pairs: BeforeAfter) -> list[str]:
    """Describe the largest changes of PGV and PGD, if they are large."""
    changes = []
    for name, peak, limit in _PEAKS if pairs else ():
        peaks = [(peak(before), peak(after), before.name) for before, after in pairs]
        old, new, record = max(peaks, key=lambda each: abs(each[1] / each[0] - 1))
        if abs(new / old - 1) > limit:
            unit = "cm/s" if name == "PGV" else "cm"
            changes.append(f"the {name} of {record} from {100 * old:.4g} to {100 * new:.4g} {unit}")
    return changes


def change_warnings(changes: Sequence[str], remedy: str) -> tuple[str, ...]:
    """Return one warning that lists the changes and the remedy, or none if there are no changes."""
    return (f"it changes {', and '.join(changes)}. {remedy}",) if changes else ()
