"""The forces on the beams and columns of one bay when all its braces reach their adjusted strengths.

They follow from equilibrium of the joints, for sway in each direction. For a two-storey X, this gives Eq. 4.51 to 4.56
of Rubio (2020). Eq. 4.57 of that thesis subtracts the beams' shear from a column's tension. Here it is added, because
it overturns the bay in the same sense as the braces do.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, NotEmpty, Schema
from quakesweep.sizing.brb import Brb
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.sizing.sma import SmaBrace

LEFT, MIDDLE, RIGHT = range(3)  # a floor's joints
_SWAY_SIGNS = (1, -1)

# The joints at the lower and upper ends of each brace.
_DIAGONAL = ((LEFT, RIGHT),)
_INVERTED_V = ((LEFT, MIDDLE), (RIGHT, MIDDLE))
_V = ((MIDDLE, LEFT), (MIDDLE, RIGHT))


class BracedStorey(Schema):
    """One storey of a braced bay: its brace, and the other loads on its columns."""

    brace: Annotated[Brb | SmaBrace, Field(discriminator="kind")]
    beam_shear: Force | None = None  # the shear that the beam above can put on a column as the frame sways
    gravity: Force | None = None  # the whole factored load in its column


class _JointForces(NamedTuple):
    """The forces of the braces on the joints, in N, by sway direction, floor and joint. Floor 0 is the ground."""

    rightward: Floats
    upward: Floats


class BracedBay(Calculation):
    """The capacity design of a bay with buckling-restrained or shape-memory-alloy braces."""

    kind: Literal["braced_bay"] = "braced_bay"
    layout: Literal["diagonal", "chevron", "two_storey_x"]
    storeys: Annotated[tuple[BracedStorey, ...], NotEmpty]  # from the lowest

    @model_validator(mode="after")
    def _check_bay_width(self) -> Self:
        """Require the braces of all storeys to have the same `run`, which is their horizontal projection."""
        lowest = self.storeys[0].brace.run
        for index, storey in enumerate(self.storeys):
            if not math.isclose(storey.brace.run, lowest, rel_tol=1e-3):
                message = f"its brace runs {storey.brace.run:g} m, and the lowest {lowest:g} m. Give a bay one 'run'"
                raise FieldError(message, "storeys", index)
        return self

    def sheet(self) -> Sheet:
        sheet = Sheet("forces on a braced bay, at the braces' adjusted strengths")
        braces = [storey.brace.sheet() for storey in self.storeys]
        forces = self._joint_forces(braces)
        for number in range(len(braces), 0, -1):
            self._add_brace(sheet, number, braces[number - 1])
            self._add_beam(sheet, number, forces)
            self._add_column(sheet, number, forces)
        sheet.notes += [
            "F is the braces' shear below a floor less that above, and Hbraces their force on the beam's end.",
            "Both are positive in the sense of the result. Each line takes the worse end or column, and sway.",
            "F enters the beam half at each end. A collector on one side alone can give more.",
            "Pbraces sums the braces' vertical forces on a column from the top down, with half of each Q.",
            "Q is upward, and acts at midspan besides gravity. Gravity is not taken off the columns' tension.",
            "Not included: the bays beside this one, and bending of the columns. No member's strength is checked.",
            *self._missing_input_notes(),
            *dict.fromkeys(note for storey in self.storeys for note in storey.brace.warning_notes()),
            *(
                f"WARNING: the brace of storey {number} FAILS its own checks: {', '.join(brace.failures)}."
                for number, brace in enumerate(braces, 1)
                if brace.failures
            ),
        ]
        return sheet

    def _missing_input_notes(self) -> Iterator[str]:
        for key in ("beam_shear", "gravity"):
            if without := [str(number) for number, storey in enumerate(self.storeys, 1) if not getattr(storey, key)]:
                yield f"'{key}' is taken as zero in these storeys: {', '.join(without)}."

    def _brace_joints(self, number: int) -> tuple[tuple[int, int], ...]:
        """Return the (lower, upper) joints of each brace in a storey, which is numbered from 1."""
        if self.layout == "diagonal":
            return _DIAGONAL
        return _V if self.layout == "two_storey_x" and number % 2 == 0 else _INVERTED_V

    def _joint_forces(self, braces: list[Sheet]) -> _JointForces:
        """Return the forces on the joints, given the calculation sheet of each storey's brace."""
        # The axes are: component (rightward, upward), sway direction, floor and joint.
        forces = np.zeros((2, len(_SWAY_SIGNS), len(braces) + 1, 3))
        for number, (storey, brace) in enumerate(zip(self.storeys, braces, strict=True), 1):
            run, rise = storey.brace.run, storey.brace.rise
            for lower, upper in self._brace_joints(number):
                lean = math.copysign(1, upper - lower)  # 1 if the brace rises to the right, and -1 otherwise
                axis = np.array([lean * run, rise]) / math.hypot(run, rise)
                for index, sway in enumerate(_SWAY_SIGNS):
                    axial = brace["adjusted tension"] if sway == lean else -brace["adjusted compression"]
                    forces[:, index, number - 1, lower] += axial * axis
                    forces[:, index, number, upper] -= axial * axis
        return _JointForces(*np.round(forces, 6))  # so that forces which balance print as zero

    def _add_brace(self, sheet: Sheet, storey: int, brace: Sheet) -> None:
        """Add the horizontal shear that the braces carry in a storey, which is numbered from 1."""
        angle = math.atan2(self.storeys[storey - 1].brace.rise, self.storeys[storey - 1].brace.run)
        tension, compression = brace["adjusted tension"], brace["adjusted compression"]
        formula, force = "(Tmax + Cmax) cos(theta)", tension + compression
        if self.layout == "diagonal":
            formula, force = "Cmax cos(theta)", compression
        shear, tmax, cmax = (force * math.cos(angle), "kN"), (tension, "kN"), (compression, "kN")
        sheet.add(f"storey {storey}: shear of the braces", formula, shear, Tmax=tmax, Cmax=cmax, theta=(angle, "deg"))

    def _add_beam(self, sheet: Sheet, number: int, forces: _JointForces) -> None:
        """Add the largest axial forces in a floor's beam, and the unbalanced vertical load at its midspan."""
        # For each sway direction and each end of the beam: the floor's lateral force, which balances the braces, and
        # the braces' force on that end. Both are positive towards midspan.
        ends = [
            (-inward * joints.sum(), inward * joints[end])
            for joints in forces.rightward[:, number]
            for end, inward in ((LEFT, 1), (RIGHT, -1))
        ]
        for name, sign in (("compression", 1), ("tension", -1)):
            _, floor, joint = max((sign * (floor / 2 + joint), sign * floor, sign * joint) for floor, joint in ends)
            sheet.add(
                f"floor {number}: beam {name}",
                "max(F / 2 + Hbraces, 0)",
                (max(0, floor / 2 + joint), "kN"),
                F=(floor + 0.0, "kN"),  # adding zero drops the sign of a negative zero
                Hbraces=(joint + 0.0, "kN"),
            )
        if self._brace_joints(number) == _INVERTED_V:
            formula = "Q = (Cmax - Tmax) sin(theta)" + ", less that of a V above" * (self.layout == "two_storey_x")
            sheet.add(f"floor {number}: unbalanced load", formula, (forces.upward[0, number, MIDDLE], "kN"))

    def _add_column(self, sheet: Sheet, number: int, forces: _JointForces) -> None:
        """Add the largest compression and tension in the columns of the storey with this number, counted from 1."""
        # The braces' upward forces, summed from this floor up. A force at midspan goes half to each column.
        above = forces.upward[:, number:].sum(axis=1)
        uplifts = above[:, [LEFT, RIGHT]] + above[:, [MIDDLE]] / 2
        shear = sum(storey.beam_shear or 0.0 for storey in self.storeys[number - 1 :])
        gravity = self.storeys[number - 1].gravity or 0.0
        down, up = 0.0 - uplifts.min(), uplifts.max()
        vbeams, pg = (shear, "kN"), (gravity, "kN")
        formula, total = "Pbraces + Vbeams + Pg", (down + shear + gravity, "kN")
        sheet.add(f"storey {number}: column compression", formula, total, Pbraces=(down, "kN"), Vbeams=vbeams, Pg=pg)
        formula, total = "Pbraces + Vbeams", (up + shear, "kN")
        sheet.add(f"storey {number}: column tension", formula, total, Pbraces=(up, "kN"), Vbeams=vbeams)
