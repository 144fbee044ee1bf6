"""The course of a script's run: its model, gravity and damping if they are ours to apply, then shaking."""

from collections.abc import Iterator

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
    building = model.snapshot.building
    with model.snapshot.build_model(deadline) as (process, calls):
        stepper = apply_gravity(process, building, model.constraints, deadline)
        if model.modal_damping:
            model.modal_damping.apply(stepper)
        yield from time_history(stepper, calls, model, ground, step)


def apply_gravity(process: OpenSeesProcess, building: ScriptBuilding, constraints: Command, deadline: float) -> Stepper:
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
    rows = history_layout(model)
    readings = {
        row: each for name, its in model.outputs.items() for row, each in zip(getattr(rows, name), its, strict=True)
    }
    recorders = Recorders(rows, readings, stepper.process.folder)
    yield stepper.record_state(recorders)
    dofs = [model.dofs[direction] for direction in model.directions]
    excitation = Excitation(dofs, calls.next_free_tag, model.snapshot.building.units.length)
    for history in stepper.time_history(recorders, excitation, ground, step):
        # A reaction takes in the inertia of the support's own mass, which never passes through the building.
        for direction, acceleration in zip(model.directions, history.select(rows.ground), strict=True):
            history.select(rows.reactions)[direction] -= model.support_masses[direction] * acceleration
        yield history
