"""The design of an isolation layer: closed forms, properties, checks that fail, and bad input."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quakesweep
from quakesweep.errors import FieldError, InputError
from quakesweep.sizing.isolation.bearing import RubberBearing
from quakesweep.sizing.isolation.groups import PlainRubber
from quakesweep.sizing.isolation.layer import ElastomericIsolation
from support import ROOT

G = 9.80665
RUBBER = {
    "kind": "high_damping_rubber",
    "count": 20,
    "compression": "2000 kN",
    "tension": "100 kN",
    "diameter": "80 cm",
    "layers": 30,
    "layer_thickness": "8 mm",
    "shim_thickness": "3 mm",
    "plate_thickness": "20 mm",
    "shim_yield_stress": "250 MPa",
    "shear_modulus": "0.4 MPa",
    "damping": "15 %",
}
LEAD = {"kind": "lead_rubber", "damping": None}
AS_MUNOZ = LEAD | {"stiffening_applies_to": "effective"}
UNSIZED = {"diameter": None, "layers": None}
SLIDERS = {"kind": "flat_slider", "count": 10, "friction": 0.05, "axial_load": "1000 kN"}
PERU = {"kind": "e030", "zone": 4, "soil": "S1"}
USA = {"kind": "asce7", "sds": "1 g", "sd1": "0.6 g", "tl": "8 s"}
DESIGN = {"period": "3 s", "damping": "15 %"}


def keys(rubber=(), sliders=None, **changes):
    group = {key: value for key, value in (RUBBER | dict(rubber)).items() if value is not None}
    return {
        "kind": "elastomeric_isolation",
        "spectrum": {"kind": "nch2745", "zone": 3, "soil": "II"},
        "weight": "37000 kN",
        "design": DESIGN,
        "maximum": {"period": "3 s", "damping": "12 %"},
        "torsion": 1.1,
        "bearings": {"a": group} | ({"s": SLIDERS | sliders} if sliders is not None else {}),
    } | changes


def layer(*groups, **changes):
    return ElastomericIsolation.model_validate(keys(*groups, **changes))


def test_the_plain_layer_passes():
    assert layer().sheet().failures == []


def test_chilean_displacements():
    sheet = layer(fixed_base_period="1 s").sheet()
    assert sheet["design displacement"] == pytest.approx(0.300 * 1.25 / 1.67)
    assert sheet["total maximum displacement"] == pytest.approx(1.1 * 0.300 * 1.25 * 1.2 / 1.49 * 3 / math.sqrt(10))


@pytest.mark.parametrize(
    ("spectrum", "sa"),
    [(PERU, 0.45 * 2.5 * 0.4 * 2.5 / 9), (USA, 0.6 / 3), (USA | {"tl": "2 s"}, 0.6 / 3)],
)
def test_displacements_from_a_spectrum(spectrum, sa):
    sheet = layer(spectrum=spectrum, design=DESIGN | {"damping_coefficient": 1.35}, maximum=None).sheet()
    expected = sa * G * 9 / (4 * math.pi**2) / 1.35
    assert [sheet["design displacement"], sheet["maximum displacement"]] == pytest.approx([expected, 1.5 * expected])


@pytest.mark.parametrize("kind", ["e030", "e031"])
@pytest.mark.parametrize("fixed_base", [None, "0.9 s"])
@pytest.mark.parametrize("coefficient", [None, 1.35, 1.67])
def test_the_lima_bearings_travel_357_mm_whatever_chilean_values_are_given(kind, fixed_base, coefficient):
    """E.031 gives 1.15 x 419 mm / 1.35. NCh2745's torsion of 1.1 and B of 1.67 would give 276 mm."""
    assumed = {"period": "2.839 s", "damping": "15 %", "damping_coefficient": coefficient}
    sheet = layer(spectrum=PERU | {"kind": kind}, design=assumed, maximum=None, fixed_base_period=fixed_base).sheet()
    assert sheet["total maximum displacement"] == pytest.approx(0.357, abs=5e-4)
    assert ("maximum damping coefficient" in sheet.failures) == (coefficient == 1.67)
    assert "'torsion' is raised to 1.15, the least that E.031 allows." in sheet.notes
    assert sheet.title == "elastomeric isolation, E.031, zone 4, soil S1"


