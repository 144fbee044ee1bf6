"""A run's demands in one array. A study holds them all at once, and an array each takes five times the room."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from quakesweep.arrays import Floats

_Shape = tuple[int, ...]


class PackedDemands(Mapping[str, Floats]):
    __slots__ = "_places", "_values"

    def __init__(self, demands: Mapping[str, Any]) -> None:
        """From numbers and nested lists, with None for NaN."""
        arrays = [np.array(values, dtype=float) for values in demands.values()]
        self._places = _slices_and_shapes(tuple(demands), tuple(each.shape for each in arrays))
        self._values = np.concatenate(arrays, axis=None) if arrays else np.empty(0)

    def __getitem__(self, name: str) -> Floats:
        place, shape = self._places[name]
        return self._values[place].reshape(shape)

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


@cache
def _slices_and_shapes(names: tuple[str, ...], shapes: tuple[_Shape, ...]) -> dict[str, tuple[slice, _Shape]]:
    places, start = {}, 0
    for name, shape in zip(names, shapes, strict=True):
        places[name] = slice(start, start := start + math.prod(shape)), shape
    return places
