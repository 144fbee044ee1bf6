"""Errors in frames and retrofits that would otherwise run, and give a plausible result."""

import pytest
from pydantic import ValidationError
from ruamel.yaml import YAML

from building_keys import CORNERS
from quakesweep.errors import FieldError, InputError
from quakesweep.structure.linear import yield_ratios
from quakesweep.structure.section import Section
from quakesweep.study.study import load_study
from support import assemble, box, portal, write_study

BRB = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "120 kN"}
ANCHORS = [{"pedestal_stiffness": "4e6 kN/m"}]
SLIDERS = {"kind": "friction_pendulum", "at": CORNERS, "friction": 0.06, "axial_load": "20 tonf", "radius": "2 m"}
RUBBER = {"kind": "low_damping_rubber", "at": CORNERS, "stiffness": "200 kN/m"}


def at(*metres, **keys):
    return {"at": [f"{each} m" for each in metres], **keys}


def column(foot, head, **keys):
    members = {"post": {"nodes": ["foot", "head"], "section": "column", **keys}}
    return portal() | {"nodes": {"foot": foot, "head": head}, "members": members}


def with_frame(name, **keys):
    building = box(1)
    building["frames"][name] = building["frames"].get(name, building["frames"]["1"]) | keys
    return building


def wall_on_a_column(**plane):
    return box(1, **plane) | {"walls": {"W": {"sections": "column", "centre": CORNERS[0], "direction": "0 deg"}}}


FOOT = at(9, 0, support="fixed")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("building", "cause"),
    [
        (column(at(9, 0), at(9, 3)), "nodes.foot: a member ends here with nothing under it"),
        (column(FOOT, at(9, 3.05)), "nodes.head.at: it misses floor 1, at 3 m"),
        (column(FOOT, at(9, 2, diaphragm=True)), "nodes.head.at: it misses floor 1"),
        (column(FOOT, at(9, 3, frame="A")), "nodes.head.at: frame A has no joint there"),
        (column(FOOT, at(9, 3, mass="1 t")), "nodes.head.mass: the node moves with floor 1"),
        (column(FOOT | {"diaphragm": False}, at(9, 3)), "nodes.foot.diaphragm: a support moves with floor 0"),
        (column(FOOT, at(9, 3), compression="90 kN"), "members.post.compression: it is not a load"),
        (portal() | {"nodes": {"n": at(2, 3, load="9 kN")}}, "nodes.n: it has a load or a mass, but no member"),
        (portal() | {"nodes": {"n": at(0, 0, frame="A", support="pinned")}}, "nodes.n: it shares a joint of frame A"),
        (box(1) | {"nodes": {"n": at(0, 0, 3, frame="A")}}, "nodes.n.frame: in a building with a 'plan'"),
        (
            portal() | {"nodes": {"a": at(1, 3), "b": at(2, 3)}, "springs": {"s": {"nodes": ["a", "b"], "law": BRB}}},
            "springs.s: spring s can never deform",
        ),
        (with_frame("2", start=["10.01 m", "0 m"]), "frames.2: a joint of frame 2 on floor 0 misses a joint of"),
        (with_frame("2", supports="pinned"), "frames.2.supports: it shares a joint of frame A"),
        (with_frame("2", direction="-90 deg"), "frames.2.bays: it reaches [10 m, -6 m], outside the plan"),
        (with_frame("3"), "in frames that are in line"),
        (with_frame("A/B"), "frames.A/B: '/' separates"),
        (wall_on_a_column(supports="pinned"), "walls.W.centre: it shares a joint of frame A"),
        (wall_on_a_column(anchors=ANCHORS), "walls.W.centre: it shares a joint of frame A"),
        (portal(anchors=[ANCHORS[0] | {"deformation_capacity": "5 cm"}]), "deformation_capacity: it needs 'bolts'"),
        (box(1) | {"damping": {"kind": "rayleigh", "ratio": 0.05}}, "damping: with a 'plan'"),
        (box(1) | {"storeys": [{"height": "3 m", "mass": "9 t", "radius_of_gyration": "11 m"}]}, "spread so far"),
        (box(1) | {"frames": {name: box(1)["frames"][name] for name in "AB"}}, "storey 1 has no stiffness along y"),
    ],
)
def test_an_error_in_a_building(tmp_path, building, cause):
    study = write_study(tmp_path, ("storeys: [1, 2]", "storeys: [1]"))
    YAML().dump(building, tmp_path / "building.yaml")
    with pytest.raises(InputError) as error:
        load_study(study)
    (problem,) = error.value.problems
    assert cause in problem.message
    assert problem.path.name == "building.yaml"


