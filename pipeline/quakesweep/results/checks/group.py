"""A study's checks, made on every variant, as the store's group `checks`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.results.checks import acceptance, nch433, nch3411
from quakesweep.results.checks.finding import Reason, Rule, Verdict
from quakesweep.results.coordinates import labelled, text
from quakesweep.statistics.variables import OWN_UNIT, about, flagged
from quakesweep.study.study import Study

_KINDS = {"nch433": nch433, "acceptance": acceptance, "nch3411": nch3411}  # each has `require` and `findings`
_EACH = ("variant", "criterion")
_NUMBERS = {
    "demand": about("demand at the governing place", OWN_UNIT),
    "limit": about("limit on the demand", OWN_UNIT),
    "ratio": about("demand over limit, or the inverse for a lower limit: 1 or less meets it"),
    "recordings": about("recordings in the stripe"),
    "t_star": about("period of the mode with most mass in the direction", "s"),
    "r_star": about("NCh433's reduction factor at that period"),
    "design_shear": about("base shear, brought within NCh433's bounds", "N"),
}
_TEXTS = {"place": "governing place", "governing_record": "record that is worst, collapsed or failed"}
_FLAGS: dict[str, tuple[list[str], str]] = {
    "verdict": (list(Verdict), "whether the criterion is met"),
    "reason": (list(Reason), "why the verdict does not follow from the ratio"),
    "rule": (list(Rule), "what the demand is: from a spectrum, or the worst or the mean of the recordings"),
}
_OF_A_CRITERION = {
    "level": "hazard level",
    "quantity": "what is limited",
    "selector": "parts that are limited",
    "unit": "unit of the demand and the limit",
}


def require_check(study: Study, name: str) -> None:
    check = study.file.checks[name]
    with study.document.at("checks", name):
        _KINDS[check.kind].require(check, study)


def checks_group(study: Study, groups: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """`groups` are the runs and the analyses, by path in the store."""
    checks = study.file.checks
    rows = [
        [(name, it) for name, check in checks.items() for it in _KINDS[check.kind].findings(check, study, groups, at)]
        for at in range(len(study.variants))
    ]

    def table(field: str) -> Any:
        return [[getattr(finding, field) for _, finding in row] for row in rows]

    variables = {name: (_EACH, np.array(table(name), float), meaning) for name, meaning in _NUMBERS.items()}
    variables |= {name: (_EACH, text(table(name)), about(meaning)) for name, meaning in _TEXTS.items()}
    for name, (words, meaning) in _FLAGS.items():
        codes = np.array([[words.index(each) for each in row] for row in table(name)], np.int8)
        variables[name] = _EACH, codes, flagged(meaning, words)
    names, findings = zip(*rows[0], strict=True)
    coordinates = {
        "criterion": ("criterion", np.arange(len(names)), about("one limit of one check")),
        "check": ("criterion", text(names), about("name of the check")),
        "kind": ("criterion", text([checks[name].kind for name in names]), about("kind of the check")),
    }
    for name, meaning in _OF_A_CRITERION.items():
        coordinates[name] = "criterion", text([getattr(each.criterion, name) for each in findings]), about(meaning)
    return labelled(xr.Dataset(variables, coordinates), {"variant": [each.name for each in study.variants]})
