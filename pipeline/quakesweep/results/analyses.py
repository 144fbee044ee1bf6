"""A study's analyses, done on every variant, as groups of the store."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.analyses.base import Analysis, AnalysisResult
from quakesweep.edp.channels import EdpChannels, edp_channels
from quakesweep.edp.response import Outcome
from quakesweep.engines import get_engine
from quakesweep.results.coordinates import Labels, assign_labels, dimension_labels, strings
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.study.study import Study

_INDEX_DIMS = {"step": "step of the push; 0 is the state under gravity", "point": "point of the spectrum"}


def run_analyses(study: Study) -> dict[str, xr.Dataset]:
    """By path in the store."""
    try:
        return {f"analyses/{name}": _analysis_group(study, analysis) for name, analysis in study.analyses.items()}
    finally:
        get_engine(study.engine).close()


def _analysis_group(study: Study, analysis: Analysis) -> xr.Dataset:
    engine, variants = get_engine(study.engine), study.variants
    found = [analysis.run(variant.structure, engine, variant.settings) for variant in variants]
    followed = [
        edp_channels(variant.structure, analysis.recorded_details(variant.settings.details)) for variant in variants
    ]
    labels = dict(dimension_labels(study))
    labels["hinge"] = list(dict.fromkeys(name for each in followed for name in each.labels["hinge"]))
    for meaning, values in (variable for each in found for variable in each.variables.values()):
        for dimension, size in zip(meaning.dimensions, values.shape, strict=True):
            if dimension in _INDEX_DIMS:
                labels[dimension] = range(max(size, len(labels.get(dimension, ()))))
    names = dict.fromkeys(name for each in found for name in each.variables)
    group = xr.Dataset({name: _stack_variants(name, found, followed, labels) for name in names})
    for name in _INDEX_DIMS.keys() & group.dims:
        group.coords[name] = name, np.array(labels.pop(name)), attrs(_INDEX_DIMS[name])
    if found[0].outcome:
        _add_outcomes(group, found)
    attributes = {"kind": analysis.kind, "description": analysis.description, "notes": _notes(study, found)}
    return assign_labels(group, labels).assign_attrs(attributes | analysis.model_dump(include={"direction"}))


def _stack_variants(
    name: str, found: Sequence[AnalysisResult], followed: Sequence[EdpChannels], labels: Labels
) -> tuple[Any, ...]:
    """Variants differ in their parts, modes and steps. What one lacks is NaN."""
    given = {index: each.variables[name] for index, each in enumerate(found) if name in each.variables}
    meaning = next(iter(given.values())).definition
    shape = [len(labels.get(dimension, ["x"])) for dimension in meaning.dimensions]  # only `direction` may be missing
    stacked = np.full((len(found), *shape), np.nan)
    for index, (_, values) in given.items():
        places: list[Any] = [slice(size) for size in values.shape]
        if meaning.part:
            order = {part: place for place, part in enumerate(labels[meaning.part])}
            places[-1] = [order[part] for part in followed[index].labels[meaning.part]]
        stacked[index][tuple(places)] = values
    dimensions = ["variant", *meaning.dimensions]
    if "direction" in dimensions and "direction" not in labels:
        stacked = stacked.squeeze(dimensions.index("direction"))
        dimensions.remove("direction")
    return dimensions, stacked, attrs(meaning.long_name, meaning.units)


def _add_outcomes(group: xr.Dataset, found: Sequence[AnalysisResult]) -> None:
    """The reason is a coordinate, since text among the variables would stop xarray from masking or averaging them."""
    outcomes: list[Outcome | None] = list(Outcome)
    codes = np.array([outcomes.index(each.outcome) for each in found], dtype=np.int8)
    group["outcome"] = "variant", codes, flag_attrs("how the push ended", list(Outcome))
    reasons = strings([each.reason for each in found])
    group.coords["reason"] = "variant", reasons, attrs("the collapse criterion, or what went wrong")


def _notes(study: Study, found: Sequence[AnalysisResult]) -> list[str]:
    """Each note once, after the variants that it is about."""
    concerned: dict[str, list[str]] = {}
    for variant, findings in zip(study.variants, found, strict=True):
        for note in findings.notes:
            concerned.setdefault(note, []).append(variant.name)
    return [f"{', '.join(names)}: {note}" for note, names in concerned.items()]
