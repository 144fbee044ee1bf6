"""What the native engine prepares once for a structure.

Its coordinates are, in order: the masses' displacements, the deformations of smooth and of coupled springs,
gravity's work, the deformations of piecewise-linear springs and hinges, and perhaps the members' forces.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

from quakesweep._numba.jit import jit_entry_point
from quakesweep._numba.simd import aligned_zeros, padded_size
from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, history_layout
from quakesweep.engines.base import RunFailure
from quakesweep.engines.native.event.flexibility import initial_flexibility, new_flexibility
from quakesweep.engines.native.event.newmark import Inertia, OutputIndices
from quakesweep.engines.native.event.solver import EventToEventSolver, new_solver, rebuild, solve_increment
from quakesweep.engines.native.event.springs import Springs, law_table, new_springs, piecewise_springs, select_branch
from quakesweep.laws import coupled, dispatch, piecewise, smooth
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure

_MAX_DISPLACEMENT = 50.0  # m or rad: a mechanism, held only by the trace of stiffness that the flexibility leaves it
_INITIALISE, _REBUILD, _SOLVE = range(3)


class NativeModel:
    def __init__(self, structure: Structure, details: Details) -> None:
        system, self.layout, masses = matrices(structure), history_layout(structure, details), len(structure.masses)
        curved, paired, straight = (
            [row for row, law in enumerate(system.laws) if dispatch.kernel_names(type(law)) == family.KERNELS]
            for family in (smooth, coupled, piecewise)
        )
        gravity = masses + len(curved) + len(paired)
        places = dict(zip(curved + paired, range(masses, gravity), strict=True))
        places |= {row: gravity + 1 + index for index, row in enumerate(straight)}
        laws = {at: system.laws[row] for row, at in places.items()}
        travels = (spring.max_cumulative_plastic for spring in structure.mesh.springs for _ in spring.directions)
        self._table = law_table(
            laws, {places[row]: each for row, each in enumerate(travels)}, masses, masses + len(curved), gravity
        )
        self.gravity_scale = max(float(np.abs(system.gravity).max()), 1.0)
        self._mass_selector = sparse.eye_array(masses, len(system.gravity), format="csr")
        forces = list(self.layout.recorded_forces)
        blocks = [
            self._mass_selector,
            system.deformation[curved + paired],
            sparse.csr_array(system.gravity[None] / self.gravity_scale),
            system.deformation[straight],
            system.member_forces[forces],
        ]
        self._coordinates = sparse.vstack(blocks, format="csr")
        self._stiffness = system.stiffness([law.max_stiffness for law in system.laws])
        self.recorded = OutputIndices(
            np.array([places[row] for row in range(len(self.layout.deformation))], dtype=np.int64),
            len(self._table.stiffness) + np.arange(len(forces)),
            system.fixed_end_forces[forces],
        )
        self.inertia = _inertia(structure)
        self._cached_flexibility = lru_cache(maxsize=4)(self._effective_flexibility)
        self._gravity_state = self._apply_gravity()

    def flexibility(self, restraint: Floats) -> Floats:
        """With this matrix added to the stiffness on the masses."""
        stiffness = self._stiffness + self._mass_selector.T @ sparse.csr_array(restraint) @ self._mass_selector
        return initial_flexibility(stiffness.tocsc(), self._coordinates, len(self._table.stiffness))

    def make_solver(self, flexibility: Floats, step: float) -> EventToEventSolver:
        """The structure under gravity, ready for further loads on its masses."""
        if self._gravity_state is None:
            raise RunFailure.no_equilibrium("under gravity")
        springs = new_springs(self._table, flexibility.shape[1])
        for new, old in zip(springs[1:], self._gravity_state[1:], strict=True):
            new[:] = old
        walk = new_solver(springs, new_flexibility(flexibility, self._table.gravity), step)
        if not _run_action(walk, _REBUILD):
            raise RunFailure.no_equilibrium("under gravity")
        return walk

    def dynamic_solver(self, step: float) -> EventToEventSolver:
        return self.make_solver(self._cached_flexibility(step), step)

    def _effective_flexibility(self, step: float) -> Floats:
        count, masses, damping, *_ = self.inertia
        return self.flexibility(4 / step**2 * np.diag(masses[:count]) + 2 / step * damping[:, :count])

    def _apply_gravity(self) -> Springs | None:
        static = self.flexibility(np.zeros((self.inertia.size,) * 2))
        springs = new_springs(self._table, static.shape[1])
        walk = new_solver(springs, new_flexibility(static, self._table.gravity + 1), 0.0)
        walk.loads[self._table.gravity] = self.gravity_scale
        return springs if _run_action(walk, _INITIALISE) and solve_static(walk) else None


def _inertia(structure: Structure) -> Inertia:
    count, sizes = len(structure.masses), structure.mass_vector

    def wide(rows: Floats) -> Floats:
        result = aligned_zeros(*rows.shape[:-1], padded_size(count))
        result[..., :count] = rows
        return result

    shaken = np.array([structure.influence(direction) * sizes for direction in structure.directions])
    return Inertia(count, wide(sizes), wide(np.array(structure.damping)), wide(shaken), wide(np.ones(count)))


def solve_static(walk: EventToEventSolver) -> bool:
    """One static step under `walk.loads`, which are then cleared. False if no equilibrium was found."""
    found = _run_action(walk, _SOLVE)
    walk.loads[:] = 0.0
    return found and bool(np.abs(walk.springs.position[: len(walk.springs.table.stiffness)]).max() < _MAX_DISPLACEMENT)


@jit_entry_point
def _run_action(walk: EventToEventSolver, action: int) -> bool:
    """One entry point for all three, since each would compile the whole walk again."""
    if action == _INITIALISE:
        for spring in piecewise_springs(walk.springs):
            select_branch(walk.springs, spring, -1.0)  # the side of compression, where pedestals are closed
    return solve_increment(walk) if action == _SOLVE else rebuild(walk)
