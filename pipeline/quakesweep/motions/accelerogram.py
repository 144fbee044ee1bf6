"""One component of a ground motion as a Python object, which a study can use in place of a file."""

from numbers import Real
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, PrivateAttr

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.io.python_values import to_array
from quakesweep.io.schema import Schema, Time
from quakesweep.motions.formats.base import Channel
from quakesweep.motions.motion import Direction, Motion
from quakesweep.motions.record_file import RecordFile


def _validate_series(values: Any) -> Floats:
    """Return the values as a read-only array in m/s2. They must be one series of two or more samples."""
    samples = to_array(values, "m/s2")
    if samples.ndim != 1 or len(samples) < 2:
        raise ValueError("it must be one series of two or more samples. Make an Accelerogram for each component")
    samples.flags.writeable = False
    return samples


def _to_degrees(azimuth: Any) -> Any:
    """Convert a quantity such as '1.57 rad' to degrees. A plain number is already in degrees."""
    return azimuth if isinstance(azimuth, Real) else units.convert(azimuth, "deg")


class Accelerogram(Schema):
    """One component of ground acceleration.

    In a study that is given as a mapping, it can stand in `motions.files` in place of a path.

    Attributes:
        acceleration: The samples in m/s2, or an array with its own unit. They are copied into a read-only array.
        dt: The time between samples, in s.
        name: Its name in results. In a study, each component needs a different one.
        direction: "x", "y" or "z" (up). Without one it is horizontal.
        recording: A name that the components of one recording share. They are not independent.
        event: The earthquake. Confidence intervals are bootstrapped by earthquake.
        azimuth: The direction clockwise from north. A plain number is in degrees.

    Examples:
        >>> from quakesweep.records import Accelerogram
        >>> pulse = Accelerogram(acceleration=[0.0, 2.0, -2.0, 0.0], dt="10 ms", name="pulse")
        >>> pulse.dt, float(pulse.acceleration.max())
        (0.01, 2.0)
        >>> Accelerogram.model_validate(pulse.model_dump()) == pulse
        True
    """

    acceleration: Annotated[Floats, PlainValidator(_validate_series), PlainSerializer(lambda array: array.tolist())]
    dt: Time
    name: Annotated[str, Field(min_length=1)] = "record"
    direction: Direction | None = None
    recording: str | None = None
    event: str | None = None
    azimuth: Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_to_degrees)] | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Accelerogram) and self.model_dump() == other.model_dump()

    @classmethod
    def from_motion(cls, motion: Motion) -> Self:
        """Return an accelerogram with the samples and the description of a `Motion`, the package's internal form."""
        keys = {key: getattr(motion, key) for key in ("name", "direction", "recording", "event", "azimuth")}
        return cls(acceleration=motion.samples, dt=motion.step, **keys)


class RecordInMemory(RecordFile):
    """An entry of `motions.files` whose samples come from an `Accelerogram`. Its `path` is only a name."""

    _channel: Channel = PrivateAttr()

    @classmethod
    def of(cls, given: Accelerogram) -> Self:
        """Return the entry for an accelerogram, as if it were a file with one channel."""
        keys = given.model_dump(include={"name", "direction", "recording", "event"})
        entry = cls(path=given.name, **keys)
        entry._channel = Channel("1", given.acceleration, given.dt, "m/s2", azimuth=given.azimuth)
        return entry

    def read_channels(self, folder: Path) -> tuple[Path, list[Channel]]:
        return Path(self.path), [self._channel]
