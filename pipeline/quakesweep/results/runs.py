"""Builds the store's groups `runs` and `failures`, which have an entry for each run."""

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
from quakesweep.results.coordinates import Labels, Variable
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.study.series import CompletedRun, FinishedSeries
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant

_RunIndex = tuple[int, int, int, int]  # variant, sample, record and run
IndexedRuns = Mapping[_RunIndex, CompletedRun]

_DIMS = ("variant", "sample", "record", "run")
_NO_FLAG = -1
_ISOLATOR_DEMANDS = ("peak_isolator_displacement", "residual_isolator_displacement")
_ALWAYS_STORED = ("residual_drift", "residual_displacement", *_ISOLATOR_DEMANDS)


def index_runs(study: Study, finished: FinishedSeries) -> IndexedRuns:
    """Return the runs keyed by their indices in the store.

    The runs of an IDA are sorted by intensity. Each stripe has a fixed index, which is left empty for the records
    that the stripe does not use.
    """
    block, indexed = study.file.procedure, {}
    levels = block.intensities(study.measure.units) if isinstance(block, StripesBlock) else ()
    for series, runs in finished:
        in_order = sorted(runs, key=lambda run: run.intensity) if study.procedure_kind == "ida" else runs
        for index, run in enumerate(in_order):
            indexed[*series.model, series.record, levels.index(run.intensity) if levels else index] = run
    return indexed


def _shape(runs: IndexedRuns) -> tuple[int, ...]:
    """Return the numbers of variants, samples, records and runs that an array needs to hold every run."""
    return tuple(max(indices) + 1 for indices in zip(*runs, strict=True))


def _dataset(study: Study, variables: Mapping[str, Any]) -> xr.Dataset:
    """Return the variables as a group, without the dimension `sample` if the study has no uncertain parameters."""
    group = xr.Dataset(variables)
    return group if study.samples else group.squeeze("sample")


def runs_group(study: Study, runs: IndexedRuns, labels: Labels) -> xr.Dataset:
    """Return the intensity, outcome, limit states and demands of each run."""
    shape = _shape(runs)
    intensity, scale, energy_error = np.full((3, *shape), np.nan)
    reached = np.full((*shape, len(study.limit_states)), np.nan, dtype=np.float32)
    outcomes, criteria = {}, {}
    for index, run in runs.items():
        response = run.response
        intensity[index], scale[index], outcomes[index] = run.intensity, run.scale, response.outcome.value
        energy_error[index] = response.energy_error
        if not response.failed:
            criteria[index] = response.reason or "none"
            reached[index] = [response.reaches(state) for state in study.models[index[:2]].limit_states.values()]
    criterion_names = ["none", *sorted(set(criteria.values()) - {"none"})]
    variables: dict[str, Any] = {
        "intensity": (_DIMS, intensity, attrs(study.measure.label, study.measure.units)),
        "scale": (_DIMS, scale, attrs("factor on the record as it was prepared")),
        "outcome": _flag_variable(outcomes, [outcome.value for outcome in Outcome], shape, "how the run ended"),
        "collapse_criterion": _flag_variable(criteria, criterion_names, shape, "what made the run a collapse"),
        "reached": ((*_DIMS, "limit_state"), reached, attrs("1 if the run reached the state, 0 if not")),
        "energy_error": (_DIMS, energy_error, attrs("largest energy imbalance, over the peak input energy")),
    }
    parts = {model: _demand_parts(each) for model, each in study.models.items()}
    recorded = {name for each in parts.values() for name, names in each.items() if names is not None}
    for name, demand in DEMANDS.items():
        if name in _ALWAYS_STORED or name.replace("residual", "peak") in recorded:
            dimensions = [dimension for dimension in demand.dimensions if dimension in labels]
            values = np.full((*shape, *(len(labels[dimension]) for dimension in dimensions)), np.nan)
            part_names = {model: each[name] or () for model, each in parts.items() if demand.part}
            _fill_demand(values, runs, name, part_names, labels[demand.part] if demand.part else ())
            variables[name] = ((*_DIMS, *dimensions), values, attrs(demand.long_name, demand.units))
    if (utilisation := _device_utilisation(study, variables, labels)) is not None:
        long_name = "deformation or cumulative ductility of a device over its capacity, whichever is larger"
        variables["device_utilisation"] = ((*_DIMS, "device"), utilisation, attrs(long_name))
    run_numbers = "run", np.arange(shape[-1]), attrs("run of a variant and record")
    return _dataset(study, variables).assign_coords(run=run_numbers)


