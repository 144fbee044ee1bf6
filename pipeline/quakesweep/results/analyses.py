"""A study's analyses, done on every variant, as groups of the store."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.analyses.base import Analysis, Findings
from quakesweep.edp.channels import Channels, channels
from quakesweep.edp.response import Outcome
from quakesweep.engines import engine_named
from quakesweep.results.coordinates import Labels, labelled, labels_of, text
from quakesweep.statistics.variables import about, flagged
from quakesweep.study.study import Study

_COUNTED = {"step": "step of the push; 0 is the state under gravity", "point": "point of the spectrum"}


def analysed(study: Study) -> dict[str, xr.Dataset]:
    """By path in the store."""
    try:
        return {f"analyses/{name}": _group(study, analysis) for name, analysis in study.analyses.items()}
    finally:
        engine_named(study.engine).close()


def _group(study: Study, analysis: Analysis) -> xr.Dataset:
    engine, variants = engine_named(study.engine), study.variants
    found = [analysis.run(variant.structure, engine, variant.settings) for variant in variants]
    followed = [channels(variant.structure, analysis.followed(variant.settings.details)) for variant in variants]
    labels = dict(labels_of(study))
    labels["hinge"] = list(dict.fromkeys(name for each in followed for name in each.labels["hinge"]))
    for meaning, values in (variable for each in found for variable in each.variables.values()):
        for dimension, size in zip(meaning.dimensions, values.shape, strict=True):
            if dimension in _COUNTED:
                labels[dimension] = range(max(size, len(labels.get(dimension, ()))))
    names = dict.fromkeys(name for each in found for name in each.variables)
    group = xr.Dataset({name: _stacked(name, found, followed, labels) for name in names})
    for name in _COUNTED.keys() & group.dims:
        group.coords[name] = name, np.array(labels.pop(name)), about(_COUNTED[name])
    if found[0].outcome:
        _add_endings(group, found)
    attributes = {"kind": analysis.kind, "description": analysis.description, "notes": _notes(study, found)}
    return labelled(group, labels).assign_attrs(attributes | analysis.model_dump(include={"direction"}))


def _stacked(name: str, found: Sequence[Findings], followed: Sequence[Channels], labels: Labels) -> tuple[Any, ...]:
    """Variants differ in their parts, modes and steps. What one lacks is NaN."""
    given = {index: each.variables[name] for index, each in enumerate(found) if name in each.variables}
    meaning = next(iter(given.values())).meaning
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
    return dimensions, stacked, about(meaning.long_name, meaning.units)


def _add_endings(group: xr.Dataset, found: Sequence[Findings]) -> None:
    """The reason is a coordinate, since text among the variables would stop xarray from masking or averaging them."""
    outcomes: list[Outcome | None] = list(Outcome)
    codes = np.array([outcomes.index(each.outcome) for each in found], dtype=np.int8)
    group["outcome"] = "variant", codes, flagged("how the push ended", list(Outcome))
    reasons = text([each.reason for each in found])
    group.coords["reason"] = "variant", reasons, about("the collapse criterion, or what went wrong")


def _notes(study: Study, found: Sequence[Findings]) -> list[str]:
    """Each note once, after the variants that it is about."""
    concerned: dict[str, list[str]] = {}
    for variant, findings in zip(study.variants, found, strict=True):
        for note in findings.notes:
            concerned.setdefault(note, []).append(variant.name)
    return [f"{', '.join(names)}: {note}" for note, names in concerned.items()]
