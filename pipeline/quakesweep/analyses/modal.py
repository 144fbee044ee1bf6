"""Modes, and the share of the mass in each (Chopra, Dynamics of Structures, section 13.2)."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from quakesweep.analyses.base import Analysis, AnalysisResult, ResultVariable
from quakesweep.arrays import Floats
from quakesweep.edp.definitions import Edp
from quakesweep.elements.axes import ROT_Z, X, Z
from quakesweep.engines.base import Engine, RunSettings
from quakesweep.laws.piecewise.gap import Gap
from quakesweep.structure.linear import Modes, modes
from quakesweep.structure.model import Structure, diaphragm_constraint

_FREQUENCY_TOLERANCE = 1e-7  # frequencies this close differ by round-off, or by the stiffness left to pins
_NEGLIGIBLE_MASS_RATIO = 1e-10  # a share of the mass that is only round-off
_MODE_DIMENSION = ("mode",)
_DEFINITIONS = {
    "period": Edp(_MODE_DIMENSION, "s", "period at rest"),
    "shape": Edp(
        (*_MODE_DIMENSION, "direction", "floor"), "1", "mode shape at the centre of mass; its largest motion is 1"
    ),
    "twist": Edp(
        (*_MODE_DIMENSION, "floor"), "rad m-1", "rotation in plan that goes with the mode shape, anticlockwise"
    ),
    "participation": Edp((*_MODE_DIMENSION, "direction"), "1", "participation factor of the mode shape"),
    "mass_ratio": Edp((*_MODE_DIMENSION, "direction"), "1", "effective modal mass, over the total"),
    "twisting_mass_ratio": Edp(
        _MODE_DIMENSION, "1", "effective modal inertia about the centre of mass, over the total"
    ),
    "vertical_mass_ratio": Edp(_MODE_DIMENSION, "1", "effective vertical modal mass, over all the vertical mass"),
}


class ModalAnalysis(Analysis):
    kind: Literal["modal"]

    @property
    def description(self) -> str:
        return "modes at rest, under gravity"

    def run(self, structure: Structure, engine: Engine, settings: RunSettings) -> AnalysisResult:
        found, sizes = aligned_modes(structure), structure.mass_vector
        largest = _largest_components(structure, found.shapes)
        shapes, floors = found.shapes.T / largest[:, None], range(len(structure.heights) + 1)
        influences = np.array([structure.influence(direction) for direction in structure.horizontals])
        on_floors = [[structure.floor_motion(floor, each) for floor in floors] for each in structure.horizontals]
        variables = periods_and_mass_ratios(structure, found) | _variables(
            shape=np.einsum("nm,dfm->ndf", shapes, on_floors),
            participation=(shapes * sizes) @ influences.T / (shapes**2 @ sizes)[:, None],
        )
        if structure.corners:
            twists = np.array([[mass[:2] == (floor, ROT_Z) for floor in floors] for mass in structure.masses])
            variables |= _variables(
                twist=shapes @ twists, twisting_mass_ratio=mass_ratios(structure, found, _torsion_influence(structure))
            )
        if Z in structure.directions:
            variables |= _variables(vertical_mass_ratio=mass_ratios(structure, found, structure.influence(Z)))
        return AnalysisResult(variables, list(linear_analysis_notes(structure)))


def periods_and_mass_ratios(structure: Structure, found: Modes) -> dict[str, ResultVariable]:
    ratios = [mass_ratios(structure, found, structure.influence(direction)) for direction in structure.horizontals]
    return _variables(period=found.periods, mass_ratio=np.transpose(ratios))


def aligned_modes(structure: Structure) -> Modes:
    """Any mix of modes with one period is a mode too. Here the first takes all their mass along x, the next along y.

    With the solver's own mix, SRSS could lose 29 % of the base shear of a symmetric building.
    """
    frequencies, shapes = modes(structure)
    sizes = structure.mass_vector
    momenta = np.transpose([sizes * structure.influence(direction) for direction in structure.horizontals])
    starts = 1 + np.flatnonzero(np.diff(frequencies) > _FREQUENCY_TOLERANCE * frequencies[1:])
    for equal in np.split(np.arange(len(frequencies)), starts):
        factors = shapes[:, equal].T @ momenta
        moving = (factors**2).sum(axis=0) > _NEGLIGIBLE_MASS_RATIO * structure.total_mass
        shapes[:, equal] = shapes[:, equal] @ np.linalg.qr(factors[:, moving], mode="complete").Q
    return Modes(frequencies, shapes)


def mass_ratios(structure: Structure, found: Modes, influence: Floats) -> Floats:
    momentum = structure.mass_vector * influence
    return np.asarray((momentum @ found.shapes) ** 2 / (momentum @ influence))


def linear_analysis_notes(structure: Structure) -> Iterator[str]:
    """Where a linear analysis is not the building in an earthquake."""
    springs = structure.mesh.springs
    bearings = [each.law for each in springs if each.subsystem == "bearings"]
    if any(law.post_yield_stiffness != law.initial_stiffness for law in bearings):
        yield (
            "The bearings have their stiffness before yield. In an earthquake the period is longer, and the bearings "
            "move much further. Do not design the isolation from this."
        )
    if any(not each.law.max_stiffness for each in springs):
        yield "Dampers are ignored: they add neither stiffness nor damping."
    if slack := [each.name for each in springs if each.law.max_stiffness and not each.law.initial_stiffness]:
        yield f"Open gaps and slack ties carry nothing, however far they move: {abbreviate_names(slack)}."
    if closed := [each.name for each in springs if isinstance(each.law, Gap) and each.law.initial_stiffness]:
        yield f"Contacts stay closed, and pull as well as push: {abbreviate_names(closed)}."


def abbreviate_names(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"


def _variables(**values: Floats) -> dict[str, ResultVariable]:
    return {name: ResultVariable(_DEFINITIONS[name], each) for name, each in values.items()}


def _largest_components(structure: Structure, shapes: Floats) -> Floats:
    """Of each mode, with its sign. A floor's twist counts as the motion at its radius of gyration."""
    sizes, places = structure.mass_vector, structure.mass_indices
    levers = [np.sqrt(size / sizes[places[node, X]]) if way == ROT_Z else 1.0 for node, way, size in structure.masses]
    motions = shapes.T * levers
    return np.asarray(motions[np.arange(len(motions)), np.abs(motions).argmax(axis=1)])


def _torsion_influence(structure: Structure) -> Floats:
    """How each mass moves when the whole structure turns about its centre of mass."""
    points = [structure.mesh.nodes[mass.node].position[:2] for mass in structure.masses]
    x, y = np.average(points, axis=0, weights=structure.mass_vector * structure.influence(X))
    masses = zip(structure.masses, points, strict=True)
    return np.array([diaphragm_constraint(mass.dof, point, (x, y)).get(ROT_Z, 0.0) for mass, point in masses])