@pytest.mark.parametrize(
    ("spectrum", "expected"),
    [
        (PERU, [0.8, 1.0, 1.2, 1.35, 1.5, 1.7, 1.9, 1.9]),
        (USA, [0.8, 1.0, 1.2, 1.35, 1.5, 1.7, 1.9, 2.0]),
        (keys()["spectrum"], [0.65, 1.0, 1.37, 1.67, 1.94, 2.38, 2.70, 3.02]),
    ],
)
def test_each_code_has_its_own_damping_table(spectrum, expected):
    for damping, coefficient in zip((0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5), expected, strict=True):
        given = DESIGN | {"damping": damping, "damping_coefficient": 1.02 * coefficient}
        sheet = layer(spectrum=spectrum, design=given, maximum=None).sheet()
        assert "design damping coefficient" in sheet.failures
        assert sheet["adopted design damping coefficient"] == pytest.approx(coefficient)


@pytest.mark.parametrize(
    ("spectrum", "given", "used"), [(USA, 1.1, 1.15), (USA, 1.3, 1.3), (USA | {"edition": 2010}, 1.1, 1.1)]
)
def test_the_torsion_floor_follows_the_edition(spectrum, given, used):
    sheet = layer(spectrum=spectrum, torsion=given, maximum=DESIGN).sheet()
    assert sheet["total maximum displacement"] == pytest.approx(used * G * 0.9 * 3 / (4 * math.pi**2 * 1.35))


def test_a_flexible_superstructure_lowers_the_floor_on_a_dynamic_result_under_e031():
    sheet = layer(spectrum=PERU, maximum=DESIGN | {"total_displacement": "26 cm"}, fixed_base_period="1 s").sheet()
    assert sheet["floor on a dynamic maximum displacement"] == pytest.approx(0.8 * 0.3571 * 3 / 10**0.5, abs=1e-4)
    assert "adopted total maximum displacement" in sheet.failures
    assert "because TM is not over 3 times the fixed-base period." in sheet.notes[-1]


@pytest.mark.parametrize("spectrum", [PERU, USA])
def test_no_chilean_provision_is_applied_under_another_code(spectrum):
    sheet = layer(spectrum=spectrum).sheet()
    assert "NCh" not in repr(sheet)
    assert sheet["recentring"] == pytest.approx(
        20 * sheet["a: post-yield stiffness"] * sheet["maximum displacement"] / 2
    )


@pytest.mark.parametrize("fixed_base", [None, "1.5 s"])
def test_a_larger_displacement_from_elsewhere_raises_the_total(fixed_base):
    sheet = layer(design=DESIGN | {"displacement": "22.8 cm"}, fixed_base_period=fixed_base).sheet()
    assert sheet["total design displacement"] == pytest.approx(1.1 * 0.228)


def test_overlap_against_counted_points():
    bearing = RubberBearing(PlainRubber.model_validate(RUBBER), 0.8, 0, 30)
    x, y = np.meshgrid(*2 * [np.linspace(-0.4, 0.4, 600)])
    inside = np.hypot(x, y) < 0.4
    for moved in (0, 0.2, 0.5, 0.9):
        assert bearing.overlap_ratio(moved) == pytest.approx((np.hypot(x - moved, y) < 0.4)[inside].mean(), abs=2e-3)


def test_buckling_of_incompressible_rubber():
    """With PE far above PS, Pcr = sqrt(PS PE), which is pi G A S De / (2 sqrt(2) Hr)."""
    sheet = layer({"bulk_modulus": "1e9 MPa"}).sheet()
    expected = math.pi * 0.4e6 * (math.pi * 0.16) * 25 * 0.8 / (2 * math.sqrt(2) * 0.24)
    assert sheet["a: buckling load"] * math.sqrt(sheet["a: inner height"] / 0.24) == pytest.approx(expected, rel=0.01)


@settings(max_examples=25)
@given(st.floats(500, 4000), st.integers(10, 40))
def test_the_capacity_is_where_the_first_strength_runs_out(load, layers):
    bearing = RubberBearing(PlainRubber.model_validate(RUBBER | {"compression": f"{load} kN"}), 0.8, 0, layers)
    moved = min(bearing.failure_displacements(4.675).values())
    strengths = bearing.buckling_load * bearing.overlap_ratio(moved), bearing.overlap_load(moved, 4.675)
    assert min(strengths) == pytest.approx(1e3 * load)
    heavier = layer({"compression": f"{1.1 * load} kN", "layers": layers}).groups()["a"]
    assert 0 < heavier.displacement_capacity < moved


