"""Calculation sheets as text."""

from collections.abc import Iterator

from quakesweep import units
from quakesweep.sizing.sheet import Sheet, SheetLine


def sheet_lines(name: str, sheet: Sheet) -> Iterator[str]:
    """Yield the lines of a calculation sheet: each formula with its result and inputs, then a summary of the checks."""
    yield from (f"{name}: {sheet.title}", "")
    for line in sheet.lines.values():
        yield line.name + (f"  [{line.source}]" if line.source else "")
        yield f"    {line.formula} = {_format_quantity(*line.result)}{_check_text(line)}"
        if line.inputs:
            inputs = (f"{symbol} = {_format_quantity(*value)}" for symbol, value in line.inputs.items())
            yield "    with " + ", ".join(inputs)
    checks = sum(line.passes is not None for line in sheet.lines.values())
    yield from ("", *sheet.notes)
    if sheet.failures:
        yield f"FAILS {len(sheet.failures)} of {checks} checks: {', '.join(sheet.failures)}."
    elif checks:
        yield f"Passes all {checks} checks."


def _check_text(line: SheetLine) -> str:
    """Return the limits of a line and whether it passes them, or "" if it has none."""
    ends = {"at least": line.at_least, "at most": line.at_most}
    unit = line.result[1]
    limits = " and ".join(f"{side} {_format_quantity(end, unit)}" for side, end in ends.items() if end is not None)
    return f"    {limits}: {'passes' if line.passes else 'FAILS'}" if limits else ""


def _format_quantity(value: float, unit: str) -> str:
    """Convert a value from SI units to `unit`, and format it."""
    size = value / units.si_factor(unit)
    return (f"{size:.0f}" if 1e4 <= abs(size) < 1e8 else f"{size:.4g}") + ("" if unit == "1" else f" {unit}")
