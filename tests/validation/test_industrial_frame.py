"""The findings of Rojo (2023) on built-in records, and that the industrial studies describe one building."""

from dataclasses import replace

import numpy as np
import pytest
from validation.industrial_frame_records import SERIES, peaks
from validation.studies import study
from validation.targets import ROOT

from driving import finely, forces
from quakesweep.study.series import plan_runs

DESIGN_LEVEL = {"procedure": {"kind": "stripes", "levels": [1.0]}, "checks": None}
BOLT_YIELD, BOLT_LIMIT = 1.5 * 2.53 / 2040, 0.042  # strains, from §III.3 and Tab. V-3
TONF = 9806.65


def means(frame):
    """For each variant, those of the records' peaks."""
    found = [[] for _ in frame.variants]
    for chain in plan_runs(frame):
        variant = frame.variants[chain.variant]
        (response,) = chain.run_all(variant.structure, frame.records[chain.record]).values()
        found[chain.variant].append(peaks(variant, response))
    return [{series: np.mean([run[series] for run in runs]) for series in SERIES} for runs in found]


@pytest.fixture(scope="module")
def frame():
    """With the report's bolts, and with those in Y a quarter stronger."""
    bolts = [f"building.frames.{name}.anchors.bolts.strength" for name in ("west", "east")]
    sweeps = {"as designed": {"grid": {"bolts": [1, 1.25]}}}
    return study("industrial-frame", parameters={"bolts": {"scales": bolts}}, sweeps=sweeps, **DESIGN_LEVEL)


@pytest.fixture(scope="module")
def slack():
    return study("industrial-frame", building=str(ROOT / "models/industrial-frame-slack.yaml"), **DESIGN_LEVEL)


@pytest.fixture(scope="module")
def found(frame):
    return means(frame)


def test_in_x_the_bolts_yield_and_the_braces_barely_buckle(found):
    printed, _ = found
    assert 10 * BOLT_YIELD < printed["X bolts, strain"] < BOLT_LIMIT
    assert printed["X braces, elongation over dy"] < 1 < printed["X braces, shortening over dc"] < 1.5


def test_in_y_the_braces_yield_only_if_the_bolts_are_stronger_than_printed(found):
    """The report finds this with its own bolts. By its design forces they yield at 88 % of the buckling force."""
    printed, stronger = found
    assert printed["Y braces, shortening over dc"] < 1
    assert printed["Y bolts, strain"] > 5 * BOLT_YIELD
    assert min(stronger["Y braces, shortening over dc"], stronger["Y braces, elongation over dy"]) > 1.5
    assert stronger["Y bolts, strain"] < stronger["X bolts, strain"] / 3


def test_bolts_that_go_slack_fail_the_design_level(slack):
    assert means(slack)[0]["X bolts, strain"] > BOLT_LIMIT


def test_a_stretched_bolt_pulls_again_only_in_the_report_s_model(frame, slack):
    """Tab. III-1: 76.9 tonf at 0.05 cm, and 99.2 tonf at 5 cm. The bolts go to 5 cm, back to zero, then to 2.5 cm."""
    for each, again in ((frame, (76.9 + 99.2) / 2), (slack, 0)):
        (bolts,) = [s for s in each.variants[0].structure.mesh.springs if s.name == "frame south/column 1/anchor"]
        at_turns = forces(bolts.law, finely([0.0499, 0, 0.025]))[200::200] / TONF
        assert at_turns == pytest.approx([99.2, 0, again], abs=0.5)


def test_the_ida_has_the_same_building_but_for_the_bolts_loops(frame):
    ida = study("industrial-frame-ida", motions={"synthetic": {"count": 1, "seed": 1}})
    one, other = frame.variants[0].structure, ida.variants[0].structure
    assert (one.masses, replace(one.mesh, springs=())) == (other.masses, replace(other.mesh, springs=()))
    assert frame.builder.building.damping == ida.builder.building.damping
    for given, designed in zip(one.mesh.springs, other.mesh.springs, strict=True):
        if given.name.endswith("anchor"):
            for key in ("stiffness", "strength", "hardening"):
                assert getattr(given.law, key) == pytest.approx(getattr(designed.law, key), rel=0.005)
            assert given.capacity.deformation == pytest.approx(designed.capacity.deformation)
        else:
            assert given == designed
