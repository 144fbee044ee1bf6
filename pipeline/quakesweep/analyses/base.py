"""The base class of the analyses, and the types of their results."""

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
    """One result with its definition. The values have an axis for each dimension, including `direction`."""

    definition: Edp
    values: Floats


@dataclass(frozen=True)
class AnalysisResult:
    """The results of one analysis of one structure."""

    variables: Mapping[str, ResultVariable]
    notes: Sequence[str] = ()  # warnings about how the results could mislead
    outcome: Outcome | None = None  # of an analysis that can end early
    reason: str = ""  # the collapse criterion, or what went wrong


class Analysis(Schema):
    """An entry of a study's `analyses`."""

    kind: str

    @property
    @abstractmethod
    def description(self) -> str:
        """One line that says what the analysis does. It is stored with the results."""

    def load_files(self, folder: Path) -> Self:
        """Return the analysis with the contents of any files that it names, relative to this folder."""
        return self

    def check(self, structure: Structure) -> None:
        """Raise FieldError if the analysis cannot be done on this structure."""

    def recorded_details(self, details: Details) -> Details:
        """Return the details that the analysis records, in a study that asks for `details`."""
        return details

    @abstractmethod
    def run(self, structure: Structure, engine: Engine, settings: RunSettings) -> AnalysisResult:
        """Analyse one structure."""


def horizontal_axis(direction: str, structure: Structure) -> int:
    """Return the index of the axis of a direction such as "x" or "-y". Raise FieldError if the structure lacks it."""
    axis = AXES.index(direction[-1])
    if axis not in structure.horizontals:
        raise FieldError("the building is planar, so it has no y. Give it a 'plan', or use x", "direction")
    return axis
