"""The store's groups that have an entry for each run."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.procedure import StripesBlock
from quakesweep.edp.channels import edp_channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.response import Outcome
from quakesweep.elements.spring import Capacity
from quakesweep.results.coordinates import Labels
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.study.series import CompletedRun, FinishedSeries
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant

_RunIndex = tuple[int, int, int, int]
IndexedRuns = Mapping[_RunIndex, CompletedRun]

_DIMS = ("variant", "sample", "record", "run")
_NO_FLAG = -1
_ALWAYS_STORED = (
    "residual_drift",
    "residual_displacement",
    "peak_isolator_displacement",
    "residual_isolator_displacement",
)


def index_runs(study: Study, finished: FinishedSeries) -> IndexedRuns:
    """An IDA's runs go upwards. A stripe has its own place, which records that it does not have leave empty."""
    block, found = study.file.procedure, {}
    levels = block.intensities(study.measure.units) if isinstance(block, StripesBlock) else ()
    for series, runs in finished:
        in_order = sorted(runs, key=lambda run: run.intensity) if study.procedure_kind == "ida" else runs
        for index, run in enumerate(in_order):
            found[*series.model, series.record, levels.index(run.intensity) if levels else index] = run
    return found


def _shape(runs: IndexedRuns) -> tuple[int, ...]:
    return tuple(max(places) + 1 for places in zip(*runs, strict=True))


def _dataset(study: Study, variables: Mapping[str, Any]) -> xr.Dataset:
    group = xr.Dataset(variables)
    return group if study.samples else group.squeeze("sample")


def runs_group(study: Study, runs: IndexedRuns, labels: Labels) -> xr.Dataset:
    shape = _shape(runs)
    intensity, scale, energy_error = np.full((3, *shape), np.nan)
    reached = np.full((*shape, len(study.limit_states)), np.nan, dtype=np.float32)
    outcomes, criteria = {}, {}
    for place, run in runs.items():
        response = run.response
        intensity[place], scale[place], outcomes[place] = run.intensity, run.scale, response.outcome.value
        energy_error[place] = response.energy_error
        if not response.failed:
            criteria[place] = response.reason or "none"
            reached[place] = [response.reaches(state) for state in study.models[place[:2]].limit_states.values()]
    variables: dict[str, Any] = {
        "intensity": (_DIMS, intensity, attrs(study.measure.label, study.measure.units)),
        "scale": (_DIMS, scale, attrs("factor on the record as it was prepared")),
        "outcome": _flag_variable(outcomes, [outcome.value for outcome in Outcome], shape, "how the run ended"),
        "collapse_criterion": _flag_variable(
            criteria, ["none", *sorted(set(criteria.values()) - {"none"})], shape, "what made the run a collapse"
        ),
        "reached": ((*_DIMS, "limit_state"), reached, attrs("1 if the run reached the state, 0 if not")),
        "energy_error": (_DIMS, energy_error, attrs("largest energy imbalance, over the peak input energy")),
    }
    parts = {model: _demand_parts(each) for model, each in study.models.items()}
    given = {name for each in parts.values() for name, names in each.items() if names is not None}
    for name, demand in DEMANDS.items():
        if name in _ALWAYS_STORED or name.replace("residual", "peak") in given:
            dimensions = [dimension for dimension in demand.dimensions if dimension in labels]
            values = np.full((*shape, *(len(labels[dimension]) for dimension in dimensions)), np.nan)
            its_parts = {model: each[name] or () for model, each in parts.items() if demand.part}
            _fill_demand(values, runs, name, its_parts, labels[demand.part] if demand.part else ())
            variables[name] = ((*_DIMS, *dimensions), values, attrs(demand.long_name, demand.units))
    if (utilisation := _device_utilisation(study, variables, labels)) is not None:
        meaning = "deformation or cumulative ductility of a device over its capacity, whichever is larger"
        variables["device_utilisation"] = ((*_DIMS, "device"), utilisation, attrs(meaning))
    return _dataset(study, variables).assign_coords(
        run=("run", np.arange(shape[-1]), attrs("run of a variant and record"))
    )


def _device_utilisation(study: Study, variables: Mapping[str, Any], labels: Labels) -> Floats | None:
    """Return how much of its capacity each device used in each run, or None if no device has one."""
    if "peak_device_deformation" not in variables:
        return None
    deformation, order = variables["peak_device_deformation"][1], {name: at for at, name in enumerate(labels["device"])}
    capacities = np.full((2, *deformation.shape[:2], 1, 1, len(order)), np.inf)
    for model, variant in study.models.items():
        for spring in variant.structure.mesh.springs:
            capacity = spring.capacity or Capacity("")
            furthest = min(capacity.deformation, spring.law.fracture_deformation or np.inf)
            capacities[:, *model, 0, 0, order[spring.name]] = furthest, capacity.cumulative_ductility
    if np.isinf(capacities).all():
        return None
    capacities[np.isinf(capacities)] = np.nan
    ductility = variables["device_cumulative_ductility"][1] if "device_cumulative_ductility" in variables else np.nan
    return np.asarray(np.fmax(deformation / capacities[0], ductility / capacities[1]))


def _demand_parts(variant: Variant) -> dict[str, Sequence[str] | None]:
    """For each demand: None if the variant lacks it, and else the names of its parts, if it is on parts."""
    found = edp_channels(variant.structure, variant.settings.details)
    return {
        name: (found.parts(name) if it.part else ()) if name in found.demands else None for name, it in DEMANDS.items()
    }


def _fill_demand(
    values: Floats, runs: IndexedRuns, name: str, parts: Mapping[tuple[int, int], Sequence[str]], every: Sequence[str]
) -> None:
    """Variants have different parts, so each variant's are put in their places among those of all."""
    order = {part: index for index, part in enumerate(every)}
    places = {model: [order[part] for part in names] for model, names in parts.items()}
    for place, run in runs.items():
        if (found := run.response.demands.get(name)) is not None:
            target = values[(*place, ...)]
            if places:
                target[..., places[place[:2]]] = found
            else:
                target[...] = found.reshape(target.shape)


def failures_group(study: Study, runs: IndexedRuns) -> xr.Dataset:
    """Kept apart from the runs, since text would stop xarray from masking or averaging that group."""
    reasons = np.full(_shape(runs), "", dtype=object)
    for place, run in runs.items():
        reasons[place] = run.response.reason if run.response.failed else ""
    return _dataset(study, {"reason": (_DIMS, reasons, attrs("what went wrong in a failed run"))})


def _flag_variable(
    at: Mapping[_RunIndex, str], meanings: list[str], shape: tuple[int, ...], long_name: str
) -> tuple[Any, ...]:
    codes = np.full(shape, np.nan, dtype=np.float32)
    for place, meaning in at.items():
        codes[place] = meanings.index(meaning)
    return _DIMS, codes, flag_attrs(long_name, meanings), {"dtype": "int8", "_FillValue": _NO_FLAG}
