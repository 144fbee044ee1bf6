"""Pushover and cyclic push, against closed forms and from one engine to the other."""

import numpy as np
import pytest
from pydantic import TypeAdapter

from quakesweep.analyses import AnyAnalysis
from quakesweep.edp.response import Outcome
from quakesweep.elements.axes import X, Y
from quakesweep.engines.base import RunSettings
from quakesweep.engines.native.event import pushover as native_push
from support import assemble, box, portal, stick

G = 9.80665
ELASTIC = {"kind": "elastic", "stiffness": "1e8 N/m"}
PLASTIC = {"kind": "bilinear", "stiffness": "1e8 N/m", "strength": "1000 kN"}
BRB = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "120 kN", "hardening": 0.03}
SOFTENING_HINGE = {
    "kind": "peak_oriented",
    "hardening": 0.01,
    "plastic_rotation": "0.01 rad",
    "post_cap_rotation": "0.1 rad",
    "residual_strength": 0.2,
}
LAYER = {"slab_mass": "40 t", "period": "2.5 s", "strength_ratio": 0.06}


def softening(post_cap):
    """1000 kN at 1 cm, 1100 kN at 3 cm, then down to 200 kN."""
    keys = {"plastic_deformation": "2 cm", "post_cap_deformation": f"{post_cap} m", "residual_strength": 0.2}
    return PLASTIC | {"kind": "peak_oriented", "hardening": 0.05} | keys


def pushed(engine, structure, kind="pushover", collapse=None, **keys):
    analysis = TypeAdapter(AnyAnalysis).validate_python({"kind": kind, "steps": 20, **keys})
    findings = analysis.run(structure, engine, RunSettings(0.01, 0, collapse or {}, details=("members",)))
    ending = {"ended": (findings.outcome, findings.reason), "notes": " ".join(findings.notes)}
    return {name: values for name, (_, values) in findings.variables.items()} | ending


def test_a_portal_reaches_its_mechanism_load(engine):
    """The beam's hinges are at the faces of the columns, 5.5 m apart, so they turn more than the columns do."""
    building = portal(hinge={}) | {"p_delta": False}
    building["sections"]["beam"]["hinge"] = building["sections"]["beam"]["hinge"] | {"strength": "100 kN*m"}
    curves = pushed(engine, assemble(building), roof_drift="3 %")
    assert curves["ended"] == (Outcome.COMPLETED, "")
    np.testing.assert_allclose(curves["roof_displacement"], np.linspace(0, 0.09, 21), atol=1e-10)
    np.testing.assert_allclose(curves["base_shear"][-10:], 2 * (150e3 + 100e3 * 6 / 5.5) / 3, rtol=1e-6)
    np.testing.assert_allclose(
        np.abs(np.diff(curves["hinge_rotation"][-2:], axis=0)).max(), 0.03 / 20 * 6 / 5.5, rtol=1e-5
    )


@pytest.mark.parametrize("by", ["forces", "displacements"])
def test_p_delta_takes_the_weight_over_the_height(engine, by):
    curves = pushed(engine, assemble(stick(PLASTIC, mass="1000 t", p_delta=True)), roof_displacement="40 cm", by=by)
    roof = curves["roof_displacement"]
    np.testing.assert_allclose(roof[-1], 0.4, rtol=1e-5)
    np.testing.assert_allclose(curves["base_shear"], np.minimum(1e8 * roof, 1e6) - 1e6 * G / 3 * roof, atol=1)
    assert "falls below zero" in curves["notes"]


@pytest.mark.parametrize(("weak", "share", "post_cap"), [(0, 1, 0.1), (2, 1 / 2, 0.08)])
def test_a_storey_softens_while_the_others_unload(engine, weak, share, post_cap):
    """The storeys carry 6/6, 5/6 and 3/6 of the base shear. The top one would snap if only the pattern were held."""
    laws = [softening(post_cap) if storey == weak else ELASTIC for storey in range(3)]
    curves = pushed(engine, assemble(stick(*laws)), roof_displacement="16 cm", steps=40)
    stretch, force = np.array([0, 0.01, 0.03, 0.03 + post_cap * 9 / 11, 1]), np.array([0, 1, 1.1, 0.2, 0.2]) * 1e6
    roof = stretch + force / share * (14 / 6 - share) / 1e8
    assert curves["ended"] == (Outcome.COMPLETED, "")
    np.testing.assert_allclose(curves["base_shear"], np.interp(np.linspace(0, 0.16, 41), roof, force / share), atol=2)


