"""Joining of a recording that its agency split into overlapping files."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import scipy

from quakesweep.arrays import Floats
from quakesweep.errors import InputError, Problem, warn
from quakesweep.motions.motion import Motion
from quakesweep.motions.record_file import RecordFile

_PART = re.compile(r"[ _-]*parte?[ _-]?(\d+)$", re.IGNORECASE)
_MIN_OVERLAP = 2.0  # s
_MAX_MISFIT = 0.02  # the squared difference over the sum of the squares; about 1 minus the correlation


@dataclass(frozen=True, eq=False)
class LoadedFile:
    """A record file's entry, its resolved path and the components that were read from it."""

    file: RecordFile
    path: Path
    motions: list[Motion]

    @property
    def part(self) -> int | None:
        """The number of this part, from the `part` key or a name like 'talca_part2'. None if the file is not a part."""
        return self.file.part or (int(match[1]) if (match := _PART.search(self.path.stem)) else None)

    @property
    def join_key(self) -> object:
        """A value that the parts of one recording share, and that no other file has."""
        if self.part is None:
            return self
        named = self.file.recording if self.file.part else self.path.with_name(_PART.sub("", self.path.stem))
        return named, self.file.channel, self.file.column, self.file.direction


def join_split_files(files: Sequence[LoadedFile]) -> list[Motion]:
    """Return the motions of these files, with the parts of each split recording joined."""
    groups: dict[object, list[LoadedFile]] = defaultdict(list)
    for file in files:
        groups[file.join_key].append(file)
    in_order = (sorted(parts, key=lambda file: file.part or 0) for parts in groups.values())
    return [motion for parts in in_order for motion in _join_parts(parts)]


def _join_parts(parts: Sequence[LoadedFile]) -> list[Motion]:
    """Join sorted parts, which must be numbered from 1 without gaps. A single part gets a warning."""
    first = parts[0]
    if len(parts) == 1:
        if first.part:
            warn(Problem(first.path, f"it is only part {first.part} of a recording. List the other parts too"))
        return first.motions
    if (numbers := [each.part for each in parts]) != list(range(1, len(parts) + 1)):
        raise InputError(Problem(first.path, f"its recording has the parts {numbers}. List each once, from 1"))
    stem, shorter = first.path.stem, _PART.sub("", first.path.stem) or first.path.stem
    motions = [replace(each, name=each.name.replace(stem, shorter, 1)) for each in first.motions]
    for part in parts[1:]:
        motions = _append_part(motions, part)
    return motions


def _append_part(motions: Sequence[Motion], part: LoadedFile) -> list[Motion]:
    """Append the next part to each motion.

    Headers do not give the time offset, so the overlap is the one at which the samples agree best. Within the overlap,
    the samples of the earlier part are kept.
    """
    if [(each.channel, each.step) for each in motions] != [(each.channel, each.step) for each in part.motions]:
        raise InputError(Problem(part.path, "its channels or its step differ from the part before. Check the files"))
    pairs = list(zip(motions, part.motions, strict=True))
    longest = min(len(each.samples) for each in (*motions, *part.motions))
    by_channel = [_overlap_misfits(earlier.samples, later.samples, longest) for earlier, later in pairs]
    difference, size = np.sum(by_channel, axis=0)
    misfits = np.divide(difference, size, out=np.ones_like(size), where=size > 1e-12 * size[-1])
    misfits[: round(_MIN_OVERLAP / motions[0].step)] = 1
    overlap = int(misfits.argmin()) + 1
    if misfits.min() > _MAX_MISFIT:
        message = (
            f"its start does not repeat {_MIN_OVERLAP:g} s or more of the part before, so the two cannot be "
            "joined. Check the files; or, if they are separate recordings, take 'part' out of their names"
        )
        raise InputError(Problem(part.path, message))
    return [_append_motion(earlier, later, overlap) for earlier, later in pairs]


def _overlap_misfits(earlier: Floats, later: Floats, longest: int) -> Floats:
    """Return the squared difference and the sum of the squares for each overlap, with shape (2, longest).

    An overlap pairs the last samples of `earlier` with the first of `later`, and has from 1 to `longest` samples.
    Each part's mean over the overlap is removed first.
    """
    # `tail` is reversed, so that one convolution gives the sum of products for every overlap.
    tail, head, counts = earlier[: -longest - 1 : -1], later[:longest], np.arange(1, longest + 1)
    sums = np.cumsum(tail), np.cumsum(head)
    products = scipy.signal.fftconvolve(tail, head)[:longest] - sums[0] * sums[1] / counts
    squares = np.cumsum(tail**2 + head**2) - (sums[0] ** 2 + sums[1] ** 2) / counts
    return np.array([squares - 2 * products, squares])


def _append_motion(earlier: Motion, later: Motion, overlap: int) -> Motion:
    """Join two parts of a component. The later is shifted to the same mean over the overlap.

    The shift is needed because each part may have had its own mean removed.
    """
    offset = earlier.samples[-overlap:].mean() - later.samples[:overlap].mean()
    samples = np.concatenate([earlier.samples, later.samples[overlap:] + offset])
    log_entry = f"joined to {Path(later.source).name}, which overlaps it by {overlap * earlier.step:.4g} s"
    return replace(earlier.with_samples(samples, log_entry), source=f"{earlier.source}, {later.source}")
