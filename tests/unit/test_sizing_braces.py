import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from validation.targets import ROOT

import quakesweep
from quakesweep.edp.channels import edp_channels
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.errors import InputError
from quakesweep.sizing.braced_bay import BracedBay
from quakesweep.sizing.brb import Brb
from quakesweep.sizing.sma import SmaBrace
from support import assemble, portal

TONF = 9806.65

# A 3-4-5 brace with Pysc = 1000 kN, K = 240 kN/mm, Tmax = 1800 kN and Cmax = 1980 kN.
CORE = {"area": "40 cm2", "length": "2.5 m", "elastic_modulus": "200 GPa", "yield_stress": "250 MPa"}
CORE |= {"max_yield_stress": "300 MPa"}
BRB = {"kind": "brb", "rise": "3 m", "run": "4 m", "core": CORE, "demand": "810 kN", "stiffness_factor": 1.5}
BRB |= {"casing": {"inertia": "5000 cm4"}, "adjustment": {"omega": 1.5, "beta": 1.1}, "loops": {"hardening": "2 %"}}
SMA = {"kind": "sma_brace", "equal_to": BRB, "hardening": 0.05, "flag_height": 0.5}
ALLOY = {"elastic_modulus": "48 GPa", "transformation_stress": "400 MPa", "recoverable_strain": "6 %"}


def brb(**changes):
    return Brb.model_validate(BRB | changes)


def sma(**changes):
    return SmaBrace.model_validate(SMA | changes)


def bay(layout, *braces, **loads):
    return BracedBay.model_validate(
        {"layout": layout, "storeys": [{"brace": each, **loads} for each in braces]}
    ).sheet()


def test_the_default_limit_on_beta_is_not_laid_on_aisc_341_16():
    tested = {"omega": 1.5, "beta": 1.4}
    assert any("AISC 341-10" in note for note in brb(adjustment=tested).sheet().notes)
    assert "compression factor" not in brb(adjustment=tested | {"max_beta": 1.5}).sheet().failures


def test_a_brb_by_hand():
    sheet = brb().sheet()
    expected = {
        "demand ratio": 0.9,
        "stroke from yielding": 0.028125,
        "stroke": 0.048,
        "core strain": 0.0192,
        "adjusted tension": 1800e3,
        "adjusted compression": 1980e3,
        "casing buckling load": 400e3 * math.pi**2,
    }
    assert {name: sheet[name] for name in expected} == approx(expected)
    assert not sheet.failures


def test_the_stroke_is_the_largest_of_three():
    assert brb(design_drift="0.5 %").sheet()["stroke"] == approx(0.048)
    assert brb(design_drift="1.5 %").sheet()["stroke"] == approx(0.072)
    assert brb(deflection_amplification=10).sheet()["stroke"] == approx(0.05625)


def test_the_law_has_the_expected_strength():
    law = brb().law()
    assert (law.kind, law.stiffness, law.strength, law.hardening) == ("bilinear", approx(240e6), approx(1100e3), 0.02)
    law = brb(loops={"exponent": 15, "yield_stress": "200 MPa"}, stiffness_factor=None, stiffness="200 kN/mm").law()
    assert (law.kind, law.stiffness, law.strength, law.exponent) == ("ramberg_osgood", approx(2e8), approx(8e5), 15)
    by_ratio = brb(core=CORE | {"max_yield_stress": None, "expected_yield_ratio": 1.3})
    assert (by_ratio.law().strength, by_ratio.sheet()["adjusted tension"]) == approx((1300e3, 1950e3))


def test_every_brace_can_fail():
    assert brb().capacity().deformation == sma().capacity().deformation == approx(0.048)
    capacity = brb(strain_capacity="3 %", cumulative_ductility_capacity=200).capacity()
    assert (capacity.deformation, capacity.cumulative_ductility) == approx((0.075, 200))
    assert sma(deformation_capacity="60 mm").capacity().deformation == approx(0.06)


def test_estimated_factors_warn_the_brace_and_its_bay_where_drift_governs():
    estimated = {"adjustment": {"hardening": "2 %", "redundancy": 1.2, "importance": 1.25}}
    sheet = brb(**estimated).sheet()
    assert (sheet["hardening factor"], sheet["compression factor"]) == approx((1.22, 1.0375))
    assert "too low" in sheet.notes[-1]
    assert "too low" in bay("chevron", BRB | estimated).notes[-1]
    assert not brb(**estimated, deflection_amplification=10).warning_notes()
    assert not brb().warning_notes()


