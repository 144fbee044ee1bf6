import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from validation.targets import ROOT

import quakesweep
from quakesweep.errors import InputError
from quakesweep.io.document import explain_errors
from quakesweep.io.python_values import FileInt
from quakesweep.report.terminal.sheets import sheet_lines
from quakesweep.sizing.anchor_bolts import AnchorBolts
from quakesweep.sizing.buckling_brace import BucklingBrace
from quakesweep.sizing.steel_sections import BoxSection
from quakesweep.sizing.strut import Strut

EXAMPLE = ROOT / "configs/devices/industrial-frame.yaml"
STEEL = {
    "elastic_modulus": "200 GPa",
    "yield_stress": "250 MPa",
    "tensile_strength": "400 MPa",
    "expected_yield_ratio": 1.2,
    "expected_tensile_ratio": 1.1,
}
AREA, INERTIA = 0.12**2 - 0.1**2, (0.12**4 - 0.1**4) / 12  # of the box below


def box(depth=120, width=120, thickness=10):
    return {"depth": f"{depth} mm", "width": f"{width} mm", "thickness": f"{thickness} mm"}


def i_section(depth=250, width=250, flange=16, web=8):
    sizes = {"depth": depth, "width": width, "flange_thickness": flange, "web_thickness": web}
    return {key: f"{size} mm" for key, size in sizes.items()}


def brace(**changes):
    keys = {"length": "5 m", "clear_length": "4 m", "effective_length_factor": 0.5, "importance": 1}
    return BucklingBrace.model_validate({"section": box(), "steel": STEEL, **keys, **changes})


def slender_brace(clear_length=8, **changes):
    lengths = {"length": f"{clear_length} m", "clear_length": f"{clear_length} m"}
    return brace(**lengths, effective_length_factor=1, residual_strength=0.25, **changes)


def bolts(**changes):
    keys = {"count": 4, "diameter": "20 mm", "exposed_length": "30 cm", "rupture_strain": "20 %", "importance": 1}
    return AnchorBolts.model_validate({"steel": STEEL, **keys, **changes})


def strut(**changes):
    keys = {"brace": brace(), "length": "4 m", "panel_height": "3 m", "section": i_section()}
    return Strut.model_validate({"steel": STEEL, **keys, **changes})


@pytest.mark.parametrize("sides", [(200, 100), (100, 200)])
def test_a_rectangular_box_buckles_about_its_weak_axis_and_in_its_wide_wall(sides):
    section = BoxSection.model_validate(box(*sides))
    walls = 2 * (200 * 10**3 / 12 + 2000 * 45**2) + 2 * 10 * 80**3 / 12
    assert (section.area, section.min_inertia, section.max_flat_width) == pytest.approx((56e-4, walls * 1e-12, 0.18))


def test_a_slender_brace_buckles_near_the_euler_load_whatever_its_yield_stress():
    sheet, load = slender_brace().sheet(), 0.877 * math.pi**2 * 200e9 * INERTIA / 8**2
    assert sheet["buckling force"] == pytest.approx(load)
    assert sheet["allowable compression"] == pytest.approx(load / 1.67)


def test_a_short_brace_is_not_expected_to_pass_its_squash_load():
    sheet = brace(length="1 m", clear_length="1 m").sheet()
    assert sheet["expected compression (ASD)"] == pytest.approx(300e6 * AREA / 1.5)


def test_the_law_of_a_brace_passes_through_its_backbone():
    law = brace().law()
    assert (law.stiffness, law.tension.strength) == pytest.approx((200e9 * AREA / 4, 300e6 * AREA))
    assert law.tension.backbone(law.stiffness)[1] == pytest.approx((12 * 0.006, 440e6 * AREA))
    assert law.fracture_deformation == pytest.approx(12 * 0.006)
    buckling, *_, residual, _ = law.compression.backbone(law.stiffness)
    assert buckling.force == pytest.approx(
        0.658 ** (300e6 * AREA * 2**2 / (math.pi**2 * 200e9 * INERTIA)) * 300e6 * AREA
    )
    assert residual == pytest.approx((2 * buckling.deformation, buckling.force / 2))
    assert (law.tension.pinching_pivot, law.compression.unloading_pivot) == (0.1, 10)
    assert brace().deformation_capacity == pytest.approx(8 * buckling.deformation)


