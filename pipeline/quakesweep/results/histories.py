"""Converts a run's signals to labelled time histories. They are the same weighted sums whose peaks are the demands."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannel, EdpChannels, edp_channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.signals import Details
from quakesweep.elements.axes import AXES
from quakesweep.results.coordinates import assign_labels, text_variable
from quakesweep.statistics.variables import attrs
from quakesweep.structure.model import Structure

ALL_DETAILS: Details = ("hinges", "members")

_Variables = Iterator[tuple[str, Any]]

_DEMAND_HISTORIES = {
    "peak_displacement": ("displacement", "floor displacement relative to the ground"),
    "peak_drift": ("drift", "storey drift ratio"),
    "peak_acceleration": ("acceleration", "absolute floor acceleration"),
    "peak_base_shear": ("base_shear", "shear on the foundation"),
    "peak_corner_displacement": ("corner_displacement", "displacement of a corner relative to the ground"),
    "peak_corner_drift": ("corner_drift", "storey drift ratio at a corner"),
    "peak_corner_acceleration": ("corner_acceleration", "absolute acceleration of a corner"),
    "peak_subsystem_shear": ("subsystem_shear", "shear at the base of a subsystem"),
    "peak_member_tension": ("member_axial_force", "axial force in a member, positive in tension"),
    "peak_member_shear": ("member_shear", "shear at an end of a member"),
    "peak_member_moment": ("member_moment", "moment at an end of a member, positive in sagging"),
}
_END_DEMANDS = ("peak_member_shear", "peak_member_moment")
_LOOP_QUANTITIES = {
    "device": (("deformation", "m"), ("force", "N")),
    "hinge": (("rotation", "rad"), ("moment", "N m")),
}
_COORDINATES = {"end": (["start", "end"], "end of a member"), "axis": (["first", "second"], "axis of a device")}


def histories(structure: Structure, signals: Floats, step: float) -> xr.Dataset:
    """Return the time histories of a run, whose time step is `step` seconds.

    `signals` has the shape (signals, steps). It is recorded with `ALL_DETAILS`, and starts at the state under gravity.
    """
    channels = edp_channels(structure, ALL_DETAILS)
    ground = ("component", "time"), signals[channels.layout.ground], attrs("scaled ground acceleration", "m s-2")
    variables = dict([*_demand_histories(channels, signals), *_loop_histories(channels, signals)])
    time = "time", step * np.arange(signals.shape[1]), attrs("time since the state under gravity", "s")
    component = text_variable("component", [AXES[axis] for axis in structure.directions], "direction of shaking")
    dataset = xr.Dataset({"ground_acceleration": ground, **variables}, {"time": time, "component": component})
    for name, (values, long_name) in _COORDINATES.items():
        if name in dataset.dims:
            dataset.coords[name] = text_variable(name, values, long_name)
    dataset = assign_labels(dataset, channels.labels)
    # As in the store, one horizontal direction alone has no dimension.
    if len(structure.directions) == len(structure.horizontals) == 1:
        return dataset.isel(direction=0, component=0, drop=True)
    return dataset


def _demand_histories(channels: EdpChannels, signals: Floats) -> _Variables:
    """Yield the name and the variable of each history whose peak is a demand."""
    for demand, (name, long_name) in _DEMAND_HISTORIES.items():
        if not (selected := [channel for channel in channels.weighted_sums if channel.demand == demand]):
            continue
        # These demands have two consecutive channels for each member: one for its start and one for its end.
        ends = {"end": 2} if demand in _END_DEMANDS else {}
        values = np.full((*channels.shape(demand), *ends.values(), signals.shape[1]), np.nan)
        for index, channel in enumerate(selected):
            values[(*channel.location, index % 2) if ends else channel.location] = _channel_history(channel, signals)
        if demand == "peak_base_shear":
            values = -values  # its channel sums mass times acceleration, which is the foundation's reaction
        yield name, ((*DEMANDS[demand].dimensions, *ends, "time"), values, attrs(long_name, DEMANDS[demand].units))


def _channel_history(channel: EdpChannel, signals: Floats) -> Floats:
    """Return a channel's weighted sum of signals at each step."""
    values = np.array(list(channel.terms.values())) @ signals[list(channel.terms)] + channel.constant
    return np.asarray(values - values[0] if channel.from_gravity else values)


def _loop_histories(channels: EdpChannels, signals: Floats) -> _Variables:
    """Yield the deformation and force histories of devices and hinges. Only a biaxial bearing has a second axis."""
    for part, quantities in _LOOP_QUANTITIES.items():
        if not (loops := [loop for loop in channels.loops if DEMANDS[loop.demands[0]].part == part]):
            continue
        axes = max(len(loop.forces) for loop in loops)
        values = np.full((2, len(loops), axes, signals.shape[1]), np.nan)
        for loop in loops:
            values[:, loop.location, : len(loop.forces)] = signals[loop.deformations], signals[loop.forces]
        for (quantity, units), history in zip(quantities, values, strict=True):
            shaped = ((part, "axis", "time"), history) if axes > 1 else ((part, "time"), history[:, 0])
            yield f"{part}_{quantity}", (*shaped, attrs(f"{quantity} of a {part}, gravity's included", units))
