"""The base class of a reader for a user's own record format."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quakesweep import units
from quakesweep.motions.formats.base import Channel, FormatError
from quakesweep.registry import Extension


class RecordFormat(Extension, ABC):
    """Base class for a reader of your own record format.

    A subclass sets `name` and `version`, and defines `recognises` and `read`. Every record file is offered to these
    readers before the built-in ones, so `recognises` must accept only files that are really in this format.

    Examples:
        >>> from quakesweep import extensions
        >>> @extensions.register
        ... class ShakeTable(extensions.RecordFormat):
        ...     name, version = "shake_table", "1.0"
        ...
        ...     def recognises(self, content):
        ...         return content.startswith(b"TABLE-LOG")
        ...
        ...     def read(self, content):
        ...         _, rate, *values = content.split()
        ...         samples = [float(value) for value in values]
        ...         return [extensions.Channel("X", samples, 1 / float(rate), "g", "horizontal")]
        >>> ShakeTable().read(b"TABLE-LOG 200 0.0 0.1 -0.1")[0].dt
        0.005
    """

    @abstractmethod
    def recognises(self, content: bytes) -> bool:
        """Return whether a file with this content is in this format."""

    @abstractmethod
    def read(self, content: bytes) -> Sequence[Channel]:
        """Return the channels of a file. Raise ValueError, with the cause and the remedy, if it is damaged."""


def read_custom(reader: RecordFormat, content: bytes) -> list[Channel]:
    """Read a file with a user's reader, check what it returns, and note the reader's version in each channel."""
    try:
        channels = [
            replace(channel, samples=np.array(channel.samples, dtype=float), reader=reader.label())
            for channel in reader.read(content)
        ]
        if not channels or any(channel.samples.ndim != 1 for channel in channels):
            raise ValueError("its reader must return one or more channels, each with a single series of samples")
        if any(channel.truncated and not channel.warnings for channel in channels):
            raise ValueError("a truncated channel needs a warning that says by how much")
        for unit in {channel.units for channel in channels if channel.units and channel.orientation != "other"}:
            units.conversion_factor(unit, "m/s2")
    except (ValueError, LookupError) as error:
        raise FormatError(f"it cannot be read as '{reader.name}': {error}") from error
    return channels
