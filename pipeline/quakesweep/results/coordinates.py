"""Builds the coordinates of the store, and its variables of text."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep import units
from quakesweep.edp.channels import edp_channels
from quakesweep.statistics.variables import Variables, attrs
from quakesweep.study.designs import parameter_values
from quakesweep.study.study import Study

Labels = Mapping[str, Sequence[Any]]  # the labels along each dimension
Variable = tuple[Any, ...]  # dimensions, values and attributes, as xarray accepts them

_LONG_NAMES = {
    "variant": "design variant",
    "baseline": "variant compared against",
    "sample": "sample of the uncertain parameters",
    "parameter": "uncertain parameter",
    "record": "ground motion",
    "limit_state": "limit state",
    "mode": "mode, from the longest period down",
    "direction": "horizontal direction",
    "storey": "storey, from the ground up",
    "floor": "floor; 0 is the ground or the isolation slab",
    "corner": "corner, in the order of the plan",
    "device": "brace, damper, bearing, anchor or other spring",
    "hinge": "plastic hinge",
    "member": "member, in one plane of bending",
    "subsystem": "frame, wall or kind of device",
}


def strings(values: Sequence[Any]) -> np.typing.NDArray[np.object_]:
    """Return strings as an array of objects, because Zarr 3 has a standard only for strings of variable length."""
    return np.array(values, dtype=object)


def text_variable(dims: str | Sequence[str], values: Sequence[Any], long_name: str) -> Variable:
    """Return a variable of strings, with its attributes."""
    return dims, strings(values), attrs(long_name)


def dimension_labels(study: Study) -> Labels:
    """Return the labels along each dimension, over all variants. One horizontal direction alone has no dimension."""
    variants = [variant.name for variant in study.variants]
    labels: dict[str, list[Any]] = {
        "variant": variants,
        "baseline": variants,
        "record": [record.name for record in study.records],
        "limit_state": study.limit_states,
        "mode": list(range(1, max(len(variant.periods) for variant in study.variants) + 1)),
    }
    if study.samples:
        labels |= {"sample": list(range(len(study.samples.values))), "parameter": list(study.samples.values[0])}
    for variant in dict.fromkeys((*study.variants, *study.models.values())):
        for dimension, names in edp_channels(variant.structure, variant.settings.details).labels.items():
            labels[dimension] = list(dict.fromkeys([*labels.get(dimension, ()), *names]))
    structure = study.variants[0].structure
    if len(structure.directions) == len(structure.horizontals) == 1:
        del labels["direction"]
    return labels


def assign_labels(group: xr.Dataset, labels: Labels) -> xr.Dataset:
    """Return a group with a coordinate for each of its dimensions that has labels."""
    coordinates = {}
    for name, values in labels.items():
        if name in group.dims:
            array = strings(values) if isinstance(values[0], str) else np.array(values)
            coordinates[name] = name, array, attrs(_LONG_NAMES[name])
    return group.assign_coords(coordinates)


def parameter_coords(study: Study) -> Variables:
    """Return the swept parameters as coordinates along `variant`, and the uncertain ones along `sample`."""
    designs = [variant.design for variant in study.variants]
    coords: Variables = {}
    if any(variant.name != variant.design.family for variant in study.variants):
        coords["family"] = text_variable("variant", [each.family for each in designs], "entry of the study's variants")
    for name in dict.fromkeys(name for each in designs for name in each.values):
        with study.document.errors_at():
            values, unit = parameter_values(study.builder, name, designs)
        coords[name] = "variant", values, attrs("swept parameter", unit)
    if study.samples:
        for name in study.samples.values[0]:
            magnitudes, si_units = zip(*(units.to_si(sample[name]) for sample in study.samples.values), strict=True)
            coords[name] = "sample", np.array(magnitudes), attrs("uncertain parameter", si_units[0])
    return coords
