"""The demands under gravity alone, by linear analysis."""

import numpy as np

from quakesweep.analyses.responses import channel_values, linear_signals
from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannels
from quakesweep.structure.linear import gravity_displacements
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure


def gravity_demands(structure: Structure, channels: EdpChannels) -> dict[str, Floats]:
    """Return each demand on parts, such as devices or hinges, under gravity alone. NaN means it does not apply."""
    layout = channels.layout
    signals = linear_signals(structure, layout, gravity_displacements(structure)[:, None])
    signals[layout.member_forces, 0] += matrices(structure).fixed_end_forces[list(layout.recorded_forces)]
    demands = {name: np.full(channels.shape(name), np.nan) for name in channels.demands if channels.parts(name)}
    for name, peaks in demands.items():
        for channel, (value,) in channel_values(channels, name, signals):
            value += channel.constant
            magnitude = max(value, 0.0) if channel.one_sided else abs(value)
            peaks[channel.location] = np.fmax(peaks[channel.location], magnitude)
    for loop in channels.loops:
        (deformation, force, ductility), location = loop.demands[:3], loop.location
        demands[deformation][location] = np.linalg.norm(signals[loop.deformations])
        demands[force][location] = np.linalg.norm(signals[loop.forces])
        if loop.yield_deformation:
            demands[ductility][location] = demands[deformation][location] / loop.yield_deformation
    return demands
