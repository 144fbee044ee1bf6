"""The OpenSees engine, which keeps a subprocess and the translated models, and starts each run."""

import math
from collections.abc import Iterator
from functools import lru_cache
from importlib.metadata import distributions

from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, History
from quakesweep.engines.numerics import NUMERICS_VERSION
from quakesweep.engines.opensees.model import OpenSeesModel
from quakesweep.engines.opensees.process import OpenSeesProcess
from quakesweep.engines.opensees.pushover import PushoverRun
from quakesweep.engines.opensees.run import OpenSeesRun, SolverOptions
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.engines.opensees.scripted.run import run_script_model
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.laws.base import NoOpenSeesEquivalent
from quakesweep.structure.model import Structure

_RUNS_PER_PROCESS = 50


class OpenSeesEngine:
    """The `Engine` that runs its analyses in OpenSeesPy."""

    def __init__(self, solver: SolverOptions | None = None) -> None:
        self._solver = solver or SolverOptions()
        self._process: OpenSeesProcess | None = None
        self._runs = 0
        self._model = lru_cache(maxsize=4)(OpenSeesModel)

    @property
    def version(self) -> str:
        packages = (f"openseespy{system}" for system in ("", "linux", "win", "mac"))  # a wrapper, and the binaries
        installed = dict.fromkeys(package.version for name in packages for package in distributions(name=name))
        return f"opensees {'/'.join(installed) or 'not installed'} numerics {NUMERICS_VERSION}"

    def prepare(self, structure: Structure) -> None:
        """Do nothing, because OpenSees has nothing to compile."""

    def unsupported_reason(self, structure: Structure) -> str | None:
        """Return why OpenSees cannot model this structure, or None if it can."""
        for spring in structure.mesh.springs:
            if math.isfinite(spring.max_cumulative_plastic):
                cause = f"in {spring.name}, OpenSees has no material that fractures at a cumulative ductility"
                return f"{cause}. Use the native engine, or give the braces only a deformation capacity"
        parts = {spring.name: spring.law for spring in structure.mesh.springs} | structure.mesh.hinges
        for name, law in parts.items():
            try:
                law.opensees_material()
            except NoOpenSeesEquivalent as error:
                return f"in {name}, {error}"
        return None

    def time_history(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        """Yield the state under gravity, then the response in chunks. A script's model gets a new process each time."""
        if isinstance(structure, ScriptModel):
            yield from run_script_model(structure, ground, step, deadline)
            return
        process = self._next_process()
        run = OpenSeesRun(process, self._solver, self._model(structure, details, self._solver.add_member), deadline)
        yield run.apply_gravity()
        yield from run.time_history(ground, step)

    def pushover(self, loading: PushoverLoading, deadline: float, details: Details = ()) -> Iterator[History]:
        return PushoverRun(self._next_process(), self._solver, loading, deadline, details).histories()

    def close(self) -> None:
        if self._process:
            self._process.close()
            self._process = None

    def _next_process(self) -> OpenSeesProcess:
        """Return the process for the next run. It is replaced if it has died, and regularly because it leaks memory."""
        if self._process is None or not self._process.alive or self._runs == _RUNS_PER_PROCESS:
            self.close()
            self._process, self._runs = OpenSeesProcess(), 0
        self._runs += 1
        return self._process
