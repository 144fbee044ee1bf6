"""A reinforced-concrete section as fibres. Plane sections stay plane, and compression is positive.

Every state of interest is one in which the top face or the lowest bar has just reached a given strain. Those strain
planes form one family, so a state is a single root, with no stepping and nothing that can fail to converge.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy.optimize import brentq

from quakesweep.arrays import Floats


class Material(Protocol):
    def stress(self, strain: Floats) -> Floats: ...


class Fibres(NamedTuple):
    material: Material
    heights: Floats  # above the section's centre
    areas: Floats  # negative where they take material away


class StrainLimit(NamedTuple):
    concrete: float  # shortening of the top face
    steel: float  # stretch of the lowest bar


class SectionState(NamedTuple):
    curvature: float
    moment: float  # about the section's centre
    compression: float
    concrete_strain: float
    steel_strain: float


@dataclass(frozen=True)
class FibreSection:
    parts: tuple[Fibres, ...]
    depth: float
    inset: float  # of the outermost bars' centres, from the top and from the bottom

    def flipped(self) -> Self:
        return replace(self, parts=tuple(part._replace(heights=-part.heights) for part in self.parts))

    def state_at_strains(self, concrete: float, steel: float) -> SectionState:
        curvature = (concrete + steel) / (self.depth - self.inset)
        compression = moment = 0.0
        for material, heights, areas in self.parts:
            forces = areas * material.stress(concrete - curvature * (self.depth / 2 - heights))
            compression, moment = compression + float(forces.sum()), moment + float(forces @ heights)
        return SectionState(curvature, moment, compression, concrete, steel)


class InteractionCurve:
    """The states in which a section has just reached a limit, from pure tension to the most that it then carries."""

    def __init__(self, section: FibreSection, limit: StrainLimit) -> None:
        self._section, self._limit = section, limit
        # Past its peak the concrete softens, so the greatest load comes before the strain is uniform.
        self._end = max(np.linspace(1, 2, 41), key=lambda place: self._state_at(place).compression)
        self.min_load, self.max_load = self._state_at(0).compression, self._state_at(self._end).compression

    def can_carry(self, compression: float) -> bool:
        return self.min_load < compression < self.max_load

    def state_at_load(self, compression: float) -> SectionState:
        return self._state_at(brentq(lambda place: self._state_at(place).compression - compression, 0, self._end))

    def _state_at(self, place: float) -> SectionState:
        """From 0 to 1 the plane turns about the lowest bar, and from 1 to 2 about the top face."""
        concrete, steel = self._limit
        turn = (concrete + steel) * (place - 1)
        return self._section.state_at_strains(concrete + min(turn, 0), steel - max(turn, 0))
