import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy.integrate import solve_ivp

import driving
from driving import finely
from quakesweep.laws.base import NoOpenSeesEquivalent
from quakesweep.laws.coupled import BiaxialBoucWen, CircularPlasticity
from smooth_driving import Device, bearing_forces, forces, wander
from smooth_keys import coupled_law, damper_keys, smooth_law_keys, yielding_keys
from support import built, law

SEEDS = st.integers(0, 10**6)
RAMBERG_OSGOOD = built(yielding_keys(kinds=["ramberg_osgood"]))
TONF = 9806.65


def unit_law(kind, **keys):
    return law(kind, stiffness="1 N/m", strength="1 N", **keys)


def unit_damper(kind, **keys):
    return law(kind, force="1 N", velocity="1 m/s", **keys)


def work(found, deformations):
    return np.cumsum((found[1:] + found[:-1]) / 2 * np.diff(deformations))


def harmonic(cycles, steps):
    """The step, and 1 - cos(t), which starts from rest."""
    step = 2 * math.pi / steps
    return step, 1 - np.cos(step * np.arange(1, cycles * steps + 1))


def after_wandering(any_law, seed):
    device, history = Device(any_law, step=0.01), wander(seed, 0.03, turns=8)[::-1]
    device.follow(history[: (count := 1 + seed % len(history))])
    return device, history[count - 1]


@given(built(smooth_law_keys()), SEEDS)
def test_the_force_never_jumps_or_falls_and_has_the_slope_given(any_law, seed):
    device, last = after_wandering(any_law, seed)
    trials = last + np.linspace(-0.1, 0.1, 2001)
    found, slopes = device.try_out(trials).T
    assert np.all(slopes >= 0)
    assert np.all(np.diff(found) >= -1e-6)
    if stiffness := getattr(any_law, "stiffness", None):
        assert np.all(np.diff(found) <= stiffness * np.diff(trials) * (1 + 1e-9))
    trials = last + np.random.default_rng(seed).normal(size=20) * np.geomspace(1e-3, 0.1, 20)
    below, here, above = (device.try_out(trials + nudge) for nudge in (-1e-9, 0, 1e-9))
    np.testing.assert_allclose(here[:, 1], (above - below)[:, 0] / 2e-9, rtol=1e-5, atol=10)


@given(built(yielding_keys()), SEEDS)
def test_a_step_that_goes_nowhere_changes_nothing(spring, seed):
    history = np.r_[0, wander(seed, 0.05)]
    np.testing.assert_allclose(forces(spring, np.repeat(history, 2))[1::2], forces(spring, history), atol=1e-6)


@given(built(smooth_law_keys()))
def test_a_law_at_rest_has_its_resting_slope(any_law):
    np.testing.assert_allclose(Device(any_law).try_out([0.0]), [[0, any_law.initial_stiffness]])
    assert np.all(np.isfinite(Device(any_law, step=0.01).try_out([0.0, 1e-300, -1e3])))


@pytest.mark.parametrize(("exponent", "z"), [(1, lambda d: 1 - np.exp(-d)), (2, np.tanh)])
def test_bouc_wen_converges_to_its_closed_forms(exponent, z):
    deformations = finely([4], steps=4000)
    found = forces(unit_law("bouc_wen", hardening=0.1, exponent=exponent), deformations)
    np.testing.assert_allclose(found, 0.1 * deformations + 0.9 * z(deformations), atol=5e-4)  # half a step


def test_menegotto_pinto_first_loads_along_its_equation():
    x = np.array([0.5, 1, 2, 10])
    found = forces(unit_law("menegotto_pinto", hardening=0.02, sharpness=5), x)
    np.testing.assert_allclose(found, 0.02 * x + 0.98 * x / (1 + x**5) ** (1 / 5))


def test_menegotto_pinto_survives_a_hair_of_unloading_from_its_hardening_line():
    found = forces(unit_law("menegotto_pinto", sharpness=100), [1e4, np.nextafter(1e4, 0), 2e4])
    np.testing.assert_allclose(found, 1)


def test_ramberg_osgood_gives_the_force_of_a_published_brace():
    brace = law("ramberg_osgood", stiffness="25935 tonf/m", strength="93 tonf", exponent=15)
    assert forces(brace, [0.034])[0] / TONF == pytest.approx(107, abs=0.5)


