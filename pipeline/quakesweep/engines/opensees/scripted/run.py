"""The course of a script's run: its model, gravity and damping if they are ours to apply, then shaking."""

from collections.abc import Iterator

from quakesweep.arrays import Floats
from quakesweep.edp.signals import History, layout
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.recorders import Recorders
from quakesweep.engines.opensees.scripted.calls import Calls
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.engines.opensees.stepper import Excitation, Method, Stepper
from quakesweep.structure.scripted import ScriptBuilding

_TOLERANCE = 1e-8  # m, on the norm of an iteration's displacements
_ITERATIONS = 30  # modal damping is only partly in the tangent, which slows Newton's method
_GRAVITY_STEPS = 10


def histories(model: ScriptModel, ground: Floats, step: float, deadline: float) -> Iterator[History]:
    building = model.snapshot.building
    with model.snapshot.built(deadline) as (process, calls):
        stepper = under_gravity(process, building, model.constraints, deadline)
        if model.modal_damping:
            model.modal_damping.apply(stepper)
        yield from shaken(stepper, calls, model, ground, step)


def under_gravity(process: OpenSeesProcess, building: ScriptBuilding, constraints: Command, deadline: float) -> Stepper:
    solver = building.solver
    test = solver.test or "NormDispIncr", solver.tolerance or _TOLERANCE / building.units.length
    stepper = Stepper(process, Method(constraints, solver.system, *test, iterations=_ITERATIONS), deadline)
    if building.gravity == "quakesweep":
        stepper.call(("setTime", 0.0))
        stepper.begin(("Static", "LoadControl", 1 / _GRAVITY_STEPS))
        if not all(stepper.solve() for _ in range(_GRAVITY_STEPS)):
            raise stepper.stuck("under gravity")
    stepper.call(("loadConst", "-time", 0.0))
    return stepper


def shaken(stepper: Stepper, calls: Calls, model: ScriptModel, ground: Floats, step: float) -> Iterator[History]:
    rows = layout(model)
    readings = {
        row: each for name, its in model.readings.items() for row, each in zip(getattr(rows, name), its, strict=True)
    }
    recorders = Recorders(rows, readings, stepper.process.folder)
    yield stepper.state(recorders)
    dofs = [model.dofs[direction] for direction in model.directions]
    excitation = Excitation(dofs, calls.free_tag, model.snapshot.building.units.length)
    for history in stepper.shake(recorders, excitation, ground, step):
        # A reaction takes in the inertia of the support's own mass, which never passes through the building.
        for direction, acceleration in zip(model.directions, history.of(rows.ground), strict=True):
            history.of(rows.reactions)[direction] -= model.grounded_masses[direction] * acceleration
        yield history
