"""Warnings about parts that gravity alone takes near a capacity or a limit state."""

from collections.abc import Iterator, Mapping

import numpy as np

from quakesweep.analyses.gravity import gravity_demands
from quakesweep.arrays import Floats
from quakesweep.edp.channels import edp_channels
from quakesweep.edp.definitions import UTILISATIONS
from quakesweep.structure.linear import yield_ratios
from quakesweep.study.variants import Variant

_WARNING_RATIO = 0.8  # the fraction of a capacity, a threshold or a yield strength that gives a warning
_MAX_LISTED = 3
_CAPACITY_LABELS = {"peak_axial_utilisation": "axial limit", "peak_shear_utilisation": "shear capacity"}


def gravity_warnings(variant: Variant) -> Iterator[str]:
    """Warn of parts that gravity alone takes close to their yield strength, a capacity or a limit state."""
    structure = variant.structure
    channels = edp_channels(structure, variant.settings.details)
    demands, yielding = gravity_demands(structure, channels), yield_ratios(structure)

    def by_part(demand: str, ratios: Floats) -> dict[str, float]:
        """Return the largest value for each part, by name. The parts are along the last axis of `ratios`."""
        worst = np.fmax.reduce(ratios.reshape(-1, ratios.shape[-1]), axis=0)
        return dict(zip(channels.parts(demand), worst.tolist(), strict=True))

    if yielded := [name for name, ratio in yielding.items() if ratio > 1]:
        yield f"gravity alone yields {len(yielded)} parts, among them {yielded[0]}. Check loads and strengths"
    else:
        yield from _near_limit_warnings(yielding, "the yield strength")
    for demand in (name for name in _CAPACITY_LABELS if name in demands):
        yield from _near_limit_warnings(by_part(demand, demands[demand]), f"the {_CAPACITY_LABELS[demand]}")
    capacities = {spring.name: spring.capacity.deformation for spring in structure.mesh.springs if spring.capacity}
    if capacities:
        deformations = by_part("peak_device_deformation", demands["peak_device_deformation"])
        ratios = {name: deformations[name] / limit for name, limit in capacities.items()}
        yield from _near_limit_warnings(ratios, "the deformation capacity")
    for state, thresholds in variant.limit_states.items():
        for demand, threshold in thresholds.items():
            if demand in demands and not (demand in UTILISATIONS and threshold == 1):  # that was checked above
                ratios = by_part(demand, demands[demand] / threshold)
                yield from _near_limit_warnings(ratios, f"the {demand} of the limit state '{state}'")


def _near_limit_warnings(ratios: Mapping[str, float], limit: str) -> Iterator[str]:
    """Yield one warning that lists the parts with the highest ratios of demand to `limit`, if any is high enough."""
    near = sorted((name for name in ratios if ratios[name] >= _WARNING_RATIO), key=lambda name: -ratios[name])
    if not near:
        return
    listed = ", ".join(f"{100 * ratios[name]:.0f} % in {name}" for name in near[:_MAX_LISTED])
    more = f", and over {100 * _WARNING_RATIO:.0f} % in {len(near) - _MAX_LISTED} more" * (len(near) > _MAX_LISTED)
    if ratios[near[0]] >= 1:
        result = f"gravity alone exceeds {limit}: {listed}{more}. The building fails with no earthquake"
    else:
        result = f"gravity alone is close to {limit}: {listed}{more}. Little is left for an earthquake"
    yield f"{result}. Check the loads, the capacities and their units"
