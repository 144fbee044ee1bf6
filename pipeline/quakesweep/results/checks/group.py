"""A study's checks, made on every variant, as the store's group `checks`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.results.checks import acceptance, nch433, nch3411
from quakesweep.results.checks.result import CheckVerdict, DemandRule, Reason
from quakesweep.results.coordinates import assign_labels, strings
from quakesweep.statistics.variables import MIXED_UNITS, attrs, flag_attrs
from quakesweep.study.study import Study

_KINDS = {"nch433": nch433, "acceptance": acceptance, "nch3411": nch3411}  # each has `require` and `findings`
_DIMS = ("variant", "criterion")
_NUMBERS = {
    "demand": attrs("demand at the governing place", MIXED_UNITS),
    "limit": attrs("limit on the demand", MIXED_UNITS),
    "ratio": attrs("demand over limit, or the inverse for a lower limit: 1 or less meets it"),
    "recordings": attrs("recordings in the stripe"),
    "t_star": attrs("period of the mode with most mass in the direction", "s"),
    "r_star": attrs("NCh433's reduction factor at that period"),
    "design_shear": attrs("base shear, brought within NCh433's bounds", "N"),
}
_TEXTS = {"place": "governing place", "governing_record": "record that is worst, collapsed or failed"}
_FLAGS: dict[str, tuple[list[str], str]] = {
    "verdict": (list(CheckVerdict), "whether the criterion is met"),
    "reason": (list(Reason), "why the verdict does not follow from the ratio"),
    "rule": (list(DemandRule), "what the demand is: from a spectrum, or the worst or the mean of the recordings"),
}
_CRITERION_FIELDS = {
    "level": "hazard level",
    "quantity": "what is limited",
    "selector": "parts that are limited",
    "unit": "unit of the demand and the limit",
}


def validate_check(study: Study, name: str) -> None:
    check = study.file.checks[name]
    with study.document.errors_at("checks", name):
        _KINDS[check.kind].validate(check, study)


def checks_group(study: Study, groups: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """`groups` are the runs and the analyses, by path in the store."""
    checks = study.file.checks
    rows = [
        [(name, it) for name, check in checks.items() for it in _KINDS[check.kind].evaluate(check, study, groups, at)]
        for at in range(len(study.variants))
    ]

    def table(field: str) -> Any:
        return [[getattr(finding, field) for _, finding in row] for row in rows]

    variables = {name: (_DIMS, np.array(table(name), float), meaning) for name, meaning in _NUMBERS.items()}
    variables |= {name: (_DIMS, strings(table(name)), attrs(meaning)) for name, meaning in _TEXTS.items()}
    for name, (words, meaning) in _FLAGS.items():
        codes = np.array([[words.index(each) for each in row] for row in table(name)], np.int8)
        variables[name] = _DIMS, codes, flag_attrs(meaning, words)
    names, findings = zip(*rows[0], strict=True)
    coordinates = {
        "criterion": ("criterion", np.arange(len(names)), attrs("one limit of one check")),
        "check": ("criterion", strings(names), attrs("name of the check")),
        "kind": ("criterion", strings([checks[name].kind for name in names]), attrs("kind of the check")),
    }
    for name, meaning in _CRITERION_FIELDS.items():
        coordinates[name] = "criterion", strings([getattr(each.criterion, name) for each in findings]), attrs(meaning)
    return assign_labels(xr.Dataset(variables, coordinates), {"variant": [each.name for each in study.variants]})
