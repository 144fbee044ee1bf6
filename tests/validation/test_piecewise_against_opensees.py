"""Flags, rocking walls, gaps and bolts against their OpenSees equivalents, and Takeda where it has one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from driving import finely, forces, opensees_forces, stops
from piecewise_keys import IN_OPENSEES, laws_of, takeda_keys
from support import law

SEEDS = st.integers(0, 10**6)


def growing_turns(seed):
    return 0.01 * np.random.default_rng(seed).normal(size=30) * np.geomspace(0.5, 8, 30)


def stopping_where_flags_close(flag, deformations):
    """With a stop just before each return to the elastic line, which removes the error of OpenSees' SelfCentering."""
    closing = (1 - flag.flag_height + 1e-10) * flag.yield_deformation
    history = [0.0]
    for target in deformations:
        side = np.sign(history[-1])
        if side * target < closing < side * history[-1]:
            history.append(side * closing)
        history.append(target)
    return history


@pytest.mark.parametrize("kind", IN_OPENSEES)
@settings(max_examples=60)
@given(data=st.data(), seed=SEEDS, steps=st.sampled_from([1, 7]))
def test_a_law_follows_its_opensees_material(opensees, kind, data, seed, steps):
    spring, deformations = data.draw(laws_of(kind)), finely(growing_turns(seed), steps)
    if kind == "flag":
        deformations = stopping_where_flags_close(spring, deformations)
    np.testing.assert_allclose(forces(spring, deformations), opensees_forces(opensees, spring, deformations), atol=1e-3)


@pytest.mark.parametrize("steps", [10, 100])
def test_the_opensees_material_of_a_flag_errs_by_less_than_a_step(opensees, steps):
    """After a return to the elastic line it reloads late, by up to the step in which it returned."""
    flag = law("flag", stiffness="1 N/m", strength="1 N", hardening=0.05, flag_height=0.5)
    deformations = finely([3.1, 0.2, 2.3, -2.9, 3.7], steps)
    difference = np.abs(forces(flag, deformations) - opensees_forces(opensees, flag, deformations))
    assert difference.max() < flag.stiffness * np.abs(np.diff(deformations)).max()


@settings(max_examples=60)
@given(keys=takeda_keys(), seed=SEEDS)
def test_takeda_that_aims_at_its_peaks_follows_the_opensees_material_of_the_law_it_names(opensees, keys, seed):
    shared = {key: value for key, value in keys.items() if key not in ("kind", "reloading_stiffening")}
    spring = law("takeda", **shared)
    deformations = stops(spring, growing_turns(seed), 3)
    expected = opensees_forces(opensees, law("peak_oriented", **shared), deformations)
    np.testing.assert_allclose(forces(spring, deformations), expected, atol=1e-6 * np.abs(expected).max())
