"""What a script's commands to OpenSees say about its model."""

from collections.abc import Sequence
from typing import Any, NamedTuple

_PUSHOVER_INTEGRATORS = (
    "DisplacementControl",
    "ParallelDisplacementControl",
    "ArcLength",
    "ArcLength1",
    "MinUnbalDispNorm",
)
# Elements that take no Rayleigh damping unless asked: by "-doRayleigh 1", or by "-doRayleigh" alone.
_RAYLEIGH_BY_VALUE = "zerolength", "truss", "corottruss"
_RAYLEIGH_BY_FLAG = "twonodelink", "elastomericbearing", "flatsliderbearing", "singlefpbearing"


class ScriptCall(NamedTuple):
    name: str
    arguments: tuple[Any, ...]
    status: int | None
    location: str


class ScriptCalls:
    """Those since the last wipe."""

    def __init__(self, calls: Sequence[ScriptCall]) -> None:
        self._calls = calls

    def named(self, *names: str) -> list[ScriptCall]:
        return [call for call in self._calls if call.name in names]

    @property
    def next_free_tag(self) -> int:
        """Of patterns and time series."""
        return 1 + max((int(call.arguments[1]) for call in self.named("pattern", "timeSeries")), default=0)

    @property
    def constraint_handler(self) -> tuple[Any, ...]:
        return next((call.arguments for call in reversed(self.named("constraints"))), ())

    @property
    def analyses(self) -> list[ScriptCall]:
        """Those that have left their mark."""
        found: list[ScriptCall] = []
        for call in self.named("analyze", "reset"):
            found = [*found[-1:], call] if call.name == "analyze" else []
        return found

    def lateral_loading(self, patterns: Sequence[int]) -> ScriptCall | None:
        """An earthquake among the patterns that are left, or an earthquake or a push that has been analysed."""
        waiting: dict[object, ScriptCall] = {}
        analysed = None
        for call in self._calls:
            name, (kind, tag, *_) = call.name, (*call.arguments, None, None)
            if name == "pattern" and kind != "Plain":
                waiting[tag] = call
            elif name == "integrator" and kind in _PUSHOVER_INTEGRATORS:
                waiting["push"] = call
            elif name in ("integrator", "wipeAnalysis") or (name, kind) == ("remove", "loadPattern"):
                waiting.pop(tag if name == "remove" else "push", None)
            elif name in ("analyze", "reset"):
                analysed = analysed or next(iter(waiting.values()), None) if name == "analyze" else None
        return analysed or next((waiting[tag] for tag in patterns if tag in waiting), None)

    @property
    def damping(self) -> ScriptCall | None:
        """The last command that damps the structure itself. Rayleigh's reaches only what is already there."""
        found: dict[str, ScriptCall | None] = {}
        built = False
        for call in self._calls:
            built |= call.name == "element"
            if built and call.name in ("rayleigh", "modalDamping", "modalDampingQ"):
                found[call.name] = call if any(call.arguments) else None
            elif (call.name != "rayleigh" and any(_rayleigh_factors(call))) or "-damp" in call.arguments:
                found["of parts"] = call
        return next(filter(None, reversed(found.values())), None)

    @property
    def has_dashpots(self) -> bool:
        return any(
            any(word in str(kind) for word in ("Visc", "Damper", "Maxwell")) or (kind == "Elastic" and any(rest[2:3]))
            for kind, *rest in (call.arguments for call in self.named("uniaxialMaterial"))
        )

    @property
    def ignores_rayleigh(self) -> bool:
        """Whether no element takes the damping that is asked for in proportion to stiffness."""
        asking = [*self.named("rayleigh")[-1:], *self.named("region", "setElementRayleighDampingFactors")]
        asked = any(any(_rayleigh_factors(call)[1:]) for call in asking)
        return asked and not any(map(_takes_rayleigh, self.named("element")))

    @property
    def has_force_based_hinges(self) -> bool:
        kinds = {call.arguments[0] for call in self.named("element", "section")}
        force_based = kinds & {"forceBeamColumn", "nonlinearBeamColumn", "beamWithHinges"}
        return bool(force_based and kinds & {"Uniaxial", "Aggregator"} and "Fiber" not in kinds)


def _rayleigh_factors(call: ScriptCall) -> tuple[Any, ...]:
    """That of the mass, then those of the current, initial and committed stiffness."""
    if "-rayleigh" in call.arguments:
        return _arguments_after("-rayleigh", call)[:4]
    return {"rayleigh": call.arguments, "setElementRayleighDampingFactors": call.arguments[1:]}.get(call.name, ())


def _takes_rayleigh(element: ScriptCall) -> bool:
    kind, asked = element.arguments[0].lower(), "-doRayleigh" in element.arguments
    if kind == "coupledzerolength":
        return any(element.arguments[7:])
    if kind.startswith(_RAYLEIGH_BY_VALUE):
        # OpenSeesPy's manual has zeroLengthSection undamped by default, but version 3.7 damps it.
        return _arguments_after("-doRayleigh", element)[:1] != (0,) if asked else kind == "zerolengthsection"
    return asked or not kind.startswith(_RAYLEIGH_BY_FLAG)


def _arguments_after(option: str, call: ScriptCall) -> tuple[Any, ...]:
    return call.arguments[call.arguments.index(option) + 1 :]
