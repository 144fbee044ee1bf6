"""An index of a study's variants, by design and by family."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.report.language import _
from quakesweep.statistics.variables import flag_names

Arrays = dict[str, np.typing.NDArray[Any]]
_MAX_NAMED = 4


def to_arrays(group: xr.DataTree | xr.Dataset) -> Arrays:
    """Return the variables of a group as NumPy arrays, with flags as words.

    Indexing xarray once for each cell of a table would take seconds.
    """
    return {
        str(name): flag_names(each) if "flag_meanings" in each.attrs else each.values
        for name, each in group.data_vars.items()
    }


class VariantIndex:
    """The name, design and family of each variant, by its index in the store.

    A design has one variant with nominal properties. It may also have property bounds, which are variants with the
    upper-bound and lower-bound properties of its bearings. `nominal` lists the variants with nominal properties.
    """

    def __init__(self, results: xr.DataTree) -> None:
        designs = results.attrs["designs"]
        self.names: list[str] = results["runs"].variant.values.tolist() if "runs" in results else list(designs)
        self.design: list[str] = [designs[name]["name"] for name in self.names]
        self.family: list[str] = [designs[name]["family"] for name in self.names]
        self.nominal = [index for index, name in enumerate(self.names) if name == self.design[index]]

    def with_bounds(self, variant: int) -> list[int]:
        """Return all the variants of this variant's design: the nominal one and its property bounds."""
        return [index for index, design in enumerate(self.design) if design == self.design[variant]]

    def families(self) -> dict[str, list[int]]:
        """Return the nominal variants of each family."""
        return {name: [at for at in self.nominal if self.family[at] == name] for name in dict.fromkeys(self.family)}

    def join_names(self, variants: Iterable[int]) -> str:
        """List variants in a sentence: by name if they are few, and otherwise by their number in each family."""
        indices, sizes = sorted(set(variants)), Counter(self.family)
        parts = [self.names[index] for index in indices]
        if len(parts) > _MAX_NAMED:
            parts = [
                _("{family} ({count} of {total} variants)", family=family, count=count, total=sizes[family])
                if count > 1
                else next(self.names[index] for index in indices if self.family[index] == family)
                for family, count in Counter(self.family[index] for index in indices).items()
            ]
        if len(parts) > 2 * _MAX_NAMED:
            return _("{names} and {count} more", names=", ".join(parts[:_MAX_NAMED]), count=len(parts) - _MAX_NAMED)
        return ", ".join(parts)
