"""Samples held against what their header says. A small difference gives cautions, and a large one an error."""

import re

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import COMPONENT_COUNT, FormatError, LayoutError
from quakesweep.motions.formats.fields.header import Header, HeaderNumber
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.rows import TextRow
from quakesweep.motions.formats.fields.times import is_evenly_spaced, most_uneven_index, rounded_step

_TOLERANCE = 0.01  # of a count, a peak or a duration
_MAX_COUNT_ERROR = 24  # samples: three lines of most formats
_FIRST_ROWS = 200
_MAX_MAGNITUDE = 1e30  # in any unit; sums of larger samples may overflow

Warnings = tuple[str, ...]


def check_count(found: int, stated: HeaderNumber, may_be_truncated: bool = False) -> Warnings:
    if found == stated.value:
        return ()
    cause = f"the header promises {stated.value:.10g} samples, but the file has {found}"
    if abs(found - stated.value) > _count_tolerance(stated) and not (may_be_truncated and is_truncated(found, stated)):
        raise LayoutError(cause, stated.line)
    return (f"{cause} (line {stated.line}). Check that no line was lost or repeated",)


def is_truncated(found: int, stated: HeaderNumber) -> bool:
    return stated.value - found > _count_tolerance(stated)


def _count_tolerance(count: HeaderNumber) -> float:
    return min(_TOLERANCE * count.value, _MAX_COUNT_ERROR)


def peak_warnings(samples: Floats, stated: HeaderNumber | None) -> Warnings:
    """Agencies take the peak with the mean or without it."""
    if not stated:
        return ()
    peak, samples = abs(stated.value), samples.clip(-_MAX_MAGNITUDE, _MAX_MAGNITUDE)
    found = [float(np.abs(samples - offset).max()) for offset in (0, samples.mean())]
    if any(abs(each - peak) <= stated.precision + _TOLERANCE * peak for each in found):
        return ()
    cause = f"the header gives a peak of {peak:.4g} (line {stated.line}), but the samples reach {found[0]:.4g}"
    return (f"{cause}. Check their units, and whether the file was scaled or edited",)


def duration_warnings(samples: Floats, step: float, stated: HeaderNumber | None) -> Warnings:
    found = len(samples) * step
    if not stated or abs(found - stated.value) <= stated.precision + step + _TOLERANCE * found:
        return ()
    cause = f"the header gives a duration of {stated.value:g} s (line {stated.line}), but the samples last {found:g} s"
    return (f"{cause}. Check the time step",)


def uniform_step(times: Floats, rows: list[TextRow], per_row: float) -> float:
    """`rows` hold the times, `per_row` to each."""
    times = times.clip(-_MAX_MAGNITUDE, _MAX_MAGNITUDE)
    if not is_evenly_spaced(times):
        message = "the times do not go by even steps. Use the corrected record, or resample this one"
        raise FormatError(message, rows[int(most_uneven_index(times) / per_row)].line)
    return rounded_step(times)


def read_time_value_pairs(rows: list[TextRow], count: HeaderNumber) -> tuple[Floats, float]:
    """The samples and the step of a series in which times and samples alternate."""
    if not rows:
        raise LayoutError("the header is followed by no samples", count.line)
    layout = FixedWidth.infer(rows)
    # Uneven times are the reason to give, even if a later line has another fault.
    uniform_step(layout.parse(rows[:_FIRST_ROWS])[::2], rows, layout.per_row / 2)
    pairs = layout.parse(rows)
    if len(pairs) % 2:
        raise LayoutError("the last time has no sample", rows[-1].line)
    return pairs[1::2], uniform_step(pairs[::2], rows, layout.per_row / 2)


def unmet_channel_count(header: Header, numbers: list[str | None], may_be_single: bool = True) -> HeaderNumber | None:
    """The count in a Californian header, like '(3 Chns of 3 at Sta)', if the file seems to end before it is reached.

    CESMD issues a file for each channel, so one alone is complete. Channels that are not the first few were picked on
    purpose. So were three of four: the fourth is a timing trace.
    """
    stated = header.number(r"\(\s*(\d+)\s*Chns of")
    are_the_first = all(number in (str(place), "0") for place, number in enumerate(numbers, 1))
    if (
        stated
        and are_the_first
        and int(may_be_single) < len(numbers) < stated.value
        and (len(numbers), stated.value) != (3, 4)
    ):
        return stated
    return None


def missing_channels_message(found: int, promised: HeaderNumber) -> str:
    return f"the header promises {promised.value:g} channels, but the file has {found}"


def component_count_warnings(components: int) -> Warnings:
    """Warn of missing components, in a format that holds three but does not count them."""
    message = f"it has {components} of the usual three components. Check that the file is whole"
    return (message,) if components < COMPONENT_COUNT else ()


def are_whole_numbers(samples: Floats) -> bool:
    return bool(samples.any() and (samples == np.round(samples)).all())


def raw_count_warnings(samples: Floats) -> Warnings:
    message = "its samples are whole numbers, so they may be counts. Check that the instrument's gain was removed"
    return (message,) if are_whole_numbers(samples) else ()


def seismometer_warnings(code: str | None) -> Warnings:
    """Warn of a SEED channel code whose instrument is a seismometer, such as BHZ."""
    message = f"channel {code} is a seismometer's, which records velocity. Check that its samples are accelerations"
    return (message,) if re.fullmatch(r"[A-Z]H[A-Z\d]", code or "") else ()
