"""Runs a script's model: builds it, applies gravity and damping unless the script does, then the ground motion."""

from collections.abc import Iterator
from itertools import chain

from quakesweep.arrays import Floats
from quakesweep.edp.signals import History, history_layout
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.recorders import Recorders
from quakesweep.engines.opensees.scripted.calls import ScriptCalls
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.engines.opensees.stepper import Excitation, SolutionMethod, Stepper
from quakesweep.structure.scripted import ScriptBuilding

_TOLERANCE = 1e-8  # m, on the norm of an iteration's displacements
_ITERATIONS = 30  # modal damping is only partly in the tangent, which slows Newton's method
_GRAVITY_STEPS = 10


def run_script_model(model: ScriptModel, ground: Floats, step: float, deadline: float) -> Iterator[History]:
    """Build the model in a new process, and yield its response to a ground motion in chunks."""
    building = model.snapshot.building
    with model.snapshot.build_model(deadline) as (process, calls):
        stepper = apply_gravity(process, building, model.constraints, deadline)
        if model.modal_damping:
            model.modal_damping.apply(stepper)
        yield from time_history(stepper, calls, model, ground, step)


def apply_gravity(process: OpenSeesProcess, building: ScriptBuilding, constraints: Command, deadline: float) -> Stepper:
    """Apply gravity if the building file says 'gravity: quakesweep'. Hold all loads constant, and return a stepper."""
    solver = building.solver
    test = solver.test or "NormDispIncr", solver.tolerance or _TOLERANCE / building.units.length
    stepper = Stepper(process, SolutionMethod(constraints, solver.system, *test, iterations=_ITERATIONS), deadline)
    if building.gravity == "quakesweep":
        stepper.call(("setTime", 0.0))
        stepper.start_analysis(("Static", "LoadControl", 1 / _GRAVITY_STEPS))
        if not all(stepper.solve() for _ in range(_GRAVITY_STEPS)):
            raise stepper.convergence_failure("under gravity")
    stepper.call(("loadConst", "-time", 0.0))
    return stepper


def time_history(
    stepper: Stepper, calls: ScriptCalls, model: ScriptModel, ground: Floats, step: float
) -> Iterator[History]:
    """Yield the current state, then the response in chunks. `ground` (m/s2) has shape (directions, samples)."""
    layout = history_layout(model)
    ranges = (zip(getattr(layout, name), group, strict=True) for name, group in model.outputs.items())
    outputs = dict(chain.from_iterable(ranges))
    recorders = Recorders(layout, outputs, stepper.process.folder)
    yield stepper.record_state(recorders)
    dofs = [model.dofs[direction] for direction in model.directions]
    excitation = Excitation(dofs, calls.next_free_tag, model.snapshot.building.units.length)
    for history in stepper.time_history(recorders, excitation, ground, step):
        # A reaction includes the inertia of the support's own mass, which never passes through the building.
        for direction, acceleration in zip(model.directions, history.select(layout.ground), strict=True):
            history.select(layout.reactions)[direction] -= model.support_masses[direction] * acceleration
        yield history
