"""Flags, rocking walls, gaps, bolts, Takeda and Pivot: worked by hand, and by what holds for any law."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from driving import finely, forces, forces_by_corners
from piecewise_keys import KEYS, laws_of
from quakesweep.engines.native.event.springs import kernel_addresses
from quakesweep.errors import FieldError
from quakesweep.laws import AnyHinge, dispatch
from quakesweep.laws.base import ROW_SIZE, NoOpenSeesEquivalent
from support import law

TONF = 9806.65
TURNS = st.lists(st.integers(-1000, 1000).map(lambda tenths_of_mm: tenths_of_mm / 1e4), min_size=1, max_size=20)
each_kind = pytest.mark.parametrize("kind", KEYS)


def unit_law(kind, **keys):
    return law(kind, stiffness="1 N/m", strength="1 N", **keys)


def points(*corners):
    return [{"deformation": f"{size} m", "force": f"{force} N"} for size, force in corners]


def pivot(tension=None, compression=None):
    side = {"strength": "1 N", "unloading_pivot": 2, "pinching_pivot": 0.5}
    return law("pivot", stiffness="1 N/m", tension=side | (tension or {}), compression=side | (compression or {}))


def hinge(kind, **keys):
    return TypeAdapter(AnyHinge).validate_python({"kind": kind, "length": "0.5 m", "strength": "2 N*m", **keys})


def follows(spring, *path):
    deformations, expected = np.transpose(path)
    np.testing.assert_allclose(forces(spring, deformations), expected, atol=1e-12)
    np.testing.assert_allclose(forces_by_corners(spring, deformations), expected, atol=1e-12)


def loop_area(spring, amplitude):
    deformations = finely(amplitude * np.array([1, -1, 1, -1, 1]), 4000)
    return np.trapezoid(forces(spring, deformations)[12000:], deformations[12000:])


def test_a_flag_returns_to_the_origin_and_is_crossed_elastically():
    flag = unit_law("flag", hardening=0.1, flag_height=0.5)
    follows(flag, (3, 1.2), (2.5, 0.7), (1.5, 0.6), (1.8, 0.9), (2.5, 1.15), (0.5, 0.5), (0.9, 0.9), (-3, -1.2), (0, 0))


def test_an_alloy_brace_has_the_force_and_damping_of_the_closed_form():
    brace = law("flag", stiffness="58086 tonf/m", strength="171 tonf", hardening=0.05, flag_height=0.5)
    ductility = 0.03 * 58086 / 171
    overstrength = 1 + 0.05 * (ductility - 1)
    (peak,) = forces(brace, [0.03])
    assert peak / TONF == pytest.approx(171 * overstrength)
    damping = loop_area(brace, 0.03) / (2 * np.pi * peak * 0.03)
    assert damping == pytest.approx(0.5 * 0.95 * (ductility - 1) / (np.pi * ductility * overstrength), rel=1e-5)


def test_a_multilinear_spring_retraces_its_curve_and_is_level_beyond_it():
    wall = unit_law("multilinear_elastic", points=points((2, 1.5), (6, 2.5)))
    follows(wall, (4, 2), (9, 2.5), (4, 2), (1.5, 1.25), (0.5, 0.5), (-4, -2), (0, 0))


def test_the_points_of_a_hinge_count_from_its_first_corner():
    wall = hinge("multilinear_elastic", points=[{"rotation": "1 rad", "moment": "3 N*m"}]).law(2.0, 0.0)
    follows(wall, (0.5, 2), (1, 2.5), (1.5, 3), (2, 3))


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("flag", {"hardening": 0.1, "flag_height": 0.6}),
        ("multilinear_elastic", {"points": [{"rotation": "1 rad", "moment": "3 N*m"}]}),
        ("takeda", {"negative_strength": "1 N*m", "unloading_degradation": 0.3, "reloading_stiffening": 0.4}),
    ],
)
def test_a_hinge_passes_its_keys_to_its_law(kind, keys):
    spring = hinge(kind, **keys).law(2.0, 0.0)
    assert all(getattr(spring, key) == value for key, value in keys.items() if isinstance(value, float))


def test_a_gap_closes_and_grows_by_what_it_crushes():
    follows(law("gap", stiffness="2 N/m", gap="1 m"), (5, 0), (-1, 0), (-50, -98), (-2, -2), (0, 0))
    wall = unit_law("gap", gap="1 m", hardening=0.1)
    follows(wall, (-2, -1), (-4, -1.2), (-3, -0.2), (3, 0), (-2.8, 0), (-3.5, -0.7), (-5, -1.3))


def test_a_bolt_never_pushes_and_reloads_only_past_its_set():
    bolt = unit_law("slack", slack="1 m", hardening=0.1)
    follows(bolt, (-5, 0), (1, 0), (4, 1.2), (3, 0.2), (-3, 0), (2.8, 0), (3.5, 0.7), (5, 1.3))


@each_kind
@settings(max_examples=20)
@given(data=st.data())
def test_a_law_starts_at_its_resting_slope(kind, data):
    spring = data.draw(laws_of(kind))
    assert forces_by_corners(spring, [-1e-6])[0] == pytest.approx(-1e-6 * spring.initial_stiffness)


def test_takeda_unloads_softly_and_aims_short_of_its_peak():
    spring = unit_law("takeda", unloading_degradation=0.5, reloading_stiffening=0.5)
    # From zero force at 0, reloading aims at 4 - (4 - 1) / 2.
    follows(spring, (4, 1), (3, 0.5), (2, 0), (0.5, -0.5), (-1, -1), (0, 0), (1.25, 0.5), (2.5, 1), (3, 1), (2, 0.5))


def test_takeda_resumes_its_path_after_a_partial_unloading():
    follows(unit_law("takeda"), (4, 1), (1, -0.5), (1.25, -0.25), (1, -0.5), (0, -0.75))


def test_takeda_aims_an_inner_loop_at_the_backbone():
    follows(unit_law("takeda", reloading_stiffening=0.25), (5, 1), (1.5, -0.5), (2, 0), (3, 0.5), (4, 1))


def test_takeda_reloads_no_more_stiffly_than_it_unloads():
    # Its aim, the yield point, lies behind the zero crossing at 2.
    follows(unit_law("takeda", reloading_stiffening=1), (5, 1), (1.5, -0.5), (2, 0), (2.5, 0.5), (3, 1), (4, 1))


@pytest.mark.parametrize(("alpha", "beta", "hardening"), [(0, 0, 0), (0.5, 0, 0.05), (0, 0.5, 0.08), (0.3, 0.6, 0.05)])
def test_a_takeda_loop_has_the_area_of_its_polygon(alpha, beta, hardening):
    spring = unit_law("takeda", hardening=hardening, unloading_degradation=alpha, reloading_stiffening=beta)
    ductility = 6
    aim = ductility - beta * (ductility - 1)
    peak_force, aim_force = 1 + hardening * (ductility - 1), 1 + hardening * (aim - 1)
    zero = ductility - peak_force * ductility**alpha
    area = aim_force * (aim + zero) + (aim_force + peak_force) * (ductility - aim) - peak_force * (ductility - zero)
    assert loop_area(spring, ductility) == pytest.approx(area, rel=1e-5)


def test_pivot_unloads_towards_one_pivot_and_reloads_through_another():
    # The line from (4, 1) to (-2, -2) passes zero force at 2. That from (-1, -1) is the elastic line.
    follows(pivot(), (4, 1), (2, 0), (0.75, -0.25), (-0.5, -0.5), (-1, -1), (0.5, 0.5), (2.25, 0.75), (4, 1), (5, 1))


def test_pivot_has_inner_loops_on_lines_through_its_pivots():
    # From (0.75, -0.25), away from (-2, -2) to zero force at 8/7, then on that line up to the one from (0.5, 0.5).
    follows(pivot(), (4, 1), (0.75, -0.25), (8 / 7, 0), (2, 6 / 11), (1.5, 5 / 22), (3.3, 0.9))
    # From (1, -1/11), part of the way back, loading aims at (-0.5, -0.5) anew.
    follows(pivot(), (4, 1), (0.75, -0.25), (1, -1 / 11), (0.25, -13 / 44))


def test_the_pinching_pivot_falls_with_the_strength():
    spring = pivot(compression={"points": points((3, 0.5)), "pinching_pivot": 1})
    follows(spring, (-2, -0.75), (-4, -0.5), (4, 1), (2, 0), (0.75, -0.25), (-0.5, -0.5), (-2, -0.5))


def test_a_pivot_loop_has_the_area_of_its_polygon():
    # Each half runs through (-2, 0), (0.5, 0.5), (4, 1) and (2, 0).
    assert loop_area(pivot(), 4) == pytest.approx(2 * (2.5 * 0.25 + 3.5 * 0.75 - 2 * 0.5), rel=1e-5)


def test_a_brace_yields_in_tension_and_buckles_to_its_residual():
    tension = {"strength": "62.5 tonf", "points": [{"deformation": "8.28 cm", "force": "93 tonf"}]}
    compression = {"strength": "50.6 tonf", "points": [{"deformation": "1.12 cm", "force": "25.3 tonf"}]}
    brace = law(
        "pivot",
        stiffness="90.6 tonf/cm",
        tension=tension | {"unloading_pivot": 100, "pinching_pivot": 0.1},
        compression=compression | {"unloading_pivot": 10},
    )
    found = forces(brace, np.array([-50.6 / 90.6, -1.12, -3, 62.5 / 90.6, 8.28]) / 100) / TONF
    np.testing.assert_allclose(found, [-50.6, -25.3, -25.3, 62.5, 93])


def test_the_longest_backbones_fit():
    wall = unit_law("multilinear_elastic", points=points(*((n + 2, n / 10 + 1) for n in range(17))))
    follows(wall, (17.5, 2.55), (100, 2.6))
    longest = {"points": points(*((n + 2, 1 - n / 10) for n in range(6)))}
    follows(pivot(longest, longest), (6.5, 0.55), (100, 0.5), (-6.5, -0.55), (-100, -0.5))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: unit_law("multilinear_elastic", points=points((0.5, 1))), "not beyond the first breakpoint, at 1 m"),
        (lambda: unit_law("multilinear_elastic", points=points((3, 2), (2, 2))), "not beyond the one before"),
        (lambda: unit_law("multilinear_elastic", points=points((2, 3))), "steeper"),
        (lambda: unit_law("multilinear_elastic", points=points(*((n + 2, 1) for n in range(18)))), "room for 17"),
        (lambda: law("gap", stiffness="1 N/m", hardening=0.1), "needs 'strength'"),
        (lambda: unit_law("takeda", hardening=0.4, unloading_degradation=0.8), "create energy"),
        (lambda: pivot({"unloading_pivot": 0.4}), "create energy"),
        (lambda: pivot({"points": points((7, 1), (8, 1.5))}), "create energy"),
        (lambda: pivot(compression={"points": points((1.1, 0.5))}), "steeper"),
        (lambda: pivot({"points": points(*((n + 2, 1) for n in range(7)))}), "room for 6"),
    ],
)
def test_what_cannot_be_followed_is_refused(build, message):
    with pytest.raises(ValidationError, match=message):
        build()


def test_the_points_of_a_hinge_must_fit_its_member_and_one_axial_load():
    steep = [{"rotation": "0.1 rad", "moment": "3 N*m"}]
    with pytest.raises(FieldError, match="steeper"):
        hinge("multilinear_elastic", points=steep).law(2.0, 0.0)
    curve = [{"compression": f"{load} N", "moment": "2 N*m"} for load in (0, 1)]
    with pytest.raises(ValidationError, match="one axial load"):
        hinge("multilinear_elastic", points=steep, strength=None, interaction=curve)


def test_a_law_that_opensees_lacks_names_the_nearest():
    for spring in (unit_law("takeda"), pivot()):
        with pytest.raises(NoOpenSeesEquivalent, match=f"'{spring.kind}'.*'peak_oriented'"):
            spring.opensees_material()


@each_kind
@settings(max_examples=50)
@given(data=st.data(), turns=TURNS)
def test_forces_do_not_depend_on_the_size_of_the_steps(kind, data, turns):
    spring = data.draw(laws_of(kind))
    expected = forces(spring, turns)
    np.testing.assert_allclose(forces_by_corners(spring, turns), expected, atol=1e-3)
    np.testing.assert_allclose(forces(spring, finely(turns))[200::200], expected, atol=1e-3)
    np.testing.assert_allclose(forces_by_corners(spring, finely(turns))[200::200], expected, atol=1e-3)


@numba.njit
def _pieces(kernels, parameters, reaches, most_corners):
    """Rows of (start, end, their forces). Each leg ends after its reach, or exactly at its last corner."""
    memory, at, direction = np.zeros(ROW_SIZE), 0.0, 1.0
    pieces = []
    for leg in range(len(reaches)):
        goal = at + direction * reaches[leg]
        for _ in range(most_corners[leg]):
            found = dispatch.branch(kernels[0], parameters, memory, at, direction)
            if not found.lower <= at <= found.upper or at == (found.upper if direction > 0 else found.lower):
                raise ValueError("the branch does not lead on from the spring")
            end = min(max(goal, found.lower), found.upper)
            pieces.append((at, end, found.intercept + found.slope * at, found.intercept + found.slope * end))
            at = end
            if at == goal:
                break
        dispatch.commit_state(kernels[1], parameters, memory, at, pieces[-1][-1])
        direction = -direction
    return np.array(pieces)


@pytest.mark.slow
@each_kind
@settings(max_examples=100)
@given(data=st.data(), seed=st.integers(0, 10**6))
def test_no_law_jumps_or_gives_back_more_work_than_it_took(kind, data, seed):
    spring, random = data.draw(laws_of(kind)), np.random.default_rng(seed)
    reaches = random.choice([1e-12, 0.003, 0.02, 0.1], 200) * random.uniform(0.5, 1.5, 200)
    pieces = _pieces(tuple(kernel_addresses(spring)), spring.parameter_row(), reaches, random.integers(1, 7, 200))
    start, end, start_force, end_force = pieces.T
    np.testing.assert_allclose(start_force, [0, *end_force[:-1]], rtol=0, atol=1e-3)
    assert np.all(np.abs(end_force - start_force) <= spring.max_stiffness * np.abs(end - start) + 1e-3)
    work = np.cumsum((start_force + end_force) / 2 * (end - start))
    assert np.all(work > end_force**2 / (2 * spring.max_stiffness) - 1e-3)  # what unloading would give back, at least