def _device_utilisation(study: Study, variables: Mapping[str, Any], labels: Labels) -> Floats | None:
    """Return how much of its capacity each device used in each run, or None if no device has one."""
    if "peak_device_deformation" not in variables:
        return None
    # Each variable is a tuple of its dimensions, values and attributes.
    deformation = variables["peak_device_deformation"][1]
    order = {name: index for index, name in enumerate(labels["device"])}
    # The axes are: deformation or cumulative ductility, variant, sample, record, run and device.
    capacities = np.full((2, *deformation.shape[:2], 1, 1, len(order)), np.inf)
    for model, variant in study.models.items():
        for spring in variant.structure.mesh.springs:
            capacity = spring.capacity or Capacity("")
            limit = min(capacity.deformation, spring.law.fracture_deformation or np.inf)
            capacities[:, *model, 0, 0, order[spring.name]] = limit, capacity.cumulative_ductility
    if np.isinf(capacities).all():
        return None
    capacities[np.isinf(capacities)] = np.nan
    ductility = variables["device_cumulative_ductility"][1] if "device_cumulative_ductility" in variables else np.nan
    return np.asarray(np.fmax(deformation / capacities[0], ductility / capacities[1]))


def _demand_parts(variant: Variant) -> dict[str, Sequence[str] | None]:
    """Return the names of the parts that each demand is recorded on.

    The value is empty for a demand that is not recorded by part, and None for one that the variant lacks.
    """
    channels = edp_channels(variant.structure, variant.settings.details)
    parts = {
        name: channels.parts(name) if edp.part else () for name, edp in DEMANDS.items() if name in channels.demands
    }
    return {name: parts.get(name) for name in DEMANDS}


def _fill_demand(
    values: Floats, runs: IndexedRuns, name: str, parts: Mapping[tuple[int, int], Sequence[str]], labels: Sequence[str]
) -> None:
    """Copy one demand of every run into `values`.

    Models have different parts. `parts` names those of each model, and `labels` names those along the last axis.
    """
    order = {part: index for index, part in enumerate(labels)}
    columns = {model: [order[part] for part in names] for model, names in parts.items()}
    for index, run in runs.items():
        if (demand := run.response.demands.get(name)) is not None:
            target = values[(*index, ...)]
            if columns:
                target[..., columns[index[:2]]] = demand
            else:
                target[...] = demand.reshape(target.shape)


def failures_group(study: Study, runs: IndexedRuns) -> xr.Dataset:
    """Return why each failed run failed. In the group `runs`, this text would stop xarray from masking or averaging."""
    reasons = np.full(_shape(runs), "", dtype=object)
    for index, run in runs.items():
        reasons[index] = run.response.reason if run.response.failed else ""
    return _dataset(study, {"reason": (_DIMS, reasons, attrs("what went wrong in a failed run"))})


def _flag_variable(flags: dict[_RunIndex, str], meanings: list[str], shape: Sequence[int], long_name: str) -> Variable:
    """Return a variable that holds the index of each run's flag in `meanings`. It is stored as 8-bit integers."""
    codes = np.full(shape, np.nan, dtype=np.float32)
    for index, flag in flags.items():
        codes[index] = meanings.index(flag)
    return _DIMS, codes, flag_attrs(long_name, meanings), {"dtype": "int8", "_FillValue": _NO_FLAG}
