"""Compare seismic retrofits by thousands of nonlinear time histories.

The public API is what `__all__` lists here and in the modules `buildings`, `extensions`, `laws`, `records` and
`retrofits`. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from quakesweep.errors import AuditWarning, EngineError, InputError, InputWarning, ResultWarning

if TYPE_CHECKING:
    from quakesweep import buildings, extensions, laws, records, retrofits
    from quakesweep.api.design import design
    from quakesweep.api.examples import examples, init
    from quakesweep.api.export import export
    from quakesweep.api.fit import fit
    from quakesweep.api.hysteresis import hysteresis
    from quakesweep.api.replay import replay
    from quakesweep.api.results import demands, figures, read, verdict, write_report
    from quakesweep.api.run import check, optimise, run
    from quakesweep.api.schema import schema
    from quakesweep.api.single_building import modal_analysis, pushover, simulate
    from quakesweep.api.slurm import cancel, submit
    from quakesweep.api.status import status
    from quakesweep.buildings import Building

__all__ = [
    "AuditWarning",
    "Building",
    "EngineError",
    "InputError",
    "InputWarning",
    "ResultWarning",
    "buildings",
    "cancel",
    "check",
    "demands",
    "design",
    "examples",
    "export",
    "extensions",
    "figures",
    "fit",
    "hysteresis",
    "init",
    "laws",
    "modal_analysis",
    "optimise",
    "pushover",
    "read",
    "records",
    "replay",
    "retrofits",
    "run",
    "schema",
    "simulate",
    "status",
    "submit",
    "verdict",
    "write_report",
]
_SUBMODULES = "buildings", "extensions", "laws", "records", "retrofits"
# The module of each name that does not have one of its own in `api`.
_MODULES = {
    "Building": "buildings",
    "init": "api.examples",
    **dict.fromkeys(("check", "optimise"), "api.run"),
    **dict.fromkeys(("cancel", "submit"), "api.slurm"),
    **dict.fromkeys(("modal_analysis", "pushover", "simulate"), "api.single_building"),
    **dict.fromkeys(("demands", "figures", "read", "verdict", "write_report"), "api.results"),
}


def __getattr__(name: str) -> Any:
    """Import a public name when it is first used, because the numerical libraries take seconds to load."""
    if name in _SUBMODULES:
        return import_module(f"quakesweep.{name}")
    if name in __all__:
        return getattr(import_module(f"quakesweep.{_MODULES.get(name, f'api.{name}')}"), name)
    raise AttributeError(f"module 'quakesweep' has no attribute '{name}'")


def __dir__() -> list[str]:
    """List the public names, so that a notebook can complete them before they are imported."""
    return sorted({*globals(), *__all__})