@given(RAMBERG_OSGOOD)
def test_ramberg_osgood_follows_its_backbone_and_then_twice_that(spring):
    levels = np.linspace(0, 1.2, 25)
    backbone = spring.yield_deformation * (levels + levels**spring.exponent)
    found = forces(spring, np.r_[backbone, backbone[-1] - 2 * backbone]) / spring.strength
    np.testing.assert_allclose(found, np.r_[levels, 1.2 - 2 * levels], atol=1e-12)


def iwan_forces(spring, deformations, elements=10000):
    """Elastic-plastic springs in parallel obey the extended Masing rules, and forget nothing (Iwan 1966)."""
    levels = np.linspace(
        0, (1 + np.abs(deformations).max() / spring.yield_deformation) ** (1 / spring.exponent), elements
    )
    corners = spring.yield_deformation * (levels + levels**spring.exponent)
    stiffnesses = -np.diff(spring.strength * np.diff(levels) / np.diff(corners), append=0)
    stretch, found = np.zeros(elements - 1), []
    for change in np.diff(deformations, prepend=0):
        stretch = np.clip(stretch + change, -corners[1:], corners[1:])
        found.append(stiffnesses @ stretch)
    return np.array(found)


@settings(max_examples=25)
@given(RAMBERG_OSGOOD, SEEDS)
def test_ramberg_osgood_obeys_the_extended_masing_rules(spring, seed):
    history = np.random.default_rng(seed).permutation(wander(seed, 0.1, steps=2))
    np.testing.assert_allclose(forces(spring, history), iwan_forces(spring, history), atol=1e-6 * spring.strength)


@settings(max_examples=25)
@given(RAMBERG_OSGOOD, st.sampled_from([0.5, 0.8, 0.97]))
def test_ramberg_osgood_closes_more_nested_loops_than_it_can_hold(spring, decay):
    turns = 0.08 * (-decay) ** np.arange(60)
    device = Device(spring)
    peaks = device.follow(turns)[:, 0]
    np.testing.assert_allclose(peaks, iwan_forces(spring, turns), atol=1e-6 * spring.strength)
    assert device.try_out(turns[:1])[0, 0] == pytest.approx(peaks[0])
    np.testing.assert_allclose(device.try_out(turns)[:, 0], peaks, atol=0.02 * peaks[0])  # the price of forgetting
    trials = np.linspace(-0.1, 0.1, 20001)
    rises = np.diff(device.try_out(trials)[:, 0])
    assert np.all((rises > 0) & (rises <= spring.stiffness * np.diff(trials) * (1 + 1e-6)))


def test_ramberg_osgood_names_the_nearest_law_that_opensees_has():
    with pytest.raises(NoOpenSeesEquivalent, match=r"ramberg_osgood.*menegotto_pinto"):
        unit_law("ramberg_osgood", exponent=15).opensees_material()


@pytest.mark.parametrize("exponent", [0.15, 0.5, 1])
@pytest.mark.parametrize("keys", [{"kind": "viscous"}, {"kind": "maxwell", "stiffness": "1e6 N/m"}])
def test_a_stiff_damper_dissipates_the_energy_of_the_closed_form(keys, exponent):
    step, deformations = harmonic(cycles=2, steps=2000)
    done = work(forces(unit_damper(**keys, exponent=exponent), deformations, step), deformations)
    expected = 2 ** (2 + exponent) * math.gamma(1 + exponent / 2) ** 2 / math.gamma(2 + exponent)
    assert done[-1] - done[-2001] == pytest.approx(expected, rel=1e-4)


def test_a_damper_has_its_force_at_its_velocity():
    damper = law("viscous", force="500 kN", velocity="25 cm/s", exponent=0.3)
    assert forces(damper, [0.25 * 0.01 / 2], step=0.01)[0] == pytest.approx(5e5)


@pytest.mark.parametrize("stiffness", [0.5, 2, 50])
def test_a_linear_maxwell_damper_has_the_storage_and_loss_stiffness_of_the_closed_form(stiffness):
    step, deformations = harmonic(cycles=6, steps=1000)
    found = forces(unit_damper("maxwell", stiffness=f"{stiffness} N/m"), deformations, step)
    measured = np.fft.rfft(found[-1000:])[1] / np.fft.rfft(deformations[-1000:])[1]
    assert measured == pytest.approx(1j / (1 + 1j / stiffness), rel=1e-5)


