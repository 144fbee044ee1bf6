"""Studies run in the test's own process, where an engine can be tampered with and no workers have to start."""

import pickle
from contextlib import contextmanager

import pytest

from quakesweep.engines import ENGINES, engine_named
from quakesweep.execution.coordinator import Coordinator
from quakesweep.execution.messages import Request, TaskResult
from quakesweep.execution.solver import solve
from quakesweep.report import page


def _compute(coordinator, study, scheduler):
    inputs = {"model": {model: each.structure for model, each in study.models.items()}, "record": study.records}
    inputs["versions"] = [{name: engine_named(name).version for name in ENGINES}]
    while task := scheduler.take(workers=1, seconds=60):
        notes = []
        solve(
            Request(pickle.dumps(task.assignments), 60, None, (0, 0)),
            lambda name: inputs[name[0]][name[1]],
            notes.append,
        )
        coordinator._gather(scheduler, task, TaskResult(notes[1::2], 1e-3), workers=1)
        coordinator._saved.write()


@contextmanager
def no_workers_or_figures():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Coordinator, "_compute", _compute)
        patch.setattr(page, "drawings", lambda results, say: {})
        yield
