"""Limits on the size of a study. Models, runs and steps are counted before they are created."""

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
_MAX_MEMBERS = _MAX_DEVICES = 5000  # the native engine's memory grows with the square of the number of hinges
_MAX_RUNS = 10_000_000
_MAX_STEPS = 10_000_000  # time steps in one run


def check_building_size(content: Mapping[str, Any]) -> None:
    """Raise FieldError if a building has too many storeys, bays, plan corners, nodes or members.

    It uses the unvalidated content, because validating a frame expands its sections over all its storeys and bays.
    """
    storeys, frames = _count(content, "storeys"), content.get("frames")
    bays = {name: _count(frame, "bays") for name, frame in frames.items()} if isinstance(frames, dict) else {}
    _require_at_most(_MAX_STOREYS, storeys, "storeys", "storeys")
    _require_at_most(_MAX_CORNERS, _count(content.get("plan"), "corners"), "corners", "plan", "corners")
    _require_at_most(_MAX_NODES, _count(content, "nodes"), "nodes", "nodes")
    for name, count in bays.items():
        _require_at_most(_MAX_BAYS, count, "bays", "frames", name, "bays")
    members = {
        "frames": storeys * sum(2 * count + 1 for count in bays.values()),  # n bays have n beams and n + 1 columns
        "walls": storeys * _count(content, "walls"),
        "members": _count(content, "members"),
        "springs": _count(content, "springs"),
    }
    _require_at_most(_MAX_MEMBERS, sum(members.values()), "members and springs", max(members, key=members.__getitem__))


def check_device_count(building: BuildingModel) -> None:
    """Raise FieldError if a building has too many braces and dampers."""
    _require_at_most(_MAX_DEVICES, len(building.bracing), "braces and dampers")


def check_model_count(file: StudyFile, folder: Path) -> None:
    """Raise FieldError if the sweeps and samples would give too many models."""
    counts = dict.fromkeys(file.variants, 1)
    with FieldErrorCollector() as errors:
        for family, sweep in file.sweeps.items():
            with errors.under("sweeps", family):
                counts[family] = sweep.count(file.parameters, folder)
                _require_at_most(MAX_MODELS, counts[family], "variants")
    check_design_count(file, sum(counts.values()))


def check_design_count(file: StudyFile, designs: int) -> None:
    """Raise FieldError if this number of designs, times the number of samples, is too large."""
    block = "uncertainty" if file.uncertainty else "sweeps" if file.sweeps else "variants"
    _require_at_most(MAX_MODELS, designs * _sample_count(file), "models, as variants times samples", block)


def check_run_count(file: StudyFile, designs: int, records: Sequence[Record]) -> None:
    """Raise FieldError if the expected number of runs is too large."""
    if isinstance(file.procedure, CloudBlock):
        runs = len(file.procedure.factors) * len(records)
    else:
        procedures = file.procedure.procedures(file.intensity.units, records, ()) if file.procedure else ()
        runs = sum(procedure.expected_runs(len(file.limit_states)) for procedure in procedures)
    _require_at_most(_MAX_RUNS, designs * _sample_count(file) * runs, "runs")


def check_step_count(file: StudyFile, records: Sequence[Record]) -> None:
    """Raise FieldError if the longest run has too many time steps."""
    settings = RunSettings(file.solver.time_step, file.solver.free_vibration)
    steps = {record.name: round(count_time_steps(len(record.samples.T), record.step, settings)) for record in records}
    longest = max(steps, key=steps.__getitem__)
    if steps[longest] > _MAX_STEPS:
        cause = f"a run of '{longest}' takes {steps[longest]:,} steps, and the limit is {_MAX_STEPS:,}"
        raise FieldError(f"{cause}. Lengthen the step, or shorten the record or the free vibration")


def count_time_steps(points: int, step: float, settings: RunSettings) -> float:
    """Return the number of solver steps for a record of `points` samples `step` s apart, and its free vibration."""
    return (points * step + settings.free_vibration) / solver_step(step, settings)


def _sample_count(file: StudyFile) -> int:
    return file.uncertainty.samples if file.uncertainty else 1


def _count(block: Any, key: str) -> int:
    """Return the number of entries under a key of unvalidated content, or 0 if it has no list or mapping there."""
    return len(block[key]) if isinstance(block, dict) and isinstance(block.get(key), list | dict) else 0


def _require_at_most(limit: int, count: int, noun: str, *keys: str) -> None:
    """Raise FieldError, under `keys`, if `count` exceeds `limit`. `noun` says what was counted."""
    if count > limit:
        written = f"{count:,}" if count < 10**15 else "countless"
        raise FieldError(f"it makes {written} {noun}. Make at most {limit:,}", *keys)
