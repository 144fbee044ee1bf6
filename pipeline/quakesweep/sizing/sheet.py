"""Calculation sheets, in which each line has a formula, its input values, its result and an optional limit."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

from quakesweep.io.schema import Schema

DisplayValue = tuple[float, str]  # a value in SI units, and the unit in which it is shown; "1" if dimensionless

MATCH_TOLERANCE = 0.01  # the relative difference allowed, for rounding, between a design's input and the building
_ROUND_OFF = 1e-9  # the relative tolerance on a limit


class SheetLine(NamedTuple):
    """One line of a calculation sheet.

    Attributes:
        name: The name of the line, which is unique in its sheet.
        formula: The formula, as it is printed.
        inputs: The values in the formula, by symbol. Each is a pair like `result`.
        result: The value in SI units, and the unit in which it is shown.
        source: The reference for the formula, or an empty string.
        at_least: The lower limit on the result, in SI units, or None.
        at_most: The upper limit on the result, in SI units, or None.
    """

    name: str
    formula: str
    inputs: dict[str, DisplayValue]
    result: DisplayValue
    source: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def passes(self) -> bool | None:
        """Whether the result is within its limits, or None if it has none. A result of NaN fails any limit."""
        if self.at_least is None and self.at_most is None:
            return None
        value, tolerance = self.result[0], _ROUND_OFF * abs(self.result[0])
        above = self.at_least is None or value + tolerance >= self.at_least
        return bool(above and (self.at_most is None or value - tolerance <= self.at_most))


@dataclass
class Sheet:
    """The calculation sheet of one design, as `quakesweep.design` returns it.

    `sheet[line]` is the result of the line with that name, in SI units, whatever unit it is shown in. An unknown name
    raises KeyError. `sheet.failures` lists the lines whose results are outside their limits. A failed check raises no
    error, so look at `failures`, and read `notes` for the checks that were not made.

    Attributes:
        title: What is designed, and by which code.
        lines: Each `SheetLine` by name, in the order of the calculation. It has the formula, inputs, source and limits.
        notes: The assumptions, and what is not checked.
        warnings: The warnings that a study repeats when it uses the device.

    Examples:
        >>> from quakesweep.sizing.sheet import Sheet
        >>> sheet = Sheet("tie rod")
        >>> strength = sheet.add("strength", "Pn = Fy A", (250e3, "kN"), Fy=(250e6, "MPa"), A=(1e-3, "m2"))
        >>> ratio = sheet.add("demand ratio", "Pu / Pn", (300e3 / strength, "1"), at_most=1)
        >>> sheet["strength"]  # in N
        250000.0
        >>> sheet.failures
        ['demand ratio']
        >>> sheet.lines["demand ratio"].formula
        'Pu / Pn'
    """

    title: str
    lines: dict[str, SheetLine] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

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
        **inputs: DisplayValue,
    ) -> float:
        """Add a line, and return its result in SI units for use in later lines.

        The arguments are the attributes of `SheetLine`. Each further keyword is a symbol of the formula, with its value
        in SI units and the unit in which it is shown.
        """
        assert name not in self.lines
        self.lines[name] = SheetLine(name, formula, inputs, (float(result[0]), result[1]), source, at_least, at_most)
        return self[name]

    def __getitem__(self, name: str) -> float:
        """Return the result of the named line, in SI units."""
        return self.lines[name].result[0]

    @property
    def failures(self) -> list[str]:
        """The names of the lines whose results are outside their limits. It is empty if every check passes."""
        return [name for name, line in self.lines.items() if line.passes is False]


class Calculation(Schema):
    """The base class for the input of a design procedure. Each subclass has its own value of `kind`."""

    @abstractmethod
    def sheet(self) -> Sheet:
        """Carry out the design, and return its calculation sheet."""
