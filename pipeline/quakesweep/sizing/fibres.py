"""Fibre analysis of a reinforced-concrete section. Plane sections remain plane, and compression is positive.

In every state of interest, the top face or the lowest bar has just reached a given strain. Those strain profiles form a
family with one parameter, so each state is the root of one equation. This needs no load steps, and always converges.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy.optimize import brentq

from quakesweep.arrays import Floats


class Material(Protocol):
    """A uniaxial stress-strain curve, with compression positive."""

    def stress(self, strain: Floats) -> Floats: ...


class Fibres(NamedTuple):
    """A set of fibres of one material."""

    material: Material
    heights: Floats  # above the section's centre
    areas: Floats  # negative for fibres that subtract a hole


class StrainLimit(NamedTuple):
    """The strains that define a state of the section. It is reached when either of them is."""

    concrete: float  # the compressive strain of the top face
    steel: float  # the tensile strain of the lowest bar


class SectionState(NamedTuple):
    """The curvature, resultant forces and extreme strains of a section, in SI units."""

    curvature: float
    moment: float  # about the section's centre
    compression: float
    concrete_strain: float
    steel_strain: float


@dataclass(frozen=True)
class FibreSection:
    """A section made of fibres, bent so that its top face is in compression."""

    parts: tuple[Fibres, ...]
    depth: float
    inset: float  # the distance from the top and bottom faces to the centres of the outermost bars

    def flipped(self) -> Self:
        """Return the section upside down, for bending in the opposite sense."""
        return replace(self, parts=tuple(part._replace(heights=-part.heights) for part in self.parts))

    def state_at_strains(self, concrete: float, steel: float) -> SectionState:
        """Return the state with these strains: compressive at the top face, and tensile at the lowest bar."""
        curvature = (concrete + steel) / (self.depth - self.inset)
        compression = moment = 0.0
        for material, heights, areas in self.parts:
            forces = areas * material.stress(concrete - curvature * (self.depth / 2 - heights))
            compression, moment = compression + float(forces.sum()), moment + float(forces @ heights)
        return SectionState(curvature, moment, compression, concrete, steel)


class InteractionCurve:
    """The states in which a section has just reached a strain limit, from pure tension to the largest compression."""

    def __init__(self, section: FibreSection, limit: StrainLimit) -> None:
        self._section, self._limit = section, limit
        # Past its peak the concrete softens, so the greatest load comes before the strain is uniform.
        self._end = max(np.linspace(1, 2, 41), key=lambda position: self._state_at(position).compression)
        self.min_load, self.max_load = self._state_at(0).compression, self._state_at(self._end).compression

    def can_carry(self, compression: float) -> bool:
        """Tell whether the curve has a state with this axial compression, in N."""
        return self.min_load < compression < self.max_load

    def state_at_load(self, compression: float) -> SectionState:
        """Return the state on the curve that has this axial compression, in N."""
        return self._state_at(brentq(lambda position: self._state_at(position).compression - compression, 0, self._end))

    def _state_at(self, position: float) -> SectionState:
        """Return the state at a position along the curve.

        From 0 to 1 the strain profile rotates about the lowest bar, and from 1 to 2 about the top face.
        """
        concrete, steel = self._limit
        change = (concrete + steel) * (position - 1)
        return self._section.state_at_strains(concrete + min(change, 0), steel - max(change, 0))
