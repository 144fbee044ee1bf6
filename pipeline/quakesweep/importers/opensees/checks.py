"""Whether a script's model is what its building file says. Each check raises a misfit, or yields doubts."""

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

# Outside the first range a value is refused, and outside the second it is doubted.
_Ranges = tuple[tuple[float, float], tuple[float, float]]
_HEIGHT_RANGES: _Ranges = (0.1, 100.0), (2.0, 8.0)  # m
_LOAD_RATIO_RANGES: _Ranges = (0.02, 8.0), (0.7, 1.4)
_FLOOR_MASS_RANGES: _Ranges = (0.0, np.inf), (2e3, 2e7)  # kg
_PERIOD_RANGES: _Ranges = (0.005, 60.0), (0.0, np.inf)  # s; every building's period is doubted elsewhere


def check_script(building: ScriptBuilding, domain: Domain, calls: ScriptCalls) -> Iterator[ScriptWarning]:
    if not (domain.nodes and domain.elements):
        raise FieldError(
            "it leaves no model: it builds one only in a function, or wipes it at the end. " + BUILD_ONLY_ADVICE,
            "script",
        )
    if call := calls.lateral_loading(domain.patterns):
        raise FieldError(
            f"it has an earthquake or a push of its own, at {call.location}. {BUILD_ONLY_ADVICE}", "script"
        )
    if calls.analyses and calls.analyses[-1].status:
        raise FieldError(f"its own analysis fails, at {calls.analyses[-1].location}. Make that converge", "script")
    for call in calls.named("recorder"):
        if call.arguments[0] in ("Collapse", "ElementRemoval"):
            raise FieldError(
                f"the recorder at {call.location} removes elements, and the runs keep no recorder. "
                "Remove it, and let materials fail instead, as with 'MinMax'",
                "script",
            )
    if calls.has_force_based_hinges:
        yield (
            "forceBeamColumn can give wrong drifts with no warning, where a hinge has little hardening. "
            "See the manual's methods, and heed the audit at half the step",
            ("script",),
        )
    if calls.constraint_handler == ("Transformation",) and (tie := domain.chained_constraint):
        yield (
            f"Transformation can break a chain of ties, as at {tie.call.location}. The runs use another handler. "
            "Check what the script itself finds with it, such as the periods for its damping",
            ("script",),
        )
    for name, value in building.arguments.items():
        if isinstance(value, str) and value.lower() in ("no", "off", "none", "false"):
            message = f"'{name}: {value}' arrives as text, which Python takes as true. If it is not text, write "
            yield message + "false or null", ("function",)
    yield from _check_gravity_source(building, domain, calls)
    yield from _check_damping_source(building, calls)


def _check_gravity_source(building: ScriptBuilding, domain: Domain, calls: ScriptCalls) -> Iterator[ScriptWarning]:
    idle = [tag for tag, factor in domain.query("getLoadFactor", domain.patterns).items() if not factor]
    applied = len(idle) < len(domain.patterns)
    if building.gravity != "script" and applied:
        raise FieldError("the script applies its loads itself. Write 'gravity: script'", "gravity")
    if building.gravity != "none" and not domain.patterns:
        raise FieldError("the model has no load. Define a pattern in the script, or write 'gravity: none'", "gravity")
    if building.gravity == "script" and not (applied and calls.analyses):
        raise FieldError("the script defines loads, but does not analyse them. Write 'gravity: quakesweep'", "gravity")
    if building.gravity == "quakesweep" and calls.named("loadConst"):
        place = calls.named("loadConst")[0].location
        raise FieldError(f"the script holds its loads at nothing, at {place}. Analyse them before that", "gravity")
    if building.gravity != "quakesweep" and idle:
        yield (
            f"the script never applies its load pattern {idle[0]}, so the runs are without it. Check that",
            ("gravity",),
        )


def _check_damping_source(building: ScriptBuilding, calls: ScriptCalls) -> Iterator[ScriptWarning]:
    call = calls.damping
    if building.damping != "script":
        if call:
            raise FieldError(f"the script also damps the model, at {call.location}. Write 'damping: script'", "damping")
        if calls.has_dashpots and building.damping.ratio:
            yield "it adds to the script's viscous materials. Check that those are only devices", ("damping",)
    elif not (call or calls.has_dashpots):
        raise FieldError("the script defines no damping. Give some, like '{kind: modal, ratio: 5 %}'", "damping")
    elif calls.ignores_rayleigh:
        yield (
            "no element has '-doRayleigh' on, so the part in proportion to stiffness is lost. Check that",
            ("damping",),
        )
    if building.isolated and call and call.name.startswith(("rayleigh", "modal")) and call.arguments[0]:
        yield f"the damping at {call.location} also slows the slab, which flatters isolation. Check it", ("damping",)


