"""Translates a `Structure` into OpenSees commands. OpenSees assembles its own matrices, from its own elements.

The tags of the structure's nodes are their indices plus one.
"""

from collections import defaultdict
from itertools import combinations

import numpy as np

from quakesweep.edp.signals import Details, history_layout
from quakesweep.elements.axes import ROT_Z, UNIT_AXES, X, Y, Z
from quakesweep.elements.spring import Spring
from quakesweep.engines.opensees.deck import Deck, OutputTerm, RecorderOutput
from quakesweep.engines.opensees.members import AddMember
from quakesweep.laws.coupled.bearing import BearingLaw
from quakesweep.structure.model import LumpedMass, Structure

GRAVITY_PATTERN = 1
_ROUND_OFF = 1e-12  # of the diagonal of C


class OpenSeesModel:
    """The deck of commands that builds a structure, and the recorder output for each row of its history."""

    def __init__(self, structure: Structure, details: Details, add_member: AddMember) -> None:
        self.structure, self.layout = structure, history_layout(structure, details)
        self.deck = Deck(bool(structure.corners), first_tag=len(structure.mesh.nodes) + 1)
        self.outputs: dict[int, RecorderOutput] = {}  # by row of a history
        self.constraints = "Transformation" if structure.corners or Z in structure.directions else "Plain"
        self._spring_rows = iter(zip(self.layout.deformation, self.layout.force, strict=True))
        self.deck.add("timeSeries", "Linear", GRAVITY_PATTERN)
        self.deck.add("pattern", "Plain", GRAVITY_PATTERN, GRAVITY_PATTERN)
        self._add_nodes()
        self._add_masses()
        for spring in structure.mesh.springs:
            self._add_spring(spring)
        self._add_p_delta_and_damping()
        self._add_members(add_member)

    def _add_nodes(self) -> None:
        """Add the nodes and their gravity loads, and constrain those of each floor to its master node."""
        structure, deck = self.structure, self.deck
        constrained = defaultdict(list)
        for index, node in enumerate(structure.mesh.nodes):
            moves = (node.floor, X) in structure.mass_indices
            deck.node(index + 1, node.position, (*node.free, X, Y, ROT_Z) if moves else node.free)
            if moves and node.floor != index:
                constrained[node.floor or 0].append(index + 1)
            if node.load:
                deck.add("load", index + 1, *deck.dof_values([0, 0, -node.load, 0, 0, 0]))
        for floor, tags in constrained.items():
            if deck.is_3d:
                deck.add("rigidDiaphragm", 3, floor + 1, *tags)  # 3: the floor is normal to z
            else:
                deck.commands += [("equalDOF", floor + 1, tag, 1) for tag in tags]

    def _add_masses(self) -> None:
        """Add the masses, and the outputs of their motion."""
        masses: dict[int, list[float]] = defaultdict(lambda: [0.0] * 6)
        responses = {"disp": self.layout.displacement, "vel": self.layout.velocity, "accel": self.layout.acceleration}
        for index, (node, dof, mass) in enumerate(self.structure.masses):
            masses[node][dof] = mass
            for response, rows in responses.items():
                term = OutputTerm.of_node(node + 1, self.deck.dof(dof), response)
                self.outputs[rows[index]] = RecorderOutput((term,))
        for node, values in masses.items():
            self.deck.add("mass", node + 1, *self.deck.dof_values(values))

    def _add_spring(self, spring: Spring) -> None:
        """Add a spring's elements, and the outputs of its deformation and force in each direction."""
        deck, ends = self.deck, (spring.start + 1, spring.end + 1)
        # Each entry of `reads` is (element tag, name of its deformation response, numbers recorded, index among them).
        if isinstance(spring.law, BearingLaw):
            name, *arguments = spring.law.opensees_material()
            zero_springs = [word for option in ("-P", "-T", "-My", "-Mz") for word in (option, deck.elastic(0.0))]
            tag = deck.tag()
            deck.add("element", name, tag, *ends, *arguments, *zero_springs, "-orient", *UNIT_AXES[Z], *UNIT_AXES[X])
            reads = [(tag, "basicDeformation", 6, component) for component in (1, 2)]
        else:
            material = deck.law(spring.law)
            reads = [(deck.spring(*ends, material, direction), "deformation", 1, 0) for direction in spring.directions]
        for (tag, deformation, width, component), rows in zip(reads, self._spring_rows, strict=False):
            for response, row in zip((deformation, "basicForce"), rows, strict=True):
                self.outputs[row] = RecorderOutput((OutputTerm("Element", (response,), width, tag, component),))

    def _add_p_delta_and_damping(self) -> None:
        """Add P-Delta as springs of negative stiffness, and the damping matrix as dashpots.

        Dashpots between every two masses, and from each mass to the ground, give any symmetric C exactly.
        """
        structure, deck = self.structure, self.deck
        # The [stiffness, viscosity] of each link, by (start tag, end tag, DOF).
        links: dict[tuple[int, int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for start, end, dof, stiffness in structure.p_delta:
            links[start + 1, end + 1, dof][0] -= stiffness
        axis = Z if Z in structure.directions else X
        deck.node(ground := deck.tag(), (0.0, 0.0, 0.0), ())
        tags = [self._dashpot_node(mass, axis) for mass in structure.masses]
        damping = np.array(structure.damping)
        damping[np.abs(damping) <= _ROUND_OFF * np.sqrt(np.outer(*[damping.diagonal()] * 2))] = 0.0
        for first, second in combinations(range(len(tags)), 2):
            links[tags[first], tags[second], axis][1] -= float(damping[first, second])
        for tag, row in zip(tags, damping, strict=True):
            links[ground, tag, axis][1] += float(row.sum()) * bool(abs(row.sum()) > _ROUND_OFF * np.abs(row).max())
        for (start, end, dof), (stiffness, viscosity) in links.items():
            if stiffness or viscosity:
                deck.link(start, end, deck.elastic(stiffness, viscosity), dof)

    def _dashpot_node(self, mass: LumpedMass, axis: int) -> int:
        """Return the tag of a node whose motion along `axis` equals the motion of a mass.

        A dashpot joins the same DOF of two nodes, so a mass on another DOF gets an extra node that copies its motion
        along the axis. Only a node that is not constrained to another can be copied. Nodes with vertical mass are
        constrained, so if there are any, the axis is vertical.
        """
        if mass.dof == axis:
            return mass.node + 1
        deck = self.deck
        deck.node(tag := deck.tag(), self.structure.mesh.nodes[mass.node].position, (axis,))
        deck.add("equalDOF_Mixed", mass.node + 1, tag, 1, deck.dof(mass.dof), deck.dof(axis))
        return tag

    def _add_members(self, add_member: AddMember) -> None:
        """Add the members, and the outputs of their recorded forces and hinges."""
        mesh = self.structure.mesh
        members = [add_member(self.deck, mesh, member) for member in mesh.members]
        forces = [output for member in members for output in member.forces]
        self.outputs |= zip(self.layout.member_forces, (forces[i] for i in self.layout.recorded_forces), strict=True)
        for rows, outputs in zip(self._spring_rows, (output for m in members for output in m.hinges), strict=False):
            self.outputs |= zip(rows, outputs, strict=True)
