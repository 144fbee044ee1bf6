"""The coordinator's bookkeeping, against workers that are only a clock."""

import heapq
import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quakesweep.edp.response import Outcome, Response
from quakesweep.engines import engine_versions
from quakesweep.engines.base import RunSettings
from quakesweep.execution.journal_entries import to_entry
from quakesweep.execution.saved_runs import SavedRuns
from quakesweep.execution.scheduler import RunScheduler
from quakesweep.procedures.ida import Ida
from quakesweep.procedures.stripes import Stripes
from quakesweep.store.journal import encode
from quakesweep.study.run_keys import run_key
from quakesweep.study.series import ProcedureState, RunSeries

IDA, STRIPES = Ida(0.02, 0.1, 5.0), Stripes(tuple(np.linspace(0.1, 2, 12)))
STATES = ({"peak_drift": 0.01}, {"peak_drift": 0.03})


class Lines(list):
    def append(self, lines):
        self.extend(lines)


def chains(count, procedure):
    return [
        RunSeries(0, each, str(each), 1.0, procedure, STATES, RunSettings(0.01, 0), "native") for each in range(count)
    ]


def response(series, scale):
    """A curve that weaves, so that some guesses about it are wrong."""
    drift = scale * (0.01 + 0.003 * (series.record % 7)) * (1 + 0.2 * np.sin(9 * scale))
    return Response(Outcome.COMPLETED, {"peak_drift": np.array([drift])})


def simulate(batch, workers, run_seconds, loses=lambda: False):
    """Returns what was saved, the journal, the time taken and the number of tasks."""
    saved, order = SavedRuns(journal := Lines()), itertools.count()
    scheduler, out, now = RunScheduler(batch, saved), [], 0.0
    while not scheduler.is_finished:
        while len(out) < workers and (task := scheduler.next_task(workers, 1.0)):
            lines = []
            for series, answers in task.assignments:
                course = ProcedureState(series, answers)
                while course.scale is not None and len(lines) * run_seconds < 1.0:
                    lines.append(encode(to_entry(series.key, course.scale, found := response(series, course.scale))))
                    course.record(series.reached(found))
            heapq.heappush(out, (now + len(lines) * run_seconds, next(order), task, lines))
        now, _, task, lines = heapq.heappop(out)
        if not (lost := loses()):
            for line in lines:
                saved.add(line)
            scheduler.record_time(len(lines), len(lines) * run_seconds)
        scheduler.finish_task(task, suspect=lost)
        saved.write()
    return saved, journal, now, next(order)


def intensities(batch, saved):
    return [[run.intensity for run in series.replay(saved[series.key])[0]] for series in batch]


def alone(series):
    course, found = ProcedureState(series), []
    while course.scale is not None:
        found.append(course.intensity)
        course.record(series.reached(response(series, course.scale)))
    return found


@pytest.mark.slow
@settings(max_examples=25)
@given(
    st.sampled_from([IDA, STRIPES]),
    st.integers(1, 6),
    st.integers(1, 30),
    st.sampled_from([0.01, 0.3, 60]),
    st.integers(),
)
def test_the_runs_are_the_same_whatever_the_workers_and_losses(procedure, count, workers, run_seconds, seed):
    batch, chance = chains(count, procedure), random.Random(seed)
    saved, journal, _, _ = simulate(batch, workers, run_seconds, lambda: chance.random() < 0.2)
    assert intensities(batch, saved) == list(map(alone, batch))
    assert len(set(journal)) == len(journal)


def test_short_runs_go_out_in_hundreds():
    _, journal, seconds, tasks = simulate(chains(1000, STRIPES), 2, 0.002)
    assert len(journal) == 12000
    assert tasks < 60
    assert seconds == pytest.approx(12000 * 0.002 / 2, rel=0.05)


@pytest.mark.parametrize(("procedure", "workers", "speed_up"), [(IDA, 7, 2), (STRIPES, 12, 6)])
def test_idle_workers_shorten_the_last_series(procedure, workers, speed_up):
    batch = chains(1, procedure)
    assert simulate(batch, workers, 60)[2] <= 60 * len(alone(*batch)) / speed_up


def test_a_crash_stands_on_the_second_try_and_until_the_next_start():
    saved, line = SavedRuns(journal := Lines()), encode(to_entry("a", 1.0, Response(Outcome.CRASHED, reason="gone")))
    saved.add(line)
    assert not saved["a"]
    saved.add(line)
    saved.write()
    assert (saved["a"][1.0].reason, journal) == ("gone", [line])
    key = run_key("a", engine_versions()["native"], RunSettings(0.01, 0))
    assert not SavedRuns([to_entry(key, 1.0, saved["a"][1.0])])[key]
    assert SavedRuns([to_entry(key, 1.0, Response(Outcome.COMPLETED))])[key]
