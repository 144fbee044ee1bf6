"""How far apart the demands of two runs are."""

from collections.abc import Mapping

import numpy as np

from quakesweep.arrays import Floats

Demands = Mapping[str, Floats]

# A demand that may be next to nothing is measured against a kindred one, or against the product of two.
_REFERENCE_DEMANDS = {
    "peak_device_elongation": ("peak_device_deformation",),
    "peak_device_shortening": ("peak_device_deformation",),
    "device_cumulative_ductility": ("peak_device_ductility",),
    "device_energy": ("peak_device_force", "peak_device_deformation"),
    "peak_hinge_plastic_rotation": ("peak_hinge_rotation",),
    "peak_hinge_utilisation": (),  # measured against 1, the product of none
    "peak_axial_utilisation": (),
    "peak_uplift_utilisation": (),
    "hinge_cumulative_ductility": ("peak_hinge_ductility",),
    "hinge_energy": ("peak_hinge_moment", "peak_hinge_rotation"),
    "peak_member_tension": ("peak_member_compression",),
    "peak_member_compression": ("peak_member_shear",),
}


def relative_differences(first: Demands, second: Demands) -> dict[str, float]:
    """For each demand that both have: the largest difference anywhere, over the demand's size."""
    found = {}
    for name in first:
        if name in second:
            gap, size = _max_abs(first[name] - second[name]), max(_scale(name, first), _scale(name, second))
            one_lacks_a_value = np.any(np.isfinite(first[name]) != np.isfinite(second[name]))
            found[name] = np.inf if one_lacks_a_value else gap / size if gap else 0.0
    return found


def _scale(name: str, demands: Demands) -> float:
    """The largest of its kind in the building. For a residual, that is the peak."""
    kindred = _REFERENCE_DEMANDS.get(name, (name.replace("residual", "peak"),))
    return max(_max_abs(demands[name]), _max_abs(np.prod([demands[each] for each in kindred], axis=0)))


def _max_abs(values: Floats) -> float:
    return float(np.nanmax(np.abs(values), initial=0.0))
