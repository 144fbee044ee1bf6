"""Mechanics against formulas."""

import numpy as np
import pytest

from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.structure.linear import modes, yield_ratios
from support import assemble, history, portal, shaking, stick

G = 9.80665
ELASTIC = {"kind": "elastic", "stiffness": "40000 kN/m"}


def lateral_stiffness(structure):
    return structure.total_mass * modes(structure).frequencies[0] ** 2


def rigid_beam_portal(**keys):
    frame = portal(**keys) | {"p_delta": False}
    frame["sections"]["beam"] = {"width": "1e9 m", "depth": "50 cm", "elastic_modulus": "25 GPa"}
    frame["sections"]["column"] |= {"area": "1e6 m2", "shear_area": "0.1 m2"}
    return frame


def ramp(engine, structure, peak):
    """A ground acceleration that grows so slowly that it is a push."""
    return run_time_history(
        engine, structure, np.linspace(0, peak, 4000), 0.01, RunSettings(0.01, 0, {"peak_drift": 0.05})
    )


def test_uniform_shear_building_periods():
    expected = 2 * np.sqrt(4e7 / 1e5) * np.sin((2 * np.arange(1, 6) - 1) * np.pi / 22)
    np.testing.assert_allclose(modes(assemble(stick(*[ELASTIC] * 5))).frequencies, expected)


def test_p_delta_takes_weight_over_height():
    assert lateral_stiffness(assemble(stick(ELASTIC, p_delta=True))) == pytest.approx(4e7 - 1e5 * G / 3)


@pytest.mark.parametrize(("load", "weight"), [("10 kN", 4e4 * G), ("500 kN", 1e6)])
def test_p_delta_of_a_frame_takes_the_larger_of_its_loads_and_its_weight(load, weight):
    frame = portal(joint_loads=load)
    lost = lateral_stiffness(assemble(frame | {"p_delta": False})) - lateral_stiffness(assemble(frame))
    assert lost == pytest.approx(weight / 3)


@pytest.mark.parametrize("hinge", [None, {}])
@pytest.mark.parametrize(("supports", "factor"), [("fixed", 12), ("pinned", 3)])
def test_columns_bend_and_shear_over_their_clear_height(hinge, supports, factor):
    clear, rigidity, shear_rigidity = 2.75, 25e9 * 0.4 * 0.5**3 / 12, 25e9 / 2.4 * 0.1
    expected = 2 / (clear**3 / (factor * rigidity) + clear / shear_rigidity)
    structure = assemble(rigid_beam_portal(hinge=hinge, supports=supports))
    assert lateral_stiffness(structure) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("layout", "count", "run"), [("diagonal", 1, 6), ("chevron", 2, 3)])
def test_braces_add_their_stiffness_times_cosine_squared(layout, count, run):
    frame, braces = rigid_beam_portal(), {"braces": {"storeys": [1], "bays": [1], "layout": layout, "law": ELASTIC}}
    added = lateral_stiffness(assemble(frame, braces)) - lateral_stiffness(assemble(frame))
    assert added == pytest.approx(count * 4e7 * run**2 / (run**2 + 9), rel=1e-3)


def test_a_sway_mechanism_carries_four_plastic_moments_over_the_clear_height(engines):
    response = ramp(engines["native"], assemble(rigid_beam_portal(hinge={})), peak=8)
    assert response.reason == "peak_drift"
    assert response.demands["peak_base_shear"] == pytest.approx(4 * 150e3 / 2.75, rel=1e-4)


def test_column_strength_is_read_from_its_interaction_curve_at_its_gravity_load(engines):
    curve = [{"compression": "0 kN", "moment": "100 kN*m"}, {"compression": "1000 kN", "moment": "200 kN*m"}]
    frame = rigid_beam_portal(
        hinge={"strength": None, "interaction": curve}, joint_loads="100 kN", beam_loads="50 kN/m"
    )
    response = ramp(engines["native"], assemble(frame), peak=8)
    assert response.demands["peak_base_shear"] == pytest.approx(4 * 125e3 / 2.75, rel=1e-4)


