"""Signed responses computed from columns of signals, with the same definitions as in a time history."""

from collections.abc import Iterator

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannel, EdpChannels
from quakesweep.edp.signals import HistoryLayout
from quakesweep.elements.axes import Z
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure

_LEVEL_TOLERANCE = 1e-6  # m: a mass this close to a floor is on it


def linear_signals(structure: Structure, layout: HistoryLayout, motion: Floats) -> Floats:
    """Return the signals of a linear structure, with a column for each column of `motion`.

    `motion` holds displacements, with a row for each unknown of `Matrices`. The velocities and accelerations are left
    at zero.
    """
    system, signals = matrices(structure), np.zeros((layout.rows, motion.shape[1]))
    slopes = np.array([law.initial_stiffness for law in system.laws[: len(layout.force)]])
    signals[layout.displacement] = motion[: len(structure.masses)]
    signals[layout.deformation] = system.deformation[: len(layout.deformation)] @ motion
    signals[layout.force] = slopes[:, None] * signals[layout.deformation]
    signals[layout.member_forces] = system.member_forces[list(layout.recorded_forces)] @ motion
    return signals


def channel_values(channels: EdpChannels, demand: str, signals: Floats) -> Iterator[tuple[EdpChannel, Floats]]:
    """Yield each channel of a demand, with its value in each column of the signals. Its constant is left out."""
    for channel in channels.weighted_sums:
        if channel.demand == demand:
            yield channel, np.array(list(channel.terms.values())) @ signals[list(channel.terms)]


def mass_heights(structure: Structure) -> Floats:
    """Return the height (m) of each mass above floor 0."""
    nodes = structure.mesh.nodes
    return np.array([nodes[mass.node].position[Z] - nodes[0].position[Z] for mass in structure.masses])


def storey_shears(structure: Structure, forces: Floats) -> Floats:
    """Return the sum of the forces on the masses above the base of each storey.

    `forces` has shape (masses, columns), and the result (directions, storeys, columns).
    """
    bases = np.cumsum([0.0, *structure.heights[:-1]])
    above = mass_heights(structure) > bases[:, None] + _LEVEL_TOLERANCE
    return np.array([(above * structure.influence(direction)) @ forces for direction in structure.horizontals])
