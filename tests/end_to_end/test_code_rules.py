"""Each code's rule for suites is applied as that code states it, and collapse margins use the maximum earthquake."""

from math import pi, sin

import numpy as np
import pytest
from ruamel.yaml import YAML

import quakesweep
from quakesweep.errors import FieldError
from quakesweep.motions.spectra import spectral_acceleration
from quakesweep.motions.target import TargetConfig
from quakesweep.results.risk import mce_intensities
from quakesweep.statistics.variables import flag_names
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from quick import no_figures
from support import ROOT, stick

pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")

G, MASS, STIFFNESS, STOREYS = 9.80665, 1e5, 1e8, 5
E030 = {"kind": "e030", "zone": 4, "soil": "S3"}
E031 = E030 | {"kind": "e031"}
ASCE7 = {"kind": "asce7", "sds": "1 g", "sd1": "0.6 g", "tl": "8 s"}
NCH433 = {"kind": "nch433", "zone": 3, "soil": "B"}
NCH2745 = {"kind": "nch2745", "zone": 3, "soil": "II"}
TABLE = {"kind": "table", "points": [["0 s", "0.5 g"], ["4 s", "0.5 g"]]}
MAXIMUM = {"level": "maximum"}
RECORDS = {"count": 3, "seed": 1, "duration": "8 s"}
ISOLATED = [{"isolation": {"slab_mass": "50 t", "period": "2 s", "strength_ratio": 0.05}}]
SCALE = [{"scale": {"kind": "one_factor"}}]


def goal_of(spectrum, **keys):
    return TargetConfig.model_validate({"spectrum": spectrum, **keys}).resolve(ROOT)


def write(folder, building=None, **keys):
    """By default, the building has five equal storeys and no P-Delta, so its periods have a closed form."""
    law = {"kind": "elastic", "stiffness": f"{STIFFNESS} N/m"}
    study = {
        "building": "building.yaml",
        "variants": {"fixed": []},
        "motions": {"synthetic": RECORDS},
        "intensity": {"kind": "factor"},
        "procedure": {"kind": "stripes", "levels": [1.0]},
        "limit_states": {"collapse": {"peak_drift": 0.02}},
        "solver": {"time_step": "0.005 s", "free_vibration": "0 s"},
        "audit": False,
    }
    YAML().dump(building or stick(*[law] * STOREYS), folder / "building.yaml")
    YAML().dump(study | keys, folder / "study.yaml")
    return folder / "study.yaml"


def with_target(folder, target, steps=(), **keys):
    return load_study(write(folder, motions={"synthetic": RECORDS, "target": target, "steps": list(steps)}, **keys))


def warnings_of(study):
    return " ".join(each.message for each in study_warnings(study))


def period_of_mode(number):
    """For a uniform shear building (Chopra, Dynamics of Structures, section 12.8)."""
    return pi / ((STIFFNESS / MASS) ** 0.5 * sin((2 * number - 1) * pi / (4 * STOREYS + 2)))


def test_e030_holds_a_suite_to_its_flat_spectrum(tmp_path):
    """At 0.06 s on soil S3, the rising branch for simulated records is 58 % of the plateau."""
    suite = with_target(tmp_path, {"spectrum": E030, "period": "0.3 s"}, SCALE).suite
    spectra = np.array([spectral_acceleration(each, suite.target.periods, 0.05) for each in suite.motions])
    mean = np.hypot(spectra[::2], spectra[1::2]).mean(axis=0)
    assert suite.target.band == pytest.approx((0.06, 0.45))
    assert mean.min() == pytest.approx(0.45 * 2.5 * 1.1 * G)
    assert suite.target.clauses([each.scaled(0.58) for each in suite.motions])[0].value == pytest.approx(0.58)


def test_asce_7_16_extends_the_band_to_90_percent_of_the_mass(tmp_path):
    """The first mode has 88 % of the mass, and the second brings it to 97 %."""
    study = with_target(tmp_path, {"spectrum": ASCE7 | MAXIMUM, "period": "1.5 s"}, SCALE)
    goal = study.suite.target
    assert 0.99 * period_of_mode(2) < goal.band[0] <= period_of_mode(2) < 0.2 * 1.5
    assert goal.rule.source == "ASCE 7-16, 16.2"
    assert [clause.passes for clause in study.suite.clauses] == [True, True, False, True]  # 3 recordings of 11
    assert study.records[0].components[0] is study.suite.motions[0]


@pytest.mark.parametrize(("start", "holds"), [("0.2 s", True), ("0.3 s", False)])
def test_a_given_band_that_misses_those_modes_fails_asce_7_16(tmp_path, start, holds):
    study = with_target(tmp_path, {"spectrum": ASCE7 | MAXIMUM, "periods": [start, "2 s"]})
    assert study.suite.clauses[-1].passes == holds
    assert ("FAILS the rule. Period at which the modes reach 90 %" in warnings_of(study)) != holds


