"""Samples held against what their header says. A small difference gives cautions, and a large one an error."""

import re

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import COMPONENTS, FormatError, LayoutError
from quakesweep.motions.formats.fields.header import Figure, Header
from quakesweep.motions.formats.fields.numbers import Layout
from quakesweep.motions.formats.fields.rows import Row
from quakesweep.motions.formats.fields.times import is_even, printed_step, worst_place

_SLACK = 0.01  # of a count, a peak or a duration
_MAX_MISCOUNTED = 24  # samples: three lines of most formats
_FIRST_ROWS = 200
_ABSURD = 1e30  # in any unit; sums of larger samples may overflow

Cautions = tuple[str, ...]


def miscount(found: int, stated: Figure, may_be_trimmed: bool = False) -> Cautions:
    if found == stated.value:
        return ()
    cause = f"the header promises {stated.value:.10g} samples, but the file has {found}"
    if abs(found - stated.value) > _allowance(stated) and not (may_be_trimmed and is_trimmed(found, stated)):
        raise LayoutError(cause, stated.line)
    return (f"{cause} (line {stated.line}). Check that no line was lost or repeated",)


def is_trimmed(found: int, stated: Figure) -> bool:
    return stated.value - found > _allowance(stated)


def _allowance(count: Figure) -> float:
    return min(_SLACK * count.value, _MAX_MISCOUNTED)


def wrong_peak(samples: Floats, stated: Figure | None) -> Cautions:
    """Agencies take the peak with the mean or without it."""
    if not stated:
        return ()
    peak, samples = abs(stated.value), samples.clip(-_ABSURD, _ABSURD)
    found = [float(np.abs(samples - offset).max()) for offset in (0, samples.mean())]
    if any(abs(each - peak) <= stated.rounding + _SLACK * peak for each in found):
        return ()
    cause = f"the header gives a peak of {peak:.4g} (line {stated.line}), but the samples reach {found[0]:.4g}"
    return (f"{cause}. Check their units, and whether the file was scaled or edited",)


def wrong_duration(samples: Floats, step: float, stated: Figure | None) -> Cautions:
    found = len(samples) * step
    if not stated or abs(found - stated.value) <= stated.rounding + step + _SLACK * found:
        return ()
    cause = f"the header gives a duration of {stated.value:g} s (line {stated.line}), but the samples last {found:g} s"
    return (f"{cause}. Check the time step",)


def even_step(times: Floats, rows: list[Row], per_row: float) -> float:
    """`rows` hold the times, `per_row` to each."""
    times = times.clip(-_ABSURD, _ABSURD)
    if not is_even(times):
        message = "the times do not go by even steps. Use the corrected record, or resample this one"
        raise FormatError(message, rows[int(worst_place(times) / per_row)].line)
    return printed_step(times)


def timed_samples(rows: list[Row], count: Figure) -> tuple[Floats, float]:
    """The samples and the step of a series in which times and samples alternate."""
    if not rows:
        raise LayoutError("the header is followed by no samples", count.line)
    layout = Layout.shown(rows)
    # Uneven times are the reason to give, even if a later line has another fault.
    even_step(layout.cut(rows[:_FIRST_ROWS])[::2], rows, layout.per_row / 2)
    pairs = layout.cut(rows)
    if len(pairs) % 2:
        raise LayoutError("the last time has no sample", rows[-1].line)
    return pairs[1::2], even_step(pairs[::2], rows, layout.per_row / 2)


def channels_promised(header: Header, numbers: list[str | None], may_be_single: bool = True) -> Figure | None:
    """The count in a Californian header, like '(3 Chns of 3 at Sta)', if the file seems to end before it is reached.

    CESMD issues a file for each channel, so one alone is complete. Channels that are not the first few were picked on
    purpose. So were three of four: the fourth is a timing trace.
    """
    stated = header.figure(r"\(\s*(\d+)\s*Chns of")
    are_the_first = all(number in (str(place), "0") for place, number in enumerate(numbers, 1))
    if (
        stated
        and are_the_first
        and int(may_be_single) < len(numbers) < stated.value
        and (len(numbers), stated.value) != (3, 4)
    ):
        return stated
    return None


def missing_channels(found: int, promised: Figure) -> str:
    return f"the header promises {promised.value:g} channels, but the file has {found}"


def fewer_than_three(components: int) -> Cautions:
    """Warn of missing components, in a format that holds three but does not count them."""
    message = f"it has {components} of the usual three components. Check that the file is whole"
    return (message,) if components < COMPONENTS else ()


def are_whole_numbers(samples: Floats) -> bool:
    return bool(samples.any() and (samples == np.round(samples)).all())


def may_be_counts(samples: Floats) -> Cautions:
    message = "its samples are whole numbers, so they may be counts. Check that the instrument's gain was removed"
    return (message,) if are_whole_numbers(samples) else ()


def may_be_velocities(code: str | None) -> Cautions:
    """Warn of a SEED channel code whose instrument is a seismometer, such as BHZ."""
    message = f"channel {code} is a seismometer's, which records velocity. Check that its samples are accelerations"
    return (message,) if re.fullmatch(r"[A-Z]H[A-Z\d]", code or "") else ()