@pytest.mark.parametrize(("share", "yields"), [(0.99, 0), (1.01, 2)])
def test_a_beam_between_rigid_columns_yields_at_w_l_squared_over_twelve(share, yields):
    frame = portal(hinge={}, beam_loads=f"{share * 12 * 150 / 5.5**2} kN/m")
    frame["sections"]["column"] = {"width": "1e6 m", "depth": "50 cm", "elastic_modulus": "25 GPa"}
    assert sum(ratio > 1 for ratio in yield_ratios(assemble(frame)).values()) == yields


def test_rayleigh_damping_is_a_mass_term_plus_a_stiffness_term():
    structure = assemble(
        stick(*[ELASTIC] * 3, damping={"kind": "rayleigh", "ratio": 0.05, "periods": ["1 s", "0.2 s"]})
    )
    low, high = 2 * np.pi, 10 * np.pi
    stiffness = 4e7 * np.array([[2, -1, 0], [-1, 2, -1], [0, -1, 1]])
    expected = 0.1 * (low * high * 1e5 * np.eye(3) + stiffness) / (low + high)
    np.testing.assert_allclose(structure.damping, expected, atol=1e-6)


def test_isolation_gets_no_free_damping(engine):
    """A stiff building on elastic bearings rings on for ever."""
    isolation = {"isolation": {"slab_mass": "100 t", "law": {"kind": "elastic", "stiffness": "2000 kN/m"}}}
    structure = assemble(stick({"kind": "elastic", "stiffness": "4e6 kN/m"}), isolation)
    signals, rows = history(engine, structure, np.ones(20), 0.005, RunSettings(0.005, 20))
    slab = signals[rows.displacement[0]]
    assert np.abs(slab[-500:]).max() == pytest.approx(np.abs(slab[:500]).max(), rel=1e-3)


def test_isolation_by_target_has_that_period_and_strength():
    isolation = {"isolation": {"slab_mass": "50 t", "period": "3 s", "strength_ratio": 0.08, "hardening": 0.125}}
    law = assemble(stick(ELASTIC, ELASTIC), isolation).mesh.springs[-1].law
    assert 2 * np.pi * np.sqrt(250e3 / law.post_yield_stiffness) == pytest.approx(3)
    assert law.strength - law.post_yield_stiffness * law.yield_deformation == pytest.approx(0.08 * 250e3 * G)
    assert law.stiffness == pytest.approx(8 * law.post_yield_stiffness)


def test_the_residual_of_a_yielded_oscillator_is_its_peak_less_its_yield_displacement(engine):
    """Undamped, so the last sample is nowhere near it."""
    structure = assemble(stick({"kind": "bilinear", "stiffness": "4000 kN/m", "strength": "100 kN"}, damping=0))
    demands = run_time_history(
        engine, structure, np.full(30, -3.0), 0.01, RunSettings(0.002, free_vibration=10.2)
    ).demands
    assert demands["residual_displacement"][1] == pytest.approx(demands["peak_displacement"][1] - 0.025, abs=5e-5)
    assert demands["peak_displacement"][1] > 0.1


def test_the_error_falls_with_the_square_of_the_time_step(engines):
    law = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "300 kN", "hardening": 0.05}
    structure = assemble(stick(law, law))

    def displacements(parts):
        samples = np.pad(6 * shaking(5, seconds=3.005), (1, 0))
        signals, rows = history(engines["native"], structure, samples, 0.01, RunSettings(0.01 / parts, 0))
        return signals[rows.displacement, 1::parts]

    exact = displacements(256)
    errors = [np.abs(displacements(parts) - exact).max() for parts in (1, 2, 4, 8)]
    np.testing.assert_allclose(np.log2(np.divide(errors[:-1], errors[1:])), 2, atol=0.15)
