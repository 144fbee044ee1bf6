"""An entry of `motions.files`: a record file and the keys that the user gives for it."""

import math
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io import archives
from quakesweep.io.paths import find_file, require_file
from quakesweep.io.schema import EditorHint, FilePath, Number, PositiveInt, Schema, Time, in_unit
from quakesweep.motions import formats
from quakesweep.motions.formats.archive import distinct_names, read_archive_records, warn_of_sensor_arrays
from quakesweep.motions.formats.base import COMPONENT_COUNT, Channel
from quakesweep.motions.motion import Direction, Motion

_PGA_RANGE = (0.001, 5.0)  # g; the strongest recordings reach about 4 g
_TIME_STEP_RANGE = (1e-5, 0.1)  # s
_MIN_SAMPLES = 2


def _check_acceleration_unit(unit: str) -> str:
    units.conversion_factor(unit, "m/s2")
    return unit


AccelerationUnit = Annotated[str, AfterValidator(_check_acceleration_unit), EditorHint("unit", "cm/s2", False)]
Degrees = Annotated[float, in_unit("deg")]


class RecordFile(Schema):
    """A record file, with keys that select its channels and supply what the file does not state."""

    shorthand_key = "path"

    path: FilePath
    units: AccelerationUnit | None = None
    dt: Time | None = None
    column: PositiveInt | None = None
    channel: str | None = None  # its label, or its position in the file, like '#4'
    name: str | None = None
    recording: str | None = None
    event: str | None = None
    direction: Direction | None = None
    azimuth: Degrees | None = None
    part: PositiveInt | None = None
    matched: bool = False  # whether the file is already spectrally matched
    factor: Annotated[Number, Field(gt=0, le=100)] | None = None  # applied by the suite, before its steps

    @model_validator(mode="after")
    def _check_selection(self) -> Self:
        self.forbid_both("column", "channel")
        if self.part and not self.recording:
            raise FieldError("it needs 'recording' beside it, the same for all the parts. Add that", "part")
        return self

    def expand_archive(self, folder: Path) -> list[Self]:
        """Return an entry with these keys for each record under a path that leads to a zip archive or into one.

        Any other path gives this entry alone.
        """
        path = find_file(folder, self.path)
        if not archives.is_archive_path(path):
            return [self]
        records = read_archive_records(path)
        names = distinct_names(list(records))
        if len(records) > 1:
            warn_of_sensor_arrays(path, records)
        for key in "direction", "azimuth", "part":
            if len(names) > 1 and getattr(self, key) is not None:
                message = f"{self.path} holds {len(names)} records. List each by its own path, like {next(iter(names))}"
                raise FieldError(message, key)
        entries = []
        for member, name in names.items():
            relative = member.relative_to(folder) if member.is_relative_to(folder) else member
            default_name = name if name != member.stem else None
            entry_name = f"{self.name}_{name}" if self.name and len(names) > 1 else self.name or default_name
            entries.append(self.model_copy(update={"path": relative.as_posix(), "name": entry_name}))
        return entries

    def read_channels(self, folder: Path) -> tuple[Path, list[Channel]]:
        """Return the file's path and all its channels."""
        path = find_file(folder, self.path)
        if not archives.is_inside_archive(path):
            require_file(path, "path")
        return path, formats.read(path)[1]

    def load(self, folder: Path) -> list[Motion]:
        """Return the components of ground motion in the file, or only the one that `column` or `channel` selects."""
        path, channels = self.read_channels(folder)
        chosen = self._select_channels(channels, path)
        for key in "direction", "azimuth":
            if len(chosen) > 1 and getattr(self, key) is not None:
                choices = _list_channels(channels)
                raise FieldError(f"{self.path} has several channels. Choose one of {choices} with 'channel'", key)
        stem, motions = self.name or unicodedata.normalize("NFC", path.stem), []
        for channel in chosen:
            # The channel's label is added to the name, unless the name already identifies one component.
            alone = len(chosen) == 1 and bool(self.name or self.column or len(acceleration_channels(channels)) == 1)
            motions.append(self.to_motion(channel, stem if alone else f"{stem}_{channel.label}", path))
            if not np.ptp(motions[-1].samples):
                message = f"channel {channel.label} holds no motion, so it cannot be scaled. Choose other channels"
                raise InputError(Problem(path, message))
        return motions

    def to_motion(self, channel: Channel, name: str, path: Path) -> Motion:
        """Convert a channel to m/s2, positive upwards if vertical, and check it against this entry's keys."""
        # With any of these keys, the file is taken as a plain table, whose header need not give the right count.
        if channel.truncated and not (self.column or self.channel or self.dt):
            message = f"{channel.warnings[0]}. If it was trimmed on purpose, correct the header, or give 'dt'"
            raise InputError(Problem(path, message))
        sign = -1 if channel.orientation == "down" else 1
        vertical = channel.orientation in ("up", "down")
        if vertical and self.direction not in (None, "z"):
            raise self._conflict("says that it is vertical", "direction")
        if channel.orientation == "horizontal" and self.direction == "z":
            raise self._conflict("says that it is horizontal", "direction")
        if self.azimuth is not None and channel.azimuth is not None and round(self.azimuth - channel.azimuth) % 360:
            raise self._conflict(f"points to {channel.azimuth:g} degrees", "azimuth")
        motion = Motion(
            name=name,
            samples=sign * self._si_factor(channel) * channel.samples,
            step=self._time_step(channel),
            recording=self.recording or channel.recording or self.path,
            source=self.path,
            direction="z" if vertical else self.direction,
            channel=channel.label,
            azimuth=channel.azimuth if self.azimuth is None else self.azimuth,
            event=self.event or channel.event,
            synthetic=channel.synthetic,
            matched=self.matched or channel.matched,
            reader=channel.reader,
        )
        _check_motion(path, motion, channel)
        return motion

    def _conflict(self, statement: str, key: str) -> FieldError:
        """Return the error for a key that contradicts what the file states."""
        return FieldError(f"{self.path} {statement}. Remove this key, or correct the file", key)

    def _select_channels(self, channels: list[Channel], path: Path) -> list[Channel]:
        """Return the channel that the keys select, or else all the accelerations if they are clearly one recording."""
        if self.column or self.channel:
            key = "column" if self.column else "channel"
            chosen = self._channel_by_column(channels) if self.column else self._channel_by_label(channels)
            if chosen.orientation == "other":
                raise FieldError(f"'{chosen.label}' of {self.path} is not a ground acceleration. Choose another", key)
            if not self.direction and self.azimuth is None and _may_be_the_vertical(chosen, channels):
                cause = f"column {chosen.column} is taken as horizontal, but one of three columns is often the vertical"
                warn(Problem(path, f"{cause}. Check the file's source, and confirm it with 'direction'"))
            return [chosen]
        motions = acceleration_channels(channels)
        if not motions:
            raise FieldError(f"{self.path} holds no ground acceleration. Use the acceleration file", "path")
        is_ambiguous = len(motions) > 1 and any(channel.orientation == "unknown" for channel in motions)
        if is_ambiguous and motions[0].column:
            raise FieldError(
                f"{self.path} has {channels[-1].column} columns, and does not say what they hold. "
                "Give the number of the one that you want with 'column'. Any of them may be the vertical, "
                "so check the file's source"
            )
        if is_ambiguous or len(motions) > COMPONENT_COUNT:
            raise FieldError(
                f"{self.path} does not say which channels are one instrument's horizontals and vertical. "
                "List the file once for each that you want, with 'channel' and 'direction'. "
                f"It has {_list_channels(channels)}"
            )
        return motions

    def _channel_by_column(self, channels: list[Channel]) -> Channel:
        """Return the channel in the table's column that the `column` key gives, counting from 1."""
        columns = {channel.column: channel for channel in channels if channel.column}
        if not columns:
            raise FieldError(f"{self.path} is not a table. Remove this key, or use 'channel'", "column")
        if self.column not in columns:
            listed = ", ".join(f"{number}{_channel_note(channel)}" for number, channel in columns.items())
            message = f"{self.path} has no accelerations in column {self.column}. Choose among {listed}"
            raise FieldError(message, "column")
        return columns[self.column]

    def _channel_by_label(self, channels: list[Channel]) -> Channel:
        """Return the one channel that the `channel` key names, by its label or by a position like '#4'."""
        assert self.channel
        labelled = [channel for channel in channels if channel.label.casefold() == self.channel.casefold()]
        numbered = [channel for number, channel in enumerate(channels, 1) if f"#{number}" == self.channel]
        # A table's series can also be selected by a number without '#'.
        if not labelled and not numbered and channels[0].column:
            numbered = [channel for number, channel in enumerate(channels, 1) if str(number) == self.channel]
        if len(labelled or numbered) != 1:
            message = f"{self.path} has no single '{self.channel}'. Choose among {_list_channels(channels)}"
            raise FieldError(message, "channel")
        return (labelled or numbered)[0]

    def _si_factor(self, channel: Channel) -> float:
        """Return the factor that converts the samples to m/s2, from the `units` key or from the file."""
        factors = [units.conversion_factor(unit, "m/s2") for unit in (self.units, channel.units) if unit]
        if not factors:
            raise FieldError(f"{self.path} does not state its units. Give them, like 'units: g' or 'units: cm/s2'")
        if not math.isclose(factors[0], factors[-1]):
            raise self._conflict(f"says that it is in {channel.units}", "units")
        return factors[0]

    def _time_step(self, channel: Channel) -> float:
        """Return the time step in s, from the `dt` key or from the file."""
        steps = [step for step in (self.dt, channel.dt) if step is not None]
        if not steps:
            raise FieldError(f"{self.path} does not state its time step. Give it, like 'dt: 0.01 s'")
        if not math.isclose(steps[0], steps[-1], rel_tol=1e-3):
            raise self._conflict(f"has a step of {channel.dt:g} s", "dt")
        return steps[0]


