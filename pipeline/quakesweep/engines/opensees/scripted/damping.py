"""Damping that quakesweep gives a script's model: mode by mode, as for a built-in building.

Springs and trusses would ignore the command `rayleigh`. But `modalDamping` has a fault of its own. Under the
Transformation handler, it takes a rigid body's shape from whichever of its nodes has the highest tag, and can then give
no damping at all. So each leader gets a shadow with a higher tag still, and the damping that results is measured.
"""

from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.scripted.calls import Calls
from quakesweep.engines.opensees.scripted.domain import Domain
from quakesweep.engines.opensees.scripted.modes import eigenvalues
from quakesweep.engines.opensees.stepper import NEWMARK, Stepper

_INSTANT = 1e-4  # of a radian of the mode's cycle


class ModalPlan(NamedTuple):
    shadows: tuple[Command, ...]
    eigen: Command  # the arguments that find the modes
    ratios: tuple[float, ...]

    def apply(self, stepper: Stepper) -> None:
        stepper.call(("wipeAnalysis",), *self.shadows)
        eigenvalues(stepper, self.eigen)
        stepper.call(("modalDamping", *self.ratios))


def shadows(domain: Domain) -> tuple[Command, ...]:
    leaders = {tie.leader for tie in domain.ties if tie.call.name != "equalDOF" and tie.follower > tie.leader}
    commands: list[Command] = []
    for tag, (leader, (count,)) in enumerate(domain.ask("getNDF", sorted(leaders)).items(), max(domain.nodes) + 1):
        held = [int(dof in domain.fixed.get(leader, ())) for dof in range(1, count + 1)]
        commands += [
            ("model", "basic", "-ndm", len(domain.positions[leader]), "-ndf", count),
            ("node", tag, *domain.positions[leader].tolist()),
            ("fix", tag, *held),
        ]
        if not all(held):
            commands.append(("equalDOF", leader, tag, *(dof for dof, fixed in enumerate(held, 1) if not fixed)))
    return tuple(commands)


def own_ratios(calls: Calls) -> tuple[float, ...]:
    """Those of the script's own modal damping, for each mode that it found."""
    for call in calls.named("modalDamping", "modalDampingQ")[-1:]:
        count = max((int(each.arguments[-1]) for each in calls.named("eigen")[-1:]), default=0)
        return call.arguments * count if len(call.arguments) == 1 else call.arguments
    return ()


def measured_ratio(stepper: Stepper, domain: Domain, mode: int, frequency: float, speed: float) -> float:
    """Set going in a mode from its place of rest, a model first slows at 2 ratio frequency speed. This disturbs it."""
    shapes, masses = domain.of_nodes("nodeEigenvector", mode), domain.of_nodes("nodeMass")
    scale = speed / max(np.abs(each[: domain.dimensions]).max() for each in shapes.values())
    pushes = ((node, dof, scale * value) for node in shapes for dof, value in enumerate(shapes[node].tolist(), 1))
    stepper.call(*(("setNodeVel", node, dof, float(value), "-commit") for node, dof, value in pushes))
    stepper.begin(NEWMARK)
    if not stepper.solve(_INSTANT / frequency):
        raise stepper.stuck("when its damping was measured")

    def joined(values: dict[int, Floats]) -> Floats:
        return np.concatenate(list(values.values()))

    # With no mass on any node, the elements have it, and every translation has some.
    translations = {node: np.array(np.arange(len(each)) < domain.dimensions, float) for node, each in shapes.items()}
    weights = joined(shapes) * (joined(masses) if joined(masses).any() else joined(translations))
    slowing = -(weights @ joined(domain.of_nodes("nodeAccel"))) / (scale * weights @ joined(shapes))
    return float(slowing / (2 * frequency) - _INSTANT / 2)
