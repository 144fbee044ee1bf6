"""Checks of the samples against their header. A small difference gives a warning, and a large one an error."""

import re

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import COMPONENT_COUNT, FormatError, LayoutError
from quakesweep.motions.formats.fields.header import Header, HeaderNumber
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.rows import TextRow
from quakesweep.motions.formats.fields.times import is_evenly_spaced, most_uneven_index, rounded_step

_TOLERANCE = 0.01  # relative tolerance on a count, a peak or a duration
_MAX_COUNT_ERROR = 24  # samples, which fill three lines in most formats
_FIRST_ROWS = 200
_MAX_MAGNITUDE = 1e30  # in any unit; sums of larger samples may overflow

Warnings = tuple[str, ...]


def check_count(count: int, stated: HeaderNumber, may_be_truncated: bool = False) -> Warnings:
    """Return a warning if the number of samples differs slightly from the header's.

    Raise LayoutError if the difference is large. With `may_be_truncated`, far too few samples give only the warning.
    """
    if count == stated.value:
        return ()
    cause = f"the header promises {stated.value:.10g} samples, but the file has {count}"
    if abs(count - stated.value) > _count_tolerance(stated) and not (may_be_truncated and is_truncated(count, stated)):
        raise LayoutError(cause, stated.line)
    return (f"{cause} (line {stated.line}). Check that no line was lost or repeated",)


def is_truncated(count: int, stated: HeaderNumber) -> bool:
    """Return whether there are fewer samples than the header states, by more than the tolerance."""
    return stated.value - count > _count_tolerance(stated)


def _count_tolerance(count: HeaderNumber) -> float:
    """Return by how many samples a file may differ from the header's count, with only a warning."""
    return min(_TOLERANCE * count.value, _MAX_COUNT_ERROR)


def peak_warnings(samples: Floats, stated: HeaderNumber | None) -> Warnings:
    """Return a warning if the samples' peak differs from the header's, which must be in the same units.

    Some agencies remove the mean before they take the peak and others do not, so both peaks are accepted.
    """
    if not stated:
        return ()
    peak, samples = abs(stated.value), samples.clip(-_MAX_MAGNITUDE, _MAX_MAGNITUDE)
    peaks = [float(np.abs(samples - offset).max()) for offset in (0, samples.mean())]
    if any(abs(measured - peak) <= stated.precision + _TOLERANCE * peak for measured in peaks):
        return ()
    cause = f"the header gives a peak of {peak:.4g} (line {stated.line}), but the samples reach {peaks[0]:.4g}"
    return (f"{cause}. Check their units, and whether the file was scaled or edited",)


def duration_warnings(samples: Floats, step: float, stated: HeaderNumber | None) -> Warnings:
    """Return a warning if the duration of the samples, in s, differs from the header's."""
    actual = len(samples) * step
    if not stated or abs(actual - stated.value) <= stated.precision + step + _TOLERANCE * actual:
        return ()
    cause = f"the header gives a duration of {stated.value:g} s (line {stated.line}), but the samples last {actual:g} s"
    return (f"{cause}. Check the time step",)


def uniform_step(times: Floats, rows: list[TextRow], per_row: float) -> float:
    """Return the time step, or raise FormatError if the times are not evenly spaced.

    `rows` are the lines that hold the times, with `per_row` time values in each. They only locate the error.
    """
    times = times.clip(-_MAX_MAGNITUDE, _MAX_MAGNITUDE)
    if not is_evenly_spaced(times):
        message = "the times are not evenly spaced. Use the corrected record, or resample this one"
        raise FormatError(message, rows[int(most_uneven_index(times) / per_row)].line)
    return rounded_step(times)


def read_time_value_pairs(rows: list[TextRow], count: HeaderNumber) -> tuple[Floats, float]:
    """Return the samples and the time step of a series in which times and samples alternate."""
    if not rows:
        raise LayoutError("the header is followed by no samples", count.line)
    layout = FixedWidth.infer(rows)
    # Check the first rows now, so that uneven times are reported even if a later line has another error.
    uniform_step(layout.parse(rows[:_FIRST_ROWS])[::2], rows, layout.per_row / 2)
    pairs = layout.parse(rows)
    if len(pairs) % 2:
        raise LayoutError("the last time has no sample", rows[-1].line)
    return pairs[1::2], uniform_step(pairs[::2], rows, layout.per_row / 2)


def unmet_channel_count(header: Header, numbers: list[str | None], may_be_single: bool = True) -> HeaderNumber | None:
    """Return the number of channels that the header promises if some seem to be missing, or else None.

    California's headers state it like '(3 Chns of 3 at Sta)'. `numbers` are the channel numbers that the file has.
    Nothing counts as missing in these cases:

    - The file has one channel and `may_be_single` is true, because CESMD issues one file per channel.
    - Its channels are not 1, 2, 3... in order, so they were selected on purpose.
    - It has three out of four, because the fourth is a timing trace.
    """
    stated = header.number(r"\(\s*(\d+)\s*Chns of")
    are_the_first = all(number in (str(position), "0") for position, number in enumerate(numbers, 1))
    if stated and are_the_first and int(may_be_single) < len(numbers) < stated.value:
        return None if (len(numbers), stated.value) == (3, 4) else stated
    return None


def missing_channels_message(count: int, promised: HeaderNumber) -> str:
    return f"the header promises {promised.value:g} channels, but the file has {count}"


def component_count_warnings(components: int) -> Warnings:
    """Return a warning if components are missing, for a format that holds three but does not state their number."""
    message = f"it has {components} of the usual three components. Check that the file is complete"
    return (message,) if components < COMPONENT_COUNT else ()


def are_whole_numbers(samples: Floats) -> bool:
    """Return whether all the samples are integers, and not all are zero."""
    return bool(samples.any() and (samples == np.round(samples)).all())


def raw_count_warnings(samples: Floats) -> Warnings:
    """Return a warning if the samples are integers, since they may be the digitiser's raw counts."""
    message = "its samples are whole numbers, so they may be counts. Check that the instrument's gain was removed"
    return (message,) if are_whole_numbers(samples) else ()


def seismometer_warnings(code: str | None) -> Warnings:
    """Return a warning if a SEED channel code, such as BHZ, belongs to a seismometer."""
    message = f"channel {code} is from a seismometer, which records velocity. Check that its samples are accelerations"
    return (message,) if re.fullmatch(r"[A-Z]H[A-Z\d]", code or "") else ()
