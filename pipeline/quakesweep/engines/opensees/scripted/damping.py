"""The damping that quakesweep gives a script's model. It is applied mode by mode, as for a built-in building.

Springs and trusses would ignore the command `rayleigh`. But `modalDamping` has a fault of its own. Under the
Transformation handler, it takes a rigid body's shape from whichever of its nodes has the highest tag, and can then give
no damping at all. So each master node gets a dummy node with a still higher tag, and the resulting damping is measured.
"""

from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.scripted.calls import ScriptCalls
from quakesweep.engines.opensees.scripted.domain import Domain
from quakesweep.engines.opensees.scripted.modes import eigenvalues
from quakesweep.engines.opensees.stepper import NEWMARK, Stepper

_PROBE_PHASE = 1e-4  # rad: the step that measures damping, times the mode's circular frequency


class ModalDampingSetup(NamedTuple):
    """The commands and ratios that give a script's model its modal damping."""

    dummy_nodes: tuple[Command, ...]
    eigen: Command  # the arguments that find the modes
    ratios: tuple[float, ...]

    def apply(self, stepper: Stepper) -> None:
        """Add the dummy nodes, find the modes and damp them."""
        stepper.call(("wipeAnalysis",), *self.dummy_nodes)
        eigenvalues(stepper, self.eigen)
        stepper.call(("modalDamping", *self.ratios))


def dummy_node_commands(domain: Domain) -> tuple[Command, ...]:
    """Return the commands that attach a dummy node to each master node of a rigid body that needs one.

    A master needs one if any of its constrained nodes has a higher tag than its own.
    """
    rigid_bodies = [mp for mp in domain.mp_constraints if mp.call.name != "equalDOF"]
    masters = {mp.retained for mp in rigid_bodies if mp.constrained > mp.retained}
    commands: list[Command] = []
    for tag, (master, (ndf,)) in enumerate(domain.query("getNDF", sorted(masters)).items(), max(domain.nodes) + 1):
        restrained = [int(dof in domain.fixed.get(master, ())) for dof in range(1, ndf + 1)]
        position = domain.positions[master].tolist()
        commands.append(("model", "basic", "-ndm", len(position), "-ndf", ndf))
        commands += [("node", tag, *position), ("fix", tag, *restrained)]
        if not all(restrained):
            commands.append(("equalDOF", master, tag, *(dof for dof, fixed in enumerate(restrained, 1) if not fixed)))
    return tuple(commands)


def script_damping_ratios(calls: ScriptCalls) -> tuple[float, ...]:
    """Return the ratios of the script's own modal damping, for each mode that it found. Empty if it has none."""
    for call in calls.named("modalDamping", "modalDampingQ")[-1:]:
        count = max((int(eigen.arguments[-1]) for eigen in calls.named("eigen")[-1:]), default=0)
        return call.arguments * count if len(call.arguments) == 1 else call.arguments
    return ()


def measure_damping_ratio(stepper: Stepper, domain: Domain, mode: int, frequency: float, speed: float) -> float:
    """Return the damping ratio of a mode, measured in one very short time step. This changes the model's state.

    A model that starts from equilibrium with a velocity v in one mode first decelerates at 2 * ratio * frequency * v.
    `frequency` is in rad/s, and `speed` is the largest nodal velocity, in the script's units.
    """
    shapes, masses = domain.query_nodes("nodeEigenvector", mode), domain.query_nodes("nodeMass")
    scale = speed / max(np.abs(shape[: domain.dimensions]).max() for shape in shapes.values())
    velocities = ((node, dof, scale * value) for node in shapes for dof, value in enumerate(shapes[node].tolist(), 1))
    stepper.call(*(("setNodeVel", node, dof, float(value), "-commit") for node, dof, value in velocities))
    stepper.start_analysis(NEWMARK)
    if not stepper.solve(_PROBE_PHASE / frequency):
        raise stepper.convergence_failure("when its damping was measured")

    def joined(values: dict[int, Floats]) -> Floats:
        return np.concatenate(list(values.values()))

    # With no mass on any node, the elements have it, and every translation has some.
    translations = {node: np.array(np.arange(len(shape)) < domain.dimensions, float) for node, shape in shapes.items()}
    weights = joined(shapes) * (joined(masses) if joined(masses).any() else joined(translations))
    deceleration = -(weights @ joined(domain.query_nodes("nodeAccel"))) / (scale * weights @ joined(shapes))
    # During the step the mode moves, so its stiffness also decelerates it. The last term removes that part.
    return float(deceleration / (2 * frequency) - _PROBE_PHASE / 2)
