"""The floors of a script's model: where they are, and how OpenSees' numbers for them become ours."""

import numpy as np

from quakesweep.elements.axes import AXES, ROT_Z
from quakesweep.engines.opensees.deck import OutputTerm, RecorderOutput
from quakesweep.engines.opensees.scripted.domain import Domain
from quakesweep.errors import FieldError
from quakesweep.structure.model import LumpedMass, Mesh, Node
from quakesweep.structure.scripted import ScriptBuilding


class ScriptFloors:
    def __init__(self, building: ScriptBuilding, domain: Domain) -> None:
        self._building, self._domain, count = building, domain, domain.dimensions
        if missing := [node for node in building.floors if node not in domain.positions]:
            raise FieldError(f"the model has no node {missing[0]}. List one of each floor, from the base up", "floors")
        if building.vertical and (count == 1 or building.vertical not in AXES[:count]):
            raise FieldError(
                f"a model in {count}D cannot have {building.vertical} as its vertical. Remove it", "vertical"
            )
        self.vertical_dof = None if count == 1 else AXES.index(building.vertical) + 1 if building.vertical else count
        self.dofs = tuple(dof for dof in range(1, count + 1) if dof != self.vertical_dof)
        self._positions = building.units.length * np.array([domain.positions[node] for node in building.floors])
        self.heights = building.heights or self._storey_heights()
        self.supports = [domain.restrained_nodes(dof) for dof in self.dofs]
        self._require_supports()

    @property
    def mesh(self) -> Mesh:
        """In space, a drift is taken to the point under a floor's node. Only a diaphragm tells how that moves."""
        plan = self._positions[:, np.subtract(self.dofs, 1)].tolist()
        levels = np.cumsum([0, *self.heights]).tolist()
        return Mesh(tuple(Node((at[0], (*at, 0.0)[1], levels[floor]), floor) for floor, at in enumerate(plan)))

    @property
    def recorded_dofs(self) -> tuple[LumpedMass, ...]:
        return tuple(
            LumpedMass(floor, dof, 0.0)
            for floor in range(not self._building.isolated, len(self._building.floors))
            for dof in (*range(len(self.dofs)), *[ROT_Z] * self._has_torsion(floor))
        )

    @property
    def outputs(self) -> dict[str, tuple[RecorderOutput, ...]]:
        motions = {"displacement": "disp", "velocity": "vel", "acceleration": "accel"}
        readings = {
            name: tuple(self._motion_output(what, each) for each in self.recorded_dofs)
            for name, what in motions.items()
        }
        force = self._building.units.force
        reactions = (
            RecorderOutput(
                tuple(OutputTerm("Node", ("-dof", dof, "reaction"), 1, node, factor=force) for node in nodes)
            )
            for dof, nodes in zip(self.dofs, self.supports, strict=True)
        )
        return readings | {"reactions": tuple(reactions)}

    @property
    def support_masses(self) -> tuple[float, ...]:
        """In kg, on the supports, for each horizontal direction."""
        masses, unit = self._domain.query_nodes("nodeMass"), self._building.units.mass
        return tuple(
            unit * float(sum(masses[node][dof - 1] for node in nodes))
            for dof, nodes in zip(self.dofs, self.supports, strict=True)
        )

    @property
    def misaligned_storeys(self) -> list[int]:
        """The storeys whose drift takes in the twist of the floor below."""
        offsets = np.abs(np.diff(self._positions[:, np.subtract(self.dofs, 1)], axis=0)).max(axis=1)
        below = range(not self._building.isolated, len(offsets)) if len(self.dofs) > 1 else ()
        return [
            floor + 1 for floor in below if offsets[floor] > 0.01 * self.heights[floor] and not self._has_torsion(floor)
        ]

    def _has_torsion(self, floor: int) -> bool:
        return len(self.dofs) > 1 and self._domain.is_diaphragm_master(self._building.floors[floor])

    def _motion_output(self, what: str, mass: LumpedMass) -> RecorderOutput:
        if mass.dof == ROT_Z and self.vertical_dof:
            dof, factor = 3 + self.vertical_dof, -1.0 if self.vertical_dof == 2 else 1.0  # x, z and y are left-handed
        else:
            dof, factor = self.dofs[mass.dof], self._building.units.length
        return RecorderOutput(
            (OutputTerm("Node", ("-dof", dof, what), 1, self._building.floors[mass.node], factor=factor),)
        )

    def _storey_heights(self) -> tuple[float, ...]:
        if not self.vertical_dof:
            raise FieldError("a model in 1D has no heights. Add them, like 'heights: [3 m, 3 m]'", "floors")
        heights = np.diff(self._positions[:, self.vertical_dof - 1])
        if heights.min() <= 0:
            lower, upper = self._building.floors[heights.argmin() :][:2]
            raise FieldError(
                f"node {upper} is not above node {lower}, along {AXES[self.vertical_dof - 1]}. "
                "List them from the base up, or give 'vertical' or 'heights'",
                "floors",
            )
        return tuple(heights.tolist())

    def _require_supports(self) -> None:
        for dof, held in zip(self.dofs, self.supports, strict=True):
            along = f"along {AXES[dof - 1]}"
            if not held:
                raise FieldError(
                    f"no node is fixed {along}, so the ground cannot shake the model. Fix its base", "script"
                )
            for floor, node in enumerate(self._building.floors):
                if floor == 0 and not self._building.isolated:
                    if node not in held:
                        remedy = "Start with a support, or write 'base: isolated' if it is the slab"
                        raise FieldError(f"the first node, {node}, is free {along}. {remedy}", "floors")
                elif node in held:
                    remedy = (
                        "Name a node that moves with the floor" if floor else "Name the slab, or write 'base: fixed'"
                    )
                    raise FieldError(f"node {node} is fixed {along}. {remedy}", "floors")
