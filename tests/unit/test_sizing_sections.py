"""Rocking walls and concrete sections, against closed forms and against OpenSees' fibres."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import quakesweep
from quakesweep.errors import FieldError, InputError
from quakesweep.io.python_values import FileInt
from quakesweep.laws.piecewise.takeda import TakedaHinge
from quakesweep.sizing.concrete_section import ConcreteSection
from quakesweep.sizing.rocking_wall import RockingWall

DEVICES, TONF = Path(__file__).parents[2] / "configs/devices", 9806.65

TENDONS = {"count": 3, "diameter": "40 mm", "spacing": "50 cm", "unbonded_length": "20 m"}
TENDONS |= {"elastic_modulus": "200 GPa", "yield_stress": "900 MPa", "prestress": 0.5}
WALL = {"length": "4 m", "thickness": "25 cm", "cantilever_height": "12 m", "compression": "500 kN", "bars": TENDONS}
WALL |= {"elastic_modulus": "10 GPa", "connection_factor": 0.7, "service_strain": 0.002, "ultimate_strain": 0.004}


def row(count, millimetres):
    return {"count": count, "diameter": f"{millimetres} mm"}


def area(count, millimetres):
    return count * math.pi * (millimetres / 1000) ** 2 / 4


STEEL = {"yield_stress": "400 MPa", "elastic_modulus": "200 GPa"}
HOOPS = {"legs": 2, "diameter": "10 mm", "spacing": "20 cm", "yield_stress": "400 MPa"}
BARS = {"inset": "5 cm", "top": row(4, 20)}
SECTION = {"width": "40 cm", "depth": "60 cm", "compression": "0 kN", "steel": STEEL, "bars": BARS, "hoops": HOOPS}
SECTION |= {"concrete": {"compressive_strength": "25 MPa", "elastic_modulus": "25 GPa"}}
SECTION |= {"nominal_strains": {"concrete": 0.003, "steel": 0.015}}
SECTION |= {"ultimate_strains": {"concrete": 0.004, "steel": 0.05}}
JACKET = {"thickness": "10 cm", "concrete": {"compressive_strength": "35 MPa", "elastic_modulus": "28 GPa"}}
JACKET |= {"steel": {"yield_stress": "500 MPa", "elastic_modulus": "200 GPa", "hardening": 0.01}}
JACKET |= {"bars": {"inset": "4 cm", "top": row(5, 16), "each_side": row(2, 12)}}
SHEAR = {"strength_factor": 1, "count_concrete": True}


def wall(**keys):
    return RockingWall.model_validate(WALL | keys)


def section(**keys):
    return ConcreteSection.model_validate(SECTION | keys)


def test_a_wall_opens_when_its_load_leaves_the_middle_third():
    clamping = 0.5 * 900e6 * area(3, 40) + 500e3
    closed = wall().joint.state_at(0)
    assert (closed.neutral_axis, closed.moment) == pytest.approx((4, clamping * 4 / 6))
    assert closed.toe_strain == pytest.approx(2 * clamping / (7e9 * 4 * 0.25))
    assert wall().sheet()["decompression moment"] == pytest.approx(closed.moment)


def test_a_rigid_wall_turns_about_its_toe_until_its_furthest_bar_yields():
    end = wall(elastic_modulus="1e12 GPa").ultimate()
    assert end.rotation == pytest.approx(450e6 / 200e9 * 20 / 2.5, rel=1e-4)
    of_bars = sum(area(1, 40) * (450e6 + 450e6 * arm / 2.5) * arm for arm in (1.5, 2, 2.5))
    assert end.moment == pytest.approx(of_bars + 500e3 * 2, rel=1e-4)


@settings(max_examples=25)
@given(st.floats(2.5, 9), st.floats(0.3, 0.85), st.floats(0, 1000))
def test_a_wall_is_in_equilibrium_and_its_hinge_follows_it(length, prestress, load):
    rocking = wall(length=f"{length} m", compression=f"{load} kN", bars=TENDONS | {"prestress": prestress})
    end = rocking.ultimate()
    assert max(end.toe_strain / 0.004, max(end.bar_forces) / area(1, 40) / 900e6) == pytest.approx(1)
    toe = 7e9 * end.toe_strain * 0.25 * end.neutral_axis / 2
    assert toe == pytest.approx(sum(end.bar_forces) + 1e3 * load)
    about_centre = toe * (length / 2 - end.neutral_axis / 3) + 0.5 * (end.bar_forces[2] - end.bar_forces[0])
    assert end.moment == pytest.approx(about_centre)

    law = rocking.hinge(length=0.1).law(1e10 * 0.25 * length**3 / 12, 0)
    corners = [(0, law.strength), *((each.deformation - law.yield_deformation, each.force) for each in law.points)]
    rotations = np.geomspace(1e-6, end.rotation, 50)
    exact = [rocking.joint.state_at(rotation).moment for rotation in rotations]
    np.testing.assert_allclose(np.interp(rotations, *np.transpose(corners)), exact, rtol=0.01)


def test_only_the_longest_published_wall_ends_before_two_per_cent():
    sheets = quakesweep.design(DEVICES / "timber-walls.yaml")
    assert [name for name, sheet in sheets.items() if sheet["ultimate rotation"] < 0.02] == ["wall of 7.2 m"]
    required = [round(sheet["required bar area"], 4) for sheet in sheets.values()]
    assert required == [0.0042, 0.0021, 0.0024, 0.0015]  # Rubio (2020), Table 4.19


def test_a_wall_fails_the_demands_that_it_cannot_meet():
    assert not wall(design_rotation="0.005 rad", design_moment="1 MN*m").sheet().failures
    demands = {"design_rotation": "0.09 rad", "design_moment": "90 MN*m"}
    sheet = wall(**demands, mechanical_ratio=0.5, compressive_strength="20 MPa").sheet()
    assert sheet.failures == ["bar area", "ultimate rotation", "ultimate moment"]


def test_nearly_linear_concrete_gives_the_cracked_transformed_section():
    concrete = {"compressive_strength": "200 MPa", "elastic_modulus": "25 GPa", "peak_strain": 0.01}
    strains = {"concrete": 0.01, "steel": 0.02}
    beam = section(concrete=concrete, nominal_strains=strains, ultimate_strains=strains)
    pulled, pushed = 8 * area(4, 20), 7 * area(4, 20)
    axis = max(np.roots([0.4 / 2, pulled + pushed, -pulled * 0.55 - pushed * 0.05]))
    inertia = 0.4 * axis**3 / 3 + pulled * (0.55 - axis) ** 2 + pushed * (axis - 0.05) ** 2
    assert beam.hinge().rigidity == pytest.approx(25e9 * inertia, rel=1e-3)


def test_unequal_faces_give_each_sense_its_stress_block():
    beam = section(bars=BARS | {"top": row(2, 20), "bottom": row(5, 20)})
    sagging, hogging = (400e6 * area(n, 20) * (0.55 - 400 * area(n, 20) / (1.7 * 25 * 0.4)) for n in (5, 2))
    assert (beam.hinge().strength, beam.hinge().negative_strength) == pytest.approx((sagging, hogging), rel=0.02)
    at_no_load = next(point for point in beam.interaction() if point.compression == 0)
    assert at_no_load.moment == pytest.approx(beam.hinge().negative_strength)


def test_a_jacket_of_the_same_concrete_and_no_old_bars_is_one_larger_section():
    jacket = {"thickness": "10 cm", "concrete": SECTION["concrete"], "steel": STEEL, "bars": BARS}
    jacketed = section(bars=BARS | {"top": row(1, 0.01)}, jacket=jacket, compression="1 MN")
    whole = section(width="60 cm", depth="80 cm", compression="1 MN")
    assert jacketed.hinge() == pytest.approx(whole.hinge(), rel=1e-3, abs=1e-6)
    assert whole.hinge().length == pytest.approx(0.4)


@pytest.mark.parametrize(("load", "jacket"), [(0, None), (-300e3, None), (1800e3, None), (2500e3, JACKET)])
def test_opensees_fibres_give_the_same_curve(opensees, load, jacket):
    def bars(height, size, steel, concrete):
        return [("fiber", height, 0.0, size, steel), ("fiber", height, 0.0, -size, concrete)]

    def patch(material, bottom, top, width):
        return "patch", "rect", material, 100, 1, bottom, -width / 2, top, width / 2

    fibres = [patch(1, -0.3, 0.3, 0.4), *bars(0.25, area(4, 20), 2, 1), *bars(-0.25, area(4, 20), 2, 1)]
    if jacket:
        fibres += [patch(3, 0.3, 0.4, 0.6), patch(3, -0.4, -0.3, 0.6), patch(3, -0.3, 0.3, 0.2)]
        for side in (1, -1):
            fibres += [*bars(side * 0.36, area(5, 16), 4, 3), *bars(side * 0.12, area(2, 12), 4, 3)]
    column, steps = section(compression=f"{load} N", jacket=jacket), 400
    (curve,), (lines,) = column.moment_curvatures(), column.bilinear_curves()
    step = lines.ultimate.curvature / steps
    model = [
        ("wipe",), ("model", "basic", "-ndm", 2, "-ndf", 3), ("node", 1, 0.0, 0.0), ("node", 2, 0.0, 0.0),
        ("fix", 1, 1, 1, 1), ("fix", 2, 0, 1, 0),
        ("uniaxialMaterial", "Concrete04", 1, -25e6, -0.002, -1.0, 25e9),
        ("uniaxialMaterial", "Steel01", 2, 400e6, 200e9, 1e-9),
        ("uniaxialMaterial", "Concrete04", 3, -35e6, -0.002, -1.0, 28e9),
        ("uniaxialMaterial", "Steel01", 4, 500e6, 200e9, 0.01),
        ("section", "Fiber", 1, "-noCentroid"), *fibres, ("element", "zeroLengthSection", 1, 1, 2, 1),
        ("timeSeries", "Constant", 1), ("pattern", "Plain", 1, 1), ("load", 2, -float(load), 0.0, 0.0),
        ("system", "BandGeneral"), ("numberer", "Plain"), ("constraints", "Plain"),
        ("test", "NormUnbalance", 1e-3, 50), ("algorithm", "Newton"), ("integrator", "LoadControl", 0.0),
        ("analysis", "Static"), ("analyze", 1),
        ("timeSeries", "Linear", 2), ("pattern", "Plain", 2, 2), ("load", 2, 0.0, 0.0, 1.0),
        ("integrator", "DisplacementControl", 2, 3, step),
    ]  # fmt: skip
    opensees.call(model)
    failed, moments = np.reshape(opensees.call([("analyze", 1), ("getLoadFactor", 2)] * steps), (-1, 2)).T
    assert not failed.any()
    states = [state for state in (*curve, *lines) if state.curvature > lines.first_yield.curvature / 2]
    theirs = np.interp([state.curvature for state in states], step * np.arange(1, steps + 1), moments)
    np.testing.assert_allclose([state.moment for state in states], theirs, rtol=0.01)


@settings(max_examples=15)
@given(st.floats(-600, 1800), st.integers(4, 7), st.floats(0, 0.02))
def test_a_hinge_ends_at_the_ultimate_state_and_agrees_with_its_interaction(load, count, hardening):
    keys = {"bars": BARS | {"top": row(count, 20)}, "steel": STEEL | {"hardening": hardening}}
    column = section(compression=f"{load} kN", **keys)
    values, (lines,) = column.hinge(), column.bilinear_curves()
    assert [state.compression for state in lines] == pytest.approx([1e3 * load] * 3, abs=0.01)
    assert max(lines.ultimate.concrete_strain / 0.004, lines.ultimate.steel_strain / 0.05) == pytest.approx(1)

    keys = {"length": values.length, "interaction": column.interaction(), "hardening": values.hardening}
    law = TakedaHinge.model_construct(**keys).law(values.rigidity, 1e3 * load)
    assert law.strength == pytest.approx(values.strength, rel=0.015)
    end = values.strength + law.hardening * law.stiffness * values.plastic_rotation
    assert end == pytest.approx(max(lines.ultimate.moment, values.strength))
    rotation = values.strength / law.stiffness + values.plastic_rotation
    assert rotation == pytest.approx(lines.ultimate.curvature * 0.3)


def test_the_interaction_starts_where_all_bars_yield_in_tension():
    first = section().interaction()[0]
    assert (first.compression, first.moment) == pytest.approx((-400e6 * area(8, 20), 0))


WEB, OF_HOOPS = 0.4 * 0.55, area(2, 10) * 400e6 * 0.55 / 0.2
UNTIED = 0.66 * math.sqrt(2 / 3.2) * (area(4, 20) / WEB) ** (1 / 3) * 5e6 * WEB


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 0.85e6 * WEB + OF_HOOPS),
        ({"compression": "720 kN"}, 1.35e6 * WEB + OF_HOOPS),
        ({"compression": "3 MN"}, 2.1e6 * WEB + OF_HOOPS),
        ({"shear": SHEAR | {"min_compression": "-2 MN"}}, OF_HOOPS),
        ({"shear": {"strength_factor": 0.75, "count_concrete": False}}, 0.75 * OF_HOOPS),
        ({"hoops": HOOPS | {"yield_stress": "800 MPa"}}, 0.85e6 * WEB + 1.05 * OF_HOOPS),
        ({"hoops": HOOPS | {"legs": 20}}, (0.85e6 + 3.3e6) * WEB),
        ({"hoops": HOOPS | {"legs": 8, "spacing": "60 cm"}}, UNTIED),
        ({"hoops": None}, UNTIED),
        ({"jacket": JACKET | {"hoops": HOOPS}}, 0.85e6 * 0.6 * 0.76 + OF_HOOPS * (1 + 0.76 / 0.55)),
    ],
)
def test_shear_capacity(keys, expected):
    assert section(**{"shear": SHEAR} | keys).shear_capacity() == pytest.approx(expected)


def test_a_short_column_fails_in_shear():
    long, short = (section(shear=SHEAR | {"clear_length": size, "overstrength": 1.25}) for size in ("3 m", "1 m"))
    assert long.sheet()["shear at hinging"] == pytest.approx(1.25 * 2 * long.hinge().strength / 3, rel=0.01)
    assert (long.sheet().failures, short.sheet().failures) == ([], ["shear at hinging"])
    sparse = section(hoops=HOOPS | {"spacing": "30 cm"}, shear=SHEAR | {"demand": "1 MN"})
    assert sparse.sheet().failures == ["hoop spacing", "shear demand"]


def test_the_published_jackets_give_the_old_hoops_the_new_depth():
    sheets = quakesweep.design(DEVICES / "concrete-frame-sections.yaml")
    for name, stretch, published in (("jacketed 70x70", 65 / 45, 89.544), ("jacketed 60x60", 55 / 36, 75.768)):
        theirs = sheets[name]["hoop shear"] * stretch + sheets[name]["jacket hoop shear"]
        assert theirs / TONF == pytest.approx(published, rel=1e-3)  # Marambio (2021), Table 5.14


@pytest.mark.parametrize(
    ("make", "keys", "words"),
    [
        (wall, {"bars": TENDONS | {"spacing": None}}, "need a 'spacing'"),
        (wall, {"bars": TENDONS | {"spacing": "2 m"}}, "do not fit"),
        (wall, {"bars": TENDONS | {"spacing": "1.9 m", "prestress": 0.02}}, "goes slack"),
        (wall, {"compression": "9 MN"}, "before the base opens"),
        (wall, {"service_strain": 0.005}, "beyond 'ultimate_strain'"),
        (wall, {"mechanical_ratio": 0.1}, "'compressive_strength'"),
        (section, {"compression": FileInt(100)}, "no unit"),
        (section, {"compression": "9 MN"}, "only under loads from -1005"),
        (section, {"compression": "-2 MN"}, "only under loads from -1005"),
        (section, {"compression": "3 MN", "ultimate_strains": {"concrete": 0.008, "steel": 0.05}}, "keeps"),
        (section, {"bars": BARS | {"inset": "30 cm"}}, "half the section"),
        (section, {"bars": BARS | {"top": row(20, 20)}}, "bars overlap"),
        (section, {"jacket": JACKET | {"thickness": "4 cm"}}, "reach into"),
        (section, {"concrete": {"compressive_strength": "25 MPa", "elastic_modulus": "12 GPa"}}, "must exceed"),
        (section, {"nominal_strains": {"concrete": 0.003, "steel": 0.001}}, "before first yield"),
        (section, {"ultimate_strains": {"concrete": 0.002, "steel": 0.05}}, "before 'nominal_strains'"),
        (section, {"hoops": None, "shear": SHEAR | {"count_concrete": False}}, "nothing is left"),
        (section, {"shear": SHEAR | {"min_compression": "1 kN"}}, "exceeds 'compression'"),
        (section, {"shear": SHEAR | {"clear_length": "3 m"}}, "'overstrength'"),
    ],
)
def test_bad_input(make, keys, words):
    with pytest.raises((ValidationError, FieldError), match=words):
        make(**keys).sheet()


def test_a_load_too_great_is_reported_at_its_line(tmp_path):
    text = (DEVICES / "concrete-frame-sections.yaml").read_text().replace("190 tonf", "1900 tonf")
    (tmp_path / "sections.yaml").write_text(text)
    with pytest.raises(InputError) as raised:
        quakesweep.design(tmp_path / "sections.yaml")
    assert "1900 tonf" in text.splitlines()[raised.value.problems[0].line - 1]
