"""How large a study may be. Each thing is counted before it is made."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from quakesweep.config.procedure import CloudBlock
from quakesweep.config.study import StudyFile
from quakesweep.config.sweeps import MAX_MODELS
from quakesweep.engines.base import RunSettings, solver_step
from quakesweep.errors import FieldError, FieldErrorCollector
from quakesweep.motions.records import Record
from quakesweep.structure.building import BuildingModel

_MAX_STOREYS, _MAX_BAYS, _MAX_CORNERS, _MAX_NODES = 200, 100, 100, 2000
_MAX_MEMBERS = _MAX_DEVICES = 5000  # the native engine's memory grows with the square of their hinges
_MAX_RUNS = 10_000_000
_MAX_STEPS = 10_000_000  # of one run


def check_building_size(content: Mapping[str, Any]) -> None:
    """As it is written, since checking a frame spreads its sections over all its storeys and bays."""
    storeys, frames = _count(content, "storeys"), content.get("frames")
    bays = {name: _count(each, "bays") for name, each in frames.items()} if isinstance(frames, dict) else {}
    _require_at_most(_MAX_STOREYS, storeys, "storeys", "storeys")
    _require_at_most(_MAX_CORNERS, _count(content.get("plan"), "corners"), "corners", "plan", "corners")
    _require_at_most(_MAX_NODES, _count(content, "nodes"), "nodes", "nodes")
    for name, count in bays.items():
        _require_at_most(_MAX_BAYS, count, "bays", "frames", name, "bays")
    members = {
        "frames": storeys * sum(2 * count + 1 for count in bays.values()),
        "walls": storeys * _count(content, "walls"),
        "members": _count(content, "members"),
        "springs": _count(content, "springs"),
    }
    _require_at_most(_MAX_MEMBERS, sum(members.values()), "members and springs", max(members, key=members.__getitem__))


def check_device_count(building: BuildingModel) -> None:
    _require_at_most(_MAX_DEVICES, len(building.bracing), "braces and dampers")


def check_model_count(file: StudyFile, folder: Path) -> None:
    counts = dict.fromkeys(file.variants, 1)
    with FieldErrorCollector() as field_errors:
        for family, sweep in file.sweeps.items():
            with field_errors.under("sweeps", family):
                counts[family] = sweep.count(file.parameters, folder)
                _require_at_most(MAX_MODELS, counts[family], "variants")
    check_design_count(file, sum(counts.values()))


def check_design_count(file: StudyFile, designs: int) -> None:
    block = "uncertainty" if file.uncertainty else "sweeps" if file.sweeps else "variants"
    _require_at_most(MAX_MODELS, designs * _sample_count(file), "models, as variants times samples", block)


def check_run_count(file: StudyFile, designs: int, records: Sequence[Record]) -> None:
    if isinstance(file.procedure, CloudBlock):
        runs = len(file.procedure.factors) * len(records)
    else:
        procedures = file.procedure.procedures(file.intensity.units, records, ()) if file.procedure else ()
        runs = sum(each.expected_runs(len(file.limit_states)) for each in procedures)
    _require_at_most(_MAX_RUNS, designs * _sample_count(file) * runs, "runs")


def check_step_count(file: StudyFile, records: Sequence[Record]) -> None:
    settings = RunSettings(file.solver.time_step, file.solver.free_vibration)
    steps = {each.name: round(count_time_steps(len(each.samples.T), each.step, settings)) for each in records}
    longest = max(steps, key=steps.__getitem__)
    if steps[longest] > _MAX_STEPS:
        raise FieldError(
            f"a run of '{longest}' takes {steps[longest]:,} steps, and the limit is {_MAX_STEPS:,}. "
            "Lengthen the step, or shorten the record or the free vibration"
        )


def count_time_steps(points: int, step: float, settings: RunSettings) -> float:
    """That the solver takes for a record of so many points, and for the free vibration after it."""
    return (points * step + settings.free_vibration) / solver_step(step, settings)


def _sample_count(file: StudyFile) -> int:
    return file.uncertainty.samples if file.uncertainty else 1


def _count(block: Any, key: str) -> int:
    return len(block[key]) if isinstance(block, dict) and isinstance(block.get(key), list | dict) else 0


def _require_at_most(most: int, count: int, what: str, *keys: str) -> None:
    if count > most:
        written = f"{count:,}" if count < 10**15 else "countless"
        raise FieldError(f"it makes {written} {what}. Make at most {most:,}", *keys)
