"""The recordings whose spectra are most like the target."""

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
    count: PositiveInt
    per_event: PositiveInt | None = None
    fit: Literal["shape", "size"] = "shape"  # "size" compares the spectra as they are, unscaled
    max_factor: Annotated[Number, Field(ge=1)] | None = None  # up or down

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        goal, recordings = require_target(goal, with_rule=False), group_by_recording(horizontals(motions))
        if self.per_event and (unknown := [name for name, each in recordings.items() if not each[0].event]):
            raise FieldError(f"the event of '{unknown[0]}' is not known. Give its files an 'event'", "per_event")
        fits = {name: self._fit(each, goal) for name, each in recordings.items()}
        kept, left, events = dict[str, str](), [], Counter[str | None]()
        for name in sorted(fits, key=fits.__getitem__):
            (misfit, factor), event = fits[name], recordings[name][0].event
            if self.max_factor and max(factor, 1 / factor) > self.max_factor:
                left.append(f"{name} (needs a factor of {factor:.3g})")
            elif len(kept) == self.count:
                left.append(f"{name} (misfit {misfit:.3f})")
            elif events[event] == self.per_event:
                left.append(f"{name} (its event is full)")
            else:
                kept[name] = f"selected with rank {len(kept) + 1} and misfit {misfit:.3f}"
                events[event] += 1
        if len(kept) < self.count:
            message = f"only {len(kept)} of the {len(fits)} recordings can be taken. Add more, or ask for less"
            raise FieldError(message, "count")
        left += [f"{name} (no horizontal component)" for name in group_by_recording(motions) if name not in recordings]
        account = f"Selected {len(kept)} of {len(fits)} recordings by the {self.fit} of their spectra."
        chosen = [each.with_samples(each.samples, kept[each.recording]) for each in motions if each.recording in kept]
        return StepResult(chosen, f"{account} Left out: {'; '.join(left)}." if left else account)

    def _fit(self, components: Sequence[Motion], goal: SuiteTarget) -> tuple[float, float]:
        """A root-mean-square misfit, and the factor that fits the recording to the target."""
        spectrum, target = goal.recording_spectrum(components), goal.accelerations
        errors = np.log(target / spectrum)
        as_it_is = np.sqrt(goal.band_average((spectrum - target) ** 2)) / goal.band_average(target)
        return float(errors.std() if self.fit == "shape" else as_it_is), float(np.exp(errors.mean()))
