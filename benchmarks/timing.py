"""CPU time on one core. Import this before numpy, which otherwise starts a thread for each core."""

import os
import time
from dataclasses import replace

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import psutil

from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunSettings, interpolate_record, run_time_history
from quakesweep.engines.opensees.engine import OpenSeesEngine


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def set_up(engine, structure, step):
    run_time_history(engine, structure, [[0.0, 0.0]] * len(structure.directions), step, RunSettings(step, 0.0))


def on_native(engine, structure, run):
    """The response, the number of steps, and all the time of this process: Python's share counts."""
    steps = []
    response, seconds = timed(run_time_history, engine, structure, *run, lambda history: steps.append(history.steps))
    return response, sum(steps) - 1, seconds


class Baseline:
    """Only OpenSees' own process is timed, and not the Python that feeds it and reads its results."""

    def __init__(self, solver, structure):
        self.engine, self.structure = OpenSeesEngine(solver), structure
        _, self.set_up_seconds = self._timed(lambda: set_up(self.engine, structure, 0.005))

    def run(self, run, native, steps):
        """It is stopped where the native run collapsed, so that it takes no step more."""
        if native.outcome is Outcome.COLLAPSED:
            ground, step, _ = interpolate_record(*run)
            run = ground[:, 1 : steps + 1], step, replace(run.settings, free_vibration=0.0)
        return self._timed(lambda: run_time_history(self.engine, self.structure, *run))

    def _timed(self, function):
        def spent():
            return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children())

        start = spent()
        return function(), spent() - start
