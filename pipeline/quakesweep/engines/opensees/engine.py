"""The OpenSees engine: it keeps a process and the models, and starts each run."""

import math
from collections.abc import Iterator
from functools import lru_cache
from importlib.metadata import distributions

from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, History
from quakesweep.engines.numerics import NUMERICS
from quakesweep.engines.opensees.model import Model
from quakesweep.engines.opensees.process import OpenSeesProcess
from quakesweep.engines.opensees.push import PushRun
from quakesweep.engines.opensees.run import Run, Solver
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.engines.opensees.scripted.run import histories
from quakesweep.engines.push import Push
from quakesweep.laws.base import NoOpenSeesEquivalent
from quakesweep.structure.model import Structure

_RUNS_PER_PROCESS = 50


class OpenSeesEngine:
    def __init__(self, solver: Solver | None = None) -> None:
        self._solver = solver or Solver()
        self._process: OpenSeesProcess | None = None
        self._runs = 0
        self._model = lru_cache(maxsize=4)(Model)

    @property
    def version(self) -> str:
        packages = (f"openseespy{system}" for system in ("", "linux", "win", "mac"))  # a wrapper, and the binaries
        installed = dict.fromkeys(each.version for name in packages for each in distributions(name=name))
        return f"opensees {'/'.join(installed) or 'not installed'} numerics {NUMERICS}"

    def prepare(self, structure: Structure) -> None:
        """OpenSees has nothing to compile."""

    def refusal(self, structure: Structure) -> str | None:
        for spring in structure.mesh.springs:
            if math.isfinite(spring.fracture_travel):
                return (
                    f"in {spring.name}, OpenSees has no material that fractures at a cumulative ductility. "
                    "Use the native engine, or give the braces only a deformation capacity"
                )
        parts = {spring.name: spring.law for spring in structure.mesh.springs} | structure.mesh.hinges
        for name, law in parts.items():
            try:
                law.opensees_material()
            except NoOpenSeesEquivalent as missing:
                return f"in {name}, {missing}"
        return None

    def shake(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        if isinstance(structure, ScriptModel):
            yield from histories(structure, ground, step, deadline)
            return
        run = Run(
            self._next_process(), self._solver, self._model(structure, details, self._solver.add_member), deadline
        )
        yield run.apply_gravity()
        yield from run.shake(ground, step)

    def push(self, push: Push, deadline: float, details: Details = ()) -> Iterator[History]:
        return PushRun(self._next_process(), self._solver, push, deadline, details).histories()

    def close(self) -> None:
        if self._process:
            self._process.close()
            self._process = None

    def _next_process(self) -> OpenSeesProcess:
        if self._process is None or not self._process.alive or self._runs == _RUNS_PER_PROCESS:
            self.close()
            self._process, self._runs = OpenSeesProcess(), 0
        self._runs += 1
        return self._process
