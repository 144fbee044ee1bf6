"""Takes one law along a history of deformations, with the same compiled functions that the native engine calls."""

import math

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.laws import dispatch
from quakesweep.laws.base import ROW_SIZE, Law
from quakesweep.laws.smooth.viscous import Viscous


class Spring:
    """A uniaxial law with its state. Each move takes `dt` seconds, which is 0 for static loading."""

    def __init__(self, law: Law, dt: float) -> None:
        self._is_piecewise = "branch" in (names := dispatch.kernel_names(type(law)))
        self._respond, self._commit = (dispatch.kernel(type(law), name) for name in names)
        self._parameters, self._dt, self._deformation = law.parameter_row(), dt, 0.0
        self.state = np.zeros(ROW_SIZE)

    def respond(self, deformation: float) -> tuple[float, float]:
        """Return the force and the tangent stiffness at a trial deformation."""
        if not self._is_piecewise:
            force, tangent = self._respond(self._parameters, self.state, deformation, self._dt)
            return force, tangent
        direction = 1.0 if deformation >= self._deformation else -1.0
        branch = self._respond(self._parameters, self.state, deformation, direction)
        return branch.intercept + branch.slope * deformation, branch.slope

    def move_to(self, deformation: float) -> float:
        """Commit a deformation, and return the force there."""
        force, self._deformation = self.respond(deformation)[0], deformation
        self._commit(self._parameters, self.state, deformation, force if self._is_piecewise else self._dt)
        return force


def forces_along(law: Law, deformations: Floats, dt: float) -> Floats:
    """Return the force at each deformation, starting from rest. It is zero once the law has fractured."""
    if isinstance(law, Viscous):  # its kernel takes Newmark's velocity, which oscillates under an imposed deformation
        velocity = np.gradient(deformations, dt)
        forces = law.coefficient * np.sign(velocity) * np.abs(velocity) ** law.exponent
    else:
        forces = np.array(list(map(Spring(law, dt).move_to, deformations.tolist())))
    intact = np.maximum.accumulate(np.abs(deformations)) < (law.fracture_deformation or math.inf)
    return np.where(intact, forces, 0.0)
