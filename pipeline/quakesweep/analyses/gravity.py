"""The demands under gravity alone, by linear analysis."""

import numpy as np

from quakesweep.analyses.responses import channel_values, linear_signals
from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannels
from quakesweep.structure.linear import gravity_displacements
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure


def gravity_demands(structure: Structure, followed: EdpChannels) -> dict[str, Floats]:
    """Return each demand on parts under gravity alone. It is NaN where it does not apply."""
    rows = followed.layout
    signals = linear_signals(structure, rows, gravity_displacements(structure)[:, None])
    signals[rows.member_forces, 0] += matrices(structure).fixed_end_forces[list(rows.recorded_forces)]
    found = {name: np.full(followed.shape(name), np.nan) for name in followed.demands if followed.parts(name)}
    for name, peaks in found.items():
        for channel, (value,) in channel_values(followed, name, signals):
            value += channel.constant
            peaks[channel.location] = np.fmax(
                peaks[channel.location], max(value, 0.0) if channel.one_sided else abs(value)
            )
    for loop in followed.loops:
        (deformation, force, ductility), place = loop.demands[:3], loop.location
        found[deformation][place] = np.linalg.norm(signals[loop.deformations])
        found[force][place] = np.linalg.norm(signals[loop.forces])
        if loop.yield_deformation:
            found[ductility][place] = found[deformation][place] / loop.yield_deformation
    return found
