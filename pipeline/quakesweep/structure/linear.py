"""Linear analysis with every spring and hinge at its initial stiffness: the modes, and the state under gravity."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import SuperLU, splu

from quakesweep.arrays import Floats
from quakesweep.elements.axes import ROT_Z, X, Y, Z
from quakesweep.errors import FieldError, UnstableStructure
from quakesweep.laws.base import Law
from quakesweep.laws.piecewise.gap import Gap
from quakesweep.laws.piecewise.pivot import Pivot
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure

_SINGULAR_TOLERANCE = 1e-12
# A period of 200 s is that of a mechanism, which is held only by the small stiffness left in its pins.
_MIN_EIGENVALUE = (2 * np.pi / 200) ** 2
_PART_NAME_PATTERN = re.compile(r"(?:a joint of )?(storey|frame|wall|node|member) (.+?)(?: on floor \d+$|/|$)")
_DOF_LABELS = {X: "along x", Y: "along y", Z: "upwards", ROT_Z: "in torsion"}


class Modes(NamedTuple):
    """Natural modes, from the longest period down. The shapes are (masses, modes), scaled to unit modal mass."""

    frequencies: Floats  # rad/s
    shapes: Floats

    @property
    def periods(self) -> Floats:
        return 2 * np.pi / self.frequencies


def modes(structure: Structure) -> Modes:
    """Return the elastic modes, after static condensation of the DOFs that have no mass.

    Raise UnstableStructure if the building has no stiffness left under gravity, or FieldError if part is a mechanism.
    """
    system, masses = matrices(structure), structure.mass_vector
    stiffness = system.initial_stiffness
    with_mass, massless = slice(len(masses)), slice(len(masses), None)
    condensed = stiffness[with_mass, with_mass].toarray()
    if stiffness.shape[0] > len(masses):
        coupling = stiffness[massless, with_mass].toarray()
        condensed -= coupling.T @ _factorise(stiffness[massless, massless], system.dof_labels[massless]).solve(coupling)
    eigenvalues, shapes = linalg.eigh(condensed, np.diag(masses))
    if eigenvalues[0] <= max(_SINGULAR_TOLERANCE * eigenvalues[-1], _MIN_EIGENVALUE):
        index = int(np.argmax(masses * shapes[:, 0] ** 2))
        part = _weakest_storey(structure, shapes[:, 0], index) or system.dof_labels[index]
        cause = f"{part} has no stiffness {_DOF_LABELS[structure.masses[index].dof]}, or P-Delta takes it all"
        remedy = "Check what holds it, and the units of masses and stiffnesses"
        raise UnstableStructure(f"the building is unstable under gravity: {cause}. {remedy}", *_input_keys(part))
    return Modes(np.sqrt(eigenvalues), shapes)


def _weakest_storey(structure: Structure, shape: Floats, mass_index: int) -> str | None:
    """Return the name of the storey that deforms most in the mode `shape`, along the DOF of the mass `mass_index`.

    Return None if that mass is not a floor's. The floor that moves most does not identify the storey, because it may
    only be carried along by a lower storey that has no stiffness.
    """
    floor_motions, moving = np.zeros(len(structure.heights) + 1), structure.masses[mass_index]
    if moving.node >= len(floor_motions):
        return None
    for mass, motion in zip(structure.masses, shape, strict=True):
        if mass.node < len(floor_motions) and mass.dof == moving.dof:
            floor_motions[mass.node] = motion
    storey = int(np.abs(np.diff(floor_motions, prepend=0.0)).argmax())
    return f"storey {storey}" if storey else "the isolation layer"


def _input_keys(name: str) -> tuple[str | int, ...]:
    """Return the key path in a building file of the part with this name, such as ("storeys", 1) for 'storey 2'.

    The path is empty if the name is not that of a storey, frame, wall, node or member.
    """
    if not (part := _PART_NAME_PATTERN.match(name)):
        return ()
    return f"{part[1]}s", int(part[2]) - 1 if part[1] == "storey" else part[2]


def _factorise(stiffness: sparse.csc_array, dof_labels: tuple[str, ...]) -> SuperLU:
    """Return the LU factors of a stiffness matrix. Raise FieldError, naming the part, if it has a mechanism.

    A slight shift of the diagonal turns a mechanism into a small pivot, which can be located, instead of an error
    inside the solver.
    """
    diagonal = np.where(stiffness.diagonal() > 0, stiffness.diagonal(), 1.0)
    shifted = sparse.csc_array(stiffness + sparse.diags_array(1e-15 * diagonal))
    factor = splu(shifted, diag_pivot_thresh=0, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    pivots = factor.U.diagonal()[factor.perm_c] / diagonal
    if pivots.min() < _SINGULAR_TOLERANCE:
        part = dof_labels[pivots.argmin()]
        message = f"it is a mechanism: {part} can move with nothing to resist it. Add a member or a support"
        raise FieldError(message, *_input_keys(part))
    return factor


@lru_cache(maxsize=2)
def gravity_displacements(structure: Structure) -> Floats:
    """Return the displacements and hinge rotations under gravity alone, in the order of the matrices' unknowns."""
    system = matrices(structure)
    return np.asarray(splu(system.initial_stiffness).solve(system.gravity))


def yield_ratios(structure: Structure) -> dict[str, float]:
    """Return the force in each spring and hinge under gravity alone, over its yield strength."""
    system, mesh = matrices(structure), structure.mesh
    names = [*(spring.name for spring in mesh.springs for _ in spring.directions), *mesh.hinges]
    deformations = system.deformation @ gravity_displacements(structure)
    return dict(zip(names, map(_yield_ratio, system.laws, deformations), strict=True))


def _yield_ratio(law: Law, deformation: float) -> float:
    """Return the elastic force at this deformation, over the yield strength on that side.

    It is 0 for a law that never yields. It is also 0 for a spring that starts slack, because a linear analysis leaves
    that spring out and cannot tell its force.
    """
    if not (law.initial_stiffness and law.yield_deformation):
        return 0.0
    force = law.initial_stiffness * deformation
    if isinstance(law, Pivot):
        return max(-force / law.compression.strength, force / law.tension.strength)
    if isinstance(law, Gap):
        return -deformation / law.yield_deformation
    strength: float = getattr(law, "strength", law.initial_stiffness * law.yield_deformation)
    return max(-force / (getattr(law, "negative_strength", None) or strength), force / strength)
