"""Linear analysis, with every spring and hinge at rest: modes, and the state under gravity."""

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
_MIN_EIGENVALUE = (2 * np.pi / 200) ** 2  # a period of 200 s is that of a mechanism, held by its pins alone
_PART_NAME_PATTERN = re.compile(r"(?:a joint of )?(storey|frame|wall|node|member) (.+?)(?: on floor \d+$|/|$)")
_DOF_LABELS = {X: "along x", Y: "along y", Z: "upwards", ROT_Z: "against twisting"}


class Modes(NamedTuple):
    """From the longest period down. The shapes are columns on the masses, with unit modal mass."""

    frequencies: Floats  # rad/s
    shapes: Floats

    @property
    def periods(self) -> Floats:
        return 2 * np.pi / self.frequencies


def modes(structure: Structure) -> Modes:
    system, sizes = matrices(structure), structure.mass_vector
    stiffness = system.initial_stiffness
    massive, rest = slice(len(sizes)), slice(len(sizes), None)
    condensed = stiffness[massive, massive].toarray()
    if stiffness.shape[0] > len(sizes):
        coupling = stiffness[rest, massive].toarray()
        condensed -= coupling.T @ _factorise(stiffness[rest, rest], system.dof_labels[rest]).solve(coupling)
    eigenvalues, shapes = linalg.eigh(condensed, np.diag(sizes))
    if eigenvalues[0] <= max(_SINGULAR_TOLERANCE * eigenvalues[-1], _MIN_EIGENVALUE):
        place = int(np.argmax(sizes * shapes[:, 0] ** 2))
        owner = _weakest_storey(structure, shapes[:, 0], place) or system.dof_labels[place]
        raise UnstableStructure(
            f"the building is unstable under gravity: {owner} has no stiffness "
            f"{_DOF_LABELS[structure.masses[place].dof]}, or P-Delta takes it all. "
            "Check what holds it, and the units of masses and stiffnesses",
            *_input_keys(owner),
        )
    return Modes(np.sqrt(eigenvalues), shapes)


def _weakest_storey(structure: Structure, shape: Floats, place: int) -> str | None:
    """The floor that moves most may only ride on the storey that gives way."""
    floors, moving = np.zeros(len(structure.heights) + 1), structure.masses[place]
    if moving.node >= len(floors):
        return None
    for mass, motion in zip(structure.masses, shape, strict=True):
        if mass.node < len(floors) and mass.dof == moving.dof:
            floors[mass.node] = motion
    storey = int(np.abs(np.diff(floors, prepend=0.0)).argmax())
    return f"storey {storey}" if storey else "the isolation layer"


def _input_keys(owner: str) -> tuple[str | int, ...]:
    """Where a building file has the part of this name."""
    if not (part := _PART_NAME_PATTERN.match(owner)):
        return ()
    return f"{part[1]}s", int(part[2]) - 1 if part[1] == "storey" else part[2]


def _factorise(stiffness: sparse.csc_array, owners: tuple[str, ...]) -> SuperLU:
    """A slight shift turns a mechanism from an error inside the solver into a pivot that names a place."""
    diagonal = np.where(stiffness.diagonal() > 0, stiffness.diagonal(), 1.0)
    shifted = sparse.csc_array(stiffness + sparse.diags_array(1e-15 * diagonal))
    factor = splu(shifted, diag_pivot_thresh=0, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    pivots = factor.U.diagonal()[factor.perm_c] / diagonal
    if pivots.min() < _SINGULAR_TOLERANCE:
        owner = owners[pivots.argmin()]
        message = f"it is a mechanism: {owner} can move with nothing to resist it. Add a member or a support"
        raise FieldError(message, *_input_keys(owner))
    return factor


@lru_cache(maxsize=2)
def gravity_displacements(structure: Structure) -> Floats:
    """Return every unknown of the structure's matrices under gravity alone."""
    system = matrices(structure)
    return np.asarray(splu(system.initial_stiffness).solve(system.gravity))


def yield_ratios(structure: Structure) -> dict[str, float]:
    """Return the force in each spring and hinge under gravity alone, over its yield strength."""
    system, mesh = matrices(structure), structure.mesh
    names = [*(spring.name for spring in mesh.springs for _ in spring.directions), *mesh.hinges]
    deformations = system.deformation @ gravity_displacements(structure)
    return {name: _yield_ratio(*each) for name, *each in zip(names, system.laws, deformations, strict=True)}


def _yield_ratio(law: Law, deformation: float) -> float:
    """A spring that starts slack is left out of a linear analysis, which then says nothing of its force."""
    if not (law.initial_stiffness and law.yield_deformation):
        return 0.0
    force = law.initial_stiffness * deformation
    if isinstance(law, Pivot):
        return max(-force / law.compression.strength, force / law.tension.strength)
    if isinstance(law, Gap):
        return -deformation / law.yield_deformation
    strength: float = getattr(law, "strength", law.initial_stiffness * law.yield_deformation)
    return max(-force / (getattr(law, "negative_strength", None) or strength), force / strength)
