"""The floors of a script's model: their positions, and the conversion of their OpenSees outputs to our axes and SI."""

import numpy as np

from quakesweep.elements.axes import AXES, ROT_Z
from quakesweep.engines.opensees.deck import OutputTerm, RecorderOutput
from quakesweep.engines.opensees.scripted.domain import Domain
from quakesweep.errors import FieldError
from quakesweep.structure.model import LumpedMass, Mesh, Node
from quakesweep.structure.scripted import ScriptBuilding


class ScriptFloors:
    """The floors that a building file names in a script's model.

    `dofs` are the horizontal DOFs and `vertical_dof` the vertical one, counted from 1 as in OpenSees. `supports` holds
    the restrained nodes for each horizontal DOF. `heights` are in m.
    """

    def __init__(self, building: ScriptBuilding, domain: Domain) -> None:
        self._building, self._domain, ndm = building, domain, domain.dimensions
        if missing := [node for node in building.floors if node not in domain.positions]:
            raise FieldError(f"the model has no node {missing[0]}. List one of each floor, from the base up", "floors")
        if building.vertical and (ndm == 1 or building.vertical not in AXES[:ndm]):
            message = f"a model in {ndm}D cannot have {building.vertical} as its vertical. Remove it"
            raise FieldError(message, "vertical")
        self.vertical_dof = None if ndm == 1 else AXES.index(building.vertical) + 1 if building.vertical else ndm
        self.dofs = tuple(dof for dof in range(1, ndm + 1) if dof != self.vertical_dof)
        self._positions = building.units.length * np.array([domain.positions[node] for node in building.floors])
        self.heights = building.heights or self._storey_heights()
        self.supports = [domain.restrained_nodes(dof) for dof in self.dofs]
        self._require_supports()

    @property
    def mesh(self) -> Mesh:
        """A mesh with one node for each floor, in SI.

        In 3D, a drift is measured from the point under a floor's node. Only a diaphragm tells how that point moves.
        """
        plan = self._positions[:, np.subtract(self.dofs, 1)].tolist()
        levels = np.cumsum([0, *self.heights]).tolist()
        # Y is 0 in a planar model.
        return Mesh(tuple(Node((xy[0], (*xy, 0.0)[1], levels[floor]), floor) for floor, xy in enumerate(plan)))

    @property
    def recorded_dofs(self) -> tuple[LumpedMass, ...]:
        """The DOFs of the floors that move, as masses of zero. A floor's rotation is included if it has a diaphragm."""
        return tuple(
            LumpedMass(floor, dof, 0.0)
            # Floor 0 moves only if isolated.
            for floor in range(not self._building.isolated, len(self._building.floors))
            for dof in (*range(len(self.dofs)), *[ROT_Z] * self._has_torsion(floor))
        )

    @property
    def outputs(self) -> dict[str, tuple[RecorderOutput, ...]]:
        """The recorder outputs of the floors' motion and the base reactions, by their name in a `HistoryLayout`."""
        responses = {"displacement": "disp", "velocity": "vel", "acceleration": "accel"}
        masses = self.recorded_dofs
        outputs = {name: tuple(self._motion_output(kind, mass) for mass in masses) for name, kind in responses.items()}
        return outputs | {"reactions": tuple(map(self._reaction_output, self.dofs, self.supports))}

    @property
    def support_masses(self) -> tuple[float, ...]:
        """The mass (kg) on the supports, for each horizontal direction."""
        masses, unit = self._domain.query_nodes("nodeMass"), self._building.units.mass
        return tuple(
            unit * float(sum(masses[node][dof - 1] for node in nodes))
            for dof, nodes in zip(self.dofs, self.supports, strict=True)
        )

    @property
    def misaligned_storeys(self) -> list[int]:
        """The storeys whose nodes are not in a vertical line, so that torsion of the floor below adds to the drift."""
        offsets = np.abs(np.diff(self._positions[:, np.subtract(self.dofs, 1)], axis=0)).max(axis=1)
        # The floors that can twist, each under a storey. A fixed base cannot, and neither can a planar model.
        below = range(not self._building.isolated, len(offsets)) if len(self.dofs) > 1 else ()
        misaligned = [floor for floor in below if offsets[floor] > 0.01 * self.heights[floor]]
        return [floor + 1 for floor in misaligned if not self._has_torsion(floor)]

    def _has_torsion(self, floor: int) -> bool:
        """Return whether the rotation of a floor is known, which needs a rigid diaphragm in 3D."""
        return len(self.dofs) > 1 and self._domain.is_diaphragm_master(self._building.floors[floor])

    def _motion_output(self, response: str, mass: LumpedMass) -> RecorderOutput:
        """Return the output, in SI, of a response such as "disp" at one DOF of a floor."""
        if mass.dof == ROT_Z and self.vertical_dof:
            # The rotations are DOFs 4 to 6. If y is vertical, the axes (x, z, y) are left-handed, so the sign changes.
            dof, factor = 3 + self.vertical_dof, -1.0 if self.vertical_dof == 2 else 1.0
        else:
            dof, factor = self.dofs[mass.dof], self._building.units.length
        return RecorderOutput((OutputTerm.of_node(self._building.floors[mass.node], dof, response, factor),))

    def _reaction_output(self, dof: int, nodes: list[int]) -> RecorderOutput:
        """Return the output of the sum of the reactions (N) at these nodes."""
        force = self._building.units.force
        return RecorderOutput(tuple(OutputTerm.of_node(node, dof, "reaction", force) for node in nodes))

    def _storey_heights(self) -> tuple[float, ...]:
        """Return the storey heights (m) from the positions of the floors' nodes."""
        if not self.vertical_dof:
            raise FieldError("a model in 1D has no heights. Add them, like 'heights: [3 m, 3 m]'", "floors")
        heights = np.diff(self._positions[:, self.vertical_dof - 1])
        if heights.min() <= 0:
            lower, upper = self._building.floors[heights.argmin() :][:2]
            cause = f"node {upper} is not above node {lower}, along {AXES[self.vertical_dof - 1]}"
            raise FieldError(f"{cause}. List them from the base up, or give 'vertical' or 'heights'", "floors")
        return tuple(heights.tolist())

    def _require_supports(self) -> None:
        """Raise FieldError unless the model has supports, and the right floors are fixed.

        Floor 0 must be fixed, unless it is an isolation slab. Every other floor must be free.
        """
        for dof, restrained in zip(self.dofs, self.supports, strict=True):
            along = f"along {AXES[dof - 1]}"
            if not restrained:
                raise FieldError(f"no node is fixed {along}, so the model cannot be shaken. Fix its base", "script")
            for floor, node in enumerate(self._building.floors):
                is_support = floor == 0 and not self._building.isolated
                if is_support and node not in restrained:
                    remedy = "Start with a support, or write 'base: isolated' if it is the slab"
                    raise FieldError(f"the first node, {node}, is free {along}. {remedy}", "floors")
                if not is_support and node in restrained:
                    remedy = "Name one that moves with the floor" if floor else "Name the slab, or write 'base: fixed'"
                    raise FieldError(f"node {node} is fixed {along}. {remedy}", "floors")