@pytest.mark.parametrize("exponent", [0.15, 0.4])
def test_maxwell_is_of_second_order(exponent):
    def error(steps):
        step, deformations = harmonic(cycles=1, steps=steps)
        found = forces(unit_damper("maxwell", stiffness="3 N/m", exponent=exponent), deformations, step)
        return np.abs(found - exact(step * np.arange(1, steps + 1))[0]).max()

    def rate(time, force):
        return 3 * (np.sin(time) - np.sign(force) * np.abs(force) ** (1 / exponent))

    exact = solve_ivp(rate, (0, 7), [0.0], rtol=1e-10, atol=1e-12, dense_output=True).sol
    assert error(200) / error(400) == pytest.approx(4, rel=0.05)


@given(built(damper_keys(stiffness=1e8, kinds=["maxwell"])), st.sampled_from([1, 1e3, 1e6]), SEEDS)
def test_maxwell_creates_no_energy_however_stiff(damper, stiffening, seed):
    stiff, deformations = damper.model_copy(update={"stiffness": damper.stiffness * stiffening}), wander(seed, 0.03)
    found = forces(stiff, np.r_[0, deformations], step=0.02)
    assert np.all(work(found, np.r_[0, deformations]) >= found[1:] ** 2 / (2 * stiff.stiffness) * (1 - 1e-9))


@given(built(damper_keys()))
def test_a_damper_takes_no_static_load_and_starts_from_where_that_leaves_it(damper):
    device, (step, deformations) = Device(damper), harmonic(cycles=1, steps=25)
    assert not device.follow([0.5]).any()
    device.step = step
    np.testing.assert_allclose(device.follow(0.5 + deformations)[:-1, 0], forces(damper, deformations, step)[:-1])


@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "viscous", "force": "1 kN", "velocity": "1 m/s", "exponent": 0},
        {"kind": "viscous", "force": "1 kN", "velocity": "1 m"},
        {"kind": "bouc_wen", "stiffness": "1 N/m", "strength": "1 N", "exponent": 0.5},
        {"kind": "ramberg_osgood", "stiffness": "1 N/m", "strength": "1 N", "exponent": 1 / 15},
        {"kind": "menegotto_pinto", "stiffness": "1 N/m", "strength": "1 N", "sharpness_loss": 18.5},
    ],
)
def test_keys_out_of_range_are_refused(keys):
    with pytest.raises(ValidationError):
        law(**keys)


@given(coupled_law(), SEEDS)
def test_a_bearing_on_any_line_follows_its_uniaxial_law(bearing, seed):
    history, line, uniaxial = wander(seed, 0.1), [math.cos(seed), math.sin(seed)], bearing.uniaxial_law()
    expected = (driving.forces if uniaxial.kind == "bilinear" else forces)(uniaxial, history)
    np.testing.assert_allclose(bearing_forces(bearing, np.outer(history, line)), np.outer(expected, line), atol=1e-3)


@given(coupled_law(), SEEDS)
def test_a_bearing_has_the_slopes_given_and_resists_any_move(bearing, seed):
    device, path = Device(bearing), wander(seed, 0.05, turns=5, directions=[2])
    device.follow(path)
    trials = path[-1] + np.random.default_rng(seed).normal(size=(20, 2)) * np.geomspace(1e-4, 0.1, 20)[:, None]
    slopes = device.try_out(trials)[:, 2:].reshape(-1, 2, 2)
    for axis, nudge in enumerate(1e-9 * np.eye(2)):
        change = device.try_out(trials + nudge) - device.try_out(trials - nudge)
        np.testing.assert_allclose(slopes[:, :, axis], change[:, :2] / 2e-9, atol=1e-6 * bearing.stiffness)
    gain = device.try_out(trials)[:, :2] - device.try_out(path[-1:])[:, :2]
    assert np.all(np.sum(gain * (trials - path[-1]), axis=1) >= 0)


@pytest.mark.parametrize("kind", [CircularPlasticity, BiaxialBoucWen])
def test_a_bearing_dragged_round_a_wide_circle_resists_with_its_strength_along_the_path(kind):
    angles = np.linspace(0, 2 * math.pi, 5000)
    path = 1000 * np.column_stack([np.sin(angles), 1 - np.cos(angles)])
    found = bearing_forces(kind.model_construct(stiffness=1.0, strength=1.0, hardening=0.0), path)
    np.testing.assert_allclose(found[100:], np.column_stack([np.cos(angles), np.sin(angles)])[100:], atol=2e-3)
