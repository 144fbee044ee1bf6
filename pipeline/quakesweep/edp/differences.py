"""The relative differences between the demands of two runs."""

from collections.abc import Mapping

import numpy as np

from quakesweep.arrays import Floats

Demands = Mapping[str, Floats]

# The difference in a demand that may be nearly zero is measured against a related demand, or the product of two.
_REFERENCE_DEMANDS = {
    "peak_device_elongation": ("peak_device_deformation",),
    "peak_device_shortening": ("peak_device_deformation",),
    "device_cumulative_ductility": ("peak_device_ductility",),
    "device_energy": ("peak_device_force", "peak_device_deformation"),
    "peak_hinge_plastic_rotation": ("peak_hinge_rotation",),
    "peak_hinge_utilisation": (),  # an empty product, so the scale is at least 1
    "peak_axial_utilisation": (),
    "peak_uplift_utilisation": (),
    "hinge_cumulative_ductility": ("peak_hinge_ductility",),
    "hinge_energy": ("peak_hinge_moment", "peak_hinge_rotation"),
    "peak_member_tension": ("peak_member_compression",),
    "peak_member_compression": ("peak_member_shear",),
}


def relative_differences(first: Demands, second: Demands) -> dict[str, float]:
    """Return the largest difference in each demand that both runs have, divided by that demand's scale.

    The scale is the largest magnitude, in either run, of the demand or of its reference (see `_scale`). The result is
    infinite where only one of the runs has a finite value.
    """
    differences = {}
    for name in first:
        if name in second:
            difference, scale = _max_abs(first[name] - second[name]), max(_scale(name, first), _scale(name, second))
            one_lacks_a_value = np.any(np.isfinite(first[name]) != np.isfinite(second[name]))
            differences[name] = np.inf if one_lacks_a_value else difference / scale if difference else 0.0
    return differences


def _scale(name: str, demands: Demands) -> float:
    """Return the largest magnitude of a demand or of its reference. The reference of a residual is the peak."""
    references = _REFERENCE_DEMANDS.get(name, (name.replace("residual", "peak"),))
    return max(_max_abs(demands[name]), _max_abs(np.prod([demands[other] for other in references], axis=0)))


def _max_abs(values: Floats) -> float:
    return float(np.nanmax(np.abs(values), initial=0.0))
