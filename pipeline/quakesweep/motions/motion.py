"""One component of ground motion."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError

Direction = Literal["x", "y", "z"]


@dataclass(frozen=True, eq=False)
class Motion:
    name: str
    samples: Floats  # m/s2, joined by straight lines; a vertical component is positive upwards
    step: float
    recording: str  # shared by the components of one recording, which are not independent
    source: str
    direction: Direction | None = None  # horizontal, if none is given
    channel: str = "1"
    azimuth: float | None = None  # degrees clockwise from north
    event: str | None = None
    synthetic: bool = False
    matched: bool = False  # to a spectrum
    scale_factor: float = 1.0  # all that it has been scaled by
    processing_log: tuple[str, ...] = ()  # what has been done to it, in words
    reader: str = ""  # the name and version of the user-defined format that it was read in

    def with_samples(self, samples: Floats, how: str) -> Self:
        return replace(self, samples=samples, processing_log=(*self.processing_log, how))

    def scaled(self, factor: float) -> Self:
        return replace(
            self.with_samples(factor * self.samples, f"scaled by {factor:.4g}"), scale_factor=factor * self.scale_factor
        )


def group_by_recording(motions: Iterable[Motion]) -> dict[str, list[Motion]]:
    recordings = defaultdict(list)
    for motion in motions:
        recordings[motion.recording].append(motion)
    return dict(recordings)


def horizontals(components: Iterable[Motion]) -> list[Motion]:
    return [each for each in components if each.direction != "z"]


def horizontal_pair(components: Sequence[Motion]) -> tuple[Motion, Motion]:
    """A recording's x and y. Components with no direction take them in the order of their listing."""
    found, recording = horizontals(components), components[0].recording
    if len(found) != 2:
        raise FieldError(
            f"recording '{recording}' has {len(found)} horizontal components, and x and y need two. "
            "Give the files of a pair the same 'recording', and mark a vertical one with 'direction: z'"
        )
    first, second = found
    if first.direction and first.direction == second.direction:
        raise FieldError(f"both horizontal components of '{recording}' are along {first.direction}. Change one")
    return (second, first) if first.direction == "y" or second.direction == "x" else (first, second)


def require_same_step(components: Sequence[Motion]) -> None:
    if not np.allclose([each.step for each in components], components[0].step, rtol=1e-6, atol=0):
        steps = ", ".join(f"{each.name} {each.step:g} s" for each in components)
        raise FieldError(f"components that act together differ in their time steps ({steps}). Add a 'resample' step")


def stack_samples(components: Sequence[Motion]) -> Floats:
    """A row for each component. They start together, and a shorter one ends in zeros."""
    require_same_step(components)
    samples = np.zeros((len(components), max(len(each.samples) for each in components)))
    for row, component in zip(samples, components, strict=True):
        row[: len(component.samples)] = component.samples
    return samples
