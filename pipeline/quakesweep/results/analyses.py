"""Runs a study's modal, spectrum and pushover analyses on every variant, and builds their groups of the store."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.analyses.base import Analysis, AnalysisResult
from quakesweep.edp.channels import EdpChannels, edp_channels
from quakesweep.edp.response import Outcome
from quakesweep.engines import get_engine
from quakesweep.results.coordinates import Labels, Variable, assign_labels, dimension_labels, text_variable
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.study.study import Study

_INDEX_DIMS = {"step": "step of the pushover; 0 is the state under gravity", "point": "point of the spectrum"}


def run_analyses(study: Study) -> dict[str, xr.Dataset]:
    """Run each analysis on every variant. Return a group for each analysis, keyed by its path in the store."""
    try:
        return {f"analyses/{name}": _analysis_group(study, analysis) for name, analysis in study.analyses.items()}
    finally:
        get_engine(study.engine).close()


def _analysis_group(study: Study, analysis: Analysis) -> xr.Dataset:
    """Run one analysis on every variant, and stack the results along the dimension `variant`."""
    engine, variants = get_engine(study.engine), study.variants
    results = [analysis.run(variant.structure, engine, variant.settings) for variant in variants]
    channels = [edp_channels(each.structure, analysis.recorded_details(each.settings.details)) for each in variants]
    labels = dict(dimension_labels(study))
    labels["hinge"] = list(dict.fromkeys(name for each in channels for name in each.labels["hinge"]))
    for definition, values in (variable for each in results for variable in each.variables.values()):
        for dimension, size in zip(definition.dimensions, values.shape, strict=True):
            if dimension in _INDEX_DIMS:
                labels[dimension] = range(max(size, len(labels.get(dimension, ()))))
    names = dict.fromkeys(name for each in results for name in each.variables)
    group = xr.Dataset({name: _stack_variants(name, results, channels, labels) for name in names})
    for name in _INDEX_DIMS.keys() & group.dims:
        group.coords[name] = name, np.array(labels.pop(name)), attrs(_INDEX_DIMS[name])
    if results[0].outcome:
        _add_outcomes(group, results)
    attributes = {"kind": analysis.kind, "description": analysis.description, "notes": _notes(study, results)}
    return assign_labels(group, labels).assign_attrs(attributes | analysis.model_dump(include={"direction"}))


def _stack_variants(name: str, results: list[AnalysisResult], channels: list[EdpChannels], labels: Labels) -> Variable:
    """Stack one variable of all variants. They differ in their parts, modes and steps, so what one lacks is NaN."""
    available = {index: each.variables[name] for index, each in enumerate(results) if name in each.variables}
    definition = next(iter(available.values())).definition
    # Only `direction` may be missing from the labels. It then has a length of 1, and is squeezed out below.
    shape = [len(labels.get(dimension, ["x"])) for dimension in definition.dimensions]
    stacked = np.full((len(results), *shape), np.nan)
    for index, (_, values) in available.items():
        slices: list[Any] = [slice(size) for size in values.shape]
        if definition.part:
            order = {part: position for position, part in enumerate(labels[definition.part])}
            slices[-1] = [order[part] for part in channels[index].labels[definition.part]]
        stacked[index][tuple(slices)] = values
    dimensions = ["variant", *definition.dimensions]
    if "direction" in dimensions and "direction" not in labels:
        stacked = stacked.squeeze(dimensions.index("direction"))
        dimensions.remove("direction")
    return dimensions, stacked, attrs(definition.long_name, definition.units)


def _add_outcomes(group: xr.Dataset, results: Sequence[AnalysisResult]) -> None:
    """Add how each pushover ended, and why.

    The reason is a coordinate, because text among the variables would stop xarray from masking or averaging them.
    """
    outcomes: list[Outcome | None] = list(Outcome)
    codes = np.array([outcomes.index(each.outcome) for each in results], dtype=np.int8)
    group["outcome"] = "variant", codes, flag_attrs("how the pushover ended", list(Outcome))
    reasons = [result.reason for result in results]
    group.coords["reason"] = text_variable("variant", reasons, "the collapse criterion, or what went wrong")


def _notes(study: Study, results: Sequence[AnalysisResult]) -> list[str]:
    """Return each distinct note once, preceded by the names of the variants that it applies to."""
    variants_of: dict[str, list[str]] = {}
    for variant, result in zip(study.variants, results, strict=True):
        for note in result.notes:
            variants_of.setdefault(note, []).append(variant.name)
    return [f"{', '.join(names)}: {note}" for note, names in variants_of.items()]
