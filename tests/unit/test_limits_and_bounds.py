"""Which parts a limit state selects, and the variants that property bounds make."""

import numpy as np
import pytest

from quakesweep.config.limit_states import selector_matches, thresholds_by_part
from quakesweep.errors import InputError
from quakesweep.study.study import load_study
from support import write_study

VARIANTS = """\
  damped:
    - dampers: {storeys: [2], law: {kind: viscous, force: 90 kN, velocity: 1 m/s}}
  layer:
    - isolation: {slab_mass: 50 t, period: 3 s, strength_ratio: 0.05}
  mixed:
    - isolation:
        slab_mass: 50 t
        bounds: {lower: {strength: 0.8, stiffness: 0.9}, upper: {strength: 1.5, stiffness: 1.2}}
        bearings:
          - {kind: lead_rubber, count: 1, characteristic_strength: 60 kN, post_yield_stiffness: 500 kN/m,
             yield_displacement: 1 cm}
          - {kind: friction_pendulum, count: 1, friction: 0.05, axial_load: 1000 kN, radius: 2 m,
             bounds: {lower: {strength: 0.6}, upper: {strength: 2}}}
  braced:"""


def variants(folder, state="{peak_drift: 0.01}"):
    study = load_study(write_study(folder, ("  braced:", VARIANTS), ("{peak_drift: 0.01}", state)))
    return {variant.name: variant for variant in study.variants}


@pytest.mark.parametrize(
    ("selector", "name", "selected"),
    [
        ("column", "frame A/storey 1/column 2/top", True),
        ("top / storey 1", "frame A/storey 1/column 2/top", True),
        ("storey 1", "frame A/storey 12/column 1/top", False),
        ("storey 1/beam", "frame A/storey 1/column 2/top", False),
        ("frame A", "frame A 2/storey 1/column 2/top", False),
        ("wall core", "wall core east/storey 1/bottom", False),
        ("col", "frame A/storey 1/column 2/top", False),
        ("column/", "frame A/storey 1/column 2/top", False),
    ],
)
def test_a_selector_matches_whole_fields_or_their_first_word(selector, name, selected):
    assert selector_matches(selector, name) == selected


def test_the_lowest_of_overlapping_thresholds_holds():
    names = ["storey 1/brace 1", "storey 2/brace 1", "storey 2/columns"]
    assert thresholds_by_part({"storey 1": 2, "brace": 5}, names) == (2, 5, np.inf)


def test_one_selector_finds_the_bearings_however_they_are_given(tmp_path):
    found = variants(tmp_path, "{peak_device_deformation: {bearing: 30 cm}}")
    limits = {name: found[name].limit_states["damage"]["peak_device_deformation"] for name in ("layer", "mixed")}
    assert limits == {"layer": (np.inf, np.inf, 0.3), "mixed": (np.inf, np.inf, 0.3, 0.3)}


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ("{peak_device_force: {storey 3: 9 kN}}", "peak_device_force.storey 3: it selects no device"),
        ("{peak_device_ductility: {damper: 4}}", "it selects no device that has this demand"),
        ("{peak_corner_drift: 0.02}", "no variant has"),
        ("{peak_hinge_rotation: 0.02 rad}", "no variant has"),
    ],
)
def test_a_threshold_that_could_never_be_reached_is_refused(tmp_path, state, cause):
    with pytest.raises(InputError, match=cause):
        variants(tmp_path, state)


@pytest.mark.parametrize(
    ("name", "kilonewtons", "per_metre"),
    [
        ("mixed", [60, 50], [500, 500]),
        ("mixed (lower bound)", [48, 30], [450, 500]),
        ("mixed (upper bound)", [90, 100], [600, 500]),
    ],
)
def test_bounds_scale_each_group_by_its_own_factors_or_the_layers(tmp_path, name, kilonewtons, per_metre):
    laws = [spring.law for spring in variants(tmp_path)[name].structure.mesh.springs[2:]]
    assert [law.strength * (1 - law.hardening) / 1e3 for law in laws] == pytest.approx(kilonewtons)
    assert [law.stiffness * law.hardening / 1e3 for law in laws] == pytest.approx(per_metre)
