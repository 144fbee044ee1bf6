"""Assembles a study's runs, and the statistics computed from them, into one labelled tree."""

from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.config.limit_states import describe_thresholds, thresholds_by_part
from quakesweep.config.procedure import parse_intensity
from quakesweep.edp.definitions import DEMANDS
from quakesweep.engines import get_engine
from quakesweep.errors import ErrorCollector
from quakesweep.results.analyses import run_analyses
from quakesweep.results.causes import cause_variables
from quakesweep.results.checks.group import checks_group, validate_check
from quakesweep.results.coordinates import Labels, assign_labels, dimension_labels, parameter_coords, text_variable
from quakesweep.results.risk import mce_intensities, p695_group, retrofit_costs, risk_group
from quakesweep.results.runs import failures_group, index_runs, runs_group
from quakesweep.results.suite import suite_group
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.clusters import Clusters
from quakesweep.statistics.comparison import compare_variants
from quakesweep.statistics.fragility import capacities, fragilities
from quakesweep.statistics.sensitivity import sensitivities
from quakesweep.statistics.variables import attrs
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.scripted import fingerprint
from quakesweep.study.series import FinishedSeries
from quakesweep.study.study import Study


def validate_result_inputs(study: Study) -> None:
    """Report the input errors that would otherwise appear only after all the runs."""
    errors, file = ErrorCollector(), study.file
    for block, check in (file.parameters, parameter_coords), (file.costs, retrofit_costs), (file.p695, mce_intensities):
        if block:
            with errors.catch():
                check(study)
    for name in file.checks:
        with errors.catch():
            validate_check(study, name)
    errors.raise_if_any()


def build_results(study: Study, finished: FinishedSeries) -> xr.DataTree:
    """Return the results tree. The study's analyses are run here, without workers or the journal."""
    groups = time_history_groups(study, finished, with_margins=bool(study.file.p695)) if study.records else {}
    if study.suite:
        groups["suite"] = suite_group(study.suite)
    groups |= run_analyses(study)
    if study.file.checks:
        groups["checks"] = checks_group(study, groups)
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=_provenance(study)), **groups})


def record_clusters(study: Study) -> Clusters:
    """Return the recording and the earthquake of each of the study's records."""
    events = [next((each.event for each in record.components if each.event), "") for record in study.records]
    return Clusters([record.recording for record in study.records], events)


def build_capacity_data(study: Study, runs: xr.Dataset) -> CapacityData:
    """Return the data for fitting fragility curves, with the records clustered for the bootstrap."""
    return CapacityData.of(runs, study.procedure_kind, record_clusters(study).labels)


def time_history_groups(study: Study, finished: FinishedSeries, with_margins: bool = False) -> dict[str, xr.Dataset]:
    """Return the groups that are computed from the time histories. `with_margins` adds the group `p695`."""
    labels, indexed, units = dimension_labels(study), index_runs(study, finished), study.measure.units
    runs, inputs = runs_group(study, indexed, labels), _inputs_group(study, labels)
    capacity_data = build_capacity_data(study, runs)
    cases = {name: runs.sizes[name] for name in ("sample", "record") if name in runs.dims}
    fragility = fragilities(capacity_data, units)
    fragility = fragility.assign(capacities(capacity_data, cases, units) | cause_variables(runs, inputs))
    groups = {"runs": runs, "fragility": fragility, "comparison": compare_variants(capacity_data)}
    if study.samples:
        groups["uncertainty"] = sensitivities(capacity_data, study.samples.scores)
    if (risk := risk_group(study, capacity_data)) is not None:
        groups["risk"] = risk
    parameters = parameter_coords(study)
    for name, group in groups.items():
        groups[name] = group.assign_coords({key: coord for key, coord in parameters.items() if coord[0] in group.dims})
    groups |= {"failures": failures_group(study, indexed), "inputs": inputs}
    if with_margins:
        groups["p695"] = p695_group(study, capacity_data)
    return {name: assign_labels(group, labels) for name, group in groups.items()}


def _inputs_group(study: Study, labels: Labels) -> xr.Dataset:
    """Return the group `inputs`: the variants' periods, the records' origins and the limit states' thresholds."""
    records, states = study.records, [state.thresholds for state in study.file.limit_states.values()]
    periods = np.full((len(study.variants), len(labels["mode"])), np.nan)
    for row, variant in zip(periods, study.variants, strict=True):
        row[: len(variant.periods)] = variant.periods
    clusters = record_clusters(study)
    factors = [max(each.scale_factor for each in record.horizontals) for record in records]
    unscaled = attrs(f"{study.measure.label} of the record as it was prepared", study.measure.units)
    variables: dict[str, Any] = {
        "period": (("variant", "mode"), periods, attrs("elastic period", "s")),
        "unscaled_intensity": ("record", list(study.unscaled_intensities), unscaled),
        "factor": ("record", factors, attrs("largest factor that the steps scaled its components by")),
        "recording": text_variable("record", clusters.recordings, "recording that it comes from"),
        "event": text_variable("record", clusters.events, "earthquake that it comes from; empty if it is not known"),
        "source": text_variable("record", [record.source for record in records], "files or built-in set"),
        "definition": text_variable("limit_state", list(map(describe_thresholds, states)), "thresholds, in words"),
    }
    for name, demand in DEMANDS.items():
        if any(name in state for state in states):
            parts = labels[demand.part] if demand.part else [""]
            limits = np.array([thresholds_by_part(state.get(name, np.inf), parts) for state in states])
            limits[np.isinf(limits)] = np.nan
            shaped = (("limit_state", demand.part), limits) if demand.part else ("limit_state", limits[:, 0])
            variables[f"{name}_limit"] = (*shaped, attrs(f"limit on {demand.long_name}", demand.units))
    return xr.Dataset(variables, attrs={"resampling_unit": clusters.unit})


def _provenance(study: Study) -> dict[str, Any]:
    """Return the attributes of the tree's root: the versions, input files and designs that produced the results."""
    file, scripts = study.file, dict[str, list[str]]()
    for model in study.models.values():
        if model.structure.is_scripted:
            scripts.setdefault(model.name, []).append(fingerprint(model.structure))
    optional = {
        "scripts": scripts,
        "extensions": study.extensions,
        "samples": study.samples and list(study.samples.values),
        "report_intensity": file.report.intensity and parse_intensity(study.measure.units, file.report.intensity),
    }
    return {
        "title": study.document.path.stem,
        "quakesweep_version": version("quakesweep"),
        "engine": get_engine(study.engine).version,
        "procedure": study.procedure_kind,
        "language": file.report.language,
        "demolition": file.demolition.model_dump(),
        "warnings": [str(warning) for warning in study_warnings(study)],
        "study_file": study.document.text,
        "building_file": study.builder.building_document.text,
        "designs": {
            each.name: {"name": each.design.name, "family": each.design.family, "values": dict(each.design.values)}
            for each in study.variants
        },
        **{name: value for name, value in optional.items() if value},
    }
