"""The wall around an isolated slab."""

from collections.abc import Iterator
from typing import Self

from pydantic import model_validator

from quakesweep.elements.axes import Point, Vector, as_vector
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, ProperFraction, Schema, Stiffness
from quakesweep.laws.piecewise.gap import Gap
from quakesweep.structure.building import Isolator
from quakesweep.structure.plan import Plan


class Moat(Schema):
    """The wall around an isolated slab, which the slab strikes when the gap closes.

    An impact has no friction, dissipates energy only by crushing the wall, and does not itself end a run.

    Attributes:
        gap: The clearance on every side (m). Required.
        stiffness: That of the wall on one side, however long (N/m). With a plan, half acts at each end of the side.
            Required.
        strength: The force at which the wall on one side crushes (N). By default it never does.
        hardening: With `strength`, the stiffness after crushing over the initial stiffness. 0 by default.

    Examples:
        >>> from quakesweep.retrofits import Moat
        >>> Moat(gap="45 cm", stiffness="500 kN/mm").gap
        0.45
    """

    gap: Length
    stiffness: Stiffness
    strength: Force | None = None
    hardening: ProperFraction = 0.0

    @model_validator(mode="after")
    def _check_hardening(self) -> Self:
        if self.hardening and not self.strength:
            raise FieldError("it needs 'strength' beside it. Add that", "hardening")
        return self

    def isolators(self, plan: Plan | None) -> Iterator[Isolator]:
        """Yield the gap springs that model the wall.

        A slab that rotates strikes with a corner, so each side of a plan has half of its wall at either end.
        """
        if plan is None:
            yield self._wall("side 1", 1.0, (0.0, 0.0), (1.0, 0.0, 0.0))
            yield self._wall("side 2", 1.0, (0.0, 0.0), (-1.0, 0.0, 0.0))
            return
        for number, side in enumerate(plan.sides, 1):
            for end, corner in zip(("start", "end"), side, strict=True):
                yield self._wall(f"side {number}/{end}", 0.5, corner, as_vector(-plan.outward_normal(side)))

    def _wall(self, name: str, share: float, at: Point, inwards: Vector) -> Isolator:
        """Return a gap spring with the fraction `share` of the stiffness and strength of one side of the wall.

        `at` is its position in plan, and `inwards` is the unit vector from the wall towards the slab.
        """
        stiffness, strength = share * self.stiffness, self.strength and share * self.strength
        law = Gap.model_construct(stiffness=stiffness, gap=self.gap, strength=strength, hardening=self.hardening)
        return Isolator(f"moat/{name}", "moat", law, at=at, directions=(inwards,))
