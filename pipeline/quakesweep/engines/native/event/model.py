"""What the native engine prepares once for a structure.

Its coordinates are, in order: the masses' displacements, the deformations of smooth and of coupled springs,
gravity's work, the deformations of piecewise-linear springs and hinges, and perhaps the members' forces.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

from quakesweep._numba.jit import jit_entry_point
from quakesweep._numba.simd import aligned, padded
from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, layout
from quakesweep.engines.base import Failure
from quakesweep.engines.native.event.flexibility import initial_flexibility, new_flexibility
from quakesweep.engines.native.event.newmark import Inertia, Recorded
from quakesweep.engines.native.event.solver import EventToEventSolver, new_walk, rebuild, solve_increment
from quakesweep.engines.native.event.springs import Springs, law_table, new_springs, piecewise_springs, take_branch
from quakesweep.laws import coupled, piecewise, smooth
from quakesweep.structure.matrices import matrices
from quakesweep.structure.model import Structure

_RAN_AWAY = 50.0  # m or rad: a mechanism, held only by the trace of stiffness that the flexibility leaves it
_UNLOAD, _REBUILD, _CARRY = range(3)


class Model:
    def __init__(self, structure: Structure, details: Details) -> None:
        system, self.layout, masses = matrices(structure), layout(structure, details), len(structure.masses)
        curved, paired, straight = (
            [row for row, law in enumerate(system.laws) if type(law) in family.LAWS]
            for family in (smooth, coupled, piecewise)
        )
        gravity = masses + len(curved) + len(paired)
        places = dict(zip(curved + paired, range(masses, gravity), strict=True))
        places |= {row: gravity + 1 + index for index, row in enumerate(straight)}
        laws = {at: system.laws[row] for row, at in places.items()}
        travels = (spring.fracture_travel for spring in structure.mesh.springs for _ in spring.directions)
        self._table = law_table(
            laws, {places[row]: each for row, each in enumerate(travels)}, masses, masses + len(curved), gravity
        )
        self.weight = max(float(np.abs(system.gravity).max()), 1.0)
        self._masses = sparse.eye_array(masses, len(system.gravity), format="csr")
        forces = list(self.layout.followed_forces)
        blocks = [
            self._masses,
            system.deformation[curved + paired],
            sparse.csr_array(system.gravity[None] / self.weight),
            system.deformation[straight],
            system.member_forces[forces],
        ]
        self._coordinates = sparse.vstack(blocks, format="csr")
        self._stiffness = system.stiffness([law.steepest_slope for law in system.laws])
        self.recorded = Recorded(
            np.array([places[row] for row in range(len(self.layout.deformation))], dtype=np.int64),
            len(self._table.stiffness) + np.arange(len(forces)),
            system.fixed_end_forces[forces],
        )
        self.inertia = _inertia(structure)
        self._dynamic = lru_cache(maxsize=4)(self._effective_flexibility)
        self._under_gravity = self._apply_gravity()

    def flexibility(self, restraint: Floats) -> Floats:
        """With this matrix added to the stiffness on the masses."""
        stiffness = self._stiffness + self._masses.T @ sparse.csr_array(restraint) @ self._masses
        return initial_flexibility(stiffness.tocsc(), self._coordinates, len(self._table.stiffness))

    def walk(self, flexibility: Floats, step: float) -> EventToEventSolver:
        """The structure under gravity, ready for further loads on its masses."""
        if self._under_gravity is None:
            raise Failure.no_equilibrium("under gravity")
        springs = new_springs(self._table, flexibility.shape[1])
        for new, old in zip(springs[1:], self._under_gravity[1:], strict=True):
            new[:] = old
        walk = new_walk(springs, new_flexibility(flexibility, self._table.gravity), step)
        if not _act(walk, _REBUILD):
            raise Failure.no_equilibrium("under gravity")
        return walk

    def ready_to_shake(self, step: float) -> EventToEventSolver:
        return self.walk(self._dynamic(step), step)

    def _effective_flexibility(self, step: float) -> Floats:
        count, masses, damping, *_ = self.inertia
        return self.flexibility(4 / step**2 * np.diag(masses[:count]) + 2 / step * damping[:, :count])

    def _apply_gravity(self) -> Springs | None:
        static = self.flexibility(np.zeros((self.inertia.size,) * 2))
        springs = new_springs(self._table, static.shape[1])
        walk = new_walk(springs, new_flexibility(static, self._table.gravity + 1), 0.0)
        walk.loads[self._table.gravity] = self.weight
        return springs if _act(walk, _UNLOAD) and carry(walk) else None


def _inertia(structure: Structure) -> Inertia:
    count, sizes = len(structure.masses), structure.mass_sizes

    def wide(rows: Floats) -> Floats:
        result = aligned(*rows.shape[:-1], padded(count))
        result[..., :count] = rows
        return result

    shaken = np.array([structure.influence(direction) * sizes for direction in structure.directions])
    return Inertia(count, wide(sizes), wide(np.array(structure.damping)), wide(shaken), wide(np.ones(count)))


def carry(walk: EventToEventSolver) -> bool:
    """One static step under `walk.loads`, which are then cleared. False if no equilibrium was found."""
    found = _act(walk, _CARRY)
    walk.loads[:] = 0.0
    return found and bool(np.abs(walk.springs.position[: len(walk.springs.table.stiffness)]).max() < _RAN_AWAY)


@jit_entry_point
def _act(walk: EventToEventSolver, action: int) -> bool:
    """One entry point for all three, since each would compile the whole walk again."""
    if action == _UNLOAD:
        for spring in piecewise_springs(walk.springs):
            take_branch(walk.springs, spring, -1.0)  # the side of compression, where pedestals are closed
    return solve_increment(walk) if action == _CARRY else rebuild(walk)
