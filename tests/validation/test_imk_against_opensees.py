"""The Ibarra-Medina-Krawinkler laws against OpenSees: where they agree, and by how much they part elsewhere."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from driving import finely, forces, opensees_forces
from imk_keys import imk_law
from support import law

PROTOCOL = [sign * ductility for ductility in (1.5, 2, 3, 4, 6, 8, 10, 12) for sign in (1, -1, 1, -1)]


def typical(kind, **keys):
    backbone = {"plastic_deformation": "5 m", "post_cap_deformation": "30 m", "residual_strength": 0.4}
    return law(kind, stiffness="1 N/m", strength="1 N", hardening=0.02, **backbone, **keys)


def closing_in_on_corners(law, turns):
    """A history whose steps shrink around corners and zero force, since the OpenSees equivalents sum energy by
    trapezoids."""
    history = np.array([0.0, *turns])
    for _ in range(9):
        parts = np.linspace(history[:-1], history[1:], 5, axis=1)
        found = np.append(0, forces(law, parts[:, 1:].ravel()))
        starts, ends = found[:-1:4], found[4::4]
        off_line = found[1:].reshape(-1, 4) - np.linspace(starts, ends, 5, axis=1)[:, 1:]
        split = (np.abs(off_line).max(axis=1) > 1e-9 * law.strength) | (starts * ends < 0)
        history = np.append(0, parts[:, 1:][split[:, None] | [False, False, False, True]])
    return history[1:]


def difference(opensees, law, turns):
    """The largest, over the yield strength."""
    deformations = closing_in_on_corners(law, turns)
    return np.abs(forces(law, deformations) - opensees_forces(opensees, law, deformations)).max() / law.strength


@settings(max_examples=80)
@given(law=imk_law(), seed=st.integers(0, 10**6))
def test_a_law_follows_its_opensees_material(opensees, law, seed):
    turns = 0.01 * np.random.default_rng(seed).normal(size=30) * np.geomspace(0.5, 6, 30)
    assert difference(opensees, law, turns) < 1e-6


@pytest.mark.parametrize(
    ("kind", "keys", "turns"),
    [
        ("imk_peak_oriented", {"cyclic_capacity": "200 m"}, PROTOCOL),
        ("imk_peak_oriented", {"cyclic_capacity": "200 m", "deterioration_exponent": 1.5}, PROTOCOL),
        ("imk_peak_oriented", {"post_cap_capacity": "40 m"}, PROTOCOL),  # to the plateau, and to exhaustion
        ("imk_bilinear", {"cyclic_capacity": "200 m"}, PROTOCOL[:16]),
        ("imk_bilinear", {"post_cap_capacity": "400 m", "unloading_capacity": "200 m"}, PROTOCOL),
    ],
)
def test_growing_cycles_follow_the_opensees_material(opensees, kind, keys, turns):
    assert difference(opensees, typical(kind, **keys), turns) < 1e-6


@pytest.mark.parametrize(
    ("kind", "keys", "turns", "stated"),
    [
        ("imk_bilinear", {"cyclic_capacity": "200 m"}, PROTOCOL[:20], 0.05),
        ("imk_bilinear", {"cyclic_capacity": "200 m"}, PROTOCOL[:24], 0.16),
        ("imk_bilinear", {"cyclic_capacity": "200 m"}, PROTOCOL, 0.25),
        ("imk_peak_oriented", {"reloading_capacity": "200 m"}, PROTOCOL, 0.01),
    ],
)
def test_the_opensees_materials_depart_from_the_papers_as_far_as_the_manual_says(opensees, kind, keys, turns, stated):
    assert difference(opensees, typical(kind, **keys), finely(turns, 100)) == pytest.approx(stated, abs=0.005)


def test_the_bilinear_opensees_material_flattens_its_post_cap_line_as_it_loses_yield_strength(opensees):
    """The cause of its larger difference. The papers keep that slope."""
    worn = typical("imk_bilinear", strength_capacity="40 m")
    energy = 0.5 + 2 * 1.02 - 1.04**2 / 2
    strength = 1 - energy / (40 - energy)
    near, far = opensees_forces(opensees, worn, [*closing_in_on_corners(worn, [3, -15]).tolist(), -16])[-2:]
    assert far - near == pytest.approx(1.1 / 30 * (strength - 0.4) / (1 - 0.4))
