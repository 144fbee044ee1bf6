"""The `procedure` block of a study, which gives each record the course of its runs."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.schema import AlsoAccepts, Intensity, NotEmpty, Number, Positive, Schema, parse_dimensionless
from quakesweep.motions.records import Record
from quakesweep.procedures.ida import Ida
from quakesweep.procedures.stripes import Stripes

_DEFAULT_FIRST_INTENSITY, _DEFAULT_MAX_INTENSITY = 0.1, 5.0  # in the measure's units
_STRIPE_LIMIT = Field(max_length=1000)  # stripes

RecordPatterns = Annotated[
    tuple[str, ...],
    NotEmpty,
    BeforeValidator(lambda written: [written] if isinstance(written, str) else written),
    AlsoAccepts(str),
]


def parse_intensity(unit: str, written: str, *keys: str | int) -> float:
    """An intensity is read late, since its unit depends on the study's measure."""
    try:
        value = parse_dimensionless(written) if unit == "1" else units.convert(written, unit)
    except ValueError as error:
        raise FieldError(str(error), *keys) from None
    if value <= 0:
        raise FieldError("it is out of range. Give a value above 0", *keys)
    return value


def parse_intensity_argument(written: float | str, unit: str) -> float:
    """From a command or a program, where a bare number is in the study's own unit."""
    bare = re.fullmatch(r"[-+\d.,eE\s]+", str(written)) and unit != "1"
    try:
        return parse_intensity(unit, f"{written} {unit}" if bare else str(written))
    except FieldError as field_error:
        raise FieldError(f"intensity: {field_error}") from None


def match_records(patterns: Sequence[str], records: Sequence[Record]) -> list[bool]:
    """By a record's name, its recording's, or the end of its file's path."""

    def matches(pattern: str, record: Record) -> bool:
        files = (each.source.replace("\\", "/") for each in record.components)
        named = any(name == pattern or fnmatchcase(name, pattern) for name in (record.name, record.recording))
        return named or any(fnmatchcase(f"/{file}", f"*/{pattern}") for file in files)

    found = [[matches(pattern, record) for record in records] for pattern in patterns]
    for index, row in enumerate(found):
        if not any(row):
            example = f"'{records[0].name}' or '{records[0].name[:3]}*'"
            raise FieldError(f"'{patterns[index]}' matches no record. Use a name or a pattern, like {example}", index)
    return list(map(any, zip(*found, strict=True)))


class _StripeLevel(Schema):
    shorthand_key = "level"

    level: Intensity
    records: RecordPatterns = ("*",)


class StripesBlock(Schema):
    kind: Literal["stripes"]
    levels: Annotated[tuple[_StripeLevel, ...], NotEmpty, _STRIPE_LIMIT]

    def intensities(self, unit: str) -> tuple[float, ...]:
        levels = tuple(parse_intensity(unit, each.level, "levels", index) for index, each in enumerate(self.levels))
        if len(set(levels)) < len(levels):
            raise FieldError("a level is repeated. List each one once", "levels")
        return levels

    def procedures(self, unit: str, records: Sequence[Record], unscaled: Sequence[float]) -> list[Stripes]:
        levels, chosen = self.intensities(unit), []
        for index, each in enumerate(self.levels):
            with FieldError.under("levels", index, "records"):
                chosen.append(match_records(each.records, records))
        found = [
            tuple(level for level, its in zip(levels, row, strict=True) if its) for row in zip(*chosen, strict=True)
        ]
        if () in found:
            name = records[found.index(())].name
            raise FieldError(f"no level has the record '{name}'. Add it to one, or take it out of 'motions'", "levels")
        return list(map(Stripes, found))


class CloudBlock(Schema):
    """Each record as it was prepared (Jalayer and others 2017, Earthq. Eng. Struct. Dyn. 46), and perhaps scaled."""

    kind: Literal["cloud"]
    factors: Annotated[tuple[Annotated[Number, Positive], ...], NotEmpty, _STRIPE_LIMIT] = (1.0,)

    def intensities(self, unit: str) -> tuple[float, ...]:
        if len(set(self.factors)) < len(self.factors):
            raise FieldError("a factor is repeated. List each one once", "factors")
        return ()

    def procedures(self, unit: str, records: Sequence[Record], unscaled: Sequence[float]) -> list[Stripes]:
        if max(unscaled) < 1.01 * min(unscaled):
            raise FieldError(
                "all the records have one intensity, so they make no cloud. Use stripes, or another measure"
            )
        return [Stripes(tuple(factor * intensity for factor in self.factors)) for intensity in unscaled]


class IdaBlock(Schema):
    kind: Literal["ida"]
    tolerance: Annotated[Number, Field(ge=1e-4, lt=1)] = 0.02
    first_intensity: Intensity | None = None
    max_intensity: Intensity | None = None

    def intensities(self, unit: str) -> tuple[float, ...]:
        highest = (
            parse_intensity(unit, self.max_intensity, "max_intensity") if self.max_intensity else _DEFAULT_MAX_INTENSITY
        )
        if not self.first_intensity:
            return min(_DEFAULT_FIRST_INTENSITY, highest), highest
        first = parse_intensity(unit, self.first_intensity, "first_intensity")
        if first > highest:
            message = f"it is above the highest intensity, {units.format_quantity(highest, unit)}. Lower it"
            raise FieldError(message, "first_intensity")
        return first, highest

    def procedures(self, unit: str, records: Sequence[Record], unscaled: Sequence[float]) -> list[Ida]:
        return [Ida(self.tolerance, *self.intensities(unit))] * len(records)


AnyProcedure = Annotated[IdaBlock | StripesBlock | CloudBlock, Field(discriminator="kind")]
