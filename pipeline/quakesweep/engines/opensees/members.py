"""Models a member as `twoNodeLink` elements in series: its elastic span, and a link at each end that has a hinge.

A link is rigid except for springs at one point. At an end, that point is the face of the joint. In the span it is the
elastic centre, where one rotational and one shear spring give any 2 x 2 flexibility (Cross 1930, "The column analogy").

`forceBeamColumn` needs fewer nodes. But when a hinge with little hardening reverses sharply, it can report convergence
without updating that hinge's section, and drifts are then wrong by tens of per cent.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Z, as_vector
from quakesweep.elements.beam_column import BendingPlane, Member, pin_flexibility
from quakesweep.engines.opensees.deck import Deck, OutputTerm, RecorderOutput
from quakesweep.structure.model import Mesh

_END_LINK_FRACTION = 0.25  # of the axial, shear and torsional flexibility that the link at an end takes over
_UNHINGED_LENGTH_RATIO = 0.05  # of the member's length, whose bending that link takes in a plane with no hinge there
_AXIAL, _TORSION = 0, 3  # a link's local DOFs
_SHEAR, _MOMENT = (1, 2), (5, 4)  # a link's local DOFs, for the first and the second bending plane


class MemberOutputs(NamedTuple):
    """The recorder outputs that give a member's forces and the state of its hinges."""

    forces: list[RecorderOutput]  # as in `Matrices`
    hinges: list[tuple[RecorderOutput, RecorderOutput]]  # rotation and moment


AddMember = Callable[[Deck, Mesh, Member], MemberOutputs]
_LinkOutput = Callable[..., OutputTerm]  # takes a link's local DOF, and optionally the name of a response


class _SpanFlexibility(NamedTuple):
    """The flexibility of a span in one plane, as a rotational and a shear spring at its elastic centre.

    Positions are measured from the face of the first joint.
    """

    rotation: float  # flexibility
    centre: float
    shear: float  # flexibility, including the parts that the end links take

    def minus_ends(self, ends: Sequence[float], length: float) -> "_SpanFlexibility":
        """Return the span's flexibility after rotational springs at its two ends take the flexibilities `ends`."""
        rotation = self.rotation - sum(ends)
        centre = (self.rotation * self.centre - ends[1] * length) / rotation
        # As in the parallel-axis theorem: move to the first face, remove the end spring, and move to the new centre.
        about_first_face = self.shear + self.rotation * self.centre**2 - ends[1] * length**2
        return _SpanFlexibility(rotation, centre, about_first_face - rotation * centre**2)


def add_member(deck: Deck, mesh: Mesh, member: Member) -> MemberOutputs:
    """Add a member's links and load to the deck, and return its outputs."""
    links = _MemberLinks(deck, mesh, member)
    hinges = [links.add_end(end) for end in (0, 1)]
    in_order = [at_end[plane] for plane in range(len(member.planes)) for at_end in hinges if plane in at_end]
    return MemberOutputs(links.add_span(), in_order)


