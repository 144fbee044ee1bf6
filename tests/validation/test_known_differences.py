"""Differences from OpenSees and from a thesis that the manual states, held to their stated size.

They are not within any tolerance, so without these tests they could grow unnoticed.
"""

import re

import numpy as np
import pytest

import quakesweep
from driving import finely, forces, opensees_forces
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.units import si_factor
from support import ROOT, assemble, law, shaking, stick

STOREY = {"stiffness": "1e8 N/m", "strength": "500 kN"}
IMK = {"hardening": 0.02, "plastic_deformation": "2.5 cm", "post_cap_deformation": "15 cm", "residual_strength": 0.4}


@pytest.mark.parametrize(
    ("keys", "peak", "difference"),
    [
        ({"kind": "peak_oriented", "pinch_deformation": 0.7, "unloading_degradation": 0.4}, 4, 0.0105),
        ({"kind": "imk_bilinear", "cyclic_capacity": "1 m", **IMK}, 4, 0),  # before the cap
        ({"kind": "imk_bilinear", "cyclic_capacity": "1 m", **IMK}, 8, 0.0322),  # beyond it
    ],
)
def test_peak_drifts_differ_from_those_of_opensees_by_a_known_amount(engines, keys, peak, difference):
    structure = assemble(stick(STOREY | keys))
    native, opensees = (
        run_time_history(engines[name], structure, peak * shaking(0), 0.01, RunSettings(0.005, 0))
        .demands["peak_drift"]
        .item()
        for name in ("native", "opensees")
    )
    assert native / opensees - 1 == pytest.approx(difference, abs=1e-4)


@pytest.mark.parametrize(("capacity", "difference"), [("strength_capacity", 0.174), ("unloading_capacity", 0.196)])
def test_imk_peak_oriented_differs_from_opensees_near_exhaustion_by_a_known_amount(opensees, capacity, difference):
    spring = law("imk_peak_oriented", **STOREY, **IMK, **{capacity: "20 cm"})
    turns = [sign * ductility for ductility in (1.5, 2, 3, 4, 6, 8, 10, 12) for sign in (1, -1, 1, -1)]
    deformations = spring.yield_deformation * finely(turns, 100)
    largest = np.abs(forces(spring, deformations) - opensees_forces(opensees, spring, deformations)).max()
    assert largest / spring.strength == pytest.approx(difference, abs=1e-3)


def test_the_concrete_sections_differ_from_the_thesis_as_the_manual_says():
    """The thesis does not state their axial loads, so they are not in the validation table."""
    sheets = quakesweep.design(ROOT / "configs/devices/concrete-frame-sections.yaml")
    manual = (ROOT / "docs/theory/cases/concrete-frame.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\w+ \d+).(\d+) \| ([\d.]+) \| [\d.]+ \| (\d+) \|", manual, re.MULTILINE)
    assert len(rows) == len(sheets)
    for name, depth, moment, rigidity in rows:
        sheet = sheets[f"{name.lower()}x{depth}"]
        assert sheet["nominal moment"] / si_factor("tonf") == pytest.approx(float(moment), abs=0.05)
        assert sheet["flexural rigidity"] / si_factor("tonf") == pytest.approx(float(rigidity), abs=0.5)
