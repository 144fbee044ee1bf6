"""Reading of a table of components under a line that names them, with or without a column of times."""

import math
import re

from quakesweep.motions.formats.base import Channel, FormatError, LayoutError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import HeaderNumber
from quakesweep.motions.formats.fields.numbers import parse_table
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow


def read_components(
    headings: TextRow, rows: list[TextRow], step: float, count: HeaderNumber, may_be_truncated: bool = False
) -> list[Channel]:
    """Return a channel for each column that `headings` names, apart from the time. The caller adds the units.

    `step` (in s) and `count` come from the header, and the table is checked against them. With
    `may_be_truncated`, far too few rows give a warning instead of an error.
    """
    labels = re.sub(r"\([^()]*\)|;", " ", headings.text[:200]).split()
    # T is the time, unless it is the transverse one of three components.
    has_time = bool(re.match(r"(T|TIME|TIEMPO) ", " ".join(labels), re.I)) and not (len(labels) == 3 and "L" in labels)
    names = labels[1:] if has_time else labels
    if not names or any(parse_orientation(name).orientation == "unknown" for name in names):
        raise LayoutError("this line should name the columns, like 'EW NS UD'", headings.line)
    table = parse_table(rows, len(labels))
    if has_time and not math.isclose(measured := checks.uniform_step(table[:, 0], rows, 1), step, rel_tol=1e-3):
        message = f"the time column has a step of {measured:g} s, but the header gives {step:g} s. Correct one of them"
        raise FormatError(message, rows[0].line)
    warnings = checks.check_count(len(table), count, may_be_truncated)
    truncated = checks.is_truncated(len(table), count)
    return [
        Channel(name, samples, step, None, *parse_orientation(name), truncated=truncated, warnings=warnings)
        for name, samples in zip(names, table.T[int(has_time) :], strict=True)
    ]
