"""The `Channel` that every reader of a record format returns, and the errors that a reader raises."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from quakesweep.arrays import Floats
from quakesweep.io.rows import FormatError as FormatError

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
COMPONENT_COUNT = 3  # components of one instrument
MAX_START_LAG = 60  # s; the longest delay between the starts of one recording's components

# "other" is not a ground acceleration: a timing trace or a velocity, for example. "unknown" may be anything.
Orientation = Literal["horizontal", "up", "down", "other", "unknown"]


class LayoutError(FormatError):
    """An error for a file that does not follow the layout of its detected format.

    The message gives only the cause. A reader cannot tell a damaged file from an unknown variant of its format, so
    `detection.read_file` adds a remedy that covers both.
    """


class NoAccelerogramError(FormatError):
    """An error for a file that holds something other than accelerations, such as velocities or a spectrum."""


@dataclass(frozen=True, eq=False)
class Channel:
    """One time series of a record file, with what the file states about it.

    The `read` method of a `RecordFormat` returns one for each series. Use None for what the file does not state.

    Attributes:
        label: The channel's name in the file, such as "EW", or else its number. A study's `channel` key selects by it.
        samples: The values in `units`, with shape (n,). A `RecordFormat` may give a list, which becomes an array.
        dt: The time between samples, in s. If it is None, the study must give `dt`.
        units: The unit of the samples, such as "g", "m/s2" or "cm/s2". If it is None, the study must give `units`.
        orientation: "horizontal", "up", "down", "other" or "unknown" (the default). "up" and "down" give the positive
            direction of a vertical channel; quakesweep reverses the sign of a "down" one. "other" is not a ground
            acceleration, and is left out of a suite. "unknown" is taken as horizontal unless the study or the file's
            name says otherwise. If a file has several acceleration channels and one is "unknown", the study must
            select among them.
        azimuth: The positive direction of a horizontal channel, in degrees clockwise from north. Default: None.
        event: A name for the earthquake, the same at all the stations that recorded it. Default: None.
        station: The name or code of the station. Default: None.
        recording: A name that all the components of one instrument in one earthquake share, and no others do.
            Default: None.
        corrected: Whether the record has been baseline-corrected or filtered. Default: None.
        synthetic: Whether the header says that the motion is artificial. Default: False.
        matched: Whether the header says that the motion is spectrally matched. Default: False.
        column: The channel's column if the file is a table, counting from 1. A study's `column` key selects by it.
            Default: None.
        truncated: Whether there are far fewer samples than the header states, perhaps on purpose. The first of
            `warnings` must then say how many there are. Such a channel is an error unless the study gives `dt`,
            `column` or `channel`. Default: False.
        warnings: Messages for the user, each with a cause and then a remedy. Default: none.
        reader: The name and version of the user-defined format. Leave it empty (the default): quakesweep fills it in.

    Examples:
        >>> import numpy as np
        >>> from quakesweep.extensions import Channel
        >>> samples = np.array([0.0, 12.5, -8.0])
        >>> east = Channel("EW", samples, dt=0.005, units="cm/s2", orientation="horizontal", azimuth=90.0)
        >>> east.dt, east.azimuth, east.event
        (0.005, 90.0, None)
    """

    label: str
    samples: Floats
    dt: float | None
    units: str | None
    orientation: Orientation = "unknown"
    azimuth: float | None = None
    event: str | None = None
    station: str | None = None
    recording: str | None = None
    corrected: bool | None = None
    synthetic: bool = False
    matched: bool = False
    column: int | None = None
    truncated: bool = False
    warnings: tuple[str, ...] = ()
    reader: str = ""


def to_float(token: str, line: int) -> float:
    """Convert a token, which may have Fortran's D exponent. Raise LayoutError if it is not a finite number."""
    value = float(token.lower().replace("d", "e")) if re.fullmatch(NUMBER, token) else math.nan
    if not math.isfinite(value):
        raise LayoutError(f"'{token[:30]}' is not a finite number", line)
    return value