@settings(max_examples=30)
@given(st.floats(50, 5000), st.floats(0.5, 10))
def test_a_sized_core_is_the_least_that_passes(demand, step):
    sheet = brb(demand=f"{demand} kN", core=CORE | {"area": None, "area_step": f"{step} cm2"}, casing=None).sheet()
    steps = sheet["core area"] / (step * 1e-4)
    assert not sheet.failures
    assert steps == approx(round(steps))
    assert 0.9 * 25 * step * (round(steps) - 1) < demand * (1 + 1e-9)


def test_a_core_sized_with_no_step_is_fully_used():
    sheet = brb(core=CORE | {"area": None}).sheet()
    assert (sheet["core area"], sheet.failures) == (approx(36e-4), [])


@pytest.mark.parametrize(
    ("changes", "failures"),
    [
        ({"demand": "901 kN"}, ["demand ratio"]),
        ({"strain_capacity": "1.9 %"}, ["core strain"]),
        ({"casing": {"inertia": "2400 cm4"}}, ["casing over compression"]),
        ({"casing": {"inertia": "1850 cm4"}}, ["casing over yield", "casing over compression"]),
        ({"adjustment": {"omega": 1.5, "beta": 1.31}}, ["compression factor"]),
    ],
)
def test_checks_fail_and_the_bay_says_so(changes, failures):
    assert brb(**changes).sheet().failures == failures
    assert failures[0] in bay("diagonal", BRB | changes).notes[-1]


def test_the_sma_brace_matches_the_brb():
    law, sheet = sma().law(), sma(overstrength=1.2).sheet()
    assert (law.kind, law.stiffness, law.strength, law.flag_height) == ("flag", approx(240e6), approx(1100e3), 0.5)
    force = 1100e3 + 12e6 * (0.048 - law.yield_deformation)
    assert (sheet["adjusted tension"], sheet["adjusted compression"]) == approx((1.2 * force, 1.2 * force))
    assert "pulls harder" in sheet.notes[0]
    assert "pulls harder" not in " ".join(sma().sheet().notes)


@settings(max_examples=20)
@given(st.floats(0, 0.5), st.floats(0, 1))
def test_the_damping_is_that_of_two_flags(hardening, height):
    sheet = sma(hardening=hardening, flag_height=height).sheet()
    plateau = (sheet["stroke"] - 1100e3 / 240e6, sheet["force at the stroke"] - 1100e3)
    drop = (height * 1100e3 / 240e6, height * 1100e3)
    flag = plateau[0] * drop[1] - plateau[1] * drop[0]  # a parallelogram
    stored = sheet["force at the stroke"] * sheet["stroke"] / 2
    assert sheet["damping at the stroke"] == approx(2 * flag / (4 * math.pi * stored))


def test_an_alloy_as_stiff_as_the_brb_is_too_short_for_its_stroke():
    sheet = sma(alloy=ALLOY).sheet()
    assert (sheet["alloy area"], sheet["alloy length"], sheet["deformation capacity"]) == approx((27.5e-4, 0.55, 0.033))
    assert sheet.failures == ["alloy strain"]
    assert sma(deformation_capacity="47 mm").sheet().failures == ["stroke"]
    assert sma(equal_to=BRB | {"demand": "901 kN"}).sheet().failures == ["demand ratio"]


def test_chevrons_by_hand():
    sheet = bay("chevron", BRB, BRB, beam_shear="100 kN", gravity="500 kN")
    expected = {
        "floor 2: unbalanced load": 108,
        "floor 2: beam compression": 1512,
        "floor 1: beam compression": 1440,
        "floor 1: beam tension": 1584,
        "storey 1: column compression": 1188 - 108 + 200 + 500,
        "storey 1: column tension": 1080 + 108 + 200,
    }
    assert {name: sheet[name] / 1e3 for name in expected} == approx(expected)


def test_diagonals_by_hand():
    sheet = bay("diagonal", BRB, BRB)
    expected = {
        "floor 2: beam compression": 720,
        "floor 2: beam tension": 792,
        "floor 1: beam compression": 1440,
        "floor 1: beam tension": 1584,
        "storey 1: column compression": 2160,
        "storey 1: column tension": 2376,
    }
    assert {name: sheet[name] / 1e3 for name in expected} == approx(expected)


@settings(max_examples=20)
@given(st.sampled_from(["chevron", "two_storey_x"]), st.lists(st.tuples(st.floats(3, 5), st.floats(1, 2)), min_size=1))
def test_the_columns_carry_the_overturning_moment(layout, storeys):
    """About the apex of the lowest braces, through which their forces pass."""
    braces = [BRB | {"rise": f"{rise} m", "adjustment": {"omega": omega, "beta": 1.2}} for rise, omega in storeys]
    sheet = bay(layout, *braces)
    moment = sum(rise * sheet[f"storey {n}: shear of the braces"] for n, (rise, _) in enumerate(storeys[1:], 2))
    couple = 4 * (sheet["storey 1: column compression"] + sheet["storey 1: column tension"])
    assert couple == approx(moment, abs=1e-3)


