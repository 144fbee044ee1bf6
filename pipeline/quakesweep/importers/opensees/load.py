"""A script, run when its study is loaded: to gather its files, to check its model and to find its periods."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.signals import layout
from quakesweep.elements.axes import ABOUT_Z, AXES
from quakesweep.engines.base import Failure
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.scripted.calls import Calls
from quakesweep.engines.opensees.scripted.damping import ModalPlan, measured_ratio, own_ratios, shadows
from quakesweep.engines.opensees.scripted.domain import PENALTY, Domain
from quakesweep.engines.opensees.scripted.model import Doubt, ScriptModel
from quakesweep.engines.opensees.scripted.modes import eigenvalues, find_solver
from quakesweep.engines.opensees.scripted.run import shaken, under_gravity
from quakesweep.engines.opensees.scripted.snapshot import Snapshot
from quakesweep.engines.opensees.stepper import Stepper
from quakesweep.errors import FieldError
from quakesweep.importers.opensees import checks
from quakesweep.importers.opensees.floors import Floors
from quakesweep.structure.scripted import ScriptBuilding

_MIN_MODES, _MODES_PER_STOREY = 30, 6  # that are sought, to be damped
_MODES_TIED = 6  # in which ties are checked
_MODES_MEASURED, _SPEED = 3, 10.0  # in which damping is; in m/s, so that what is left of gravity does not count
_STILL_STEPS = 10  # over a quarter of the first period
_AT_REST = 0.02  # m/s2
_RESTORED = (
    "OpenSees loses modal damping where a diaphragm's leader has a lower tag than a follower. The runs restore it, "
    "on the modes under gravity. Expect them to differ from the script's own"
)


def survey(building: ScriptBuilding, time_limit: float) -> ScriptModel:
    """The second run, from the snapshot alone, shows that the snapshot is enough."""
    deadline = time.monotonic() + time_limit
    try:
        snapshot = Snapshot.take(building, deadline)
        with snapshot.built(deadline) as (process, calls):
            return _surveyed(snapshot, process, calls, deadline)
    except Failure as failure:
        raise FieldError(failure.response.reason, "script") from None


def _surveyed(snapshot: Snapshot, process: OpenSeesProcess, calls: Calls, deadline: float) -> ScriptModel:
    building, domain = snapshot.building, Domain(process, calls, deadline)
    doubts = [*checks.of_the_script(building, domain, calls)]
    floors = Floors(building, domain)
    doubts += [*checks.of_heights(building, floors), *_of_places(snapshot, floors)]
    constraints = domain.handler(building.solver.constraints)
    stepper = under_gravity(process, building, constraints, deadline)
    most = max(_MIN_MODES, _MODES_PER_STOREY * len(floors.heights), len(own_ratios(calls)))
    eigen, frequencies = _modes(stepper, domain, most)
    periods = tuple((2 * np.pi / frequencies).tolist())
    properties = stepper.call(("reactions",), ("modalProperties", "-return"))
    for dof in floors.dofs:
        if not properties["totalFreeMass"][dof - 1] > 0:
            raise FieldError(f"the model has no mass along {AXES[dof - 1]}. Give its floors some", "script")
    mass = properties["totalMass"][floors.dofs[0] - 1] * building.units.mass
    doubts += [*checks.of_period(periods[0]), *checks.of_the_state(building, domain, floors, mass)]
    if building.damping != "script":
        checks.of_rayleigh_anchors(building.damping, floors)
        checks.of_damped_mass(properties, "".join(AXES[dof - 1] for dof in floors.dofs))
    plan = _modal_damping(
        building, calls, shadows(domain) if constraints == ("Transformation",) else (), eigen, frequencies
    )
    if plan and building.damping == "script":
        doubts.append((_RESTORED, ("damping",)))
    model = ScriptModel(
        *(floors.mesh, floors.heights, (), floors.recorded_dofs, ()),
        snapshot=snapshot,
        dofs=floors.dofs,
        constraints=constraints,
        modal_damping=plan,
        readings=floors.readings,
        grounded_masses=floors.grounded_masses,
        elements=len(domain.elements),
    )
    if plan:
        plan.apply(stepper)
    _require_rest(stepper, calls, model, periods[0])
    for mode, (asked, frequency) in enumerate(
        zip(plan.ratios[:_MODES_MEASURED] if plan else (), frequencies, strict=False), 1
    ):
        found = measured_ratio(
            stepper, Domain(process, calls, deadline), mode, frequency, _SPEED / building.units.length
        )
        checks.of_measured_damping(mode, asked, found, alone=not (calls.has_dashpots or calls.damping))
    return replace(model, periods=periods, doubts=tuple(doubts))


def _of_places(snapshot: Snapshot, floors: Floors) -> Iterator[Doubt]:
    for storey in floors.askew[:1]:
        yield f"the nodes of storey {storey} are not in line, so its drift takes in twist. Choose others", ("floors",)
    for path in list(snapshot.outside)[:1]:
        yield f"it reads {path} by an absolute path. Keep that file unchanged, and on every worker", ("script",)
    for place in snapshot.programs[:1]:
        message = f"it starts a program at {place}, which cannot see the model's files. Build nothing on its output"
        yield message, ("script",)


def _modes(stepper: Stepper, domain: Domain, most: int) -> tuple[Command, Floats]:
    eigen = find_solver(stepper, most)
    if not eigen or not len(values := eigenvalues(stepper, eigen)):
        raise FieldError("the model has no modes: it has no mass, or a node that nothing holds. Check both", "script")
    for mode in range(1, min(len(values), _MODES_TIED) + 1):
        if broken := domain.broken(domain.of_nodes("nodeEigenvector", mode)):
            raise FieldError(
                f"the {stepper.method.constraints[0]} handler does not hold {broken}. So {PENALTY}", "solver"
            )
    if values.min() < 0:
        raise FieldError("the model is unstable under gravity. Check its supports, loads and stiffnesses", "script")
    return eigen, np.sqrt(values)


def _modal_damping(
    building: ScriptBuilding, calls: Calls, remedy: tuple[Command, ...], eigen: Command, frequencies: Floats
) -> ModalPlan | None:
    """The file's damping, or the script's own if it needs the remedy."""
    if building.damping != "script":
        ratios = building.damping.ratios(frequencies).tolist()
    else:
        ratios = [*own_ratios(calls), *[0.0] * len(frequencies)][: len(frequencies)] if remedy else []
    return ModalPlan(remedy, eigen, tuple(ratios)) if any(ratios) else None


def _require_rest(stepper: Stepper, calls: Calls, model: ScriptModel, period: float) -> None:
    """On still ground. It would move if it were left moving, or out of equilibrium."""
    trial = shaken(stepper, calls, model, np.zeros((1, _STILL_STEPS + 1)), period / 4 / _STILL_STEPS)
    accelerations = np.hstack([history.of(layout(model).acceleration) for history in trial])
    if np.abs(accelerations[[mass.dof != ABOUT_Z for mass in model.masses]]).max() > _AT_REST:
        raise FieldError(f"the model is left moving, or out of equilibrium. {checks.ONLY_BUILD}", "script")
