"""Pushover and cyclic push: their keys, and the path of the roof in each."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, PlainValidator, Tag, model_validator

from quakesweep import units
from quakesweep.analyses.base import Analysis, Findings, horizontal
from quakesweep.analyses.curves import follow
from quakesweep.analyses.patterns import Shape, by_displacements, by_forces, includes_the_slab
from quakesweep.edp.signals import Details
from quakesweep.engines.base import Engine, Settings
from quakesweep.engines.push import Push
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, NotEmpty, Number, Ordinal, Text
from quakesweep.structure.model import Structure

_MAX_STEPS = 100_000


class _Amplitude(NamedTuple):
    """A length, or a share of the building's height."""

    length: float = 0.0
    drift: float = 0.0

    def on(self, structure: Structure) -> float:
        return self.length + self.drift * sum(structure.heights)


def _amplitude(written: object) -> _Amplitude:
    number, unit = units.split(written)
    if not unit:
        raise ValueError(f"{written} has no unit. Write a roof drift like '0.5 %', or a displacement like '5 cm'")
    if number <= 0:
        raise ValueError("it is out of range. Give a value above 0; each cycle goes both ways")
    return _Amplitude(drift=number / 100) if unit == "%" else _Amplitude(length=units.convert(written, "m"))


def _pushes_somewhere(shares: tuple[float, ...]) -> tuple[float, ...]:
    if not any(shares):
        raise ValueError("it pushes nowhere. Give a floor a value above 0")
    return shares


_WrittenAmplitude = Annotated[_Amplitude, PlainValidator(_amplitude), Text("length, or drift in %", "0.5 %", False)]
_Listed = Annotated[tuple[Annotated[Number, Field(ge=0)], ...], AfterValidator(_pushes_somewhere), Tag("<list>")]
_Pattern = Annotated[
    Annotated[Shape, Tag("<name>")] | _Listed,
    Discriminator(lambda value: "<list>" if isinstance(value, list | tuple) else "<name>"),
]


class _Pushed(Analysis):
    direction: Literal["x", "y", "-x", "-y"] = "x"
    pattern: _Pattern = "triangular"
    by: Literal["forces", "displacements"] = "forces"
    steps: Ordinal = 100  # from rest to the furthest target

    @property
    def description(self) -> str:
        pattern = self.pattern if isinstance(self.pattern, str) else "listed"
        return f"{self.kind.replace('_', ' ')} along {self.direction}, by {pattern} {self.by}"

    @abstractmethod
    def _turning_points(self, structure: Structure) -> list[float]:
        """Of the roof, along the push. The last is where it ends."""

    def followed(self, details: Details) -> Details:
        return tuple(sorted({"hinges", *details}))

    def check(self, structure: Structure) -> None:
        self._push(structure)

    def run(self, structure: Structure, engine: Engine, settings: Settings) -> Findings:
        findings = follow(engine, self._push(structure), replace(settings, details=self.followed(settings.details)))
        return replace(findings, notes=[*self._notes(structure, findings), *findings.notes])

    def _push(self, structure: Structure) -> Push:
        direction, points = horizontal(self.direction, structure), [0.0, *self._turning_points(structure)]
        if (reach := max(points)) >= (height := sum(structure.heights)):
            raise FieldError(f"it moves the roof {reach:g} m, and the building is {height:g} m tall. Check the unit")
        legs = [(a, b, max(math.ceil(abs(b - a) / reach * self.steps - 1e-9), 1)) for a, b in pairwise(points)]
        if (steps := sum(count for *_, count in legs)) > _MAX_STEPS:
            raise FieldError(f"it makes {steps} steps in all. Lower it, to make {_MAX_STEPS} or fewer", "steps")
        path = np.concatenate([np.linspace(start, end, count + 1)[1:] for start, end, count in legs])
        spread = by_forces if self.by == "forces" else by_displacements
        return spread(structure, direction, self.pattern, self._sign * path)

    @property
    def _sign(self) -> int:
        return -1 if self.direction.startswith("-") else 1

    def _notes(self, structure: Structure, findings: Findings) -> Iterator[str]:
        if any(not spring.law.steepest_slope for spring in structure.mesh.springs):
            yield "Dampers carry nothing in a slow push."
        if self.by == "displacements" and len(structure.heights) > 1:
            yield "Imposed displacements hold every floor, so no weak storey can form. The shear is not a strength."
        if structure.isolated and self.by == "displacements" and not includes_the_slab(self.pattern):
            yield "The isolation slab is left free, so the bearings share floor 1's displacement with storey 1."


class Pushover(_Pushed):
    kind: Literal["pushover"]
    roof_drift: Annotated[Number, Field(gt=0, lt=1)] | None = None
    roof_displacement: Length | None = None

    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        self.require_one_of("roof_drift", "roof_displacement")
        return self

    def _turning_points(self, structure: Structure) -> list[float]:
        return [_Amplitude(self.roof_displacement or 0.0, self.roof_drift or 0.0).on(structure)]

    def _notes(self, structure: Structure, findings: Findings) -> Iterator[str]:
        yield from super()._notes(structure, findings)
        shear = self._sign * findings.variables["base_shear"].values
        if shear[-1] < -1e-6 * shear.max():
            yield "The base shear falls below zero. From there on the building stands only because the push holds it."


class CyclicPush(_Pushed):
    kind: Literal["cyclic_push"]
    amplitudes: Annotated[tuple[_WrittenAmplitude, ...], NotEmpty]
    cycles: Annotated[Ordinal, Field(le=1000)] = 1  # at each amplitude

    def _turning_points(self, structure: Structure) -> list[float]:
        sizes = (amplitude.on(structure) for amplitude in self.amplitudes)
        return [*(side * size for size in sizes for side in (1, -1) * self.cycles), 0.0]
