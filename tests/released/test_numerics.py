"""Saved runs are used again across releases, so neither results nor keys may move while the version stays."""

import json
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pytest

from quakesweep.engines.numerics import NUMERICS_VERSION
from quakesweep.laws import coupled, piecewise, smooth
from quakesweep.study.run_keys import digest, model_digest, outdated_run_warnings
from released.numerics import CASES, FILE, key, results

STORED = json.loads(FILE.read_text())
REMEDY = "If that is intended, raise the version in engines/numerics.py, and run tests/released/numerics.py"
CURRENT = {"native": f"native numerics {NUMERICS_VERSION}", "opensees": f"opensees 3.8 numerics {NUMERICS_VERSION}"}


def test_the_reference_results_are_of_this_version_and_cover_every_law():
    assert STORED["version"] == NUMERICS_VERSION
    used = {type(spring.law) for case in CASES.values() for spring in case()[0].mesh.springs}
    assert used == {*piecewise.LAWS, *smooth.LAWS, *coupled.LAWS}


@pytest.mark.parametrize("name", CASES)
def test_results_and_keys_have_not_moved(engines, name):
    (structure, settings), stored = CASES[name](), STORED["cases"][name]
    assert key(structure, settings) == stored["key"], (
        "The canonical form has changed, which would restart users' studies"
    )
    for engine_name, engine in engines.items():
        if not engine.unsupported_reason(structure):
            (outcome, sums), (found_outcome, found) = stored[engine_name], results(engine, structure, settings)
            expected = pytest.approx(sums, rel=1e-7 if engine_name == "native" else 1e-5, abs=1e-7)
            assert (found_outcome, found) == (outcome, expected), f"The {engine_name} results have moved. {REMEDY}"


def test_a_key_follows_values_and_not_names_or_new_defaults():
    @dataclass
    class Before:
        stiffness: float

    @dataclass
    class After:
        slope: float
        gap: float = 0.0

    assert digest(Before(2)) == digest(After(2.0)) == digest(After(np.nextafter(2, 3)))
    assert len({digest(each) for each in (After(2.0), After(2.0 + 1e-10), After(2.0, 1.0), After(1.0, 2.0))}) == 4


def test_round_off_in_the_damping_changes_no_key_but_damping_does():
    structure = CASES["lead rubber"]()[0]
    damping = np.array(structure.damping)
    noise = 1e-15 * damping.max() * np.random.default_rng(0).normal(size=damping.shape)
    noisy, higher = (replace(structure, damping=each.tolist()) for each in (damping + noise, damping * (1 + 1e-6)))
    assert model_digest(noisy) == model_digest(structure) != model_digest(higher)


@pytest.mark.parametrize(
    ("saved", "expected"),
    [
        ({"": 1200}, "1,200 of its 1,200 runs must be repeated.*version 1 of the numerics.*axial force"),
        ({"native numerics 1": 5, "opensees 3.8 numerics 1": 2}, "7 of its 7 runs"),
        ({CURRENT["native"]: 9, f"opensees 3.7 numerics {NUMERICS_VERSION}": 2}, "2 of its 11 runs.*3.7.*3.8"),
        ({f"native numerics {NUMERICS_VERSION + 1}": 3}, "a newer quakesweep"),
    ],
)
def test_runs_of_another_version_are_counted_with_the_reason(saved, expected):
    (message,) = outdated_run_warnings(Counter(saved), CURRENT)
    assert re.search(expected, message)


def test_nothing_is_said_once_the_runs_are_being_repeated():
    assert list(outdated_run_warnings(Counter({"": 1200, CURRENT["native"]: 1}), CURRENT)) == []
