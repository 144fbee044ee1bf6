"""Members as `forceBeamColumn` elements: the fastest way found to give OpenSees these frames.

The product uses links instead, since this element can go wrong in silence. A baseline only has to be fast, and
the benchmark's `error` shows whether it was right.
"""

import numpy as np

from quakesweep.engines.opensees.deck import RecorderOutput
from quakesweep.engines.opensees.members import MemberOutputs
from quakesweep.structure.matrices import FORCES_PER_PLANE

CODES = ("Mz", "Vy"), ("My", "Vz")


def add_member(deck, mesh, member):
    """A section for the hinges at each end, and two elastic ones. It has no pins, and reads no forces."""
    tag, length = deck.tag(), mesh.clear_length(member)
    planes, area = member.both_planes if deck.is_3d else member.planes, member.axial_rigidity
    bending, shear = zip(*((plane.flexural_rigidity, plane.shear_rigidity / area) for plane in planes), strict=True)
    deck.add(
        "section", "Elastic", tag, 1.0, area, *bending, 1.0, *[member.effective_torsional_rigidity] * deck.is_3d, *shear
    )
    points = []
    for end, hinge in enumerate(planes[0].hinges):
        if hinge:
            its_length = planes[0].flexural_rigidity / hinge.stiffness
            points.append((hinge_section(deck, member, planes, end, its_length), float(end), its_length / length))
    points += [(tag, place, weight) for place, weight in span_quadrature(points)]
    deck.add("beamIntegration", "UserDefined", tag, len(points), *(v for row in zip(*points, strict=True) for v in row))

    along = mesh.axis(*member.nodes)[1]
    offsets = (*deck.coordinates(member.rigid_zones[0] * along), *deck.coordinates(-member.rigid_zones[1] * along))
    local_z = np.cross(along, member.top).tolist() if deck.is_3d else []
    deck.add("geomTransf", "Linear", tag, *local_z, "-jntOffset", *offsets)
    deck.add("element", "forceBeamColumn", tag, *(node + 1 for node in member.nodes), tag, tag)
    if member.load:
        deck.add("eleLoad", "-ele", tag, "-type", "-beamUniform", -member.load, *[0.0] * deck.is_3d)
        for node, zone, inwards in zip(member.nodes, member.rigid_zones, (along, -along), strict=True):
            force = np.array([0.0, 0.0, -member.load * zone])
            deck.add("load", node + 1, *deck.dof_values([*force, *np.cross(inwards * zone / 2, force)]))
    return MemberOutputs([RecorderOutput(())] * FORCES_PER_PLANE * len(member.planes), [])


def hinge_section(deck, member, planes, end, length):
    responses = [deck.elastic(member.axial_rigidity), "P"]
    for plane, (moment, shear) in zip(planes, CODES, strict=False):
        hinge = plane.hinges[end]
        responses += [
            deck.law(against_curvature(hinge, length)) if hinge else deck.elastic(plane.flexural_rigidity),
            moment,
        ]
        responses += [deck.elastic(plane.shear_rigidity), shear]
    responses += [deck.elastic(member.effective_torsional_rigidity), "T"] * deck.is_3d
    deck.add("section", "Aggregator", tag := deck.tag(), *responses)
    return tag


def against_curvature(hinge, length):
    """For the bilinear and peak-oriented hinges of the cases."""
    rotations = {name: getattr(hinge, name, None) for name in ("plastic_deformation", "post_cap_deformation")}
    curvatures = {name: rotation / length for name, rotation in rotations.items() if rotation}
    return hinge.model_copy(update={"stiffness": hinge.stiffness * length, **curvatures})


def span_quadrature(ends):
    """Gauss' two-point rule for the moments that the hinges leave, so an elastic member comes out exact."""
    moments = np.array([1 / (n + 1) - sum(weight * at**n for _, at, weight in ends) for n in range(4)])
    constant, linear = np.linalg.solve([moments[0:2], moments[1:3]], -moments[2:4])
    places = np.sort(np.roots([1, linear, constant]))
    weights = np.linalg.solve([np.ones(2), places], moments[:2])
    return zip(places.tolist(), weights.tolist(), strict=True)
