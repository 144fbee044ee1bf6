"""Damping that quakesweep gives a script's model: mode by mode, as for a built-in building.

Springs and trusses would ignore the command `rayleigh`. But `modalDamping` has a fault of its own. Under the
Transformation handler, it takes a rigid body's shape from whichever of its nodes has the highest tag, and can then give
no damping at all. So each leader gets a shadow with a higher tag still, and the damping that results is measured.
"""

from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.scripted.calls import ScriptCalls
from quakesweep.engines.opensees.scripted.domain import Domain
from quakesweep.engines.opensees.scripted.modes import eigenvalues
from quakesweep.engines.opensees.stepper import NEWMARK, Stepper

_PROBE_PHASE = 1e-4  # of a radian of the mode's cycle


class ModalDampingSetup(NamedTuple):
    dummy_nodes: tuple[Command, ...]
    eigen: Command  # the arguments that find the modes
    ratios: tuple[float, ...]

    def apply(self, stepper: Stepper) -> None:
        stepper.call(("wipeAnalysis",), *self.dummy_nodes)
        eigenvalues(stepper, self.eigen)
        stepper.call(("modalDamping", *self.ratios))


def dummy_node_commands(domain: Domain) -> tuple[Command, ...]:
    leaders = {
        tie.retained for tie in domain.mp_constraints if tie.call.name != "equalDOF" and tie.constrained > tie.retained
    }
    commands: list[Command] = []
    for tag, (leader, (count,)) in enumerate(domain.query("getNDF", sorted(leaders)).items(), max(domain.nodes) + 1):
        held = [int(dof in domain.fixed.get(leader, ())) for dof in range(1, count + 1)]
        commands += [
            ("model", "basic", "-ndm", len(domain.positions[leader]), "-ndf", count),
            ("node", tag, *domain.positions[leader].tolist()),
            ("fix", tag, *held),
        ]
        if not all(held):
            commands.append(("equalDOF", leader, tag, *(dof for dof, fixed in enumerate(held, 1) if not fixed)))
    return tuple(commands)


def script_damping_ratios(calls: ScriptCalls) -> tuple[float, ...]:
    """Those of the script's own modal damping, for each mode that it found."""
    for call in calls.named("modalDamping", "modalDampingQ")[-1:]:
        count = max((int(each.arguments[-1]) for each in calls.named("eigen")[-1:]), default=0)
        return call.arguments * count if len(call.arguments) == 1 else call.arguments
    return ()


def measure_damping_ratio(stepper: Stepper, domain: Domain, mode: int, frequency: float, speed: float) -> float:
    """Set going in a mode from its place of rest, a model first slows at 2 ratio frequency speed. This disturbs it."""
    shapes, masses = domain.query_nodes("nodeEigenvector", mode), domain.query_nodes("nodeMass")
    scale = speed / max(np.abs(each[: domain.dimensions]).max() for each in shapes.values())
    pushes = ((node, dof, scale * value) for node in shapes for dof, value in enumerate(shapes[node].tolist(), 1))
    stepper.call(*(("setNodeVel", node, dof, float(value), "-commit") for node, dof, value in pushes))
    stepper.start_analysis(NEWMARK)
    if not stepper.solve(_PROBE_PHASE / frequency):
        raise stepper.convergence_failure("when its damping was measured")

    def joined(values: dict[int, Floats]) -> Floats:
        return np.concatenate(list(values.values()))

    # With no mass on any node, the elements have it, and every translation has some.
    translations = {node: np.array(np.arange(len(each)) < domain.dimensions, float) for node, each in shapes.items()}
    weights = joined(shapes) * (joined(masses) if joined(masses).any() else joined(translations))
    slowing = -(weights @ joined(domain.query_nodes("nodeAccel"))) / (scale * weights @ joined(shapes))
    return float(slowing / (2 * frequency) - _PROBE_PHASE / 2)
