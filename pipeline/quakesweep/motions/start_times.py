"""Grouping of the components of one recording whose files start at different times.

A header that names no earthquake identifies its recording by the instrument and the time of the first sample. Data
centres cut each channel at a different time, so the components of one recording may get different names.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime

from quakesweep.errors import Problem, warn
from quakesweep.motions.component_names import assign_recordings
from quakesweep.motions.formats.base import MAX_START_LAG
from quakesweep.motions.split_files import LoadedFile

_INSTRUMENT_AND_TIME = re.compile(r"(.+) (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)[.\dZ]*")


def group_by_start_time(files: Sequence[LoadedFile]) -> list[LoadedFile]:
    """Make one recording of an instrument's different channels that start within a minute of each other."""
    recordings: dict[LoadedFile, str] = {}
    for group in _simultaneous_groups(files):
        first, *others = group
        motions = [each.motions[0] for each in group]
        if len({each.recording for each in motions}) > 1 and len({each.channel for each in motions}) == len(group):
            names = ", ".join(each.path.name for each in others)
            cause = f"it is taken as one recording with {names}, but they do not start at the same time"
            warn(Problem(first.path, f"{cause}. If they are applied together, trim them to a common start"))
            recordings |= dict.fromkeys(group, motions[0].recording)
    return assign_recordings(files, recordings)


def _simultaneous_groups(files: Sequence[LoadedFile]) -> Iterator[list[LoadedFile]]:
    """Yield groups of one-component files from the same instrument that start within `MAX_START_LAG` of the first."""
    starts: dict[str, dict[LoadedFile, datetime]] = defaultdict(dict)
    for file in files:
        match = _INSTRUMENT_AND_TIME.fullmatch(file.motions[0].recording)
        if match and len(file.motions) == 1 and not file.file.recording:
            with suppress(ValueError):  # a clock that was not set may give an impossible date
                starts[match[1]][file] = datetime.fromisoformat(match[2])
    for times in starts.values():
        while times:
            earliest = min(times.values())
            group = [file for file, time in times.items() if (time - earliest).total_seconds() <= MAX_START_LAG]
            yield group
            times = {file: time for file, time in times.items() if file not in group}