@pytest.mark.parametrize(("hardening", "stress"), [(0, 300e6), (0.01, 333e6), (0.5, 440e6)])
def test_given_hardening_stops_at_the_tensile_strength(hardening, stress):
    assert brace(hardening=hardening).law().tension.points[0].force == pytest.approx(stress * AREA)


@pytest.mark.parametrize(("length", "life_safety", "capacity"), [(5.3, 6, 8), (5.4, 7, 10)])  # slender from 5.36 m
def test_only_a_slender_brace_gets_the_higher_limits(length, life_safety, capacity):
    sheet = slender_brace(length).sheet()
    assert sheet["accepted shortening, maximum level"] == pytest.approx(life_safety * sheet["buckling deformation"])
    assert sheet["shortening capacity"] == pytest.approx(capacity * sheet["buckling deformation"])


@pytest.mark.parametrize(("reading", "ductility"), [("total", 3.2), ("plastic", 4.2)])
def test_importance_lowers_what_is_accepted_but_not_the_capacity(reading, ductility):
    sheet = brace(importance=1.25, limits_apply_to=reading).sheet()
    assert sheet["accepted elongation, design level"] == pytest.approx(ductility * 0.006)
    assert sheet["elongation capacity"] == pytest.approx(12 * 0.006)


@settings(max_examples=40)
@given(st.floats(60, 400), st.floats(3, 25), st.floats(1, 15), st.floats(0.1, 0.99))
def test_any_brace_has_a_law_that_creates_no_energy(depth, thickness, length, residual):
    lengths = {"length": f"{length} m", "clear_length": f"{length} m"}
    law = brace(section=box(depth, 120, thickness), residual_strength=residual, **lengths).law()
    for side in law.tension, law.compression:
        side.check(law.stiffness)
    assert law.compression.strength < law.tension.strength
    assert law.compression.points[-1].force == pytest.approx(residual * law.compression.strength)


def test_strength_falls_with_length_and_does_not_jump_between_branches():
    loads = np.array([slender_brace(length).sheet()["buckling force"] for length in np.arange(5.3, 5.7, 0.005)])
    assert np.all((loads[1:] < loads[:-1]) & (loads[1:] > 0.997 * loads[:-1]))


@settings(max_examples=30)
@given(st.floats(0.5, 3), st.floats(0.5, 3))
def test_a_strut_carries_at_least_the_pull_of_one_yielding_brace(width, height):
    diagonal = math.hypot(width, height)
    member = brace(length=f"{diagonal} m", clear_length=f"{diagonal} m")
    force = strut(brace=member, length=f"{width} m", panel_height=f"{height} m").sheet()["strut force"]
    assert 1.4 - 1e-9 <= force / (300e6 * AREA / 1.5 * width / diagonal) < 2


def test_a_strut_with_wide_thin_flanges_twists_before_it_bends():
    sheet = strut(section=i_section(300, 300, 8, 6), length="2 m", panel_height="4.5 m").sheet()
    weak, strong, torsion = 3600.5e-8, 11379.5e-8, 12.285e-8
    twisting = (math.pi**2 * 200e9 * weak * 0.146**2 / 2**2 + 200e9 / 2.6 * torsion) / (weak + strong)
    assert sheet["torsional buckling stress"] == pytest.approx(twisting, rel=1e-3)
    assert sheet["elastic buckling stress"] == sheet["torsional buckling stress"] < sheet["flexural buckling stress"]


def test_the_law_of_bolts_hardens_to_their_tensile_strength_at_rupture():
    law, area = bolts().law(), math.pi * 0.02**2
    assert (law.stiffness, law.strength, law.slack) == pytest.approx((200e9 * area / 0.3, 300e6 * area, 0))
    assert law.fracture_deformation == bolts().deformation_capacity == pytest.approx(0.06)
    assert law.strength + law.post_yield_stiffness * (0.06 - law.yield_deformation) == pytest.approx(440e6 * area)


@pytest.mark.parametrize(("rupture", "accepted"), [(0.08, 0.04), (0.3, 0.1)])
def test_bolts_that_break_sooner_are_allowed_less_strain(rupture, accepted):
    assert bolts(rupture_strain=rupture).sheet()["accepted elongation, maximum level"] == pytest.approx(accepted * 0.3)


