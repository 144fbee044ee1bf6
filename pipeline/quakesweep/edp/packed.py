"""Compact storage for the demands of a run.

A study keeps the demands of all its runs in memory, and one array for each demand would take five times the space.
"""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from quakesweep.arrays import Floats

_Shape = tuple[int, ...]


class PackedDemands(Mapping[str, Floats]):
    """A mapping from the names of demands to their values, which are all stored in one array."""

    __slots__ = "_places", "_values"

    def __init__(self, demands: Mapping[str, Any]) -> None:
        """Pack demands that are given as numbers or nested lists. None becomes NaN."""
        arrays = [np.array(values, dtype=float) for values in demands.values()]
        self._places = _slices_and_shapes(tuple(demands), tuple(array.shape for array in arrays))
        self._values = np.concatenate(arrays, axis=None) if arrays else np.empty(0)

    def __getitem__(self, name: str) -> Floats:
        span, shape = self._places[name]
        return self._values[span].reshape(shape)

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


@cache
def _slices_and_shapes(names: tuple[str, ...], shapes: tuple[_Shape, ...]) -> dict[str, tuple[slice, _Shape]]:
    """Return each demand's slice of the packed array, and its shape. The cache lets runs share one dictionary."""
    layout, start = {}, 0
    for name, shape in zip(names, shapes, strict=True):
        layout[name] = slice(start, start := start + math.prod(shape)), shape
    return layout