class _MemberLinks:
    """Builds the links of one member. Add both ends first, and then the span. End 0 is the start."""

    def __init__(self, deck: Deck, mesh: Mesh, member: Member) -> None:
        self._deck, self._member, self._length = deck, member, mesh.clear_length(member)
        self._axis, self._depth_axis = mesh.axis(*member.nodes)[1], np.array(member.top)
        self._first_face = mesh.nodes[member.nodes[0]].position + member.rigid_zones[0] * self._axis
        self._nodes = [node + 1 for node in member.nodes]  # at the ends of the span
        self._node_positions = [-member.rigid_zones[0], self._length + member.rigid_zones[1]]  # of those nodes
        self._planes, self._bar_rigidities = self._active_rigidities(mesh)
        self._has_end_link = [any(plane.hinges[end] or plane.pinned[end] for plane in member.planes) for end in (0, 1)]
        self._spans = [self._span_flexibility(plane) for plane in self._planes]

    def _active_rigidities(self, mesh: Mesh) -> tuple[tuple[BendingPlane, ...], dict[int, float]]:
        """Return the bending planes, and the axial and torsional rigidities by local DOF.

        Those that can carry no force are left out, which saves unknowns.
        """
        member, (start, end) = self._member, (mesh.nodes[node] for node in self._member.nodes)
        along_axes = np.count_nonzero([self._axis, self._depth_axis]) == 2  # both lie along global axes
        if self._deck.is_3d and (len(member.planes) > 1 or not along_axes):
            return member.both_planes, {_AXIAL: member.axial_rigidity, _TORSION: member.effective_torsional_rigidity}
        in_a_floor = along_axes and start.floor is not None and start.floor == end.floor and not self._axis[Z]
        return member.planes, {} if in_a_floor else {_AXIAL: member.axial_rigidity}

    def _end_flexibility(self, plane: BendingPlane, end: int) -> float:
        """Return the rotational flexibility that the link at an end takes from the span, or 0 if there is no link."""
        if hinge := plane.hinges[end]:
            return 1 / hinge.stiffness
        return self._has_end_link[end] * _UNHINGED_LENGTH_RATIO * self._length / plane.flexural_rigidity

    def _span_flexibility(self, plane: BendingPlane) -> _SpanFlexibility:
        """Return the flexibility of the clear length in one plane, minus the bending that the end links take."""
        length, rigidity = self._length, plane.flexural_rigidity
        shear = length**3 / (12 * rigidity) + length / plane.shear_rigidity
        whole = _SpanFlexibility(length / rigidity, length / 2, shear)
        return whole.minus_ends([self._end_flexibility(plane, end) for end in (0, 1)], length)

    def _end_material(self, plane: BendingPlane, end: int) -> int:
        """Return the material of the rotational spring at an end: the hinge, a pin, or a part of the elastic span."""
        if hinge := plane.hinges[end]:
            return self._deck.law(hinge)
        flexibility = self._end_flexibility(plane, end) + plane.pinned[end] * pin_flexibility(plane, self._length)
        return self._deck.elastic(1 / flexibility)

    def add_end(self, end: int) -> dict[int, tuple[RecorderOutput, RecorderOutput]]:
        """Add the link at an end, if it needs one. Return the outputs of each hinge's rotation and moment, by plane."""
        if not self._has_end_link[end]:
            return {}
        deck, joint = self._deck, self._nodes[end]
        rotational = [self._end_material(plane, end) for plane in self._planes]
        self._nodes[end], self._node_positions[end] = deck.tag(), end * self._length
        materials = self._materials(_END_LINK_FRACTION, rotational)
        axes = np.array([self._axis, self._depth_axis, np.cross(self._axis, self._depth_axis)])
        # The new node is free only in the global DOFs that deform one of the link's springs.
        strained = np.kron(np.eye(2), axes)[list(materials)].any(axis=0)
        position = as_vector(self._first_face + self._node_positions[end] * self._axis)
        deck.node(self._nodes[end], position, np.flatnonzero(strained).tolist())
        ends = (self._nodes[end], joint) if end else (joint, self._nodes[end])
        link = self._add_link(ends, materials, [1.0 - end] * len(self._planes))
        return {
            index: (RecorderOutput((link(dof, "basicDeformation"),)), RecorderOutput((link(dof),)))
            for index, (plane, dof) in enumerate(zip(self._planes, _MOMENT, strict=False))
            if plane.hinges[end]
        }

    def add_span(self) -> list[RecorderOutput]:
        """Add the link of the elastic span. Return the outputs of the tension and the two end moments in each plane."""
        share, (first, last) = 1 - _END_LINK_FRACTION * sum(self._has_end_link), self._node_positions
        materials = self._materials(share, [self._deck.elastic(1 / span.rotation) for span in self._spans])
        link = self._add_link(self._nodes, materials, [(span.centre - first) / (last - first) for span in self._spans])
        fixed_end, forces = self._add_load(share), []
        for index, span in enumerate(self._spans[: len(self._member.planes)]):
            forces.append(RecorderOutput((link(_AXIAL),) if _AXIAL in self._bar_rigidities else ()))
            for position, moment in zip((0.0, self._length), fixed_end * (index == 0), strict=True):
                lever = (span.centre - position) * (1, -1)[index]  # the second plane's top is the link's -z
                terms = link(_MOMENT[index]), link(_SHEAR[index])._replace(factor=lever)
                forces.append(RecorderOutput(terms, moment))
        return forces

    def _materials(self, share: float, rotational: Sequence[int]) -> dict[int, int]:
        """Return a link's material tags by local DOF.

        The link has this share of the axial, shear and torsional flexibility, and a given rotational material in each
        plane.
        """
        elastic = self._deck.elastic
        materials = {dof: elastic(rigidity / (share * self._length)) for dof, rigidity in self._bar_rigidities.items()}
        for index, span in enumerate(self._spans):
            materials |= {_SHEAR[index]: elastic(1 / (share * span.shear)), _MOMENT[index]: rotational[index]}
        return dict(sorted(materials.items()))

    def _add_link(self, nodes: Sequence[int], materials: dict[int, int], centres: list[float]) -> _LinkOutput:
        """Add a link, and return a function that gives the output of the force or deformation at a local DOF.

        `centres` locates the springs in each plane, as a fraction of the link's length.
        """
        deck, tag = self._deck, self._deck.tag()
        # OpenSees counts a link's directions from 1. In 2D, direction 3 is the moment.
        directions = [dof + 1 if deck.is_3d else min(dof + 1, 3) for dof in materials]
        axes = (value for axis in (self._axis, self._depth_axis) for value in (*deck.coordinates(axis), 0.0)[:3])
        centres = (centres * 2)[:2] if deck.is_3d else centres  # in 3D, OpenSees takes one for each of two planes
        springs = "-mat", *materials.values(), "-dir", *directions
        deck.add("element", "twoNodeLink", tag, *nodes, *springs, "-orient", *axes, "-shearDist", *centres)
        order = list(materials)
        return lambda dof, response="basicForce": OutputTerm("Element", (response,), len(order), tag, order.index(dof))

    def _add_load(self, share: float) -> Floats:
        """Add the member's distributed load as nodal loads, and return its two fixed-end moments.

        The joints take the reactions of a simply supported span, and the span's nodes take the fixed-end moments.
        `share` is the fraction of the shear flexibility that the span's link has.
        """
        member, length, span, up = self._member, self._length, self._spans[0], self._depth_axis
        if not member.load:
            return np.zeros(2)
        levers = np.array([length - span.centre, span.centre]) / length
        flexibility = span.rotation * np.outer(levers, levers)
        flexibility += share * span.shear / length**2 * np.array([[1, -1], [-1, 1]])
        rotation = member.load * length**3 / (24 * member.planes[0].flexural_rigidity)
        moments = -np.linalg.solve(flexibility, [rotation, rotation])
        shear, normal = (moments[1] - moments[0]) / length, np.cross(self._axis, up)
        for end, inwards in enumerate((1, -1)):
            zone = member.rigid_zones[end]
            # `on_joint` and `on_span` are each a force and a moment.
            on_joint = -member.load * (length / 2 + zone), -inwards * member.load * zone * (length + zone) / 2
            on_span = -inwards * shear, inwards * (moments[end] - shear * (end * length - self._node_positions[end]))
            for node, (force, moment) in (member.nodes[end] + 1, on_joint), (self._nodes[end], on_span):
                self._deck.add("load", node, *self._deck.dof_values([*force * up, *moment * normal]))
        return np.asarray(moments, float)
