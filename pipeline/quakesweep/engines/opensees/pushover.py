"""A pushover in OpenSees, by `DisplacementControl` of the roof, or by loads on stiff springs that move the floors."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from quakesweep.edp.signals import Details, History
from quakesweep.elements.beam_column import MIN_STIFFNESS_RATIO
from quakesweep.engines.base import RunFailure
from quakesweep.engines.opensees.model import GRAVITY_PATTERN, OpenSeesModel
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.run import OpenSeesRun, SolverOptions
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.laws.piecewise.elastic import Elastic
from quakesweep.structure.model import Structure
from quakesweep.units import GRAVITY

_PUSHOVER_PATTERN = GRAVITY_PATTERN + 1
_ROUND_OFF = 1e-14  # of the loads on the penalty springs
# A step may stop short by this fraction, because the force of `Hysteretic` can jump where a cycle meets an old peak.
_MAX_STEP_SHORTFALL = 0.04


class PushoverRun(OpenSeesRun):
    """One pushover of a built-in structure."""

    def __init__(
        self, process: OpenSeesProcess, solver: SolverOptions, push: PushoverLoading, deadline: float, details: Details
    ) -> None:
        structure, self._push, self._roof_displacement = push.structure, push, 0.0
        if push.imposed_dofs:
            self._springs, self._loads = push.penalty_stiffness, push.penalty_stiffness * push.pattern
            round_off = _ROUND_OFF * float(np.linalg.norm(self._loads)) * push.max_target / structure.total_mass
            solver = replace(solver, tolerance=max(solver.tolerance, round_off))
        else:
            # With no spring at all on the roof, a plastic mechanism would make the tangent singular.
            self._springs = MIN_STIFFNESS_RATIO * push.stiffness * np.eye(len(push.pattern))[push.roof_dof]
            self._loads = structure.total_mass * GRAVITY * push.pattern
        model = OpenSeesModel(_without_dampers(structure), details, solver.add_member)
        # Past the peak, the tangent is not positive definite.
        super().__init__(process, replace(solver, system="UmfPack"), model, deadline)

    def histories(self) -> Iterator[History]:
        """Yield the state under gravity, then the state after each step. Raise RunFailure if a step fails."""
        push, layout = self._push, self._model.layout
        under_gravity = self.apply_gravity()
        origin = under_gravity.signals[layout.displacement, 0]
        yield under_gravity
        self._stepper.call(("loadConst", "-time", 0.0), ("wipeAnalysis",), *self._loading_commands())
        for start, end in pairwise([0.0, *push.targets.tolist()]):
            solved = push.step(self._move_roof, start, end)
            if not solved and abs(end - self._roof_displacement) > _MAX_STEP_SHORTFALL * abs(end - start):
                raise RunFailure.no_equilibrium()
            signals, factor = self._stepper.record_state(self._recorders).signals, self._stepper.call(("getTime",))
            forces = factor * self._loads - self._springs * (signals[layout.displacement, 0] - origin)
            yield push.history(signals, layout, forces)

    def _loading_commands(self) -> list[Command]:
        """Return the commands that add the lateral loads, and the springs from the masses to the ground.

        These springs are added after gravity, so they start with no force wherever gravity has left the floors.
        """
        deck, structure = self._model.deck, self._push.structure
        first = len(deck.commands)
        deck.add("timeSeries", "Linear", _PUSHOVER_PATTERN)
        deck.add("pattern", "Plain", _PUSHOVER_PATTERN, _PUSHOVER_PATTERN)
        for (node, dof, _), spring, load in zip(structure.masses, self._springs, self._loads, strict=True):
            if load:
                deck.add("load", node + 1, *deck.dof_values([load * (other == dof) for other in range(6)]))
            if spring:
                deck.node(anchor := deck.tag(), structure.mesh.nodes[node].position, ())
                deck.link(anchor, node + 1, deck.elastic(float(spring)), dof)
        return deck.commands[first:]

    def _move_roof(self, start: float, end: float) -> bool:
        """Try to move the roof to the displacement `end` in one step, and return whether that converged.

        `start` is not used: the step begins at the last displacement that converged.
        """
        push = self._push
        roof = push.structure.masses[push.roof_dof].node + 1, self._model.deck.dof(push.direction)
        control = ("LoadControl",) if push.imposed_dofs else ("DisplacementControl", *roof)
        self._stepper.start_analysis(("Static", *control, end - self._roof_displacement))
        if solved := self._stepper.solve():
            self._roof_displacement = end
        return solved


def _without_dampers(structure: Structure) -> Structure:
    """Return the structure with dampers that carry no force.

    `ViscousDamper` would take a step of the load factor for a step of time, and would resist it.
    """
    no_force = Elastic.model_construct(stiffness=0.0)
    springs = tuple(part if part.law.max_stiffness else replace(part, law=no_force) for part in structure.mesh.springs)
    return replace(structure, mesh=replace(structure.mesh, springs=springs))
