"""The coordinates of the store."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep import units
from quakesweep.edp.channels import edp_channels
from quakesweep.statistics.variables import attrs
from quakesweep.study.designs import parameter_values
from quakesweep.study.study import Study

Labels = Mapping[str, Sequence[Any]]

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


def strings(values: Sequence[str]) -> np.typing.NDArray[np.object_]:
    return np.array(values, dtype=object)  # Zarr 3 has a standard only for strings of any length


def dimension_labels(study: Study) -> Labels:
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
        for dimension, its_own in edp_channels(variant.structure, variant.settings.details).labels.items():
            labels[dimension] = list(dict.fromkeys([*labels.get(dimension, ()), *its_own]))
    structure = study.variants[0].structure
    if len(structure.directions) == len(structure.horizontals) == 1:
        del labels["direction"]
    return labels


def assign_labels(group: xr.Dataset, labels: Labels) -> xr.Dataset:
    names = [name for name in labels if name in group.dims]
    values = {
        name: strings(labels[name]) if isinstance(labels[name][0], str) else np.array(labels[name]) for name in names
    }
    return group.assign_coords({name: (name, values[name], attrs(_LONG_NAMES[name])) for name in names})


def parameter_coords(study: Study) -> dict[str, tuple[Any, ...]]:
    """Coordinates along `variant` for what is swept, and along `sample` for what is uncertain."""
    designs, found = [each.design for each in study.variants], dict[str, tuple[Any, ...]]()
    if any(each.name != each.design.family for each in study.variants):
        found["family"] = "variant", strings([each.family for each in designs]), attrs("entry of the study's variants")
    for name in dict.fromkeys(name for each in designs for name in each.values):
        with study.document.errors_at():
            values, unit = parameter_values(study.builder, name, designs)
        found[name] = "variant", values, attrs("swept parameter", unit)
    for name in study.samples.values[0] if study.samples else ():
        sizes, its_units = zip(*(units.to_si(each[name]) for each in study.samples.values), strict=True)  # type: ignore[union-attr]
        found[name] = "sample", np.array(sizes), attrs("uncertain parameter", its_units[0])
    return found
