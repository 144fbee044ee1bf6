"""The `sweeps` block of a study, which expands a variant into a family of designs."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Discriminator, Field, StrictInt, Tag, model_validator

from quakesweep import units
from quakesweep.config.parameters import ParameterValues, Quantity, require_same_dimension
from quakesweep.errors import FieldError
from quakesweep.io.columns import format_errors_in, read_columns
from quakesweep.io.paths import find_file, require_file
from quakesweep.io.rows import FormatError
from quakesweep.io.schema import FilePath, NotEmpty, Schema

MAX_MODELS = 10_000  # variants times samples


@dataclass(frozen=True)
class Design:
    """An entry of `variants`, with values for some parameters. `family` is the name of that entry."""

    name: str
    family: str
    values: ParameterValues = field(default_factory=dict)

    @classmethod
    def from_values(cls, family: str, values: ParameterValues) -> Self:
        """Create a design that is named after its family and its values."""
        return cls(f"{family} ({', '.join(f'{name} {value}' for name, value in values.items())})", family, values)


class ValueRange(Schema):
    """A range between two quantities of the same dimension."""

    between: tuple[Quantity, Quantity]

    @model_validator(mode="after")
    def _check_increasing(self) -> Self:
        with FieldError.under("between"):
            require_same_dimension(dict(enumerate(self.between)))
        if not self.bounds[0] < self.bounds[1]:
            raise FieldError("the first is not below the second. Swap them", "between")
        return self

    @property
    def unit(self) -> str:
        """The unit in which the lower bound is written."""
        return units.split_quantity(self.between[0])[1]

    @property
    def bounds(self) -> tuple[float, float]:
        """The lower and upper bounds, in the unit of the range."""
        return self.magnitude(self.between[0]), self.magnitude(self.between[1])

    def magnitude(self, written: str) -> float:
        """Return the magnitude of a quantity in the unit of the range."""
        return units.to_si(written)[0] / units.to_si(f"1 {self.unit}")[0]

    def format_value(self, magnitude: float) -> str:
        """Write a magnitude to six significant digits, followed by the unit of the range."""
        return f"{magnitude:.6g} {self.unit}".strip()


class _Linspace(ValueRange):
    """A number of evenly spaced values, which include both ends of the range."""

    count: Annotated[StrictInt, Field(ge=2, le=MAX_MODELS)]


# Values are a list, or a range with a count. The tags only label these two forms for pydantic.
_ValueList = Annotated[tuple[Quantity, ...], NotEmpty, Tag("<listed>")]
_ListOrRange = Discriminator(lambda value: "<spaced>" if isinstance(value, dict) else "<listed>")
_SweepValues = Annotated[_ValueList | Annotated[_Linspace, Tag("<spaced>")], _ListOrRange]


def _expand_values(series: tuple[str, ...] | _Linspace) -> tuple[str, ...]:
    """Return the values of one parameter as text: those listed, or the evenly spaced values of a range."""
    if isinstance(series, tuple):
        return series
    return tuple(map(series.format_value, np.linspace(*series.bounds, series.count)))


def _value_count(series: tuple[str, ...] | _Linspace) -> int:
    return len(series) if isinstance(series, tuple) else series.count


class Sweep(Schema):
    """The designs of one variant: every row of `paired` or of the `table`, at every point of the `grid`."""

    grid: Annotated[dict[str, _SweepValues], NotEmpty] | None = None
    paired: Annotated[dict[str, _SweepValues], NotEmpty] | None = None
    table: FilePath | None = None

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        """Require some values, compatible units within each parameter, and `paired` lists of equal length."""
        if not (self.grid or self.paired or self.table):
            raise FieldError("it needs 'grid', 'paired' or 'table'. Add one")
        self.forbid_both("paired", "table")
        for key in "grid", "paired":
            for name, series in (getattr(self, key) or {}).items():
                with FieldError.under(key, name):
                    require_same_dimension(dict(enumerate(series if isinstance(series, tuple) else series.between)))
        if len(set(map(_value_count, (self.paired or {}).values()))) > 1:
            raise FieldError("its lists differ in length. Give each one value for each variant", "paired")
        return self

    def count(self, parameters: Collection[str], folder: Path) -> int:
        """Return the number of designs, without creating them."""
        columns = _read_sweep_table(find_file(folder, self.table), parameters) if self.table else self.paired or {}
        rows = max(map(_value_count, columns.values()), default=1)
        return rows * math.prod(map(_value_count, (self.grid or {}).values()))

    def designs(self, family: str, parameters: Collection[str], folder: Path) -> list[Design]:
        """Return the designs of the sweep. Raise FieldError if two have the same values.

        `parameters` are the names of the study's parameters, and `folder` is where the path of the `table` starts. A
        design is named after its row if the row has a name, and otherwise after its family and its values.
        """
        rows = list(self._rows(parameters, folder))
        grid = {name: _expand_values(series) for name, series in (self.grid or {}).items()}
        if repeated := grid.keys() & rows[0][1].keys():
            raise FieldError("the rows give it values already. Remove it from one of the two", "grid", min(repeated))
        designs = []
        for (name, row), point in product(rows, product(*grid.values())):
            on_grid = dict(zip(grid, point, strict=True))
            label = Design.from_values(name or family, on_grid if name else {**row, **on_grid}).name
            designs.append(Design(label if on_grid or not name else name, family, {**row, **on_grid}))
        counts = Counter(tuple(map(units.to_si, design.values.values())) for design in designs)
        for design in designs:
            if counts[tuple(map(units.to_si, design.values.values()))] > 1:
                raise FieldError(f"the values of '{design.name}' come twice. List them once")
        return designs

    def _rows(self, parameters: Collection[str], folder: Path) -> Iterator[tuple[str | None, ParameterValues]]:
        """Yield the name, or None, and the values of each row. A sweep with only a grid has one empty row."""
        columns = {name: _expand_values(series) for name, series in (self.paired or {}).items()}
        if self.table:
            columns = _read_sweep_table(find_file(folder, self.table), parameters)
        names = columns.pop("name", None)
        for index, row in enumerate(zip(*columns.values(), strict=True) if columns else [()]):
            yield names[index] if names else None, dict(zip(columns, row, strict=True))


def _read_sweep_table(path: Path, parameters: Collection[str]) -> dict[str, tuple[str, ...]]:
    """Read the values of each parameter from a table, and the optional column of names."""
    require_file(path, "table")
    with format_errors_in(path):
        columns = read_columns(path, {"name": ("variant", "nombre", "variante"), **dict.fromkeys(parameters, ())})
        if not columns.keys() - {"name"}:
            raise FormatError(f"it has no column for a parameter. Add one of: {', '.join(parameters)}")
        if len(lines := next(iter(columns.values())).lines) > MAX_MODELS:
            raise FormatError(f"it has over {MAX_MODELS:,} rows. Sweep fewer variants", lines[MAX_MODELS])
        values = {name: tuple(col.cells if name == "name" else col.quantities()) for name, col in columns.items()}
        for name in values.keys() - {"name"}:
            for line, value in zip(columns[name].lines, values[name], strict=True):
                try:
                    require_same_dimension({0: values[name][0], line: value})
                except ValueError as error:
                    raise FormatError(f"{name}: {error}", line) from None
    return values
