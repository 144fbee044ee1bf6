"""What a reader of a record format gives back."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from quakesweep.arrays import Floats
from quakesweep.io.rows import FormatError as FormatError

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
COMPONENT_COUNT = 3  # of one instrument
MAX_START_LAG = 60  # s, between the starts of one recording's components

# "other" is no ground acceleration, such as a timing trace or a velocity. "unknown" may be anything.
Orientation = Literal["horizontal", "up", "down", "other", "unknown"]


class LayoutError(FormatError):
    """A file departs from the format that it was taken for.

    The message gives only the cause. A reader cannot tell a damaged file from an unknown variant of its format, so
    `detection.read_file` adds a remedy that covers both.
    """


class NoAccelerogramError(FormatError):
    """A file holds something other than accelerations, such as velocities or a spectrum."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One series of a file. What the file does not state is None."""

    label: str  # as the file has it, or else its number
    samples: Floats  # in `units`
    step: float | None  # s
    units: str | None  # as `units.factor` reads them
    orientation: Orientation = "unknown"
    azimuth: float | None = None  # degrees clockwise from north
    event: str | None = None  # the same for all stations that recorded it
    station: str | None = None
    recording: str | None = None  # the same for all components of one instrument in one event, and for no others
    corrected: bool | None = None  # whether its baseline has been corrected or filtered
    synthetic: bool = False  # its header says so
    matched: bool = False  # to a spectrum, likewise
    column: int | None = None  # of a table, counting from 1
    truncated: bool = False  # far short of its header's count, perhaps on purpose; the first warning says how far
    warnings: tuple[str, ...] = ()  # doubts for the user: each a cause, then a remedy
    reader: str = ""  # the name and version of its user-defined format, which quakesweep fills in


def to_float(word: str, line: int) -> float:
    value = float(word.lower().replace("d", "e")) if re.fullmatch(NUMBER, word) else math.nan
    if not math.isfinite(value):
        raise LayoutError(f"'{word[:30]}' is not a finite number", line)
    return value