def test_a_pushed_frame_lifts_its_column_by_the_braces_and_the_beams_together(engines):
    """Every brace yields at 500 kN, and every beam at both ends, at 150 kN m over 8 m."""
    frame = portal(4, bays=("8 m",), hinge={"hardening": 1e-6}) | {"rigid_joints": 0, "p_delta": False}
    frame["sections"]["column"] = {"width": "1 m", "depth": "40 cm", "elastic_modulus": "200 GPa"}
    law = {"kind": "bilinear", "stiffness": "100 kN/mm", "strength": "500 kN", "hardening": 1e-6}
    structure = assemble(
        frame, {"braces": {"law": law, "storeys": [1, 2, 3, 4], "bays": [1], "layout": "two_storey_x"}}
    )
    settings = RunSettings(0.01, 0, collapse={"peak_drift": 0.06}, details=("members",))
    found = run_time_history(
        engines["native"], structure, np.linspace(0, 100, 500), 0.01, settings
    ).demands  # one slow push
    names = edp_channels(structure, ("members",)).labels["member"]
    columns = [index for index, name in enumerate(names) if "storey 1/column" in name]
    brace = BRB | {"core": CORE | {"area": "20 cm2", "max_yield_stress": "250 MPa"}}
    sheet = bay("two_storey_x", *[brace | {"adjustment": {"omega": 1, "beta": 1}}] * 4, beam_shear="37.5 kN")
    for action in "tension", "compression":
        pushed = found[f"peak_member_{action}"][columns].max()
        assert pushed == approx(sheet[f"storey 1: column {action}"], rel=0.01)


def test_a_bay_takes_sma_braces():
    force = sma().sheet()["force at the stroke"]
    assert bay("two_storey_x", SMA, SMA)["storey 1: column tension"] == approx(0.6 * force)


def test_the_timber_bay_differs_from_rubios_equation_only_by_the_sign_of_the_beams_shear():
    line = quakesweep.design(ROOT / "configs/devices/timber-braces.yaml")["bay"].lines["storey 1: column tension"]
    assert line.inputs["Pbraces"][0] - line.inputs["Vbeams"][0] == approx(1000 * TONF, rel=0.01)


@pytest.mark.parametrize(
    ("device", "message"),
    [
        (BRB | {"core": CORE | {"length": "5 m"}}, "Shorten the core"),
        (BRB | {"core": CORE | {"area": None}, "demand": None}, "no 'demand' to size it for"),
        (BRB | {"core": CORE | {"yield_stress": "2672 MPa", "max_yield_stress": "3234 MPa"}}, "60 to 1000 MPa"),
        (BRB | {"core": CORE | {"elastic_modulus": "2038900 MPa"}}, "50000 to 250000 MPa"),
        (BRB | {"core": CORE | {"area": 40}}, "has no unit"),
        (BRB | {"core": CORE | {"max_yield_stress": "240 MPa"}}, "below 'yield_stress'"),
        (BRB | {"core": CORE | {"max_yield_stress": None}}, "'expected_yield_ratio'"),
        (BRB | {"stiffness_factor": 2.1}, "only 1 to 2, with rigid ends"),
        (BRB | {"stiffness_factor": None, "stiffness": "240 kN/m"}, "only 1 to 2, with rigid ends"),
        (BRB | {"stiffness_factor": None, "stiffness": "240 kN/mm", "core": CORE | {"area": None}}, "before the core"),
        (BRB | {"casing": {"width": "20 cm", "thickness": "10 cm"}}, "no room for a core"),
        (BRB | {"adjustment": {"omega": 1.4}}, "needs 'beta'"),
        (BRB | {"loops": {"hardening": 0.02, "exponent": 15}}, "Keep one"),
        (SMA | {"alloy": ALLOY | {"recoverable_strain": "0.5 %"}}, "still elastic"),
        (SMA | {"alloy": ALLOY, "deformation_capacity": "5 cm"}, "Keep one"),
        (
            {"kind": "braced_bay", "layout": "chevron", "storeys": [{"brace": BRB}, {"brace": BRB | {"run": "3 m"}}]},
            "Give a bay one 'run'",
        ),
    ],
)
def test_bad_input(tmp_path, device, message):
    (tmp_path / "devices.yaml").write_text(json.dumps({"devices": {"one": device}}))
    with pytest.raises(InputError, match=message):
        quakesweep.design(tmp_path / "devices.yaml")
