"""The Ibarra-Medina-Krawinkler laws, against the papers' equations worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from driving import finely, forces, forces_by_corners
from imk_keys import IMK_KINDS, imk_law
from quakesweep.errors import FieldError
from quakesweep.laws import AnyHinge
from support import law

TURNS = st.lists(st.integers(-1000, 1000).map(lambda tenths_of_mm: tenths_of_mm / 1e4), min_size=1, max_size=20)
HINGE = {
    "length": "25 cm",
    "strength": "150 kN*m",
    "plastic_rotation": "0.02 rad",
    "post_cap_rotation": "0.1 rad",
    "residual_strength": 0.3,
}

# Loading to 3 takes the work 2.7 and reaches the force 1.2, of which unloading gives back 1.2^2 / 2.
FIRST_ENERGY = 2.7 - 1.2**2 / 2
FIRST_BETA = FIRST_ENERGY / (40 - FIRST_ENERGY)

both_kinds = pytest.mark.parametrize("kind", IMK_KINDS)


def unit_law(kind, **keys):
    """It yields at (1, 1), has its cap at (4, 1.3), and softens along 2.1 - 0.2 d to the plateau at (9, 0.3)."""
    backbone = {"hardening": 0.1, "plastic_deformation": "3 m", "post_cap_deformation": "6.5 m"}
    return law(kind, stiffness="1 N/m", strength="1 N", residual_strength=0.3, **backbone | keys)


def hardening_line(share, size):
    return share + 0.1 * share * (size - share)


def assert_ends_with(law, deformations, expected):
    for drive in (forces, forces_by_corners):
        np.testing.assert_allclose(drive(law, deformations)[-len(expected) :], expected, rtol=1e-9, atol=1e-12)


@both_kinds
@pytest.mark.parametrize("sign", [1, -1])
def test_the_backbone_hardens_softens_and_levels_off(kind, sign):
    sizes, expected = np.array([[0.5, 1, 4, 6, 9, 50], [0.5, 1, 1.3, 0.9, 0.3, 0.3]])
    assert_ends_with(unit_law(kind, cyclic_capacity="5 m"), sign * sizes, sign * expected)


@both_kinds
def test_elastic_cycles_do_no_damage(kind):
    assert_ends_with(unit_law(kind, cyclic_capacity="1 m"), [1, -1] * 20 + [3], [1, -1, 1.2])


def test_bilinear_loops_harden_kinematically_but_keep_the_residual_strength():
    assert_ends_with(unit_law("imk_bilinear"), [3, 1, 0, -3], [1.2, -0.8, -0.9, -1.2])
    assert_ends_with(unit_law("imk_bilinear"), [12, 11.4, 6, 0], [0.3, -0.3, -0.3, -0.9])


@both_kinds
@pytest.mark.parametrize("exponent", [1, 1.5])
def test_the_side_ahead_loses_strength_and_hardening(kind, exponent):
    worn = unit_law(kind, strength_capacity="40 m", deterioration_exponent=exponent)
    assert_ends_with(worn, [3, -3], [-hardening_line(1 - FIRST_BETA**exponent, 3)])


@both_kinds
def test_both_sides_draw_on_a_capacity_that_the_positive_strength_sets(kind):
    worn = unit_law(kind, strength_capacity="40 m", negative_strength="2 N", hardening=0)
    assert_ends_with(worn, [-5, 4], [1 - 6 / (40 - 6)])


def test_later_excursions_draw_on_what_is_left():
    negative = 1 - 2 / (40 - 2)
    second = negative * (2 + 3 - negative)
    worn = unit_law("imk_bilinear", strength_capacity="40 m", hardening=0)
    assert_ends_with(worn, [3, -3, 3], [1, -negative, 1 - second / (40 - 2 - second)])


@both_kinds
def test_the_post_cap_line_moves_inwards_and_keeps_its_slope(kind):
    sizes = np.array([6, 7])
    assert_ends_with(unit_law(kind, post_cap_capacity="40 m"), [3, *-sizes], 0.2 * sizes - 2.1 * (1 - FIRST_BETA))
    assert_ends_with(unit_law(kind, strength_capacity="40 m"), [3, *-sizes], 0.2 * sizes - 2.1)


@both_kinds
def test_unloading_softens_once_at_each_reversal_from_loading(kind):
    slope = 1 - FIRST_BETA
    worn = unit_law(kind, unloading_capacity="40 m")
    assert_ends_with(worn, [3, 2, 2.5, 2.2], [1.2 - slope, 1.2 - 0.5 * slope, 1.2 - 0.8 * slope])
    energy = 2.7 + 1.25 - 1.3**2 / (2 * slope)
    for way_out in ([3, 2, 4], [3, 2, 3, 4]):
        assert_ends_with(worn, [*way_out, 3], [1.3 - slope * (1 - energy / (40 - energy))])


@both_kinds
def test_chatter_at_the_turn_does_not_wear_the_stiffness_away(kind):
    chatter = [size for turn in 3 + 1e-12 * np.arange(200) for size in (turn, turn - 0.01)]
    assert_ends_with(unit_law(kind, unloading_capacity="40 m"), [*chatter, 2.5], [1.2 - 0.5 * (1 - FIRST_BETA)])


def test_reloading_aims_beyond_the_peak():
    target = 1 + FIRST_BETA
    force = hardening_line(1, target)
    worn = unit_law("imk_peak_oriented", reloading_capacity="40 m")
    assert_ends_with(worn, [3, -1, -target], [-force * (1.8 + 1) / (1.8 + target), -force])


def test_reloading_goes_by_way_of_the_last_peak_until_it_is_interrupted():
    # From zero force at -1.8, a quarter of the slope leads through (1, 0.7) to (3, 1.2).
    loops = [3, -3, 1, -1]
    zero = -1 + 1.2 * (0.3 + 1) / (0.3 + 3)
    at_origin = 0.7 * -zero / (1 - zero)
    assert_ends_with(unit_law("imk_peak_oriented"), [*loops, 0, 1, 2], [at_origin, 0.7, 0.95])
    assert_ends_with(unit_law("imk_peak_oriented"), [*loops, 0, -0.1, 1.5], [(at_origin + 1.2) / 2])


@both_kinds
@pytest.mark.parametrize("mode", ["strength", "post_cap"])
def test_an_exhausted_spring_unloads_and_then_carries_nothing(kind, mode):
    spent = unit_law(kind, **{f"{mode}_capacity": "3.9 m"})
    assert_ends_with(spent, [3, 2, 3, 1.8, 1, -5, 5], [1.2, 0.2, 1.2, 0, 0, 0, 0])


@both_kinds
def test_exhausted_unloading_stiffness_stops_at_the_secant(kind):
    assert_ends_with(unit_law(kind, unloading_capacity="3.9 m"), [3, 1.5, -1, 5], [1.2, 0.6, 0, 0])


def test_a_capacity_of_its_own_overrides_the_common_one():
    worn = unit_law("imk_bilinear", cyclic_capacity="40 m", unloading_capacity="1e15 m")
    assert_ends_with(worn, [3, 2, -3], [0.2, -hardening_line(1 - FIRST_BETA, 3)])


@both_kinds
def test_softening_steeper_than_the_elastic_slope_is_refused(kind):
    with pytest.raises(ValidationError, match="over 2 times as large"):
        unit_law(kind, post_cap_deformation="0.65 m")
    hinge = TypeAdapter(AnyHinge).validate_python({"kind": kind, **HINGE, "post_cap_rotation": "1e-4 rad"})
    with pytest.raises(FieldError) as refusal:
        hinge.law(rigidity=1e8, compression=0)
    assert refusal.value.keys == ("post_cap_rotation",)


@both_kinds
def test_a_hinge_is_the_law_in_rotations(kind):
    shared = {"kind": kind, "hardening": 0.002, "residual_strength": 0.3, "deterioration_exponent": 1.2}
    capacities = {"cyclic_capacity": 1.0, "post_cap_capacity": 0.7}
    if kind == "imk_peak_oriented":
        capacities["reloading_capacity"] = 0.5
    hinge = TypeAdapter(AnyHinge).validate_python(
        HINGE | shared | {"negative_strength": "200 kN*m"} | {key: f"{size} rad" for key, size in capacities.items()}
    )
    assert hinge.law(rigidity=1e8, compression=0) == law(
        stiffness="4e8 N/m",
        strength="150 kN",
        negative_strength="200 kN",
        plastic_deformation="0.02 m",
        post_cap_deformation="0.1 m",
        **shared | {key: f"{size} m" for key, size in capacities.items()},
    )


@given(imk_law(like_opensees=False), TURNS)
def test_forces_do_not_depend_on_the_size_of_the_steps(imk_law, turns):
    expected = forces(imk_law, turns)
    np.testing.assert_allclose(forces_by_corners(imk_law, turns), expected, atol=1e-3)
    for drive in (forces, forces_by_corners):
        np.testing.assert_allclose(drive(imk_law, finely(turns))[200::200], expected, atol=1e-3)


@given(imk_law(like_opensees=False), TURNS)
def test_no_law_jumps_or_gives_back_energy_that_it_has_dissipated(imk_law, turns):
    deformations = finely(turns, steps=2000)
    found, steps = forces(imk_law, deformations), np.diff(deformations)
    assert np.all(np.abs(np.diff(found)) <= imk_law.stiffness * np.abs(steps) + 1e-3)
    work = np.cumsum((found[1:] + found[:-1]) / 2 * steps)
    dissipated = np.maximum.accumulate(np.where(found[1:] * found[:-1] <= 0, work, 0))
    # The trapezoids cut corners, and miss zero force, each by less than k step^2.
    assert np.all(work >= dissipated - 5 * imk_law.stiffness * np.max(steps**2) - 1e-6)
