"""The `select` step, which keeps the recordings whose spectra are closest to the target."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from quakesweep.errors import FieldError
from quakesweep.io.schema import Number, PositiveInt
from quakesweep.motions.motion import Motion, group_by_recording, horizontals
from quakesweep.motions.steps.base import StepResult, SuiteAction, require_target
from quakesweep.motions.target import SuiteTarget


class Select(SuiteAction):
    """A step that keeps the `count` recordings with the smallest misfit, at most `per_event` from one earthquake."""

    count: PositiveInt
    per_event: PositiveInt | None = None
    fit: Literal["shape", "size"] = "shape"  # "size" compares the spectra without scaling them
    max_factor: Annotated[Number, Field(ge=1)] | None = None  # limits both the scale factor and its inverse

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Keep the best-fitting recordings, without scaling them. The summary says why each other one was left out."""
        target, recordings = require_target(target, with_rule=False), group_by_recording(horizontals(motions))
        if self.per_event and (unknown := [name for name, each in recordings.items() if not each[0].event]):
            raise FieldError(f"the event of '{unknown[0]}' is not known. Give its files an 'event'", "per_event")
        fits = {name: self._fit(each, target) for name, each in recordings.items()}
        kept, left, events = dict[str, str](), [], Counter[str | None]()
        for name in sorted(fits, key=fits.__getitem__):
            (misfit, factor), event = fits[name], recordings[name][0].event
            if self.max_factor and max(factor, 1 / factor) > self.max_factor:
                left.append(f"{name} (needs a factor of {factor:.3g})")
            elif len(kept) == self.count:
                left.append(f"{name} (misfit {misfit:.3f})")
            elif events[event] == self.per_event:
                left.append(f"{name} (its event has reached 'per_event')")
            else:
                kept[name] = f"selected with rank {len(kept) + 1} and misfit {misfit:.3f}"
                events[event] += 1
        if len(kept) < self.count:
            message = f"only {len(kept)} of the {len(fits)} recordings can be taken. Add more, or ask for less"
            raise FieldError(message, "count")
        left += [f"{name} (no horizontal component)" for name in group_by_recording(motions) if name not in recordings]
        summary = f"Selected {len(kept)} of {len(fits)} recordings by the {self.fit} of their spectra."
        chosen = [each.with_samples(each.samples, kept[each.recording]) for each in motions if each.recording in kept]
        return StepResult(chosen, f"{summary} Left out: {'; '.join(left)}." if left else summary)

    def _fit(self, components: Sequence[Motion], target: SuiteTarget) -> tuple[float, float]:
        """Return a recording's root-mean-square misfit, and the scale factor that fits it to the target.

        For "shape", the misfit is the standard deviation of the log ratio of the spectra, which scaling does not
        change. For "size", it is the root-mean-square difference of the unscaled spectra, divided by the mean of the
        target.
        """
        spectrum, target_sa = target.recording_spectrum(components), target.accelerations
        errors = np.log(target_sa / spectrum)
        unscaled_misfit = np.sqrt(target.band_average((spectrum - target_sa) ** 2)) / target.band_average(target_sa)
        return float(errors.std() if self.fit == "shape" else unscaled_misfit), float(np.exp(errors.mean()))
