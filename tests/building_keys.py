"""Strategies for small buildings with their retrofits, as files give them."""

from typing import NamedTuple

from hypothesis import assume
from hypothesis import strategies as st

from quakesweep.elements.axes import X, Y
from quakesweep.errors import FieldError
from support import assemble, between, box, portal, stick

CORNERS = [["0 m", "0 m"], ["10 m", "0 m"], ["10 m", "6 m"], ["0 m", "6 m"]]
HINGE_KINDS = ("bilinear", "peak_oriented", "flag", "takeda", "imk_bilinear", "imk_peak_oriented")


class Palette(NamedTuple):
    """Each gives a strategy for a law of some stiffness."""

    springs: object
    one_sided: object
    dampers: object


class Case(NamedTuple):
    building: dict
    steps: list
    directions: tuple

    def structure(self):
        return assemble(self.building, *self.steps, directions=self.directions)


def _accepted(*parts):
    case = Case(*parts)
    try:
        case.structure()
    except FieldError:
        assume(False)
    return case


def _some(draw, *choices):
    return [draw(choice) for choice in choices if draw(st.booleans())]


@st.composite
def hinges(draw, palette):
    """A spring's law, with 150 kN m for each 1000 kN and half a radian for each metre."""
    spring = draw(palette.springs(1e8).filter(lambda keys: keys["kind"] in HINGE_KINDS))
    hinge = {}
    for key, value in spring.items():
        number, _, unit = str(value).partition(" ")
        if unit == "N":
            hinge[key] = f"{0.15 * float(number)} N*m"
        elif unit == "m":
            hinge[key.replace("deformation", "rotation")] = f"{float(number) / 2} rad"
        elif not unit:
            hinge[key] = value
    if draw(st.integers(0, 3)) == 3:
        hinge["fracture_rotation"] = f"{draw(between(0.03, 0.005))} rad"
    return hinge


@st.composite
def _braces(draw, laws, place):
    law = draw(laws)
    if draw(st.integers(0, 3)) == 3:
        law = law | {"fracture_deformation": f"{draw(between(0.04, 0.012))} m"}
    return {"braces": {"law": law, **draw(place)}}


def _devices(draw, palette, stiffness, place):
    return _some(
        draw,
        _braces(palette.springs(stiffness), place),
        _braces(palette.one_sided(stiffness), place),
        st.builds(lambda law, keys: {"dampers": {"law": law, **keys}}, palette.dampers(stiffness), place),
    )


def _in_bays(storeys):
    layouts = st.sampled_from(["diagonal", "chevron", "two_storey_x"])
    return layouts.map(lambda layout: {"storeys": list(range(1, storeys + 1)), "bays": [1], "layout": layout})


@st.composite
def _bearing(draw, load):
    """One that carries this load."""
    kind = draw(st.sampled_from(["lead_rubber", "friction_pendulum", "flat_slider", "high_damping_rubber"]))
    friction, radius = draw(between(0.03, 0.12)), draw(between(1.5, 4))
    if kind.endswith("rubber"):
        return {
            "kind": kind,
            "characteristic_strength": f"{friction * load} N",
            "post_yield_stiffness": f"{load / radius} N/m",
            "yield_displacement": f"{draw(between(0.005, 0.02))} m",
        }
    keys = {"kind": kind, "friction": friction, "axial_load": f"{load} N"}
    return keys | {"radius": f"{radius} m"} if kind == "friction_pendulum" else keys


@st.composite
def _isolation(draw, palette, tonnes, in_plan=False):
    """Two kinds of bearing under a building of this mass, perhaps with a moat and a damper."""
    load = (tonnes + 40) * 9806.65 / 4
    places = [{"at": CORNERS[:2]}, {"at": CORNERS[2:]}] if in_plan else [{"count": 2}] * 2
    layer = {"slab_mass": "40 t", "bearings": [draw(_bearing(load)) | place for place in places]}
    if draw(st.booleans()):
        layer["moat"] = {"gap": f"{draw(between(0.02, 0.1))} m", "stiffness": f"{load * draw(between(50, 500))} N/m"}
        if draw(st.booleans()):
            layer["moat"] |= {"strength": f"{load * draw(between(0.5, 3))} N", "hardening": draw(between(0, 0.1))}
    if draw(st.booleans()):
        place = {"at": ["2 m", "1 m"], "direction": f"{draw(between(0, 180))} deg"} if in_plan else {}
        layer["dampers"] = [{"law": draw(palette.dampers(50 * load)), **place}]
    return {"isolation": layer}


@st.composite
def _columns(draw):
    """The keys of a frame that say how its columns are loaded and held."""
    keys = {"beam_loads": f"{draw(between(5, 40))} kN/m", "supports": draw(st.sampled_from(["fixed", "pinned"]))}
    if draw(st.booleans()):
        bolts = {"kind": "slack", "stiffness": "2e5 kN/m", "strength": f"{draw(between(30, 200))} kN"}
        keys["anchors"] = [{"pedestal_stiffness": "2e6 kN/m", "bolts": bolts | {"hardening": draw(between(0.05, 0))}}]
    return keys


@st.composite
def sticks(draw, palette, most_storeys=3):
    laws = draw(st.lists(palette.springs(1e8), min_size=1, max_size=most_storeys))
    damping = {"kind": draw(st.sampled_from(["modal", "rayleigh"])), "ratio": draw(between(0.05, 0.01))}
    place = st.integers(1, len(laws)).map(lambda storey: {"storeys": [storey]})
    steps = _devices(draw, palette, 5e7, place) + _some(draw, _isolation(palette, 100 * len(laws)))
    return _accepted(stick(*laws, damping=damping, p_delta=True), steps, (X,))


@st.composite
def frames(draw, palette, most_storeys=2):
    storeys, bays = draw(st.integers(1, most_storeys)), draw(st.sampled_from([["6 m"], ["4 m", "6 m"]]))
    building = portal(storeys, bays, draw(hinges(palette)), **draw(_columns()))
    steps = _devices(draw, palette, 2e7, _in_bays(storeys)) + _some(draw, _isolation(palette, 40 * storeys))
    return _accepted(building, steps, (X,))


@st.composite
def boxes(draw, palette, most_storeys=1):
    storeys = draw(st.integers(1, most_storeys))
    building = box(storeys, draw(hinges(palette)), draw(between(0.02, 0.15)), **draw(_columns()))
    building["storeys"] = [{"height": "3 m", "mass": "120 t"}] * storeys
    place = _in_bays(storeys).map(lambda keys: keys | {"frames": ["A", "2"]})
    steps = _devices(draw, palette, 2e7, place) + _some(draw, _isolation(palette, 120 * storeys, in_plan=True))
    return _accepted(building, steps, (X, Y))