def test_a_curve_that_snaps_back_drops_at_the_same_roof_displacement(engines):
    curves = pushed(engines["native"], assemble(stick(softening(0.005), ELASTIC)), roof_displacement="6 cm", steps=30)
    np.testing.assert_allclose(curves["roof_displacement"], np.linspace(0, 0.06, 31), atol=1e-10)
    assert curves["base_shear"][18] > 1.08e6  # the peak is at 3.73 cm
    np.testing.assert_allclose(curves["base_shear"][19:], 2e5, rtol=1e-6)


def test_a_push_goes_on_past_a_fracture(engine):
    brace = {"braces": {"storeys": [2], "law": PLASTIC | {"fracture_deformation": "2.5 cm"}}}
    curves = pushed(
        engine, assemble(stick(ELASTIC, ELASTIC), brace), pattern=[0, 1], roof_displacement="10 cm", steps=16
    )
    roof = np.linspace(0, 0.1, 17)
    whole = np.minimum(roof * 2e8 / 3, (1e8 * roof + 1e6) / 2)
    np.testing.assert_allclose(curves["base_shear"], np.where(roof < 0.06, whole, roof * 1e8 / 2), atol=1)
    assert "breaks at step 10" in curves["notes"]


@pytest.mark.parametrize("by", ["forces", "displacements"])
def test_the_loops_of_a_plastic_storey_have_their_area(engine, by):
    keys = {"amplitudes": ["1 %", "5 cm"], "cycles": 2, "steps": 5, "by": by}
    curves = pushed(engine, assemble(stick(PLASTIC)), "cyclic_push", **keys)
    roof, shear = curves["roof_displacement"], curves["base_shear"]
    first, second = np.flatnonzero(roof > 0.0499)
    loop = slice(first, second + 1)
    np.testing.assert_allclose(np.trapezoid(shear[loop], roof[loop]), 4 * 1e6 * (0.05 - 0.01), rtol=1e-4)
    slip = 2 + 4 + 4 + 4 + 6 + 8 + 8 + 8 + 3  # in each leg, in yield displacements
    np.testing.assert_allclose(curves["device_cumulative_ductility"], slip, rtol=1e-4)


GOLDEN = (1 + np.sqrt(5)) / 2  # the first mode of two equal storeys


@pytest.mark.parametrize(
    ("pattern", "ratio"), [("triangular", 2), ("uniform", 1), ("modal", GOLDEN), ([1, 3], 3)], ids=str
)
def test_patterns(engines, pattern, ratio):
    structure, keys = assemble(stick(ELASTIC, ELASTIC)), {"pattern": pattern, "roof_drift": 0.01, "direction": "-x"}
    shears = pushed(engines["native"], structure, **keys)["storey_shear"][-1, X]
    np.testing.assert_allclose(shears[1] / (shears[0] - shears[1]), ratio, rtol=1e-6)
    imposed = pushed(engines["native"], structure, by="displacements", **keys)
    np.testing.assert_allclose(imposed["displacement"][-1, X], [0, -0.06 / ratio, -0.06], rtol=2e-5)
    np.testing.assert_allclose(imposed["base_shear"][-1], -0.06e8 / ratio, rtol=2e-5)


@pytest.mark.parametrize("by", ["forces", "displacements"])
def test_bearings_follow_their_line_up_to_their_capacity(engine, by):
    structure = assemble(stick(ELASTIC), {"isolation": LAYER | {"displacement_capacity": "25 cm"}})
    curves = pushed(engine, structure, pattern="uniform", roof_displacement="40 cm", by=by)
    slab = curves["displacement"][:, X, 0]
    assert curves["ended"] == (Outcome.COLLAPSED, "isolator_deformation")
    assert slab[-2] < 0.25 <= slab[-1]
    line = 1.4e5 * (0.06 * G + (2 * np.pi / 2.5) ** 2 * slab)
    np.testing.assert_allclose(curves["base_shear"][2:], line[2:], rtol=1e-5)