@pytest.mark.parametrize(
    ("directions", "cause"),
    [("[x, z]", "vertical motion (z) acts on the mass of the gravity loads"), ("[y]", "the building is planar")],
)
def test_a_direction_that_the_building_lacks_is_reported_where_it_is_asked_for(tmp_path, directions, cause):
    with pytest.raises(InputError) as error:
        load_study(write_study(tmp_path, ("suite: suite.csv", f"suite: suite.csv\n  directions: {directions}")))
    (problem,) = error.value.problems
    assert (problem.path.name, problem.line) == ("study.yaml", 11)
    assert problem.message.startswith(f"motions.directions: {cause}")


def test_a_brace_to_a_node_that_is_no_joint_is_refused():
    def braced(**head):
        nodes = {"foot": at(0, 0, support="fixed"), "head": at(6, 3, **head)}
        return assemble(portal() | {"nodes": nodes}, {"braces": {"between": [["foot", "head"]], "law": BRB}})

    braced(frame="A")
    with pytest.raises(FieldError, match="no member reaches node head, so foot to head/brace 1 would carry nothing"):
        braced()


def bounds(factor):
    return {"bounds": {"lower": {factor: 0.8}, "upper": {factor: 1.3}}}


def isolation(**keys):
    return {"isolation": {"slab_mass": "40 t", **keys}}


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (isolation(law=BRB | {"fracture_deformation": "30 cm"}), "free and undamaged"),
        (isolation(bearings=[SLIDERS], **bounds("stiffness")), "has a stiffness to vary"),
        (isolation(bearings=[RUBBER | bounds("strength")]), "has a strength to vary"),
        (isolation(bearings=[RUBBER | bounds("stiffness")], **bounds("stiffness")), "has a stiffness to vary"),
        (isolation(bearings=[RUBBER], bounds={"lower": {"stiffness": 1.2}, "upper": {}}), "either side of 1"),
        (isolation(bearings=[RUBBER, RUBBER]), "a bearing here already"),
        (isolation(bearings=[SLIDERS | {"axial_load": "80 tonf"}]), "for one bearing"),
        (
            {"braces": {"storeys": [1], "law": BRB | {"kind": "slack"}, "cumulative_ductility_capacity": 200}},
            "deforms without damage",
        ),
    ],
)
def test_an_error_in_a_retrofit(step, cause):
    with pytest.raises((FieldError, ValidationError), match=cause):
        assemble(box(1), step)


@pytest.mark.parametrize(
    ("law", "pressed", "pulled"),
    [
        ({"kind": "bilinear"}, True, True),
        ({"kind": "gap"}, True, False),
        ({"kind": "slack"}, False, False),
        ({"kind": "peak_oriented", "negative_strength": "900 kN"}, False, True),
        ({"kind": "takeda", "strength": "900 kN", "negative_strength": "10 kN"}, True, False),
    ],
)
def test_gravity_yields_a_spring_only_on_the_side_that_it_loads(law, pressed, pulled):
    """Two springs far stiffer than a column prop its head, from below and from above. Each takes about 100 kN."""
    law = {"stiffness": "1e8 kN/m", "strength": "10 kN"} | law
    nodes = {"below": at(0, 1, support="fixed"), "head": at(0, 3, frame="A"), "above": at(0, 5, support="fixed")}
    springs = {name: {"nodes": [name, "head"], "law": law} for name in ("below", "above")}
    ratios = yield_ratios(assemble(portal(joint_loads="200 kN") | {"nodes": nodes, "springs": springs}))
    yielded = [name for name, ratio in ratios.items() if ratio > 1]
    assert ("spring below" in yielded, "spring above" in yielded) == (pressed, pulled)


def test_a_shear_modulus_takes_the_place_of_poissons_ratio():
    timber = {"depth": "60 cm", "width": "50 cm", "elastic_modulus": "13200 MPa", "shear_modulus": "660 MPa"}
    assert Section.model_validate(timber).shear_rigidity == pytest.approx(660e6 * 0.3 * 5 / 6)
    for change, message in ({"poisson_ratio": 0.2}, "together"), ({"shear_modulus": "660 GPa"}, "more than half"):
        with pytest.raises(ValueError, match=message):
            Section.model_validate(timber | change)
