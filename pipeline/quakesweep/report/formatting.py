"""Formatting of numbers for the report. A quantity with no estimate is written as its bounds, never as a number."""

import math
from collections.abc import Callable

from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays

Formatter = Callable[[float], str]


def number(value: float) -> str:
    """Format a value with three significant digits, or as a whole number from 100 upwards."""
    if not math.isfinite(value):
        return "-"
    return f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}") if abs(value) >= 99.95 else f"{value:#.3g}"


def three_digits(value: float) -> str:
    """Round a value to three significant digits, which is enough for an estimate of money, and format it."""
    return number(float(f"{value:.3g}")) if value else "0"


def two_digits(value: float) -> str:
    """Round a value to two significant digits, and format it without trailing zeros."""
    return f"{float(f'{value:.2g}'):g}"


def ratio(value: float) -> str:
    """Format a ratio with two decimals, or with three if it is small or would otherwise round to 1."""
    if not abs(value) < 9.995:  # It rounds to 10 or more, or is NaN.
        return number(value)
    return f"{value:.3f}" if 0 < abs(value - 1) < 0.005 or 0 < abs(value) < 0.1 else f"{value:.2f}"


def rate(value: float) -> str:
    """Format an annual rate in scientific notation, like "2.1e-4". A value that is not finite is "-"."""
    return f"{value:.1e}".replace("e-0", "e-") if math.isfinite(value) else "-"


def percent(share: float) -> str:
    """Format a fraction as a percentage, without rounding it to 0 % or 100 %."""
    if not math.isfinite(share):
        return "-"
    size = 100 * share
    if 99.5 <= size < 100:
        return ">99 %"
    if 0 < size < 0.001:
        return "<0.001 %"
    return f"{size:.0f} %" if size >= 9.95 or not size else f"{size:#.2g} %"


def estimate(group: Arrays, name: str, index: int | tuple[int, ...], style: Formatter, unit: str = "") -> str:
    """Format `group[name][index]` with its confidence interval, or as its bounds if it has no estimate."""
    value, lower, upper = (float(group[name + end][index]) for end in ("", "_lower", "_upper"))
    unit = "" if unit in ("", "1") else f" {unit}"
    if math.isfinite(value):
        return f"{style(value)}{unit} ({_format_interval(lower, upper, style)})"
    if math.isfinite(lower) and lower:
        if math.isfinite(upper):
            return _("between {lower} and {upper}", lower=style(lower), upper=style(upper) + unit)
        return _("above {lower}", lower=style(lower) + unit)
    return _("below {upper}", upper=style(upper) + unit) if math.isfinite(upper) else _("unknown")


def _format_interval(lower: float, upper: float, style: Formatter) -> str:
    ends = [style(end) if math.isfinite(end) else "?" for end in (lower, upper)]
    return _("no interval") if ends == ["?", "?"] else _("{lower} to {upper}", lower=ends[0], upper=ends[1])
