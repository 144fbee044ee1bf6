"""Rebuilds a run from the store alone, runs it again, and compares its demands with the stored ones."""

from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.audit import AuditBlock
from quakesweep.config.from_python import StudyLike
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

_SAME_ENGINE_TOLERANCE = 1e-6  # relative; for a replay on the engine that the study used


def replay_run(
    results: xr.DataTree, stored: xr.Dataset, engine_name: EngineName | None, study: StudyLike | None = None
) -> xr.Dataset:
    """Repeat one run of the group `runs`, and return its time histories.

    Their attribute `mismatch` says how the replay differs from the stored run. It is empty if they agree.

    `stored` is that run, as `select_run` returns it. `study` is needed only if the building is a script.
    """
    if "motions" not in results.children:
        raise FieldError("it holds no records. Run the study again: its finished runs are kept")
    accelerations, record_step, directions = stored_motion(results["motions"].to_dataset(), stored.record.item())
    builder = _load_builder(results, study)
    file, sample = builder.file, int(stored.coords.get("sample", 0))
    values = results.samples[sample] if "sample" in stored.coords else {}
    variant = variant_from_store(results, builder, stored.variant.item(), directions, values)
    if variant.structure.is_scripted and fingerprint(variant.structure) != results.scripts[variant.name][sample]:
        raise FieldError(
            f"the script of '{variant.name}', its files, its arguments or its building file are not those that were "
            "run. Restore them, or run the study again"
        )
    study_engine = results.engine.split()[0]
    name = engine_name or study_engine
    histories, response = record_histories(variant, name, float(stored.scale) * accelerations, record_step)
    tolerance = _SAME_ENGINE_TOLERANCE if name == study_engine else (file.audit or AuditBlock()).tolerance
    differences = relative_differences(_stored_demands(stored, variant, response), response.demands)
    mismatch = _describe_mismatch(stored_outcome(stored), response, differences, tolerance)
    if mismatch and histories.engine != results.engine:
        mismatch += f". The study ran on '{results.engine}', and the replay on '{histories.engine}'"
    largest = max(differences.values(), default=np.nan)
    return histories.assign_attrs(_run_attrs(stored), difference_from_stored=largest, mismatch=mismatch)


def _load_builder(results: xr.DataTree, study: StudyLike | None) -> VariantBuilder:
    """Return the builder of the study's variants. A script is taken only from the study file that the user names.

    A store may come from anyone, so it must never choose what code is run.
    """
    stored = builder_from_store(results)
    if not isinstance(stored.building, ScriptBuilding):
        return stored
    if not study:
        raise FieldError("its model is a script, which a store does not hold. Name the study's file, with --study")
    if not isinstance((builder := load_builder(study)).building, ScriptBuilding):
        raise FieldError(f"the building of {builder.study.path} is not a script. Name the study that was run")
    return builder


def _stored_demands(stored: xr.Dataset, variant: Variant, replay: Response) -> dict[str, Floats]:
    """Return the stored demands in the shapes of the replay's, or nothing if the two runs ended differently.

    The store lists the parts of all variants, so this variant's are selected. Demands that the study did not record are
    left out.
    """
    if stored_outcome(stored) is not replay.outcome:
        return {}
    channels, demands = edp_channels(variant.structure, variant.settings.details), {}
    for name, values in replay.demands.items():
        if name in stored and name.replace("residual", "peak") in channels.demands:
            part = DEMANDS[name].part
            demands[name] = stored[name].sel({part: channels.parts(name)} if part else {}).values.reshape(values.shape)
    return demands


def _describe_mismatch(stored: Outcome, response: Response, differences: dict[str, float], tolerance: float) -> str:
    """Describe a different outcome, or else the largest difference above the tolerance. Return "" if there is none."""
    if response.outcome is not stored:
        return f"the stored run ended as {stored}, and the replay as {response.outcome}"
    worst = max(differences, key=lambda name: differences[name], default=None)
    if worst is None or differences[worst] <= tolerance:
        return ""
    return f"{worst} differs from the stored one by {100 * differences[worst]:.3g} %"


def _run_attrs(stored: xr.Dataset) -> dict[str, Any]:
    """Return the attributes that identify a stored run."""
    names = "variant", "record", "sample", "run", "intensity", "scale"
    attributes = {name: stored[name].item() for name in names if name in stored}
    return attributes | {"intensity_measure": stored.intensity.long_name, "intensity_units": stored.intensity.units}