def acceleration_channels(channels: Sequence[Channel]) -> list[Channel]:
    return [channel for channel in channels if channel.orientation != "other"]


def _list_channels(channels: Sequence[Channel]) -> str:
    """List the channels for a message. A repeated label cannot select a channel, so its position is given too."""
    labels = [each.label for each in channels]
    return ", ".join(
        (f"'{each.label}'" if labels.count(each.label) == 1 else f"'#{number}' ({each.label})") + _channel_note(each)
        for number, each in enumerate(channels, 1)
    )


def _channel_note(channel: Channel) -> str:
    """Return a note for a list of choices if the channel is not a horizontal acceleration, or may not be one."""
    notes = {"up": "vertical", "down": "vertical", "other": "not an acceleration", "unknown": "direction unknown"}
    return f" ({notes[channel.orientation]})" if channel.orientation in notes else ""


def _may_be_the_vertical(channel: Channel, channels: Sequence[Channel]) -> bool:
    """Return whether a column of unknown direction is one of three, none of which is marked as vertical."""
    orientations = [each.orientation for each in acceleration_channels(channels)]
    is_a_triple = len(orientations) == COMPONENT_COUNT and "up" not in orientations and "down" not in orientations
    return is_a_triple and channel.orientation == "unknown" and bool(channel.column)


def _check_motion(path: Path, motion: Motion, channel: Channel) -> None:
    """Raise InputError if the time step or the samples are not usable, and issue the channel's warnings."""
    if not _TIME_STEP_RANGE[0] <= motion.step <= _TIME_STEP_RANGE[1]:
        raise InputError(Problem(path, f"a time step of {motion.step:g} s is implausible. Give the times in seconds"))
    if len(motion.samples) < _MIN_SAMPLES or not np.isfinite(motion.samples).all():
        message = f"channel {channel.label} has too few samples, or some that are not finite. Check the file"
        raise InputError(Problem(path, message))
    for message in channel.warnings:
        warn(Problem(path, message))
    if channel.orientation != "other":
        check_peak(path, f"channel {channel.label}", motion.samples)


def check_peak(path: Path, what: str, samples: Floats) -> None:
    """Warn if the peak of an acceleration history, in m/s2, suggests a wrong unit. `what` names it in the warning."""
    if (peak := np.abs(samples).max() / units.GRAVITY) and not _PGA_RANGE[0] < peak < _PGA_RANGE[1]:
        warn(Problem(path, f"the peak of {what}, {peak:.3g} g, is implausible. Check its units"))