def test_the_collapse_state_ends_a_push_but_its_accelerations_do_not(engines):
    collapse = {"peak_drift": 0.0195, "peak_acceleration": 0.01}
    curves = pushed(engines["native"], assemble(stick(PLASTIC)), collapse=collapse, roof_drift=0.04)
    assert (curves["ended"], len(curves["drift"])) == ((Outcome.COLLAPSED, "peak_drift"), 11)


def test_a_push_that_finds_no_equilibrium_says_so_and_keeps_its_curve(engines, monkeypatch):
    carry = native_push.solve_static
    monkeypatch.setattr(native_push, "solve_static", lambda walk: carry(walk) and walk.springs.position[0] < 0.052)
    curves = pushed(engines["native"], assemble(stick(PLASTIC)), roof_displacement="10 cm")
    assert curves["ended"][0] is Outcome.NOT_CONVERGED
    np.testing.assert_allclose(curves["roof_displacement"][-1], 0.05)


def braces(law, **keys):
    return {"braces": {"storeys": [1, 2], "bays": [1], "layout": "diagonal", "law": law, **keys}}


MAXWELL = {"kind": "maxwell", "force": "300 kN", "velocity": "0.3 m/s", "stiffness": "1e5 kN/m"}
SWAYING = portal(2, ["4 m", "7 m"], hinge=SOFTENING_HINGE, beam_loads="20 kN/m")  # under gravity alone
# With beams as weak as its columns, it has two paths past the peak, and round-off decides which OpenSees takes.
STRONG_BEAM = SWAYING["sections"]["beam"] | {"hinge": SWAYING["sections"]["beam"]["hinge"] | {"strength": "500 kN*m"}}
SOFT_STOREY = SWAYING | {"sections": SWAYING["sections"] | {"beam": STRONG_BEAM}}
ECCENTRIC = box(hinge={"hardening": 0.02}, eccentricity=0.1, turned=20, beam_loads="15 kN/m")
CYCLES = {"kind": "cyclic_push", "amplitudes": ["0.7 %", "1.5 %"], "steps": 8}
BUILDINGS = {
    "softening": (SOFT_STOREY, [], {"roof_drift": 0.04}),
    "cycled": (SWAYING, [braces(BRB)], CYCLES),
    "smooth": (portal(2), [braces(BRB | {"kind": "menegotto_pinto"})], CYCLES),
    "damped": (SWAYING, [{"dampers": braces(MAXWELL)["braces"]}], {"roof_drift": 0.01}),
    "eccentric": (ECCENTRIC, [braces(BRB, frames=["A"])], {"roof_drift": 0.02, "direction": "-y", "steps": 10}),
    "isolated": (ECCENTRIC, [{"isolation": LAYER}], {"roof_drift": 0.05, "pattern": "modal", "steps": 10}),
}


@pytest.mark.slow
@pytest.mark.parametrize("by", ["forces", "displacements"])
@pytest.mark.parametrize("name", BUILDINGS)
def test_engines_agree(engines, name, by):
    building, steps, keys = BUILDINGS[name]
    structure = assemble(building, *steps, directions=(X, Y) if "plan" in building else (X,))
    native, opensees = (pushed(engines[each], structure, by=by, **keys) for each in ("native", "opensees"))
    assert native["ended"] == opensees["ended"] == (Outcome.COMPLETED, "")
    if name == "softening":
        assert native["base_shear"][-1] < 0.8 * native["base_shear"].max()
    for variable in native.keys() - {"ended", "notes"}:
        expected = opensees[variable]
        round_off = 1e-3 if "energy" in variable or "member" in variable else 1e-9
        tolerance = 1e-4 * np.nanmax(np.abs(expected)) + round_off
        np.testing.assert_allclose(native[variable], expected, atol=tolerance, rtol=0, err_msg=variable)
