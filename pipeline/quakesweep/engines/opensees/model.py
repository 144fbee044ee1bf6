"""A `Structure` as OpenSees commands. OpenSees assembles it anew, from its own elements.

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
        structure, deck = self.structure, self.deck
        followers = defaultdict(list)
        for index, node in enumerate(structure.mesh.nodes):
            moves = (node.floor, X) in structure.mass_indices
            deck.node(index + 1, node.position, (*node.free, X, Y, ROT_Z) if moves else node.free)
            if moves and node.floor != index:
                followers[node.floor or 0].append(index + 1)
            if node.load:
                deck.add("load", index + 1, *deck.dof_values([0, 0, -node.load, 0, 0, 0]))
        for floor, tags in followers.items():
            if deck.is_3d:
                deck.add("rigidDiaphragm", 3, floor + 1, *tags)
            else:
                deck.commands += [("equalDOF", floor + 1, tag, 1) for tag in tags]

    def _add_masses(self) -> None:
        sizes: dict[int, list[float]] = defaultdict(lambda: [0.0] * 6)
        rows = self.layout
        for place, (node, dof, size) in enumerate(self.structure.masses):
            sizes[node][dof] = size
            for what, its in ("disp", rows.displacement), ("vel", rows.velocity), ("accel", rows.acceleration):
                source = OutputTerm("Node", ("-dof", self.deck.dof(dof), what), 1, node + 1)
                self.outputs[its[place]] = RecorderOutput((source,))
        for node, values in sizes.items():
            self.deck.add("mass", node + 1, *self.deck.dof_values(values))

    def _add_spring(self, spring: Spring) -> None:
        deck, ends = self.deck, (spring.start + 1, spring.end + 1)
        if isinstance(spring.law, BearingLaw):
            name, *arguments = spring.law.opensees_material()
            idle = [word for option in ("-P", "-T", "-My", "-Mz") for word in (option, deck.elastic(0.0))]
            deck.add(
                "element", name, tag := deck.tag(), *ends, *arguments, *idle, "-orient", *UNIT_AXES[Z], *UNIT_AXES[X]
            )
            reads = [(tag, "basicDeformation", 6, component) for component in (1, 2)]
        else:
            material = deck.law(spring.law)
            reads = [(deck.spring(*ends, material, direction), "deformation", 1, 0) for direction in spring.directions]
        for (tag, deformation, width, component), rows in zip(reads, self._spring_rows, strict=False):
            for what, row in zip((deformation, "basicForce"), rows, strict=True):
                self.outputs[row] = RecorderOutput((OutputTerm("Element", (what,), width, tag, component),))

    def _add_p_delta_and_damping(self) -> None:
        """Dashpots between every two masses, and from each to the ground, give any symmetric C exactly."""
        structure, deck = self.structure, self.deck
        links: dict[tuple[int, int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for start, end, dof, stiffness in structure.p_delta:
            links[start + 1, end + 1, dof][0] -= stiffness
        line = Z if Z in structure.directions else X
        deck.node(ground := deck.tag(), (0.0, 0.0, 0.0), ())
        handles = [self._dashpot_node(mass, line) for mass in structure.masses]
        damping = np.array(structure.damping)
        damping[np.abs(damping) <= _ROUND_OFF * np.sqrt(np.outer(*[damping.diagonal()] * 2))] = 0.0
        for first, second in combinations(range(len(handles)), 2):
            links[handles[first], handles[second], line][1] -= float(damping[first, second])
        for handle, row in zip(handles, damping, strict=True):
            links[ground, handle, line][1] += float(row.sum()) * bool(abs(row.sum()) > _ROUND_OFF * np.abs(row).max())
        for (start, end, dof), (stiffness, viscosity) in links.items():
            if stiffness or viscosity:
                deck.link(start, end, deck.elastic(stiffness, viscosity), dof)

    def _dashpot_node(self, mass: LumpedMass, line: int) -> int:
        """A dashpot joins like freedoms, so a mass on another one gets a node that mirrors it along the line.

        Only a node that follows no other can be mirrored. Those with vertical mass do, so the line is then vertical.
        """
        if mass.dof == line:
            return mass.node + 1
        deck = self.deck
        deck.node(tag := deck.tag(), self.structure.mesh.nodes[mass.node].position, (line,))
        deck.add("equalDOF_Mixed", mass.node + 1, tag, 1, deck.dof(mass.dof), deck.dof(line))
        return tag

    def _add_members(self, add_member: AddMember) -> None:
        mesh = self.structure.mesh
        members = [add_member(self.deck, mesh, member) for member in mesh.members]
        forces = [each for member in members for each in member.forces]
        self.outputs |= zip(self.layout.member_forces, (forces[at] for at in self.layout.recorded_forces), strict=True)
        for rows, readings in zip(self._spring_rows, (each for m in members for each in m.hinges), strict=False):
            self.outputs |= zip(rows, readings, strict=True)
