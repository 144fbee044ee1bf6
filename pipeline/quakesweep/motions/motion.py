"""One component of ground motion, and functions that group components into recordings."""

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
    """One component of ground acceleration in SI units, with its origin and a log of its processing."""

    name: str
    samples: Floats  # m/s2, shape (n,), linear between samples; a vertical component is positive upwards
    step: float  # s
    recording: str  # shared by the components of one recording, which are not independent
    source: str  # the file or the built-in set that it came from
    direction: Direction | None = None  # None means horizontal
    channel: str = "1"
    azimuth: float | None = None  # degrees clockwise from north
    event: str | None = None
    synthetic: bool = False
    matched: bool = False  # whether it is spectrally matched
    scale_factor: float = 1.0  # the product of all the factors that it was scaled by
    processing_log: tuple[str, ...] = ()  # a description of each operation applied to it
    reader: str = ""  # the name and version of the user-defined format that it was read in

    def with_samples(self, samples: Floats, log_entry: str) -> Self:
        """Return a copy with new samples, and with one more entry in its processing log."""
        return replace(self, samples=samples, processing_log=(*self.processing_log, log_entry))

    def scaled(self, factor: float) -> Self:
        scaled = self.with_samples(factor * self.samples, f"scaled by {factor:.4g}")
        return replace(scaled, scale_factor=factor * self.scale_factor)


def group_by_recording(motions: Iterable[Motion]) -> dict[str, list[Motion]]:
    """Return the components of each recording by its name, in order of first appearance."""
    recordings = defaultdict(list)
    for motion in motions:
        recordings[motion.recording].append(motion)
    return dict(recordings)


def horizontals(components: Iterable[Motion]) -> list[Motion]:
    """Return the components that are not vertical, including those with no direction."""
    return [motion for motion in components if motion.direction != "z"]


def horizontal_pair(components: Sequence[Motion]) -> tuple[Motion, Motion]:
    """Return a recording's x and y components. Those with no direction are taken in the order of their listing."""
    pair, recording = horizontals(components), components[0].recording
    if len(pair) != 2:
        raise FieldError(
            f"recording '{recording}' has {len(pair)} horizontal components, and x and y need two. "
            "Give the files of a pair the same 'recording', and mark a vertical one with 'direction: z'"
        )
    first, second = pair
    if first.direction and first.direction == second.direction:
        raise FieldError(f"both horizontal components of '{recording}' are along {first.direction}. Change one")
    return (second, first) if first.direction == "y" or second.direction == "x" else (first, second)


def require_same_step(components: Sequence[Motion]) -> None:
    """Raise FieldError if the components have different time steps."""
    if not np.allclose([motion.step for motion in components], components[0].step, rtol=1e-6, atol=0):
        steps = ", ".join(f"{motion.name} {motion.step:g} s" for motion in components)
        raise FieldError(f"components that act together differ in their time steps ({steps}). Add a 'resample' step")


def stack_samples(components: Sequence[Motion]) -> Floats:
    """Return the samples with shape (components, samples). They start together, and shorter ones end in zeros."""
    require_same_step(components)
    samples = np.zeros((len(components), max(len(motion.samples) for motion in components)))
    for row, component in zip(samples, components, strict=True):
        row[: len(component.samples)] = component.samples
    return samples


def check_directions(directions: Sequence[str]) -> None:
    """Raise FieldError unless the directions of shaking are distinct axes, of which at least one is horizontal."""
    axes = set(directions)
    if len(axes) < len(directions) or not axes <= set("xyz") or axes <= {"z"}:
        raise FieldError("list x, y or both, once each, and perhaps z")
