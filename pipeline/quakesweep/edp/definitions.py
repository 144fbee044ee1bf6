"""The engineering demand parameters (EDPs, or demands) that a run computes. A limit state can use any of them."""

from typing import NamedTuple

from quakesweep.edp.signals import Detail
from quakesweep.units import GRAVITY


class Edp(NamedTuple):
    """The dimensions, units and description of one demand."""

    dimensions: tuple[str, ...]
    units: str
    long_name: str
    always_recorded: bool = False  # true if it is recorded even when its detail is not requested

    @property
    def part(self) -> str | None:
        """The dimension that lists named parts, such as devices or hinges, or None if there is none."""
        return next((name for name in self.dimensions if name in _DETAILS), None)

    @property
    def detail(self) -> Detail | None:
        """The detail that must be requested for this demand to be recorded, or None if it is always recorded."""
        return None if self.always_recorded else _DETAILS.get(self.part or "")


_DETAILS: dict[str, Detail | None] = {"device": None, "hinge": "hinges", "member": "members", "subsystem": "members"}
_BASE, _STOREY, _FLOOR = ("direction",), ("direction", "storey"), ("direction", "floor")
_DEVICE, _HINGE, _MEMBER = ("device",), ("hinge",), ("member",)

DEMANDS = {
    "peak_drift": Edp(_STOREY, "1", "peak storey drift ratio"),
    "residual_drift": Edp(_STOREY, "1", "size of the residual storey drift ratio"),
    "peak_acceleration": Edp(_FLOOR, "m s-2", "peak absolute floor acceleration"),
    "peak_displacement": Edp(_FLOOR, "m", "peak displacement relative to the ground"),
    "residual_displacement": Edp(_FLOOR, "m", "residual displacement relative to the ground, signed"),
    "peak_base_shear": Edp(
        _BASE, "N", "peak shear at the foundation, net of P-Delta, without the building's own damping"
    ),
    "peak_isolator_displacement": Edp(_BASE, "m", "peak displacement of the isolation layer"),
    "residual_isolator_displacement": Edp(_BASE, "m", "residual displacement of the isolation layer, signed"),
    "peak_corner_drift": Edp((*_STOREY, "corner"), "1", "peak storey drift ratio at a corner"),
    "residual_corner_drift": Edp((*_STOREY, "corner"), "1", "size of the residual storey drift ratio at a corner"),
    "peak_corner_displacement": Edp((*_FLOOR, "corner"), "m", "peak displacement of a corner"),
    "peak_corner_acceleration": Edp((*_FLOOR, "corner"), "m s-2", "peak absolute acceleration of a corner"),
    "peak_vertical_acceleration": Edp(("floor",), "m s-2", "peak absolute vertical acceleration of any joint"),
    "peak_device_deformation": Edp(_DEVICE, "m", "peak deformation of a device, in any direction"),
    "peak_device_elongation": Edp(_DEVICE, "m", "peak elongation of a device"),
    "peak_device_shortening": Edp(_DEVICE, "m", "peak shortening of a device"),
    "peak_device_force": Edp(_DEVICE, "N", "peak force in a device"),
    "peak_device_ductility": Edp(_DEVICE, "1", "peak deformation of a device, over its yield deformation"),
    "device_cumulative_ductility": Edp(_DEVICE, "1", "sum of a device's plastic deformation, over its yield one"),
    "device_energy": Edp(_DEVICE, "J", "energy dissipated by a device"),
    "peak_uplift_utilisation": Edp(_DEVICE, "1", "peak share of a bearing's gravity load that overturning removes"),
    "peak_hinge_rotation": Edp(_HINGE, "rad", "peak rotation of a hinge"),
    "peak_hinge_plastic_rotation": Edp(_HINGE, "rad", "peak rotation of a hinge, less its elastic part"),
    "peak_hinge_utilisation": Edp(_HINGE, "1", "peak plastic rotation of a hinge, over its design's ultimate one"),
    "peak_hinge_moment": Edp(_HINGE, "N m", "peak moment in a hinge"),
    "peak_hinge_ductility": Edp(_HINGE, "1", "peak rotation of a hinge, over its yield rotation"),
    "hinge_cumulative_ductility": Edp(_HINGE, "1", "sum of a hinge's plastic rotation, over its yield rotation"),
    "hinge_energy": Edp(_HINGE, "J", "energy dissipated by a hinge"),
    "peak_member_tension": Edp(_MEMBER, "N", "peak tension in a member"),
    "peak_member_compression": Edp(_MEMBER, "N", "peak compression in a member"),
    "peak_axial_utilisation": Edp(
        _MEMBER, "1", "peak share of a member's axial range that is used", always_recorded=True
    ),
    "peak_member_shear": Edp(_MEMBER, "N", "peak shear at either end of a member"),
    "peak_shear_utilisation": Edp(_MEMBER, "1", "peak shear in a member, over its capacity"),
    "peak_member_moment": Edp(_MEMBER, "N m", "peak moment at either end of a member"),
    "peak_subsystem_shear": Edp((*_BASE, "subsystem"), "N", "peak shear at the base of a subsystem"),
}

# The model is valid only while each of these is below 1. Exceeding 1 ends a run only if a limit state says so.
UTILISATIONS = tuple(name for name in DEMANDS if name.endswith("_utilisation"))

_DISPLAY_UNITS = {
    "m s-2": (1 / GRAVITY, "g"),
    "m": (1000, "mm"),
    "N": (1e-3, "kN"),
    "N m": (1e-3, "kN m"),
    "J": (1e-3, "kJ"),
}


def display_unit(demand: str) -> tuple[float, str]:
    """Return the factor from SI and the name of the unit in which a demand is displayed."""
    units = DEMANDS[demand].units
    return (100, "%") if "drift" in demand else _DISPLAY_UNITS.get(units, (1, "" if units == "1" else units))