@settings(max_examples=25)
@given(st.floats(0.02, 0.25))
def test_the_loop_has_the_stiffness_and_damping_asked(damping):
    (strength, stiffness, yielding), moved = layer({"damping": damping}).groups()["a"].loop, 0.375 / 1.67
    force = strength + stiffness * moved
    assert force / moved == pytest.approx(0.4e6 * math.pi * 0.16 / 0.24)
    assert 2 * strength * (moved - yielding) / (math.pi * force * moved) == pytest.approx(damping)


@settings(max_examples=10)
@given(st.integers(1000, 3000), st.sampled_from([UNSIZED, {"diameter": None}, {"layers": None}]))
def test_sized_bearings_reach_the_period(load, missing):
    sheet = layer(missing | {"compression": f"{load} kN"}, {"friction": 0.02}).sheet()
    assert sheet["design period reached"] == pytest.approx(3, rel=0.02)
    if missing is UNSIZED:
        assert not [name for name in sheet.failures if name.startswith("a:")]
        narrower = {"diameter": f"{sheet['a: diameter'] - 0.01} m", "layers": None, "compression": f"{load} kN"}
        assert [name for name in layer(narrower, {"friction": 0.02}).sheet().failures if name.startswith("a:")]


@pytest.mark.parametrize("core", [0.06, 0.12])
def test_lead_adds_its_strength_to_the_force_of_the_rubber(core):
    loop, lead = layer(LEAD | {"hole_diameter": f"{core} m", "stiffening": 1}).groups()["a"].loop, math.pi * core**2 / 4
    assert loop.force(0.2) == pytest.approx(0.4e6 * (math.pi * 0.16 - lead) * 0.2 / 0.24 + 100e4 * G * lead)


@pytest.mark.parametrize("missing", [UNSIZED, {"diameter": None}, {"layers": None}])
def test_sized_lead_rubber_reaches_the_period_with_its_lead(missing):
    sheet = layer(LEAD | missing, lead_strength="3 %").sheet()
    rubber = 0.4e6 * sheet["a: area"] / sheet["a: rubber height"]
    stiffness = 20 * (1.15 * rubber + sheet["a: characteristic strength"] / (0.375 / 1.67))
    assert math.tau * math.sqrt(37000e3 / G / stiffness) == pytest.approx(3, rel=0.02)


def test_the_thesis_lead_rubber_figures_follow_from_the_other_bearings_modulus(monkeypatch):
    """The cause that the validation gives for their misses."""
    monkeypatch.setattr(RubberBearing, "compression_modulus", 5542e4 * G)
    sheet = quakesweep.design(ROOT / "configs/devices/hucke-isolation.yaml")["stability"]
    found = sheet["LRB: buckling load"] / (1e3 * G), sheet["LRB: total strain"], sheet["LRB: buckling safety"]
    assert found == pytest.approx((460, 1.96, 2.7), rel=0.01)  # the targets' tolerance


def test_a_sized_core_is_the_next_5_mm():
    sheet = layer(LEAD, lead_strength="3 %").sheet()  # 55.5 kN needs 84.9 mm
    assert sheet["a: lead diameter"] == pytest.approx(0.085)


def test_sliders_add_their_friction():
    sliding = layer((), {"displacement_capacity": "50 cm"})
    assert sliding.sheet()["design shear"] - layer().sheet()["design shear"] == pytest.approx(10 * 50e3)
    assert sliding.groups()["s"] == ("flat_slider", 10, (50e3, 0, 0.001), 0.5)


@pytest.mark.parametrize("height", [6, 35])
def test_wind_against_a_sum_of_strips(height):
    levels = (np.arange(2000) + 0.5) * height / 2000
    pressures = 0.005 * 1.4 * (90 * np.maximum(levels / 10, 1) ** 0.22) ** 2 * G
    sheet = layer(wind={"speed": "25 m/s", "width": "20 m", "height": f"{height} m"}).sheet()
    assert sheet["wind shear"] == pytest.approx(pressures.mean() * 20 * height, rel=1e-5)


