"""Checks that a script's model agrees with its building file. Each check raises FieldError, or yields warnings."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from quakesweep.engines.opensees.scripted.calls import ScriptCalls
from quakesweep.engines.opensees.scripted.domain import Domain
from quakesweep.engines.opensees.scripted.model import ScriptWarning
from quakesweep.errors import FieldError
from quakesweep.importers.opensees.floors import ScriptFloors
from quakesweep.structure.damping import Damping
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.units import GRAVITY

BUILD_ONLY_ADVICE = "Name a script or a 'function' that stops once the model is built, or is under gravity"
_MAX_GRAVITY_DRIFT, _TYPICAL_GRAVITY_DRIFT = 0.005, 0.001  # drift under gravity
_MAX_LATERAL_LOAD = 0.01  # of the weight

# A value outside the first range is an error. A value outside only the second gets a warning.
_Ranges = tuple[tuple[float, float], tuple[float, float]]
_HEIGHT_RANGES: _Ranges = (0.1, 100.0), (2.0, 8.0)  # m
_LOAD_RATIO_RANGES: _Ranges = (0.02, 8.0), (0.7, 1.4)  # the vertical reactions, divided by the mass times g
_FLOOR_MASS_RANGES: _Ranges = (0.0, np.inf), (2e3, 2e7)  # kg
_PERIOD_RANGES: _Ranges = (0.005, 60.0), (0.0, np.inf)  # s; unusual periods get a warning elsewhere, for any building


def check_script(building: ScriptBuilding, domain: Domain, calls: ScriptCalls) -> Iterator[ScriptWarning]:
    """Check that the script only builds a model, and that it treats gravity and damping as its file says."""
    if not (domain.nodes and domain.elements):
        cause = "it leaves no model: it builds one only in a function, or wipes it at the end"
        raise FieldError(f"{cause}. {BUILD_ONLY_ADVICE}", "script")
    if call := calls.lateral_loading(domain.patterns):
        raise FieldError(f"it has its own earthquake or pushover, at {call.location}. {BUILD_ONLY_ADVICE}", "script")
    if calls.analyses and calls.analyses[-1].status:  # `analyze` returns 0 on success
        raise FieldError(f"its own analysis fails, at {calls.analyses[-1].location}. Make that converge", "script")
    for call in calls.named("recorder"):
        if call.arguments[0] in ("Collapse", "ElementRemoval"):
            cause = f"the recorder at {call.location} removes elements, and the runs keep no recorder"
            raise FieldError(f"{cause}. Remove it, and let materials fail instead, as with 'MinMax'", "script")
    if calls.has_force_based_hinges:
        cause = "forceBeamColumn can give wrong drifts with no warning, where a hinge has little hardening"
        yield f"{cause}. See the manual's methods, and check the audit at half the step", ("script",)
    if calls.constraint_handler == ("Transformation",) and (mp := domain.chained_constraint):
        cause = f"Transformation can break chained constraints, as at {mp.call.location}. The runs use another handler"
        yield f"{cause}. Check what the script itself finds with it, such as the periods for its damping", ("script",)
    for name, value in building.arguments.items():
        if isinstance(value, str) and value.lower() in ("no", "off", "none", "false"):
            message = f"'{name}: {value}' arrives as text, which Python takes as true. If it is not text, write "
            yield message + "false or null", ("function",)
    yield from _check_gravity_source(building, domain, calls)
    yield from _check_damping_source(building, calls)


def _check_gravity_source(building: ScriptBuilding, domain: Domain, calls: ScriptCalls) -> Iterator[ScriptWarning]:
    """Check the key `gravity` against the load patterns that the script defines and applies."""
    unapplied = [tag for tag, factor in domain.query("getLoadFactor", domain.patterns).items() if not factor]
    applied = len(unapplied) < len(domain.patterns)
    if building.gravity != "script" and applied:
        raise FieldError("the script applies its loads itself. Write 'gravity: script'", "gravity")
    if building.gravity != "none" and not domain.patterns:
        raise FieldError("the model has no load. Define a pattern in the script, or write 'gravity: none'", "gravity")
    if building.gravity == "script" and not (applied and calls.analyses):
        raise FieldError("the script defines loads, but does not analyse them. Write 'gravity: quakesweep'", "gravity")
    if building.gravity == "quakesweep" and calls.named("loadConst"):
        location = calls.named("loadConst")[0].location
        raise FieldError(f"the script holds its loads at zero, at {location}. Analyse them before that", "gravity")
    if building.gravity != "quakesweep" and unapplied:
        message = f"the script never applies its load pattern {unapplied[0]}, so the runs are without it. Check that"
        yield message, ("gravity",)


def _check_damping_source(building: ScriptBuilding, calls: ScriptCalls) -> Iterator[ScriptWarning]:
    """Check the key `damping` against the damping that the script defines."""
    call = calls.damping
    if building.damping != "script":
        if call:
            raise FieldError(f"the script also damps the model, at {call.location}. Write 'damping: script'", "damping")
        if calls.has_dashpots and building.damping.ratio:
            yield "it adds to the script's viscous materials. Check that those are only devices", ("damping",)
    elif not (call or calls.has_dashpots):
        raise FieldError("the script defines no damping. Give some, like '{kind: modal, ratio: 5 %}'", "damping")
    elif calls.ignores_rayleigh:
        yield "no element has '-doRayleigh' on, so the stiffness-proportional part is lost. Check that", ("damping",)
    # The first argument is Rayleigh's factor on the mass, or the first modal damping ratio.
    if building.isolated and call and call.name.startswith(("rayleigh", "modal")) and call.arguments[0]:
        message = f"the damping at {call.location} also slows the slab, which is unconservative for isolation. Check it"
        yield message, ("damping",)


def check_heights(building: ScriptBuilding, floors: ScriptFloors) -> Iterator[ScriptWarning]:
    """Check that the smallest and the largest storey height are plausible."""
    for height in dict.fromkeys((min(floors.heights), max(floors.heights))):
        message = f"a storey is {height:.3g} m high. Check the unit of length, and the floors' nodes"
        yield from _check_range(_HEIGHT_RANGES, height, message, "heights" if building.heights else "units")


def check_period(period: float) -> Iterator[ScriptWarning]:
    """Check that the first period (s) is plausible."""
    message = f"the first period is {period:.3g} s. Check that nothing is loose, and that mass is force s2 / length"
    return _check_range(_PERIOD_RANGES, period, message, "units")


def check_gravity_state(
    building: ScriptBuilding, domain: Domain, floors: ScriptFloors, mass: float
) -> Iterator[ScriptWarning]:
    """Check the mass (kg), and the drifts, constraints and reactions under gravity.

    The model must be under gravity, and OpenSees must have computed its reactions.
    """
    per_floor = mass / len(floors.heights)
    message = f"a floor's mass is about {per_floor / 1000:.3g} t. Check the unit of force"
    yield from _check_range(_FLOOR_MASS_RANGES, per_floor, message, "units")
    motion = domain.query_nodes("nodeDisp")
    sways = building.units.length * np.array([motion[node][np.subtract(floors.dofs, 1)] for node in building.floors])
    drift = max((np.abs(np.diff(sways, axis=0)).T / floors.heights).max(), np.abs(sways[0]).max() / floors.heights[0])
    message = f"the model is left displaced, by a drift of {100 * drift:.2g} %. Check that only gravity has acted"
    yield from _check_range(((0, _MAX_GRAVITY_DRIFT), (0, _TYPICAL_GRAVITY_DRIFT)), drift, message, "script")
    if building.gravity == "none":
        return
    if broken := domain.violated_constraint(motion):
        yield f"under gravity, {broken} does not hold. Check the script's 'constraints'", ("gravity",)
    reactions = domain.query_nodes("nodeReaction")

    def over_weight(dof: int, nodes: Sequence[int]) -> float:
        """Return the sum of these nodes' reactions in a DOF, divided by the building's weight."""
        return float(sum(reactions[node][dof - 1] for node in nodes)) * building.units.force / (mass * GRAVITY)

    if (lateral := max(map(abs, map(over_weight, floors.dofs, floors.supports)))) > _MAX_LATERAL_LOAD:
        message = f"the lateral loads are {100 * lateral:.2g} % of the weight. Leave only gravity's, or give 'vertical'"
        raise FieldError(message, "gravity")
    vertical = floors.vertical_dof
    ratio = over_weight(vertical, domain.restrained_nodes(vertical)) if vertical else 0.0
    remedy = "Check the unit of length, the loads, and that masses are not weights"
    message = f"the supports carry {ratio:.3g} times the mass times g. {remedy}"
    yield from _check_range(_LOAD_RATIO_RANGES, ratio, message, "gravity")


def check_rayleigh_modes(damping: Damping, floors: ScriptFloors) -> None:
    """Raise FieldError if Rayleigh damping in 3D names no `modes` or `periods`, and so would use the first two modes.

    Those two may have the same period, which would overdamp all the other modes.
    """
    if len(floors.dofs) > 1 and damping.kind == "rayleigh" and not (damping.modes or damping.periods):
        raise FieldError("in 3D the first two modes are a poor default. Give two 'modes' or two 'periods'", "damping")


def check_damped_mass(properties: Mapping[str, list[float]], axes: str) -> None:
    """Raise FieldError unless the modes that can be damped have 90 % to 105 % of the mass along each axis.

    Damping is applied mode by mode, so it misses the mass in other modes. `properties` is from `modalProperties`.
    """
    for axis in axes:
        percents = properties[f"partiMassRatiosCumuM{axis.upper()}"]
        if not 90 <= percents[-1] <= 105:
            cause = f"the {len(percents)} modes that it can damp have {percents[-1]:.0f} % of the mass along {axis}"
            raise FieldError(f"{cause}. Damp the model in the script, and write 'damping: script'", "damping")


def check_measured_damping(mode: int, target: float, measured: float, sole_source: bool) -> None:
    """Raise FieldError if the measured damping ratio of a mode differs from its target.

    `sole_source` is true if the script has no damping or dashpots of its own. If it has, a higher ratio is accepted.
    """
    allowed = 0.03 * target + 2e-4  # a relative tolerance, plus an absolute one
    if not target - allowed < measured < (target + allowed if sole_source else np.inf):
        cause = f"OpenSees gives mode {mode} a damping of {100 * measured:.2g} %, and not {100 * target:.2g} %"
        remedy = "Damp the model in the script, with 'rayleigh', and write 'damping: script'"
        raise FieldError(f"{cause}. {remedy}", "damping")


def _check_range(ranges: _Ranges, value: float, message: str, key: str) -> Iterator[ScriptWarning]:
    """Raise FieldError if a value is outside the first range, or yield a warning if it is outside the second.

    `key` is the key of the building file that the message is about.
    """
    possible, usual = (low <= value <= high for low, high in ranges)
    if not possible:
        raise FieldError(message, key)
    if not usual:
        yield message, (key,)
