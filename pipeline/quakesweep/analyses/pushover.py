"""Monotonic and cyclic pushover analyses: their keys, and the path of the roof in each."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, PlainValidator, Tag, model_validator

from quakesweep import units
from quakesweep.analyses import load_patterns
from quakesweep.analyses.base import Analysis, AnalysisResult, horizontal_axis
from quakesweep.analyses.load_patterns import PatternName
from quakesweep.analyses.pushover_curves import run_pushover
from quakesweep.edp.signals import Details
from quakesweep.engines.base import Engine, RunSettings
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.errors import FieldError
from quakesweep.io.schema import EditorHint, Length, NotEmpty, Number, PositiveInt
from quakesweep.structure.model import Structure

_MAX_STEPS = 100_000


class _Amplitude(NamedTuple):
    """A displacement of the roof, given as a length (m) or as a fraction of the building's height."""

    length: float = 0.0
    drift: float = 0.0

    def displacement(self, structure: Structure) -> float:
        return self.length + self.drift * sum(structure.heights)


def _parse_amplitude(value: object) -> _Amplitude:
    """Read an amplitude that is written as a length, or as a roof drift in %."""
    number, unit = units.split_quantity(value)
    if not unit:
        raise ValueError(f"{value} has no unit. Write a roof drift like '0.5 %', or a displacement like '5 cm'")
    if number <= 0:
        raise ValueError("it is out of range. Give a value above 0; each cycle goes both ways")
    return _Amplitude(drift=number / 100) if unit == "%" else _Amplitude(length=units.convert(value, "m"))


def _require_nonzero_pattern(shares: tuple[float, ...]) -> tuple[float, ...]:
    if not any(shares):
        raise ValueError("all its entries are 0. Give a floor a value above 0")
    return shares


_AMPLITUDE_HINT = EditorHint("length, or drift in %", "0.5 %", False)
_AmplitudeInput = Annotated[_Amplitude, PlainValidator(_parse_amplitude), _AMPLITUDE_HINT]
_PatternList = Annotated[tuple[Annotated[Number, Field(ge=0)], ...], AfterValidator(_require_nonzero_pattern)]
# The tags only tell pydantic which of the two forms to validate. Users do not write them.
_Pattern = Annotated[
    Annotated[PatternName, Tag("<name>")] | Annotated[_PatternList, Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list | tuple) else "<name>"),
]


class _StaticAnalysis(Analysis):
    """The base class of the pushovers, which move the roof along a path under a fixed load pattern."""

    direction: Literal["x", "y", "-x", "-y"] = "x"
    pattern: _Pattern = "triangular"
    by: Literal["forces", "displacements"] = "forces"
    steps: PositiveInt = 100  # from zero to the furthest target

    @property
    def description(self) -> str:
        pattern = self.pattern if isinstance(self.pattern, str) else "listed"
        return f"{self.kind.replace('_', ' ')} along {self.direction}, by {pattern} {self.by}"

    @abstractmethod
    def _turning_points(self, structure: Structure) -> list[float]:
        """Return the roof displacements (m) at which the loading reverses, then the one at which it ends.

        They are positive along `direction`.
        """

    def recorded_details(self, details: Details) -> Details:
        return tuple(sorted({"hinges", *details}))

    def check(self, structure: Structure) -> None:
        self._loading(structure)

    def run(self, structure: Structure, engine: Engine, settings: RunSettings) -> AnalysisResult:
        settings = replace(settings, details=self.recorded_details(settings.details))
        result = run_pushover(engine, self._loading(structure), settings)
        return replace(result, notes=[*self._notes(structure, result), *result.notes])

    def _loading(self, structure: Structure) -> PushoverLoading:
        """Return the load pattern and the roof's target at each step. Raise FieldError if the path is unreasonable."""
        direction, points = horizontal_axis(self.direction, structure), [0.0, *self._turning_points(structure)]
        if (reach := max(points)) >= (height := sum(structure.heights)):
            raise FieldError(f"it moves the roof {reach:g} m, and the building is {height:g} m tall. Check the unit")
        # Each leg is (start, end, number of steps). The 1e-9 keeps round-off from adding a step.
        legs = [(a, b, max(math.ceil(abs(b - a) / reach * self.steps - 1e-9), 1)) for a, b in pairwise(points)]
        if (steps := sum(count for *_, count in legs)) > _MAX_STEPS:
            raise FieldError(f"it makes {steps} steps in all. Lower it, to make {_MAX_STEPS} or fewer", "steps")
        path = np.concatenate([np.linspace(start, end, count + 1)[1:] for start, end, count in legs])
        make_loading = load_patterns.force_pushover if self.by == "forces" else load_patterns.displacement_pushover
        return make_loading(structure, direction, self.pattern, self._sign * path)

    @property
    def _sign(self) -> int:
        return -1 if self.direction.startswith("-") else 1

    def _notes(self, structure: Structure, result: AnalysisResult) -> Iterator[str]:
        """Yield a note on each way in which the results could mislead."""
        if any(not spring.law.max_stiffness for spring in structure.mesh.springs):
            yield "Dampers carry nothing in a pushover, which is static."
        if self.by == "displacements" and len(structure.heights) > 1:
            yield "Imposed displacements hold every floor, so no weak storey can form. The shear is not a strength."
        if (
            structure.isolated
            and self.by == "displacements"
            and not load_patterns.includes_isolation_slab(self.pattern)
        ):
            yield "The isolation slab is left free, so the bearings share floor 1's displacement with storey 1."


class Pushover(_StaticAnalysis):
    """A monotonic pushover, up to a target drift or displacement of the roof."""

    kind: Literal["pushover"]
    roof_drift: Annotated[Number, Field(gt=0, lt=1)] | None = None
    roof_displacement: Length | None = None

    @model_validator(mode="after")
    def _check_target(self) -> Self:
        self.require_one_of("roof_drift", "roof_displacement")
        return self

    def _turning_points(self, structure: Structure) -> list[float]:
        return [_Amplitude(self.roof_displacement or 0.0, self.roof_drift or 0.0).displacement(structure)]

    def _notes(self, structure: Structure, result: AnalysisResult) -> Iterator[str]:
        """Yield the notes of every pushover, and another if the final base shear opposes the loading."""
        yield from super()._notes(structure, result)
        shear = self._sign * result.variables["base_shear"].values
        if shear[-1] < -1e-6 * shear.max():
            yield "The base shear falls below zero. From there on, only the applied forces hold the building up."


class CyclicPushover(_StaticAnalysis):
    """A cyclic pushover, with symmetric cycles of the roof at each amplitude. It ends at zero displacement."""

    kind: Literal["cyclic_push"]
    amplitudes: Annotated[tuple[_AmplitudeInput, ...], NotEmpty]
    cycles: Annotated[PositiveInt, Field(le=1000)] = 1  # at each amplitude

    def _turning_points(self, structure: Structure) -> list[float]:
        sizes = (amplitude.displacement(structure) for amplitude in self.amplitudes)
        return [*(side * size for size in sizes for side in (1, -1) * self.cycles), 0.0]