@pytest.mark.parametrize(
    ("check", "changed"),
    [
        ("a: compressive stress", keys({"compression": "4500 kN"})),
        ("a: total strain", keys({"layers": 10})),
        ("a: rubber height", keys({"layers": 18})),
        ("a: buckling safety", keys({"layers": 120})),
        ("a: load on the overlap", keys({"compression": "2800 kN"})),
        ("a: displacement capacity", keys({"diameter": "55 cm"})),
        ("a: shape factor", keys({"layer_thickness": "21 mm", "layers": 12})),
        ("a: vertical frequency", keys({"layer_thickness": "16 mm", "layers": 15})),
        ("a: shim stress", keys({"shim_thickness": "0.5 mm"})),
        ("a: tension", keys({"tension": "610 kN"})),
        ("a: softening", keys(AS_MUNOZ | {"hole_diameter": "12.5 cm", "initial_stiffness_ratio": 20})),
        ("a: post-yield over rubber stiffness", keys(AS_MUNOZ | {"hole_diameter": "8 cm"})),
        (
            "a: post-yield over rubber stiffness",
            keys(LEAD | {"hole_diameter": "8 cm", "effective_stiffness": "1 MN/m"}),
        ),
        ("a: lead area", keys(LEAD | {"hole_diameter": "8 cm"}, lead_strength="3 %")),
        ("s: displacement capacity", keys((), {"displacement_capacity": "30 cm"})),
        ("design period reached", keys(weight="45000 kN")),
        ("design period reached", keys(weight="30000 kN")),
        ("design damping reached", keys({"damping": "14 %"})),
        ("maximum damping reached", keys(maximum=None)),
        ("design damping coefficient", keys(design=DESIGN | {"damping_coefficient": 1.94})),
        ("recentring", keys({"count": 10})),
        ("activation force", keys(wind={"force": "1500 kN"})),
        ("adopted design displacement", keys(design=DESIGN | {"displacement": "15 cm"})),
        ("adopted total design displacement", keys(design=DESIGN | {"total_displacement": "22 cm"})),
    ],
)
def test_each_check_can_fail(check, changed):
    assert check in ElastomericIsolation.model_validate(changed).sheet().failures


def test_a_bearing_that_fails_at_rest_is_not_handed_on():
    crushed = layer({"compression": "20000 kN"})
    assert crushed.sheet()["a: displacement capacity"] == 0
    with pytest.raises(FieldError, match="compression alone"):
        crushed.groups()


@pytest.mark.parametrize(
    ("message", "bad"),
    [
        ("plain 5 % spectrum", keys(spectrum=PERU | {"r": 2})),
        ("give 'mm'", keys(spectrum={"kind": "nch2745", "zone": 2, "soil": "II"})),
        ("never recentre", keys(bearings={"s": SLIDERS})),
        ("of one slider", keys((), {"axial_load": "10000 kN"})),
        ("core has no size", keys(LEAD)),
        ("no bearing has lead", keys(lead_strength="2 %")),
        ("no stiffness after yield", keys(AS_MUNOZ | {"hole_diameter": "25 cm"})),
        ("lead alone is too stiff", keys(LEAD | UNSIZED, lead_strength="15 %")),
        ("beyond the design displacement", keys({"yield_displacement": "30 cm"})),
        ("half the diameter", keys({"hole_diameter": "80 cm"})),
        ("0.2 to 2 MPa", keys({"shear_modulus": "6 MPa"})),
        ("known bearing", keys(UNSIZED | {"effective_stiffness": "800 kN/m"})),
        ("no bearing up to 2 m", keys(UNSIZED | {"compression": "40000 kN"})),
        ("already too stiff", keys(UNSIZED, {"friction": 0.45})),
        ("shorter than the isolated", keys(fixed_base_period="4 s")),
        ("below the design earthquake", keys(maximum=DESIGN | {"total_displacement": "10 cm"})),
        ("includes torsion", keys(design=DESIGN | {"displacement": "25 cm", "total_displacement": "24 cm"})),
        ("'height'", keys(wind={"speed": "20 m/s", "width": "20 m"})),
        (
            "need a 'combination'",
            keys(second_order={"share": 1, "supports": {"k": {"dead": "1 MN", "live": "0 N", "seismic": "0 N"}}}),
        ),
    ],
)
def test_bad_input(tmp_path, message, bad):
    file = tmp_path / "devices.yaml"
    file.write_text(json.dumps({"devices": {"layer": bad}}, indent=1))
    with pytest.raises(InputError, match=message):
        quakesweep.design(file)
