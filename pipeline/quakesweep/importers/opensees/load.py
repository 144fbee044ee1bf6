"""Runs a script when its study is loaded, to collect its files, check its model and find its periods."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.signals import history_layout
from quakesweep.elements.axes import AXES, ROT_Z
from quakesweep.engines.base import RunFailure
from quakesweep.engines.opensees.process import Command, OpenSeesProcess
from quakesweep.engines.opensees.scripted import damping
from quakesweep.engines.opensees.scripted.calls import ScriptCalls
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

_MIN_MODES, _MODES_PER_STOREY = 30, 6  # how many modes are sought, in order to damp them
_CONSTRAINT_CHECK_MODES = 6  # the modes in which constraints are checked
_DAMPING_CHECK_MODES = 3  # the modes in which damping is measured
_PROBE_VELOCITY = 10.0  # m/s: so large that any residual of the gravity analysis is negligible
_EQUILIBRIUM_CHECK_STEPS = 10  # over a quarter of the first period
_MAX_INITIAL_ACCELERATION = 0.02  # m/s2
_DAMPING_RESTORED_WARNING = (
    "OpenSees loses modal damping where a diaphragm's master node has a lower tag than a constrained node. The runs "
    "restore it, on the modes under gravity. Expect them to differ from the script's own"
)


def import_script(building: ScriptBuilding, time_limit: float) -> ScriptModel:
    """Return the checked model of a script. Raise FieldError if it fails, or takes over `time_limit` seconds.

    The script runs twice. The second run uses only the snapshot of its files, which shows that the snapshot is
    complete.
    """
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
    """Check the model that the process holds, apply gravity, and find its periods and its damping."""
    building, domain = snapshot.building, Domain(process, calls, deadline)
    warnings = [*checks.check_script(building, domain, calls)]
    floors = ScriptFloors(building, domain)
    warnings += [*checks.check_heights(building, floors), *_location_warnings(snapshot, floors)]
    constraints = domain.constraint_handler(building.solver.constraints)
    stepper = apply_gravity(process, building, constraints, deadline)
    max_modes = max(_MIN_MODES, _MODES_PER_STOREY * len(floors.heights), len(damping.script_damping_ratios(calls)))
    eigen, frequencies = _find_modes(stepper, domain, max_modes)
    periods = tuple((2 * np.pi / frequencies).tolist())
    properties = stepper.call(("reactions",), ("modalProperties", "-return"))
    for dof in floors.dofs:
        if not properties["totalFreeMass"][dof - 1] > 0:
            raise FieldError(f"the model has no mass along {AXES[dof - 1]}. Give its floors some", "script")
    mass = properties["totalMass"][floors.dofs[0] - 1] * building.units.mass
    warnings += [*checks.check_period(periods[0]), *checks.check_gravity_state(building, domain, floors, mass)]
    if building.damping != "script":
        checks.check_rayleigh_modes(building.damping, floors)
        checks.check_damped_mass(properties, "".join(AXES[dof - 1] for dof in floors.dofs))
    dummy_nodes = damping.dummy_node_commands(domain) if constraints == ("Transformation",) else ()
    setup = _modal_damping(building, calls, dummy_nodes, eigen, frequencies)
    if setup and building.damping == "script":
        warnings.append((_DAMPING_RESTORED_WARNING, ("damping",)))
    model = ScriptModel(
        *(floors.mesh, floors.heights, (), floors.recorded_dofs, ()),  # with no corners, and no P-Delta
        snapshot=snapshot,
        dofs=floors.dofs,
        constraints=constraints,
        modal_damping=setup,
        outputs=floors.outputs,
        support_masses=floors.support_masses,
        elements=len(domain.elements),
    )
    if setup:
        setup.apply(stepper)
    _require_equilibrium(stepper, calls, model, periods[0])
    targets = setup.ratios[:_DAMPING_CHECK_MODES] if setup else ()
    speed = _PROBE_VELOCITY / building.units.length
    for mode, (target, frequency) in enumerate(zip(targets, frequencies, strict=False), 1):
        measured = damping.measure_damping_ratio(stepper, Domain(process, calls, deadline), mode, frequency, speed)
        checks.check_measured_damping(mode, target, measured, sole_source=not (calls.has_dashpots or calls.damping))
    return replace(model, periods=periods, warnings=tuple(warnings))


def _location_warnings(snapshot: ScriptSnapshot, floors: ScriptFloors) -> Iterator[ScriptWarning]:
    """Yield at most one warning each on misaligned floor nodes, absolute paths and external programs."""
    for storey in floors.misaligned_storeys[:1]:
        yield f"the nodes of storey {storey} are not in line, so its drift includes torsion. Choose others", ("floors",)
    for path in list(snapshot.external_files)[:1]:
        yield f"it reads {path} by an absolute path. Keep that file unchanged, and on every worker", ("script",)
    for location in snapshot.subprocess_calls[:1]:
        message = f"it starts a program at {location}, which cannot see the model's files. Build nothing on its output"
        yield message, ("script",)


def _find_modes(stepper: Stepper, domain: Domain, max_modes: int) -> tuple[Command, Floats]:
    """Return the arguments of `eigen` that find the modes, and the circular frequencies (rad/s).

    Raise FieldError if there are no modes, if a mode violates a constraint, or if the model is unstable.
    """
    eigen = find_eigensolver(stepper, max_modes)
    if not eigen or not len(values := eigenvalues(stepper, eigen)):
        raise FieldError("the model has no modes: it has no mass, or a node that nothing holds. Check both", "script")
    for mode in range(1, min(len(values), _CONSTRAINT_CHECK_MODES) + 1):
        if broken := domain.violated_constraint(domain.query_nodes("nodeEigenvector", mode)):
            handler = stepper.method.constraints[0]
            raise FieldError(f"the {handler} handler does not hold {broken}. So {PENALTY_ADVICE}", "solver")
    if values.min() < 0:
        raise FieldError("the model is unstable under gravity. Check its supports, loads and stiffnesses", "script")
    return eigen, np.sqrt(values)


def _modal_damping(
    building: ScriptBuilding, calls: ScriptCalls, dummy_nodes: tuple[Command, ...], eigen: Command, frequencies: Floats
) -> damping.ModalDampingSetup | None:
    """Return the modal damping that quakesweep applies, or None if it applies none.

    It is the damping of the building file, or the script's own modal damping if that needs dummy nodes to work.
    """
    if building.damping != "script":
        ratios = building.damping.ratios(frequencies).tolist()
    else:
        padded = [*damping.script_damping_ratios(calls), *[0.0] * len(frequencies)]
        ratios = padded[: len(frequencies)] if dummy_nodes else []
    return damping.ModalDampingSetup(dummy_nodes, eigen, tuple(ratios)) if any(ratios) else None


def _require_equilibrium(stepper: Stepper, calls: ScriptCalls, model: ScriptModel, period: float) -> None:
    """Raise FieldError if the model accelerates while the ground is at rest.

    That happens if the script leaves it moving or out of equilibrium. `period` is its first period, in s.
    """
    still_ground = np.zeros((1, _EQUILIBRIUM_CHECK_STEPS + 1))
    trial = time_history(stepper, calls, model, still_ground, period / 4 / _EQUILIBRIUM_CHECK_STEPS)
    accelerations = np.hstack([history.select(history_layout(model).acceleration) for history in trial])
    if np.abs(accelerations[[mass.dof != ROT_Z for mass in model.masses]]).max() > _MAX_INITIAL_ACCELERATION:
        raise FieldError(f"the model is left moving, or out of equilibrium. {checks.BUILD_ONLY_ADVICE}", "script")
