"""How far apart the demands of two runs are."""

from collections.abc import Mapping

import numpy as np

from quakesweep.arrays import Floats

Demands = Mapping[str, Floats]

# A demand that may be next to nothing is measured against a kindred one, or against the product of two.
_KINDRED = {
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


def differences(first: Demands, second: Demands) -> dict[str, float]:
    """For each demand that both have: the largest difference anywhere, over the demand's size."""
    found = {}
    for name in first:
        if name in second:
            gap, size = _largest(first[name] - second[name]), max(_size(name, first), _size(name, second))
            one_lacks_a_value = np.any(np.isfinite(first[name]) != np.isfinite(second[name]))
            found[name] = np.inf if one_lacks_a_value else gap / size if gap else 0.0
    return found


def _size(name: str, demands: Demands) -> float:
    """The largest of its kind in the building. For a residual, that is the peak."""
    kindred = _KINDRED.get(name, (name.replace("residual", "peak"),))
    return max(_largest(demands[name]), _largest(np.prod([demands[each] for each in kindred], axis=0)))


def _largest(values: Floats) -> float:
    return float(np.nanmax(np.abs(values), initial=0.0))
