"""Smooth and coupled laws against their OpenSees equivalents, under random histories."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from driving import opensees_forces
from quakesweep.laws.coupled import CircularPlasticity
from smooth_driving import bearing_forces, forces, opensees_bearing_forces, opensees_oscillate, oscillate, wander
from smooth_keys import coupled_law, damper_keys, yielding_keys
from support import built, law, shaking

SEEDS = st.integers(0, 10**6)
MASS, STIFFNESS = 2.5e6, 1e8  # a period of 1 s
WEIGHT, FRICTION, SLIP = 1e6, 0.06, 5e-4


def difference(found, expected):
    """The largest, as a share of the peak."""
    return np.abs(found - expected).max() / np.abs(expected).max()


def oscillator_differences(opensees, damper, seed, step):
    """In deformation and in the damper's force."""
    case = damper, MASS, STIFFNESS, 4 * MASS * shaking(seed, seconds=2, step=step)[1:], step
    return np.array(
        [difference(*pair) for pair in zip(oscillate(*case), opensees_oscillate(opensees, *case), strict=True)]
    )


@given(spring=built(yielding_keys(kinds=["bouc_wen", "menegotto_pinto"])), seed=SEEDS, steps=st.sampled_from([1, 7]))
def test_a_yielding_law_follows_its_opensees_material(opensees, spring, seed, steps):
    deformations = wander(seed, 0.1, steps=steps)
    assert difference(forces(spring, deformations), opensees_forces(opensees, spring, deformations)) < 1e-9


@settings(max_examples=8)
@given(damper=built(damper_keys(kinds=["viscous"], lowest_exponent=0.5)), seed=SEEDS)
def test_an_oscillator_with_a_viscous_damper_follows_its_opensees_material(opensees, damper, seed):
    assert oscillator_differences(opensees, damper, seed, step=0.01).max() < 1e-4  # OpenSees has no linear range


@pytest.mark.parametrize("exponent", [0.1, 0.3])
def test_a_viscous_damper_too_sharp_for_opensees_to_solve_has_its_opensees_force(opensees, exponent):
    damper, step = law("viscous", force="1 MN", velocity="20 cm/s", exponent=exponent), 0.01
    velocities = np.r_[0, np.random.default_rng(0).normal(size=50) * np.geomspace(1, 1e-4, 50)]
    deformations = np.cumsum(velocities[1:] + velocities[:-1]) * step / 2
    name, *arguments = damper.opensees_material()
    opensees.call([("wipe",), ("uniaxialMaterial", name, 1, *arguments), ("testUniaxialMaterial", 1)])
    expected = [opensees.call([("setStrain", 0.0, float(velocity)), ("getStress",)])[1] for velocity in velocities[1:]]
    assert difference(forces(damper, deformations, step), expected) < 1e-9


@pytest.mark.parametrize("exponent", [0.15, 0.5, 1])
def test_an_oscillator_with_a_maxwell_damper_converges_to_its_opensees_material(opensees, exponent):
    """OpenSees subdivides each step, so the two differ by an error of second order."""
    damper = law("maxwell", force="1.5 MN", velocity="20 cm/s", exponent=exponent, stiffness=f"{STIFFNESS} N/m")
    coarse, fine = (oscillator_differences(opensees, damper, 1, step) for step in (0.01, 0.0025))
    assert np.all(fine < np.minimum(coarse / 10, [1e-4, 1e-3]))


@settings(max_examples=50)
@given(bearing=coupled_law(), seed=SEEDS, steps=st.sampled_from([1, 7]))
def test_a_coupled_law_follows_its_opensees_material(opensees, bearing, seed, steps):
    path = wander(seed, 0.1, steps=steps, directions=[2])
    assert (
        difference(bearing_forces(bearing, path), opensees_bearing_forces(opensees, bearing.opensees_material(), path))
        < 1e-9
    )


def slider(radius):
    stiffness = FRICTION * WEIGHT / SLIP + WEIGHT / radius
    hardening = WEIGHT / radius / stiffness
    return CircularPlasticity.model_construct(stiffness=stiffness, strength=stiffness * SLIP, hardening=hardening)


def test_circular_plasticity_is_a_flat_slider(opensees):
    bearing, path = slider(np.inf), wander(1, 0.2, directions=[2])
    expected = opensees_bearing_forces(opensees, ("flatSliderBearing", 1, bearing.stiffness), path, WEIGHT, FRICTION)
    assert difference(bearing_forces(bearing, path), expected) < 1e-9


@pytest.mark.parametrize(("radius", "size"), [(4.0, 0.02), (4.0, 0.2), (2.0, 0.2)])
def test_circular_plasticity_is_a_friction_pendulum_of_small_tilt(opensees, radius, size):
    """On a tilted dish F / W = tan(tilt + friction angle). The law leaves out the terms of third order in those."""
    bearing, path = slider(radius), wander(1, size, steps=20, directions=[2])
    element = "singleFPBearing", 1, radius, bearing.stiffness
    expected = opensees_bearing_forces(opensees, element, path, WEIGHT, FRICTION)
    angle = np.hypot(*path.T).max() / radius + FRICTION
    assert difference(bearing_forces(bearing, path), expected) < angle**2
