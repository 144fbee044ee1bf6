"""Runs a built-in structure in OpenSees: first gravity, then the ground motion."""

from collections.abc import Iterator
from dataclasses import dataclass

from quakesweep.arrays import Floats
from quakesweep.edp.signals import History
from quakesweep.engines.opensees.members import AddMember, add_member
from quakesweep.engines.opensees.model import GRAVITY_PATTERN, OpenSeesModel
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.recorders import Recorders
from quakesweep.engines.opensees.stepper import Excitation, SolutionMethod, Stepper


@dataclass(frozen=True)
class SolverOptions:
    """The choices of how OpenSees models and solves a built-in structure."""

    system: str = "ProfileSPD"
    numberer: str = "RCM"
    test: str = "NormUnbalance"
    tolerance: float = 1e-8  # for a test on forces, relative to the building's mass times 1 m/s2
    algorithm: str = "Newton"
    constraints: Command | None = None  # by default, the simplest handler that the model allows
    add_member: AddMember = add_member

    def method(self, model: OpenSeesModel) -> SolutionMethod:
        """Return the solution method for a model, with a tolerance on forces scaled by its mass."""
        tolerance = self.tolerance * (model.structure.total_mass if self.test == "NormUnbalance" else 1.0)
        constraints = self.constraints or (model.constraints,)
        return SolutionMethod(constraints, self.system, self.test, tolerance, self.numberer, self.algorithm)


class OpenSeesRun:
    """One analysis of a model in an OpenSees process."""

    def __init__(self, process: OpenSeesProcess, solver: SolverOptions, model: OpenSeesModel, deadline: float) -> None:
        self._model, self._stepper = model, Stepper(process, solver.method(model), deadline)
        self._recorders = Recorders(model.layout, model.outputs, process.folder)

    def apply_gravity(self) -> History:
        """Build the model, apply gravity in one step, and return the resulting state."""
        self._stepper.call(("wipe",), *self._model.deck.commands)
        self._stepper.start_analysis(("Static", "LoadControl", 1.0))
        if not self._stepper.solve():
            raise self._stepper.convergence_failure("under gravity")
        return self._stepper.record_state(self._recorders)

    def time_history(self, ground: Floats, step: float) -> Iterator[History]:
        """Yield the response in chunks. `ground` (m/s2) has shape (directions, samples), and `step` is in s."""
        dofs = [self._model.deck.dof(direction) for direction in self._model.structure.directions]
        return self._stepper.time_history(self._recorders, Excitation(dofs, GRAVITY_PATTERN + 1), ground, step)
