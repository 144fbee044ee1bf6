"""Compiles and tries the engine before a study's runs start."""

from dataclasses import replace

from quakesweep.edp.response import Outcome
from quakesweep.engines import get_engine
from quakesweep.engines.base import run_time_history
from quakesweep.errors import EngineError
from quakesweep.study.study import Study


def warm_up(study: Study) -> None:
    """Compile the engine once, so that the workers need not. Raise EngineError if it cannot run on this machine."""
    engine, variant, record = get_engine(study.engine), study.variants[0], study.records[0]
    settings = replace(variant.settings, free_vibration=0.0)
    # Two samples of zero acceleration are enough to run the engine.
    response = run_time_history(engine, variant.structure, 0 * record.samples[:, :2], record.step, settings)
    for each in study.variants:
        engine.prepare(each.structure)
    engine.close()
    if response.outcome is Outcome.CRASHED:
        raise EngineError(f"the {study.engine} engine does not run on this machine. {response.reason}")
