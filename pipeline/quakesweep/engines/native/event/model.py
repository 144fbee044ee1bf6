"""The matrices and tables that the native engine prepares once for each structure.

Its coordinates are, in order: the displacements of the masses, the deformations of smooth springs and of coupled
springs, the displacement through which gravity does work, the deformations of piecewise-linear springs and hinges, and
any recorded member forces.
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

# In m or rad. A larger displacement means a mechanism, held only by the very small stiffness that `update_slope` keeps.
_MAX_DISPLACEMENT = 50.0
_INITIALISE, _REBUILD, _SOLVE = range(3)


class NativeModel:
    """A structure expressed in the solver's coordinates, with its state under gravity."""

    def __init__(self, structure: Structure, details: Details) -> None:
        system, self.layout, masses = matrices(structure), history_layout(structure, details), len(structure.masses)
        smooth_rows, coupled_rows, piecewise_rows = (
            [row for row, law in enumerate(system.laws) if dispatch.kernel_names(type(law)) == family.KERNELS]
            for family in (smooth, coupled, piecewise)
        )
        # `masses` is a count, and `gravity` is the index of the coordinate through which gravity does work.
        gravity = masses + len(smooth_rows) + len(coupled_rows)
        coordinate_of = dict(zip(smooth_rows + coupled_rows, range(masses, gravity), strict=True))
        coordinate_of |= {row: gravity + 1 + index for index, row in enumerate(piecewise_rows)}
        laws = {coordinate: system.laws[row] for row, coordinate in coordinate_of.items()}
        limits = (spring.max_cumulative_plastic for spring in structure.mesh.springs for _ in spring.directions)
        plastic_limits = {coordinate_of[row]: limit for row, limit in enumerate(limits)}
        self._table = law_table(laws, plastic_limits, masses, masses + len(smooth_rows), gravity)
        self.gravity_scale = max(float(np.abs(system.gravity).max()), 1.0)
        self._mass_selector = sparse.eye_array(masses, len(system.gravity), format="csr")
        forces = list(self.layout.recorded_forces)
        blocks = [
            self._mass_selector,
            system.deformation[smooth_rows + coupled_rows],
            sparse.csr_array(system.gravity[None] / self.gravity_scale),
            system.deformation[piecewise_rows],
            system.member_forces[forces],
        ]
        self._coordinates = sparse.vstack(blocks, format="csr")
        self._stiffness = system.stiffness([law.max_stiffness for law in system.laws])
        self.recorded = OutputIndices(
            np.array([coordinate_of[row] for row in range(len(self.layout.deformation))], dtype=np.int64),
            len(self._table.stiffness) + np.arange(len(forces)),
            system.fixed_end_forces[forces],
        )
        self.inertia = _inertia(structure)
        self._cached_flexibility = lru_cache(maxsize=4)(self._effective_flexibility)
        self._gravity_state = self._apply_gravity()

    def flexibility(self, restraint: Floats) -> Floats:
        """Return the initial flexibility, after adding the matrix `restraint` (masses x masses) to the stiffness."""
        stiffness = self._stiffness + self._mass_selector.T @ sparse.csr_array(restraint) @ self._mass_selector
        return initial_flexibility(stiffness.tocsc(), self._coordinates, len(self._table.stiffness))

    def make_solver(self, flexibility: Floats, step: float) -> EventToEventSolver:
        """Return a solver that starts from the state under gravity. `step` is the time step, or 0 for static loads."""
        if self._gravity_state is None:
            raise RunFailure.no_equilibrium("under gravity")
        springs = new_springs(self._table, flexibility.shape[1])
        for new, old in zip(springs[1:], self._gravity_state[1:], strict=True):  # field 0 is the constant table
            new[:] = old
        solver = new_solver(springs, new_flexibility(flexibility, self._table.gravity), step)
        if not _run_action(solver, _REBUILD):
            raise RunFailure.no_equilibrium("under gravity")
        return solver

    def dynamic_solver(self, step: float) -> EventToEventSolver:
        """Return a solver for Newmark time steps of `step` seconds."""
        return self.make_solver(self._cached_flexibility(step), step)

    def _effective_flexibility(self, step: float) -> Floats:
        """Return the flexibility of Newmark's effective stiffness, K + 2/h C + 4/h^2 M, where h is `step`."""
        count, masses, damping, *_ = self.inertia
        return self.flexibility(4 / step**2 * np.diag(masses[:count]) + 2 / step * damping[:, :count])

    def _apply_gravity(self) -> Springs | None:
        """Return the state of the springs under gravity, or None if no equilibrium was found."""
        static = self.flexibility(np.zeros((self.inertia.size,) * 2))
        springs = new_springs(self._table, static.shape[1])
        solver = new_solver(springs, new_flexibility(static, self._table.gravity + 1), 0.0)
        solver.loads[self._table.gravity] = self.gravity_scale
        return springs if _run_action(solver, _INITIALISE) and solve_static(solver) else None


def _inertia(structure: Structure) -> Inertia:
    """Return the structure's masses and damping, padded to a multiple of the SIMD width."""
    count, masses = len(structure.masses), structure.mass_vector

    def padded(rows: Floats) -> Floats:
        result = aligned_zeros(*rows.shape[:-1], padded_size(count))
        result[..., :count] = rows
        return result

    excited = np.array([structure.influence(direction) * masses for direction in structure.directions])
    return Inertia(count, padded(masses), padded(np.array(structure.damping)), padded(excited), padded(np.ones(count)))


def solve_static(solver: EventToEventSolver) -> bool:
    """Solve one static step under `solver.loads`, and clear them. Return False if no equilibrium was found."""
    springs = solver.springs
    converged = _run_action(solver, _SOLVE)
    solver.loads[:] = 0.0
    return converged and bool(np.abs(springs.position[: len(springs.table.stiffness)]).max() < _MAX_DISPLACEMENT)


@jit_entry_point
def _run_action(solver: EventToEventSolver, action: int) -> bool:
    """Initialise the branches, rebuild the flexibility or solve an increment, and return True on success.

    The three actions share one entry point, because each entry point would compile the whole solver again.
    """
    if action == _INITIALISE:
        for spring in piecewise_springs(solver.springs):
            select_branch(solver.springs, spring, -1.0)  # the side of compression, where pedestals are closed
    return solve_increment(solver) if action == _SOLVE else rebuild(solver)
