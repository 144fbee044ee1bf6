"""The `chain` step, which joins a mainshock and its aftershocks into one motion, so that damage accumulates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from quakesweep.errors import FieldError
from quakesweep.io.document import suggest
from quakesweep.io.schema import NotEmpty, Number, Schema
from quakesweep.motions import motion, processing
from quakesweep.motions.motion import Motion, group_by_recording, horizontal_pair, horizontals
from quakesweep.motions.steps.base import StepResult, SuiteAction
from quakesweep.motions.steps.signals import Duration
from quakesweep.motions.target import SuiteTarget


class Shock(Schema):
    """One recording in a sequence of earthquakes, with its scale factor."""

    shorthand_key = "recording"

    recording: str
    factor: Annotated[Number, Field(gt=0, le=100)] = 1.0

    def __str__(self) -> str:
        return self.recording if self.factor == 1 else f"{self.recording} times {self.factor:g}"


class ChainShocks(SuiteAction):
    """A step that replaces the recordings of each sequence by one recording, in which they follow each other."""

    sequences: Annotated[dict[str, Annotated[tuple[Shock, ...], Field(min_length=2)]], NotEmpty]
    gap: Duration = 30.0  # the time of zero acceleration between shocks, in which the building comes to rest

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Return the chained sequences, followed by the recordings that no sequence uses."""
        recordings, chained = group_by_recording(motions), []
        used = {shock.recording for shocks in self.sequences.values() for shock in shocks}
        for name, shocks in self.sequences.items():
            with FieldError.under("sequences", name):
                if name in recordings.keys() - used:
                    raise FieldError("a recording has this name already. Choose another")
                chained += self._build_sequence(name, shocks, recordings)
        mainshocks = Counter(shocks[0].recording for shocks in self.sequences.values())
        warnings = tuple(
            f"{count} sequences start with '{name}', and the statistics take them as independent. Vary the mainshock"
            for name, count in mainshocks.items()
            if count > 1
        )
        summary = f"Chained {', '.join(self.sequences)}, with {self.gap:g} s between shocks."
        return StepResult([*chained, *(each for each in motions if each.recording not in used)], summary, warnings)

    def _build_sequence(self, name: str, shocks: Sequence[Shock], recordings: dict[str, list[Motion]]) -> list[Motion]:
        """Return the components of one sequence: the scaled shocks in order, with a gap between each two."""
        for index, shock in enumerate(shocks):
            if shock.recording not in recordings:
                hint = suggest(shock.recording, recordings)
                raise FieldError(f"there is no recording '{shock.recording}'. {hint}", index)
        first = _sort_components(recordings[shocks[0].recording])
        aligned = [_align_components(_sort_components(recordings[shock.recording]), first) for shock in shocks]
        motion.require_same_step([each for components in aligned for each in components])
        gap = np.zeros((len(first), processing.sample_count(self.gap, first[0].step)))
        pieces = []
        for shock, components in zip(shocks, aligned, strict=True):
            pieces += [gap, shock.factor * motion.stack_samples(components)]
        log_entry = f"chained: {', then '.join(map(str, shocks))}, {self.gap:g} s apart"
        return [
            replace(
                main.with_samples(row, log_entry),
                name=name if len(first) == 1 else f"{name}_{number}",
                recording=name,
                source=", ".join(dict.fromkeys(each.source for each in (main, *later))),
                matched=any(each.matched for each in (main, *later)),
                synthetic=any(each.synthetic for each in (main, *later)),
            )
            for number, (row, main, *later) in enumerate(zip(np.hstack(pieces[1:]), *aligned, strict=True), 1)
        ]


def _sort_components(components: Sequence[Motion]) -> list[Motion]:
    """Return a recording's components with the horizontal ones first, and x before y."""
    horizontal = horizontals(components)
    verticals = [each for each in components if each.direction == "z"]
    return [*(horizontal_pair(horizontal) if len(horizontal) == 2 else horizontal), *verticals]


def _align_components(components: list[Motion], first: list[Motion]) -> list[Motion]:
    """Return a shock's components in the order of the first shock's.

    They are paired by azimuth if all are known, or else by label. If neither shows a swap, their order is kept.
    """
    names = f"'{first[0].recording}' and '{components[0].recording}'"
    if [each.direction == "z" for each in components] != [each.direction == "z" for each in first]:
        raise FieldError(f"{names} do not have the same components. Give each the same horizontal and vertical ones")
    current, reference = horizontals(components), horizontals(first)
    if all(each.azimuth is not None for each in (*current, *reference)):
        keys: list[list[object]] = [[round(each.azimuth or 0) % 360 for each in side] for side in (current, reference)]
        if set(keys[0]) != set(keys[1]):
            cause = f"the components of {names} point different ways"
            raise FieldError(f"{cause}. First add a step, 'rotate' to an azimuth")
    else:
        keys = [[each.channel for each in side] for side in (current, reference)]
    is_swapped = len(current) == 2 and keys[0] != keys[1] and keys[0][::-1] == keys[1]
    return [*current[::-1], *components[2:]] if is_swapped else components