def printed(procedure):
    return "\n".join(sheet_lines("device", procedure.sheet()))


def test_the_sheet_warns_of_threads_that_break_first_and_of_forces_left_out():
    assert "BEFORE THE SHANK YIELDS" in printed(bolts(steel={**STEEL, "expected_yield_ratio": 1.5}))
    assert "BEFORE THE SHANK YIELDS" not in printed(bolts())
    assert "NOT CHECKED: strength in tension" in printed(brace(compression="1 kN"))
    assert "NOT CHECKED: strength in compression" not in printed(brace(compression="1 kN"))


@pytest.mark.parametrize(
    ("make", "changes", "failures"),
    [
        (brace, {"tension": "658 kN", "compression": "559 kN"}, []),
        (brace, {"tension": "659 kN"}, ["demand ratio in tension"]),
        (brace, {"compression": "560 kN"}, ["demand ratio in compression"]),
        (brace, {"section": box(thickness=5)}, ["wall slenderness"]),
        (slender_brace, {"clear_length": 6}, []),
        (slender_brace, {"clear_length": 6.1}, ["slenderness"]),
        (bolts, {"tension": "188 kN"}, []),
        (bolts, {"tension": "189 kN"}, ["demand ratio in tension"]),
        (strut, {}, []),
        (strut, {"section": i_section(width=150)}, ["demand ratio in compression"]),
        (strut, {"section": i_section(web=5)}, ["web slenderness"]),
        (strut, {"section": i_section(width=350, flange=10)}, ["flange slenderness"]),
    ],
)
def test_each_check_can_fail(make, changes, failures):
    assert make(**changes).sheet().failures == failures


@pytest.mark.parametrize(
    ("make", "changes", "key", "words"),
    [
        (brace, {"section": box(thickness=60)}, "section.thickness", "fill the box"),
        (brace, {"clear_length": "6 m"}, "clear_length", "between the gussets"),
        (brace, {"clear_length": "40 cm"}, "clear_length", "between the gussets"),
        (brace, {"effective_length_factor": 1}, "", "Add 'residual_strength'"),
        (brace, {"tension": "-5 kN"}, "tension", "out of range"),
        (brace, {"steel": {**STEEL, "yield_stress": "2530 tonf/cm2"}}, "steel.yield_stress", "its unit"),
        (brace, {"steel": {**STEEL, "elastic_modulus": "2040 kgf/cm2"}}, "steel.elastic_modulus", "its unit"),
        (brace, {"steel": {**STEEL, "tensile_strength": "200 MPa"}}, "steel.tensile_strength", "its unit"),
        (bolts, {"steel": {**STEEL, "expected_yield_ratio": 2}}, "steel.expected_tensile_ratio", "break before"),
        (bolts, {"rupture_strain": "0.2 %"}, "rupture_strain", "without stretching"),
        (bolts, {"diameter": FileInt(20)}, "diameter", "no unit"),
        (brace, {"importance": 0.8}, "importance", "or more"),
        (strut, {"panel_height": "6 m"}, "panel_height", "one X"),
        (strut, {"section": i_section(flange=125)}, "section.flange_thickness", "no web"),
        (strut, {"section": i_section(web=250)}, "section.web_thickness", "as wide"),
    ],
)
def test_bad_input_is_refused_at_its_key(make, changes, key, words):
    with pytest.raises(ValidationError) as caught:
        make(**changes)
    [(message, keys)] = explain_errors(caught.value)
    assert words in message
    assert ".".join(keys) == key


def test_the_example_fails_only_where_its_source_does():
    failures = {name: sheet.failures for name, sheet in quakesweep.design(EXAMPLE).items() if sheet.failures}
    assert failures == {"anchors X": ["demand ratio in tension"]}


def test_an_error_in_a_file_is_reported_with_its_place(tmp_path):
    file = tmp_path / "devices.yaml"
    file.write_text(EXAMPLE.read_text("utf-8").replace("401.5 cm", "803 cm", 1), "utf-8")
    with pytest.raises(InputError, match=r"line \d+: devices.V1.panel_height: the panel's diagonal is 9.13 m"):
        quakesweep.design(file)
