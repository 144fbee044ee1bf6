"""Compare seismic retrofits by thousands of nonlinear time histories.

The public API is what `__all__` lists. All other modules may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from quakesweep.errors import AuditWarning, InputError, InputWarning

if TYPE_CHECKING:
    from quakesweep import records
    from quakesweep.api.design import design
    from quakesweep.api.examples import examples, init
    from quakesweep.api.export import export
    from quakesweep.api.fit import fit
    from quakesweep.api.replay import replay
    from quakesweep.api.results import demands, figures, read, verdict, write_report
    from quakesweep.api.run import check, optimise, run
    from quakesweep.api.schema import write as schema
    from quakesweep.api.slurm import cancel, submit
    from quakesweep.api.status import status

__all__ = [
    "AuditWarning",
    "InputError",
    "InputWarning",
    "cancel",
    "check",
    "demands",
    "design",
    "examples",
    "export",
    "figures",
    "fit",
    "init",
    "optimise",
    "read",
    "records",
    "replay",
    "run",
    "schema",
    "status",
    "submit",
    "verdict",
    "write_report",
]
_MODULES = {
    "cancel": "api.slurm",
    "demands": "api.results",
    "design": "api.design",
    "examples": "api.examples",
    "export": "api.export",
    "figures": "api.results",
    "fit": "api.fit",
    "init": "api.examples",
    "read": "api.results",
    "replay": "api.replay",
    "status": "api.status",
    "submit": "api.slurm",
    "verdict": "api.results",
    "write_report": "api.results",
}


def __getattr__(name: str) -> Any:
    """The numerical libraries take seconds to import, so they wait until they are needed."""
    if name == "records":
        return import_module("quakesweep.records")
    if name == "schema":
        return import_module("quakesweep.api.schema").write
    if name in __all__:
        return getattr(import_module(f"quakesweep.{_MODULES.get(name, 'api.run')}"), name)
    raise AttributeError(f"module 'quakesweep' has no attribute '{name}'")