def check_heights(building: ScriptBuilding, floors: ScriptFloors) -> Iterator[ScriptWarning]:
    for height in dict.fromkeys((min(floors.heights), max(floors.heights))):
        message = f"a storey is {height:.3g} m high. Check the unit of length, and the floors' nodes"
        yield from _check_range(_HEIGHT_RANGES, height, message, "heights" if building.heights else "units")


def check_period(period: float) -> Iterator[ScriptWarning]:
    message = f"the first period is {period:.3g} s. Check that nothing is loose, and that mass is force s2 / length"
    return _check_range(_PERIOD_RANGES, period, message, "units")


def check_gravity_state(
    building: ScriptBuilding, domain: Domain, floors: ScriptFloors, mass: float
) -> Iterator[ScriptWarning]:
    """Under gravity, with the reactions found. The mass is in kg."""
    per_floor = mass / len(floors.heights)
    message = f"a floor's mass is about {per_floor / 1000:.3g} t. Check the unit of force"
    yield from _check_range(_FLOOR_MASS_RANGES, per_floor, message, "units")
    moves = domain.query_nodes("nodeDisp")
    sways = building.units.length * np.array([moves[node][np.subtract(floors.dofs, 1)] for node in building.floors])
    drift = max((np.abs(np.diff(sways, axis=0)).T / floors.heights).max(), np.abs(sways[0]).max() / floors.heights[0])
    message = f"the model is left displaced, by a drift of {100 * drift:.2g} %. Check that only gravity has acted"
    yield from _check_range(((0, _MAX_GRAVITY_DRIFT), (0, _TYPICAL_GRAVITY_DRIFT)), drift, message, "script")
    if building.gravity == "none":
        return
    if broken := domain.violated_constraint(moves):
        yield f"under gravity, {broken} does not hold. Check the script's 'constraints'", ("gravity",)
    reactions = domain.query_nodes("nodeReaction")

    def over_weight(dof: int, nodes: Sequence[int]) -> float:
        return float(sum(reactions[node][dof - 1] for node in nodes)) * building.units.force / (mass * GRAVITY)

    if (side := max(map(abs, map(over_weight, floors.dofs, floors.supports)))) > _MAX_LATERAL_LOAD:
        message = (
            f"the loads push sideways with {100 * side:.2g} % of the weight. Leave only gravity's, or give 'vertical'"
        )
        raise FieldError(message, "gravity")
    ratio = (
        over_weight(floors.vertical_dof, domain.restrained_nodes(floors.vertical_dof)) if floors.vertical_dof else 0.0
    )
    message = (
        f"the supports carry {ratio:.3g} times the mass times g. Check the unit of length, the loads, "
        "and that masses are not weights"
    )
    yield from _check_range(_LOAD_RATIO_RANGES, ratio, message, "gravity")


def check_rayleigh_modes(damping: Damping, floors: ScriptFloors) -> None:
    """In space the first two modes may have one period, which would overdamp all the others."""
    if len(floors.dofs) > 1 and damping.kind == "rayleigh" and not (damping.modes or damping.periods):
        raise FieldError("in 3D the first two modes are a poor default. Give two 'modes' or two 'periods'", "damping")


def check_damped_mass(properties: Mapping[str, list[float]], axes: str) -> None:
    """Damping that is applied mode by mode must reach the mass that the ground shakes."""
    for axis in axes:
        shares = properties[f"partiMassRatiosCumuM{axis.upper()}"]
        if not 90 <= shares[-1] <= 105:
            raise FieldError(
                f"the {len(shares)} modes that it can damp have {shares[-1]:.0f} % of the mass along {axis}. "
                "Damp the model in the script, and write 'damping: script'",
                "damping",
            )


def check_measured_damping(mode: int, asked: float, found: float, sole_source: bool) -> None:
    """Unless it is `alone`, the script's dampers may add to it."""
    allowed = 0.03 * asked + 2e-4
    if not asked - allowed < found < (asked + allowed if sole_source else np.inf):
        raise FieldError(
            f"OpenSees gives mode {mode} a damping of {100 * found:.2g} %, and not {100 * asked:.2g} %. "
            "Damp the model in the script, with 'rayleigh', and write 'damping: script'",
            "damping",
        )


def _check_range(ranges: _Ranges, value: float, message: str, key: str) -> Iterator[ScriptWarning]:
    possible, usual = (low <= value <= high for low, high in ranges)
    if not possible:
        raise FieldError(message, key)
    if not usual:
        yield message, (key,)
