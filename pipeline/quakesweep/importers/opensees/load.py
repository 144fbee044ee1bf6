"""A script, run when its study is loaded: to gather its files, to check its model and to find its periods."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.signals import history_layout
from quakesweep.elements.axes import AXES, ROT_Z
from quakesweep.engines.base import RunFailure
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.scripted.calls import ScriptCalls
from quakesweep.engines.opensees.scripted.damping import (
    ModalDampingSetup,
    dummy_node_commands,
    measure_damping_ratio,
    script_damping_ratios,
)
from quakesweep.engines.opensees.scripted.domain import PENALTY_ADVICE, Domain
from quakesweep.engines.opensees.scripted.model import ScriptModel, ScriptWarning
from quakesweep.engines.opensees.scripted.modes import eigenvalues, find_eigensolver
from quakesweep.engines.opensees.scripted.run import apply_gravity, time_history
from quakesweep.engines.opensees.scripted.snapshot import ScriptSnapshot
from quakesweep.engines.opensees.stepper import Stepper
from quakesweep.errors import FieldError
from quakesweep.importers.opensees import checks
from quakesweep.importers.opensees.floors import ScriptFloors
from quakesweep.structure.scripted import ScriptBuilding

_MIN_MODES, _MODES_PER_STOREY = 30, 6  # that are sought, to be damped
_CONSTRAINT_CHECK_MODES = 6  # in which ties are checked
_DAMPING_CHECK_MODES, _PROBE_VELOCITY = (
    3,
    10.0,
)  # in which damping is; in m/s, so that what is left of gravity does not count
_EQUILIBRIUM_CHECK_STEPS = 10  # over a quarter of the first period
_MAX_INITIAL_ACCELERATION = 0.02  # m/s2
_DAMPING_RESTORED_WARNING = (
    "OpenSees loses modal damping where a diaphragm's leader has a lower tag than a follower. The runs restore it, "
    "on the modes under gravity. Expect them to differ from the script's own"
)


def import_script(building: ScriptBuilding, time_limit: float) -> ScriptModel:
    """The second run, from the snapshot alone, shows that the snapshot is enough."""
    deadline = time.monotonic() + time_limit
    try:
        snapshot = ScriptSnapshot.take(building, deadline)
        with snapshot.build_model(deadline) as (process, calls):
            return _inspect_model(snapshot, process, calls, deadline)
    except RunFailure as failure:
        raise FieldError(failure.response.reason, "script") from None


def _inspect_model(
    snapshot: ScriptSnapshot, process: OpenSeesProcess, calls: ScriptCalls, deadline: float
) -> ScriptModel:
    building, domain = snapshot.building, Domain(process, calls, deadline)
    doubts = [*checks.check_script(building, domain, calls)]
    floors = ScriptFloors(building, domain)
    doubts += [*checks.check_heights(building, floors), *_location_warnings(snapshot, floors)]
    constraints = domain.constraint_handler(building.solver.constraints)
    stepper = apply_gravity(process, building, constraints, deadline)
    most = max(_MIN_MODES, _MODES_PER_STOREY * len(floors.heights), len(script_damping_ratios(calls)))
    eigen, frequencies = _find_modes(stepper, domain, most)
    periods = tuple((2 * np.pi / frequencies).tolist())
    properties = stepper.call(("reactions",), ("modalProperties", "-return"))
    for dof in floors.dofs:
        if not properties["totalFreeMass"][dof - 1] > 0:
            raise FieldError(f"the model has no mass along {AXES[dof - 1]}. Give its floors some", "script")
    mass = properties["totalMass"][floors.dofs[0] - 1] * building.units.mass
    doubts += [*checks.check_period(periods[0]), *checks.check_gravity_state(building, domain, floors, mass)]
    if building.damping != "script":
        checks.check_rayleigh_modes(building.damping, floors)
        checks.check_damped_mass(properties, "".join(AXES[dof - 1] for dof in floors.dofs))
    plan = _modal_damping(
        building, calls, dummy_node_commands(domain) if constraints == ("Transformation",) else (), eigen, frequencies
    )
    if plan and building.damping == "script":
        doubts.append((_DAMPING_RESTORED_WARNING, ("damping",)))
    model = ScriptModel(
        *(floors.mesh, floors.heights, (), floors.recorded_dofs, ()),
        snapshot=snapshot,
        dofs=floors.dofs,
        constraints=constraints,
        modal_damping=plan,
        outputs=floors.outputs,
        support_masses=floors.support_masses,
        elements=len(domain.elements),
    )
    if plan:
        plan.apply(stepper)
    _require_equilibrium(stepper, calls, model, periods[0])
    for mode, (asked, frequency) in enumerate(
        zip(plan.ratios[:_DAMPING_CHECK_MODES] if plan else (), frequencies, strict=False), 1
    ):
        found = measure_damping_ratio(
            stepper, Domain(process, calls, deadline), mode, frequency, _PROBE_VELOCITY / building.units.length
        )
        checks.check_measured_damping(mode, asked, found, sole_source=not (calls.has_dashpots or calls.damping))
    return replace(model, periods=periods, warnings=tuple(doubts))


def _location_warnings(snapshot: ScriptSnapshot, floors: ScriptFloors) -> Iterator[ScriptWarning]:
    for storey in floors.misaligned_storeys[:1]:
        yield f"the nodes of storey {storey} are not in line, so its drift takes in twist. Choose others", ("floors",)
    for path in list(snapshot.external_files)[:1]:
        yield f"it reads {path} by an absolute path. Keep that file unchanged, and on every worker", ("script",)
    for place in snapshot.subprocess_calls[:1]:
        message = f"it starts a program at {place}, which cannot see the model's files. Build nothing on its output"
        yield message, ("script",)


def _find_modes(stepper: Stepper, domain: Domain, most: int) -> tuple[Command, Floats]:
    eigen = find_eigensolver(stepper, most)
    if not eigen or not len(values := eigenvalues(stepper, eigen)):
        raise FieldError("the model has no modes: it has no mass, or a node that nothing holds. Check both", "script")
    for mode in range(1, min(len(values), _CONSTRAINT_CHECK_MODES) + 1):
        if broken := domain.violated_constraint(domain.query_nodes("nodeEigenvector", mode)):
            raise FieldError(
                f"the {stepper.method.constraints[0]} handler does not hold {broken}. So {PENALTY_ADVICE}", "solver"
            )
    if values.min() < 0:
        raise FieldError("the model is unstable under gravity. Check its supports, loads and stiffnesses", "script")
    return eigen, np.sqrt(values)


def _modal_damping(
    building: ScriptBuilding, calls: ScriptCalls, remedy: tuple[Command, ...], eigen: Command, frequencies: Floats
) -> ModalDampingSetup | None:
    """The file's damping, or the script's own if it needs the remedy."""
    if building.damping != "script":
        ratios = building.damping.ratios(frequencies).tolist()
    else:
        ratios = [*script_damping_ratios(calls), *[0.0] * len(frequencies)][: len(frequencies)] if remedy else []
    return ModalDampingSetup(remedy, eigen, tuple(ratios)) if any(ratios) else None


def _require_equilibrium(stepper: Stepper, calls: ScriptCalls, model: ScriptModel, period: float) -> None:
    """On still ground. It would move if it were left moving, or out of equilibrium."""
    trial = time_history(
        stepper, calls, model, np.zeros((1, _EQUILIBRIUM_CHECK_STEPS + 1)), period / 4 / _EQUILIBRIUM_CHECK_STEPS
    )
    accelerations = np.hstack([history.select(history_layout(model).acceleration) for history in trial])
    if np.abs(accelerations[[mass.dof != ROT_Z for mass in model.masses]]).max() > _MAX_INITIAL_ACCELERATION:
        raise FieldError(f"the model is left moving, or out of equilibrium. {checks.BUILD_ONLY_ADVICE}", "script")