def test_without_a_building_the_mass_period_is_the_users_to_give():
    assert goal_of(ASCE7 | MAXIMUM, period="1 s", mass_period="0.12 s").band == pytest.approx((0.12, 2))
    assert goal_of(ASCE7 | MAXIMUM, period="1 s", mass_period="0.3 s").band == pytest.approx((0.2, 2))
    with pytest.raises(FieldError, match="only the rule 'asce7-16'"):
        goal_of(E030, period="1 s", mass_period="0.12 s")


@pytest.mark.parametrize(
    ("spectrum", "rule", "ending"),
    [
        (E030, "e030", "article 30"),
        (TABLE, "e030", "article 30"),
        (E030 | MAXIMUM, "e031", "E.031 (recalled, not checked)"),
        (ASCE7 | MAXIMUM, "asce7-16-isolated", "chapter 17 (recalled, not checked)"),
        (ASCE7 | MAXIMUM, None, "(its condition on 90 % of the mass is not checked)"),
        (NCH433, "e030", "(applied to NCh433, zone 3, soil B)"),
        (E030, "e031", "soil S3, although it is for the maximum earthquake)"),
        (TABLE | {"level": "design"}, "e031", "although it is for the maximum earthquake)"),
        (NCH2745 | {"damping": "20 %"}, None, "(applied at 20 % damping, although it is for 5 %)"),
    ],
)
def test_a_verdict_names_its_departures_from_the_code(spectrum, rule, ending):
    assert goal_of(spectrum, periods=["0.5 s", "2 s"], rule=rule).rule.source.endswith(ending)


@pytest.mark.parametrize(
    ("target", "steps", "words"),
    [
        ({"spectrum": E030, "period": "0.7 s"}, [], None),
        ({"spectrum": E030, "periods": ["0.5 s", "0.8 s"]}, [], "requires 0.14 to 1.05 s"),
        ({"spectrum": E030, "period": "2 s"}, ISOLATED, "The rule for that variant is 'e031'"),
        ({"spectrum": E030, "period": "2 s", "rule": "e030"}, ISOLATED, None),
        ({"spectrum": E031, "period": "2 s"}, ISOLATED, None),
        ({"spectrum": E031, "period": "0.7 s"}, [], "no variant is isolated"),
    ],
)
def test_a_rule_that_does_not_fit_the_variants_gets_a_warning(tmp_path, target, steps, words):
    found = warnings_of(with_target(tmp_path, target, variants={"only": steps}))
    assert words in found if words else "the rule of" not in found


def with_mce(folder, mce):
    ratings = {"design_requirements": "B", "test_data": "B", "model": "B"}
    return write(
        folder,
        stick({"kind": "elastic", "stiffness": "4e6 N/m"}),
        intensity={"kind": "pga"},
        procedure={"kind": "ida", "tolerance": 0.1},
        limit_states={"collapse": {"peak_drift": 0.2}},
        p695={"category": "Dmax", **ratings, "ductility": 3, "period": "1 s", "mce": mce},
    )


@pytest.mark.parametrize(
    ("mce", "expected", "words"),
    [
        (ASCE7, 0.9, "they use 'ASCE 7-16 maximum"),
        (ASCE7 | MAXIMUM, 0.9, None),
        (E030 | {"importance": 1.3}, 1.5 * 0.45 * 2.5 * 1.1, "they use 'E.030 maximum, zone 4, soil S3' in"),
        (E031, 1.5 * 0.45 * 2.5 * 1.1, None),
        (NCH2745 | MAXIMUM | {"damping": "20 %"}, 1.2 * 1.25 * 2 * pi * 0.94 / G, "soil II' in place of"),
        (NCH2745 | {"zone": 2}, 2 * pi * 0.94 / G, "the standard's 'mm'"),
        (NCH433, 0.4 * (1 + 4.5 / 0.3**1.5) / (1 + 1 / 0.3**3), "OVERSTATED"),
        (TABLE, 0.5, "add 'level: maximum'"),
        (TABLE | {"level": "design"}, 0.5, "OVERSTATED"),
        (TABLE | MAXIMUM, 0.5, None),
    ],
)
def test_collapse_margins_use_the_maximum_earthquake(tmp_path, mce, expected, words):
    study = load_study(with_mce(tmp_path, mce))
    assert mce_intensities(study) == pytest.approx([expected])
    assert words in warnings_of(study) if words else "collapse margins" not in warnings_of(study)


def test_no_variant_passes_on_a_design_spectrum(tmp_path):
    found = {}
    for level in ("maximum", "design"):
        with no_figures():
            found[level] = quakesweep.run(
                with_mce(tmp_path, TABLE | {"level": level}), tmp_path / level, scheduler="serial"
            )["p695"]
    assert [flag_names(each.verdict).item() for each in found.values()] == ["passes", "not_resolved"]
