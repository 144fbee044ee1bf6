"""The `procedure` block of a study, which chooses the intensities at which each record is run."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import compress
from typing import Annotated, Literal

from pydantic import Field

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io import schema
from quakesweep.io.schema import AlsoAccepts, Intensity, NotEmpty, Number, Positive, Schema, TextOrList
from quakesweep.motions.records import Record
from quakesweep.procedures.ida import Ida
from quakesweep.procedures.stripes import Stripes

_DEFAULT_FIRST_INTENSITY, _DEFAULT_MAX_INTENSITY = 0.1, 5.0  # in the measure's units
_STRIPE_LIMIT = Field(max_length=1000)

RecordPatterns = Annotated[tuple[str, ...], NotEmpty, TextOrList, AlsoAccepts(str)]


def parse_intensity(unit: str, written: str, *keys: str | int) -> float:
    """Convert a written intensity to `unit`. Raise FieldError at `keys` if it is not valid.

    This is not done when the block is validated, because the unit depends on the study's intensity measure.
    """
    try:
        value = schema.parse_dimensionless(written) if unit == "1" else units.convert(written, unit)
    except ValueError as error:
        raise FieldError(str(error), *keys) from None
    if value <= 0:
        raise FieldError("it is out of range. Give a value above 0", *keys)
    return value


def parse_intensity_argument(written: float | str, unit: str) -> float:
    """Convert an intensity from the command line or from Python to `unit`. A bare number is already in that unit."""
    bare = re.fullmatch(r"[-+\d.,eE\s]+", str(written)) and unit != "1"
    try:
        return parse_intensity(unit, f"{written} {unit}" if bare else str(written))
    except FieldError as error:
        raise FieldError(f"intensity: {error}") from None


def match_records(patterns: Sequence[str], records: Sequence[Record]) -> list[bool]:
    """Return a flag for each record, which is True if any of the patterns matches it.

    A pattern may match the record's name, its recording's name, or the end of the path of one of its files. Raise
    FieldError for a pattern that matches no record.
    """

    def matches(pattern: str, record: Record) -> bool:
        files = (component.source.replace("\\", "/") for component in record.components)
        named = any(name == pattern or fnmatchcase(name, pattern) for name in (record.name, record.recording))
        return named or any(fnmatchcase(f"/{file}", f"*/{pattern}") for file in files)

    matched = [[matches(pattern, record) for record in records] for pattern in patterns]
    for index, row in enumerate(matched):
        if not any(row):
            example = f"'{records[0].name}' or '{records[0].name[:3]}*'"
            raise FieldError(f"'{patterns[index]}' matches no record. Use a name or a pattern, like {example}", index)
    return list(map(any, zip(*matched, strict=True)))


class _StripeLevel(Schema):
    """The intensity of one stripe, and the records that are run at it."""

    shorthand_key = "level"

    level: Intensity
    records: RecordPatterns = ("*",)


class StripesBlock(Schema):
    """A multiple-stripe analysis: the records are scaled to each of the given intensities."""

    kind: Literal["stripes"]
    levels: Annotated[tuple[_StripeLevel, ...], NotEmpty, _STRIPE_LIMIT]

    def intensities(self, unit: str) -> tuple[float, ...]:
        """Return the levels in `unit`. Raise FieldError if one is invalid or repeated."""
        levels = tuple(parse_intensity(unit, stripe.level, "levels", index) for index, stripe in enumerate(self.levels))
        if len(set(levels)) < len(levels):
            raise FieldError("a level is repeated. List each one once", "levels")
        return levels

    def procedures(self, unit: str, records: Sequence[Record], unscaled: Sequence[float]) -> list[Stripes]:
        """Return the procedure of each record: the levels, in `unit`, of the stripes whose `records` include it."""
        levels, chosen = self.intensities(unit), []
        for index, stripe in enumerate(self.levels):
            with FieldError.under("levels", index, "records"):
                chosen.append(match_records(stripe.records, records))
        record_levels = [tuple(compress(levels, selected)) for selected in zip(*chosen, strict=True)]
        if () in record_levels:
            name = records[record_levels.index(())].name
            raise FieldError(f"no level has the record '{name}'. Add it to one, or take it out of 'motions'", "levels")
        return list(map(Stripes, record_levels))


class CloudBlock(Schema):
    """A cloud analysis (Jalayer and others 2017, Earthq. Eng. Struct. Dyn. 46).

    Each record is run as it was prepared, multiplied by each of the `factors`.
    """

    kind: Literal["cloud"]
    factors: Annotated[tuple[Annotated[Number, Positive], ...], NotEmpty, _STRIPE_LIMIT] = (1.0,)

    def intensities(self, unit: str) -> tuple[float, ...]:
        """Check the factors, and return no intensities, because those of a cloud depend on the records."""
        if len(set(self.factors)) < len(self.factors):
            raise FieldError("a factor is repeated. List each one once", "factors")
        return ()

    def procedures(self, unit: str, records: Sequence[Record], unscaled: Sequence[float]) -> list[Stripes]:
        """Return the procedure of each record. `unscaled` holds the intensity of each record before scaling."""
        if max(unscaled) < 1.01 * min(unscaled):
            cause = "all the records have one intensity, so they make no cloud"
            raise FieldError(f"{cause}. Use stripes, or another measure")
        return [Stripes(tuple(factor * intensity for factor in self.factors)) for intensity in unscaled]


class IdaBlock(Schema):
    """An incremental dynamic analysis (IDA), which searches for the intensity at which each limit state is reached."""

    kind: Literal["ida"]
    tolerance: Annotated[Number, Field(ge=1e-4, lt=1)] = 0.02
    first_intensity: Intensity | None = None
    max_intensity: Intensity | None = None

    def intensities(self, unit: str) -> tuple[float, ...]:
        """Return the first and the maximum intensity, in `unit`."""
        maximum = self.max_intensity
        highest = parse_intensity(unit, maximum, "max_intensity") if maximum else _DEFAULT_MAX_INTENSITY
        if not self.first_intensity:
            return min(_DEFAULT_FIRST_INTENSITY, highest), highest
        first = parse_intensity(unit, self.first_intensity, "first_intensity")
        if first > highest:
            message = f"it is above the highest intensity, {units.format_quantity(highest, unit)}. Lower it"
            raise FieldError(message, "first_intensity")
        return first, highest

    def procedures(self, unit: str, records: Sequence[Record], unscaled: Sequence[float]) -> list[Ida]:
        """Return the procedure of each record, which is the same for all."""
        return [Ida(self.tolerance, *self.intensities(unit))] * len(records)


AnyProcedure = Annotated[IdaBlock | StripesBlock | CloudBlock, Field(discriminator="kind")]
