"""A stored run, rebuilt from the store alone, run again, and held against its stored peaks."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.audit import AuditBlock
from quakesweep.edp.channels import edp_channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.differences import relative_differences
from quakesweep.edp.response import Outcome, Response
from quakesweep.engines import EngineName
from quakesweep.errors import FieldError
from quakesweep.results.motions import stored_motion
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.study.scripted import fingerprint
from quakesweep.study.stored import builder_from_store, variant_from_store
from quakesweep.study.study import load_builder
from quakesweep.study.variants import Variant, VariantBuilder
from quakesweep.workflows.replay.selection import stored_outcome
from quakesweep.workflows.single_building import record_histories

_SAME_ENGINE_TOLERANCE = 1e-6  # the tolerance on the engine that the study ran on


def replay_run(
    results: xr.DataTree, stored: xr.Dataset, engine_name: EngineName | None, study: Path | None = None
) -> xr.Dataset:
    """The histories of one run of the group `runs`. The attribute `mismatch` says how it is not what was stored."""
    if "motions" not in results.children:
        raise FieldError("it holds no records. Run the study again: its finished runs are kept")
    samples, record_step, directions = stored_motion(results["motions"].to_dataset(), stored.record.item())
    builder = _load_builder(results, study)
    file, sample = builder.file, int(stored.coords.get("sample", 0))
    values = results.samples[sample] if "sample" in stored.coords else {}
    variant = variant_from_store(results, builder, stored.variant.item(), directions, values)
    if variant.structure.is_scripted and fingerprint(variant.structure) != results.scripts[variant.name][sample]:
        raise FieldError(
            f"the script of '{variant.name}', its files, its arguments or its building file are not those that were "
            "run. Restore them, or run the study again"
        )
    own_engine = results.engine.split()[0]
    name = engine_name or own_engine
    histories, response = record_histories(variant, name, float(stored.scale) * samples, record_step)
    tolerance = _SAME_ENGINE_TOLERANCE if name == own_engine else (file.audit or AuditBlock()).tolerance
    found = relative_differences(_stored_demands(stored, variant, response), response.demands)
    mismatch = _describe_mismatch(stored_outcome(stored), response, found, tolerance)
    if mismatch and histories.engine != results.engine:
        mismatch += f". The study ran on '{results.engine}', and the replay on '{histories.engine}'"
    largest = max(found.values(), default=np.nan)
    return histories.assign_attrs(_run_attrs(stored), difference_from_stored=largest, mismatch=mismatch)


def _load_builder(results: xr.DataTree, study: Path | None) -> VariantBuilder:
    """A store may come from anyone, so it never chooses what code is run."""
    stored = builder_from_store(results)
    if not isinstance(stored.building, ScriptBuilding):
        return stored
    if not study:
        raise FieldError("its model is a script, which a store does not hold. Name the study's file, with --study")
    if not isinstance((given := load_builder(study)).building, ScriptBuilding):
        raise FieldError(f"the building of {study} is not a script. Name the study that was run")
    return given


def _stored_demands(stored: xr.Dataset, variant: Variant, like: Response) -> dict[str, Floats]:
    """The store has the parts of all variants, and details only where the study followed them."""
    if stored_outcome(stored) is not like.outcome:
        return {}
    own, demands = edp_channels(variant.structure, variant.settings.details), {}
    for name, values in like.demands.items():
        if name in stored and name.replace("residual", "peak") in own.demands:
            part = DEMANDS[name].part
            demands[name] = stored[name].sel({part: own.parts(name)} if part else {}).values.reshape(values.shape)
    return demands


def _describe_mismatch(stored: Outcome, response: Response, found: Mapping[str, float], tolerance: float) -> str:
    if response.outcome is not stored:
        return f"the stored run ended as {stored}, and the replay as {response.outcome}"
    worst = max(found, key=lambda name: found[name], default=None)
    if worst is None or found[worst] <= tolerance:
        return ""
    return f"{worst} differs from the stored one by {100 * found[worst]:.3g} %"


def _run_attrs(stored: xr.Dataset) -> dict[str, Any]:
    return {
        **{
            name: stored[name].item()
            for name in ("variant", "record", "sample", "run", "intensity", "scale")
            if name in stored
        },
        "intensity_measure": stored.intensity.long_name,
        "intensity_units": stored.intensity.units,
    }
