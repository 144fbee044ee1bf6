"""Modal analysis: periods, mode shapes and effective masses (Chopra, Dynamics of Structures, section 13.2)."""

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
_NEGLIGIBLE_MASS_RATIO = 1e-10  # a fraction of the mass this small is only round-off
_DEFINITIONS = {
    "period": Edp(("mode",), "s", "elastic period"),
    "shape": Edp(("mode", "direction", "floor"), "1", "mode shape at the centre of mass; its largest motion is 1"),
    "twist": Edp(("mode", "floor"), "rad m-1", "rotation in plan that goes with the mode shape, anticlockwise"),
    "participation": Edp(("mode", "direction"), "1", "participation factor of the mode shape"),
    "mass_ratio": Edp(("mode", "direction"), "1", "effective modal mass, over the total"),
    "twisting_mass_ratio": Edp(("mode",), "1", "effective modal inertia about the centre of mass, over the total"),
    "vertical_mass_ratio": Edp(("mode",), "1", "effective vertical modal mass, over all the vertical mass"),
}


class ModalAnalysis(Analysis):
    """The elastic modes of the structure under gravity."""

    kind: Literal["modal"]

    @property
    def description(self) -> str:
        return "modes at rest, under gravity"

    def run(self, structure: Structure, engine: Engine, settings: RunSettings) -> AnalysisResult:
        """Return the periods, mode shapes, participation factors and mass ratios. No engine is needed."""
        modal, masses = aligned_modes(structure), structure.mass_vector
        largest = _largest_components(structure, modal.shapes)
        shapes, floors = modal.shapes.T / largest[:, None], range(len(structure.heights) + 1)
        influences = np.array([structure.influence(direction) for direction in structure.horizontals])
        on_floors = [[structure.floor_motion(floor, axis) for floor in floors] for axis in structure.horizontals]
        variables = periods_and_mass_ratios(structure, modal) | _variables(
            shape=np.einsum("nm,dfm->ndf", shapes, on_floors),  # n: mode, m: mass, d: direction, f: floor
            participation=(shapes * masses) @ influences.T / (shapes**2 @ masses)[:, None],
        )
        if structure.corners:
            twists = np.array([[mass[:2] == (floor, ROT_Z) for floor in floors] for mass in structure.masses])
            torsion_ratios = mass_ratios(structure, modal, _torsion_influence(structure))
            variables |= _variables(twist=shapes @ twists, twisting_mass_ratio=torsion_ratios)
        if Z in structure.directions:
            variables |= _variables(vertical_mass_ratio=mass_ratios(structure, modal, structure.influence(Z)))
        return AnalysisResult(variables, list(linear_analysis_notes(structure)))


def periods_and_mass_ratios(structure: Structure, modal: Modes) -> dict[str, ResultVariable]:
    """Return the variables `period` and `mass_ratio` of these modes."""
    ratios = [mass_ratios(structure, modal, structure.influence(direction)) for direction in structure.horizontals]
    return _variables(period=modal.periods, mass_ratio=np.transpose(ratios))


def aligned_modes(structure: Structure) -> Modes:
    """Return the modes, with those of equal period aligned with the axes.

    Any combination of modes with the same period is also a mode. Here the first takes all their effective mass along
    x, and the second takes all their effective mass along y. With the eigensolver's own combination, SRSS could lose
    29 % of the base shear of a symmetric building.
    """
    frequencies, shapes = modes(structure)
    masses = structure.mass_vector
    momenta = np.transpose([masses * structure.influence(direction) for direction in structure.horizontals])
    group_starts = 1 + np.flatnonzero(np.diff(frequencies) > _FREQUENCY_TOLERANCE * frequencies[1:])
    for group in np.split(np.arange(len(frequencies)), group_starts):
        factors = shapes[:, group].T @ momenta
        has_mass = (factors**2).sum(axis=0) > _NEGLIGIBLE_MASS_RATIO * structure.total_mass
        shapes[:, group] = shapes[:, group] @ np.linalg.qr(factors[:, has_mass], mode="complete").Q
    return Modes(frequencies, shapes)


def mass_ratios(structure: Structure, modal: Modes, influence: Floats) -> Floats:
    """Return the effective mass of each mode for an influence vector, as a fraction of that vector's total."""
    momentum = structure.mass_vector * influence
    return np.asarray((momentum @ modal.shapes) ** 2 / (momentum @ influence))


def linear_analysis_notes(structure: Structure) -> Iterator[str]:
    """Yield a note on each kind of device that a linear analysis does not model as it behaves in an earthquake."""
    springs = structure.mesh.springs
    bearings = [spring.law for spring in springs if spring.subsystem == "bearings"]
    if any(law.post_yield_stiffness != law.initial_stiffness for law in bearings):
        yield (
            "The bearings have their stiffness before yield. In an earthquake the period is longer, and the bearings "
            "move much further. Do not design the isolation from this."
        )
    if any(not spring.law.max_stiffness for spring in springs):
        yield "Dampers are ignored: they add neither stiffness nor damping."
    if slack := [spring.name for spring in springs if spring.law.max_stiffness and not spring.law.initial_stiffness]:
        yield f"Open gaps and slack ties carry nothing, however far they move: {abbreviate_names(slack)}."
    if closed := [spring.name for spring in springs if isinstance(spring.law, Gap) and spring.law.initial_stiffness]:
        yield f"Contacts stay closed, and carry tension as well as compression: {abbreviate_names(closed)}."


def abbreviate_names(names: list[str]) -> str:
    """Return the first name, and a count of any others."""
    return names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"


def _variables(**values: Floats) -> dict[str, ResultVariable]:
    """Pair each array with the definition that has its name."""
    return {name: ResultVariable(_DEFINITIONS[name], array) for name, array in values.items()}


def _largest_components(structure: Structure, shapes: Floats) -> Floats:
    """Return the largest component of each mode, with its sign.

    A floor's rotation counts as the displacement that it causes at the radius of gyration.
    """
    masses, index = structure.mass_vector, structure.mass_indices
    levers = [np.sqrt(mass / masses[index[node, X]]) if dof == ROT_Z else 1.0 for node, dof, mass in structure.masses]
    motions = shapes.T * levers
    return np.asarray(motions[np.arange(len(motions)), np.abs(motions).argmax(axis=1)])


def _torsion_influence(structure: Structure) -> Floats:
    """Return the motion of each mass when the whole structure rotates by 1 rad about its centre of mass."""
    points = [structure.mesh.nodes[mass.node].position[:2] for mass in structure.masses]
    x, y = np.average(points, axis=0, weights=structure.mass_vector * structure.influence(X))
    masses = zip(structure.masses, points, strict=True)
    return np.array([diaphragm_constraint(mass.dof, point, (x, y)).get(ROT_Z, 0.0) for mass, point in masses])
