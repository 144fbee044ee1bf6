"""What every analysis provides, and what it gives back."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import Edp
from quakesweep.edp.response import Outcome
from quakesweep.edp.signals import Details
from quakesweep.elements.axes import AXES
from quakesweep.engines.base import Engine, RunSettings
from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.structure.model import Structure


class ResultVariable(NamedTuple):
    """The values have an axis for each dimension, `direction` included."""

    definition: Edp
    values: Floats


@dataclass(frozen=True)
class AnalysisResult:
    """Of one analysis of one structure."""

    variables: Mapping[str, ResultVariable]
    notes: Sequence[str] = ()  # where they could mislead
    outcome: Outcome | None = None  # of an analysis that can end early
    reason: str = ""  # the collapse criterion, or what went wrong


class Analysis(Schema):
    kind: str

    @property
    @abstractmethod
    def description(self) -> str: ...

    def load_files(self, folder: Path) -> Self:
        """With any files that it names read in."""
        return self

    def check(self, structure: Structure) -> None:
        """Raise a `Misfit` if it cannot be done on this structure."""

    def recorded_details(self, details: Details) -> Details:
        """What it follows, in a study that asks for these."""
        return details

    @abstractmethod
    def run(self, structure: Structure, engine: Engine, settings: RunSettings) -> AnalysisResult: ...


def horizontal_axis(direction: str, structure: Structure) -> int:
    axis = AXES.index(direction[-1])
    if axis not in structure.horizontals:
        raise FieldError("the building is planar, so it has no y. Give it a 'plan', or use x", "direction")
    return axis
