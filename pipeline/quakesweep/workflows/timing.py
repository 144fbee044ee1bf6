"""Measures how fast an engine solves a study's models on this machine, from short trial runs."""

import math
import time
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.config.size_limits import count_time_steps
from quakesweep.engines import EngineName, get_engine
from quakesweep.engines.base import RunSettings, run_time_history, solver_step
from quakesweep.procedures.ida import Ida
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant
from quakesweep.workflows.run_cost import step_cost

_VARIANTS_TRIED = 3
_TRIAL_DURATION = 3.0  # s, around the record's peak
_MIN_STEPS = 10  # of shaking, in a trial that is cut short


@dataclass(frozen=True)
class EngineSpeed:
    """The measured cost of a run."""

    per_run: float  # s to set up each run
    step_ratio: float  # the measured cost of a time step, divided by the nominal one that `step_cost` gives

    def seconds(self, nominal_seconds: float) -> float:
        """Return the time of a run whose steps have this nominal cost."""
        return self.per_run + self.step_ratio * nominal_seconds


def measure_speed(study: Study, engine: EngineName, budget: float = math.inf) -> EngineSpeed:
    """Time a few of the study's variants on an engine.

    `budget` limits the nominal cost of each trial, in seconds, so that a slow model is tried on fewer steps.
    """
    variants = [each for each in study.variants if not get_engine(engine).unsupported_reason(each.structure)]
    stride = max(len(variants) // _VARIANTS_TRIED, 1)
    try:
        trials = [_time_trial(study, variant, engine, budget) for variant in variants[::stride]]
    finally:
        get_engine(engine).close()
    if not trials:
        return EngineSpeed(0.0, 0.0)
    return EngineSpeed(fmean(each.per_run for each in trials), fmean(each.step_ratio for each in trials))


def _time_trial(study: Study, variant: Variant, engine: EngineName, budget: float) -> EngineSpeed:
    """Return the engine's speed on one variant, from a short run on the strongest part of the first record.

    The shaking is followed by a free vibration of the same duration. `budget` limits the run's nominal cost, in s.
    """
    procedure, record, nominal = study.procedures[0], study.records[0], step_cost(variant.structure, engine)
    intensity = 3 * procedure.first_intensity if isinstance(procedure, Ida) else float(np.median(procedure.levels))
    max_duration = max(budget / nominal / 2, _MIN_STEPS) * solver_step(record.step, variant.settings)
    duration, samples = min(_TRIAL_DURATION, max_duration), record.samples * intensity / study.unscaled_intensities[0]
    count = max(round(duration / record.step), 2)
    strong = samples[:, max(int(np.abs(samples[0]).argmax()) - count // 2, 0) :][:, :count]
    settings = replace(variant.settings, free_vibration=duration, collapse={})

    def seconds(samples: Floats, settings: RunSettings) -> float:
        start = time.perf_counter()
        run_time_history(get_engine(engine), variant.structure, samples, record.step, settings)
        return time.perf_counter() - start

    # The first run also starts the engine and prepares the model, which later runs reuse.
    per_run = min(seconds(strong[:, :1], replace(settings, free_vibration=0.0)) for _ in range(2))
    per_step = max(seconds(strong, settings) - per_run, 0.0) / count_time_steps(len(strong.T), record.step, settings)
    return EngineSpeed(per_run, per_step / nominal)
