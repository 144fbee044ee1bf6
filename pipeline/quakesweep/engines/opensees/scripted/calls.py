"""Facts about a script's model, inferred from the commands that the script gave to OpenSees."""

from collections.abc import Sequence
from typing import Any, NamedTuple

_PUSHOVER_CONTROLS = "DisplacementControl", "ParallelDisplacementControl", "ArcLength", "ArcLength1", "MinUnbalDispNorm"
# Elements that take no Rayleigh damping unless asked: by "-doRayleigh 1", or by "-doRayleigh" alone.
_RAYLEIGH_BY_VALUE = "zerolength", "truss", "corottruss"
_RAYLEIGH_BY_FLAG = "twonodelink", "elastomericbearing", "flatsliderbearing", "singlefpbearing"


class ScriptCall(NamedTuple):
    """One command that a script gave to OpenSees, with the status that it returned, and its file and line."""

    name: str
    arguments: tuple[Any, ...]
    status: int | None
    location: str


class ScriptCalls:
    """The commands that a script gave since its last `wipe`."""

    def __init__(self, calls: Sequence[ScriptCall]) -> None:
        self._calls = calls

    def named(self, *names: str) -> list[ScriptCall]:
        """Return the calls of these commands, in the script's order."""
        return [call for call in self._calls if call.name in names]

    @property
    def next_free_tag(self) -> int:
        """A tag above those of all the script's patterns and time series."""
        return 1 + max((int(call.arguments[1]) for call in self.named("pattern", "timeSeries")), default=0)

    @property
    def constraint_handler(self) -> tuple[Any, ...]:
        """The arguments of the script's last `constraints` command. Empty if there is none."""
        return next((call.arguments for call in reversed(self.named("constraints"))), ())

    @property
    def analyses(self) -> list[ScriptCall]:
        """The last two `analyze` calls, at most, that no `reset` has undone."""
        latest: list[ScriptCall] = []
        for call in self.named("analyze", "reset"):
            latest = [*latest[-1:], call] if call.name == "analyze" else []
        return latest

    def lateral_loading(self, patterns: Sequence[int]) -> ScriptCall | None:
        """Return the call that defines an earthquake or a pushover of the script's own, or None.

        The loading counts if the script has analysed it. An earthquake also counts if its load pattern is still in the
        model. `patterns` holds the tags of the model's load patterns.
        """
        # The lateral loadings that are defined now: earthquakes by the tag of their pattern, and a pushover as "push".
        pending: dict[object, ScriptCall] = {}
        analysed = None
        for call in self._calls:
            name, (kind, tag, *_) = call.name, (*call.arguments, None, None)  # None fills in for missing arguments
            if name == "pattern" and kind != "Plain":
                pending[tag] = call
            elif name == "integrator" and kind in _PUSHOVER_CONTROLS:
                pending["push"] = call
            elif name in ("integrator", "wipeAnalysis") or (name, kind) == ("remove", "loadPattern"):
                pending.pop(tag if name == "remove" else "push", None)
            elif name in ("analyze", "reset"):
                analysed = analysed or next(iter(pending.values()), None) if name == "analyze" else None
        return analysed or next((pending[tag] for tag in patterns if tag in pending), None)

    @property
    def damping(self) -> ScriptCall | None:
        """The last command that damps the structure itself, or None.

        `rayleigh` affects only the elements that already exist, so a call before the first element does not count.
        """
        # The last call of each command, or None if its factors are all 0. "of parts" is for regions and elements.
        latest: dict[str, ScriptCall | None] = {}
        built = False
        for call in self._calls:
            built |= call.name == "element"
            if built and call.name in ("rayleigh", "modalDamping", "modalDampingQ"):
                latest[call.name] = call if any(call.arguments) else None
            elif (call.name != "rayleigh" and any(_rayleigh_factors(call))) or "-damp" in call.arguments:
                latest["of parts"] = call
        return next(filter(None, reversed(latest.values())), None)

    @property
    def has_dashpots(self) -> bool:
        """Whether any uniaxial material is viscous."""
        return any(map(_is_viscous, self.named("uniaxialMaterial")))

    @property
    def ignores_rayleigh(self) -> bool:
        """Whether the script asks for stiffness-proportional damping, but no element takes it."""
        requests = [*self.named("rayleigh")[-1:], *self.named("region", "setElementRayleighDampingFactors")]
        requested = any(any(_rayleigh_factors(call)[1:]) for call in requests)
        return requested and not any(map(_takes_rayleigh, self.named("element")))

    @property
    def has_force_based_hinges(self) -> bool:
        """Whether the model has force-based elements and uniaxial or aggregated sections, but no fibre sections."""
        kinds = {call.arguments[0] for call in self.named("element", "section")}
        force_based = kinds & {"forceBeamColumn", "nonlinearBeamColumn", "beamWithHinges"}
        return bool(force_based and kinds & {"Uniaxial", "Aggregator"} and "Fiber" not in kinds)


def _rayleigh_factors(call: ScriptCall) -> tuple[Any, ...]:
    """Return the Rayleigh factors in a call: on the mass, then on the current, initial and committed stiffness."""
    if "-rayleigh" in call.arguments:
        return _arguments_after("-rayleigh", call)[:4]
    return {"rayleigh": call.arguments, "setElementRayleighDampingFactors": call.arguments[1:]}.get(call.name, ())


def _is_viscous(material: ScriptCall) -> bool:
    """Return whether a `uniaxialMaterial` is a damper, or is `Elastic` with a viscosity."""
    kind, *rest = material.arguments
    # The arguments of `Elastic` are its tag, its stiffness and its viscosity.
    return any(word in str(kind) for word in ("Visc", "Damper", "Maxwell")) or (kind == "Elastic" and any(rest[2:3]))


def _takes_rayleigh(element: ScriptCall) -> bool:
    """Return whether an element takes Rayleigh damping, by its type and its options."""
    kind, has_option = element.arguments[0].lower(), "-doRayleigh" in element.arguments
    if kind == "coupledzerolength":
        return any(element.arguments[7:])  # its Rayleigh flag is an optional last argument
    if kind.startswith(_RAYLEIGH_BY_VALUE):
        # OpenSeesPy's manual has zeroLengthSection undamped by default, but version 3.7 damps it.
        return _arguments_after("-doRayleigh", element)[:1] != (0,) if has_option else kind == "zerolengthsection"
    return has_option or not kind.startswith(_RAYLEIGH_BY_FLAG)


def _arguments_after(option: str, call: ScriptCall) -> tuple[Any, ...]:
    return call.arguments[call.arguments.index(option) + 1 :]
