"""The demo's frame, against the input listings of Marambio Muñoz (2021)."""

import numpy as np
import pytest
from ruamel.yaml import YAML
from validation.concrete_frame import BARE, OWN_BEAMS, structure_of

from quakesweep.structure.linear import modes
from support import ROOT, assemble


@pytest.fixture
def frame():
    """The listings have no P-Delta."""
    return YAML(typ="safe").load(ROOT / "models/rc-frame.yaml") | {"p_delta": False}


@pytest.fixture
def retrofit():
    """The listings keep the rigid zones of the columns as built, so the jackets here add no depth."""
    steps = YAML(typ="safe").load(ROOT / "configs/demo.yaml")["variants"]["braced"]
    for step, depth, area in zip(steps, ("50 cm", "40 cm"), ("0.49 m2", "0.36 m2"), strict=False):
        step["jackets"]["section"] |= {"depth": depth, "area": area}
    return steps


def test_the_demo_has_the_periods_of_the_validated_model(frame, retrofit):
    for variant, steps in (BARE, []), (OWN_BEAMS, retrofit):
        expected = modes(structure_of(variant)).periods
        np.testing.assert_allclose(modes(assemble(frame, *steps)).periods, expected, rtol=1e-3)


def test_gravity_loads_add_up_to_the_listings(frame):
    mesh = assemble(frame).mesh
    on_beams = sum(m.load * mesh.axis(*m.nodes)[0] for m in mesh.members)
    assert (sum(node.load for node in mesh.nodes) + on_beams) / 9806.65 == pytest.approx(1283.4, rel=1e-3)
