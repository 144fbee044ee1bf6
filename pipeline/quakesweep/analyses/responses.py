"""Signed responses from columns of signals, by the definitions that time histories use."""

from collections.abc import Iterator

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannel, EdpChannels
from quakesweep.edp.signals import HistoryLayout
from quakesweep.elements.axes import Z
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure

_LEVEL_TOLERANCE = 1e-6  # m: a mass this close to a floor is on it


def linear_signals(structure: Structure, rows: HistoryLayout, motion: Floats) -> Floats:
    """Return the signals of a linear structure, with a column for each column of its unknowns."""
    system, signals = matrices(structure), np.zeros((rows.rows, motion.shape[1]))
    slopes = np.array([law.initial_stiffness for law in system.laws[: len(rows.force)]])
    signals[rows.displacement] = motion[: len(structure.masses)]
    signals[rows.deformation] = system.deformation[: len(rows.deformation)] @ motion
    signals[rows.force] = slopes[:, None] * signals[rows.deformation]
    signals[rows.member_forces] = system.member_forces[list(rows.recorded_forces)] @ motion
    return signals


def channel_values(channels: EdpChannels, demand: str, signals: Floats) -> Iterator[tuple[EdpChannel, Floats]]:
    """Each channel of a demand with its value in each column, without its constant."""
    for channel in channels.weighted_sums:
        if channel.demand == demand:
            yield channel, np.array(list(channel.terms.values())) @ signals[list(channel.terms)]


def mass_heights(structure: Structure) -> Floats:
    """Of each mass, above floor 0."""
    nodes = structure.mesh.nodes
    return np.array([nodes[mass.node].position[Z] - nodes[0].position[Z] for mass in structure.masses])


def storey_shears(structure: Structure, forces: Floats) -> Floats:
    """By direction, storey and column: the sum of the forces on the masses above the storey's foot."""
    feet = np.cumsum([0.0, *structure.heights[:-1]])
    above = mass_heights(structure) > feet[:, None] + _LEVEL_TOLERANCE
    return np.array([(above * structure.influence(direction)) @ forces for direction in structure.horizontals])
