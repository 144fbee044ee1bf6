"""A spectrum that the user gives as a table of points, in the study file or in a file of its own."""

import math
import re
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.codes.base import HazardLevel, Spectrum
from quakesweep.errors import FieldError
from quakesweep.io.heading import TableHeading
from quakesweep.io.numeric_table import read_numeric_table
from quakesweep.io.paths import find_file, require_file
from quakesweep.io.rows import FormatError, read_lines
from quakesweep.io.schema import Acceleration, FilePath, in_unit
from quakesweep.io.titles import SECONDS, find_acceleration_unit, split_title

_Period = Annotated[float, Field(ge=0), in_unit("s")]
_Points = tuple[tuple[_Period, Acceleration], ...]
# Text in a column title's brackets that is not a unit, as in "Sa(T)", "Sa (5 %)" or "Sa (R = 1)".
_NO_UNIT = re.compile(r"T|[\d\s.,]*%?|[^=]*=.*")


class TableSpectrum(Spectrum):
    """A spectrum interpolated linearly between points of period and pseudo-acceleration. It is never extrapolated."""

    kind: Literal["table"]
    points: _Points | None = None
    path: FilePath | None = None  # two columns: the period in seconds, and Sa
    units: str | None = None  # the units of Sa in that file
    level: HazardLevel | None = None  # the earthquake that the table is for. It does not scale the table.

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require_one_of("points", "path")
        self.forbid_both("points", "units")
        self.require_together("path", "units")
        if self.points is not None:
            _check_points(self.points, "points")
        return self

    @property
    def label(self) -> str:
        return Path(self.path).name if self.path else "the study's own spectrum"

    @property
    def periods(self) -> Floats:
        return np.array([period for period, _ in self.points or ()])

    def load_files(self, folder: Path) -> Self:
        """Return the spectrum with `points` read from its file and converted to m/s2, if it has a `path`."""
        if self.path is None or self.units is None:
            return self
        try:
            factor = units.conversion_factor(self.units, "m/s2")
        except units.UnitError as error:
            raise FieldError(str(error), "units") from None
        with FieldError.under("path"):
            rows = _read_points(find_file(folder, self.path), self.units)
            points = tuple((period, factor * sa) for period, sa in rows)
            _check_points(points)
        return self.model_copy(update={"points": points})

    def accelerations(self, periods: Floats) -> Floats:
        tabulated, sa = np.transpose(self.points or ())
        if periods.min() < tabulated[0] or periods.max() > tabulated[-1]:
            raise FieldError(
                f"it runs from {tabulated[0]:g} to {tabulated[-1]:g} s, and periods from {periods.min():.3g} to "
                f"{periods.max():.3g} s are needed. Extend it from 0 s to beyond the longest"
            )
        return np.asarray(np.interp(periods, tabulated, sa))


def _check_points(points: _Points, *keys: str) -> None:
    """Raise FieldError, under `keys`, unless there are at least two points and their periods increase."""
    if len(points) < 2:
        raise FieldError("it has too few points. Give at least 2", *keys)
    for (before, _), (after, _) in pairwise(points):
        if after <= before:
            message = f"{after:g} s comes after {before:g} s. List each period once, from the shortest up"
            raise FieldError(message, *keys)


def _read_points(path: Path, unit: str) -> list[tuple[float, float]]:
    """Read the (period, Sa) rows of a file. Sa is not converted: `unit` is only checked against the heading."""
    require_file(path)
    try:
        grid = read_numeric_table(read_lines(path, warn_on_encoding=False), min_columns=2)
        for line, row in zip(grid.lines, grid.values, strict=True):
            if len(row) != 2 or row[0] < 0 or row[1] <= 0:
                values = ", ".join(f"{value:g}" for value in row)
                message = f"it holds {values}. Give a period in seconds and an Sa above 0, like '0.5, 1.2'"
                raise FormatError(message, line)
    except FormatError as error:
        location = f"line {error.line} of {path.name}" if error.line else path.name
        raise FieldError(f"{location}: {error}") from None
    _check_heading(grid.heading, unit)
    return [(period, sa) for period, sa in grid.values.tolist()]


def _check_heading(heading: TableHeading, unit: str) -> None:
    """Raise FieldError if the file's heading names another quantity, or units other than seconds and `unit`."""
    for title, expected in zip(heading.titles, ("s", unit), strict=True):
        name, stated = split_title(title)
        # A frequency (f, freq, frec), or a spectral displacement or velocity (Sd, Sv, PSd, PSv).
        is_another_quantity = re.match(r"fre[qc]|(f|p?s[dv])$", name, re.IGNORECASE)
        if is_another_quantity or not (_NO_UNIT.fullmatch(stated) or _units_match(stated, expected)):
            raise FieldError(f"its column '{title}' would be read in {expected}. Correct the file or 'units'")
    heading_unit = find_acceleration_unit(heading.text)
    if heading_unit and not split_title(heading.titles[1])[1] and not _units_match(heading_unit, unit):
        raise FieldError(f"its header says {heading_unit}, but Sa would be read in {unit}. Correct the file or 'units'")


def _units_match(stated: str, expected: str) -> bool:
    """Tell whether a unit in a file's heading equals the expected one. 'sec', 'seg' and the like mean seconds."""
    try:
        return math.isclose(units.conversion_factor(re.sub(f"^({SECONDS})$", "s", stated.lower()), expected), 1)
    except units.UnitError:
        return False
