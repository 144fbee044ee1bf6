"""A calculation sheet: each line has its formula, the values put in, the result, and perhaps a limit."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

from quakesweep.io.schema import Schema

DisplayValue = tuple[float, str]  # a value in SI, and the unit in which it is read; "1" for a pure number

MATCH_TOLERANCE = 0.01  # between what a design is told and what the building has, for rounding
_ROUND_OFF = 1e-9


class SheetLine(NamedTuple):
    name: str
    formula: str
    inputs: dict[str, DisplayValue]  # by symbol
    result: DisplayValue
    source: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def passes(self) -> bool | None:
        """None if there is no limit. A result that is not a number holds none."""
        if self.at_least is None and self.at_most is None:
            return None
        value, slack = self.result[0], _ROUND_OFF * abs(self.result[0])
        above = self.at_least is None or value + slack >= self.at_least
        return bool(above and (self.at_most is None or value - slack <= self.at_most))


@dataclass
class Sheet:
    title: str
    lines: dict[str, SheetLine] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # assumptions, and what is not checked
    warnings: list[str] = field(default_factory=list)  # the notes that a study of the device must repeat

    def add(
        self,
        name: str,
        formula: str,
        result: DisplayValue,
        source: str = "",
        /,
        *,
        at_least: float | None = None,
        at_most: float | None = None,
        **given: DisplayValue,
    ) -> float:
        """Returns the result, for the lines that follow. Limits are in SI."""
        assert name not in self.lines
        self.lines[name] = SheetLine(name, formula, given, (float(result[0]), result[1]), source, at_least, at_most)
        return self[name]

    def __getitem__(self, name: str) -> float:
        return self.lines[name].result[0]

    @property
    def failures(self) -> list[str]:
        return [name for name, line in self.lines.items() if line.passes is False]


class Calculation(Schema):
    """The keys of one design. Each kind has a `kind` of its own."""

    @abstractmethod
    def sheet(self) -> Sheet: ...
