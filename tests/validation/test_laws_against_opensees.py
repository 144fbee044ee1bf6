"""Each law against its OpenSees equivalent, under random deformation histories."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from driving import forces, opensees_forces, stops
from support import any_law


@pytest.mark.slow
@settings(max_examples=300)
@given(law=any_law(), seed=st.integers(0, 10**6), steps=st.sampled_from([1, 7]))
def test_a_law_follows_its_opensees_material(opensees, law, seed, steps):
    turns = 0.01 * np.random.default_rng(seed).normal(size=30) * np.geomspace(0.5, 8, 30)
    deformations = stops(law, turns, steps)
    expected = opensees_forces(opensees, law, deformations)
    np.testing.assert_allclose(forces(law, deformations), expected, atol=1e-6 * np.abs(expected).max())
