"""Runs a study's code checks on every variant, and builds the store's group `checks`."""

from typing import Any

import numpy as np
import xarray as xr

from quakesweep.results.checks import acceptance, nch433, nch3411
from quakesweep.results.checks.result import CheckResult, CheckVerdict, DemandRule, Groups, Reason
from quakesweep.results.coordinates import assign_labels, text_variable
from quakesweep.statistics.variables import MIXED_UNITS, attrs, flag_attrs
from quakesweep.study.study import Study

_KINDS = {"nch433": nch433, "acceptance": acceptance, "nch3411": nch3411}  # each has `validate` and `evaluate`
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
    """Raise InputError if the study cannot supply what one of its checks needs."""
    check = study.file.checks[name]
    with study.document.errors_at("checks", name):
        _KINDS[check.kind].validate(check, study)


def checks_group(study: Study, groups: Groups) -> xr.Dataset:
    """Return the results of all checks, by variant and criterion."""
    checks = study.file.checks
    rows: list[list[tuple[str, CheckResult]]] = [[] for _ in study.variants]
    for variant, row in enumerate(rows):
        for name, check in checks.items():
            row += [(name, result) for result in _KINDS[check.kind].evaluate(check, study, groups, variant)]

    def table(field: str) -> Any:
        return [[getattr(result, field) for _, result in row] for row in rows]

    variables: dict[str, Any] = {name: (_DIMS, np.array(table(name), float), _NUMBERS[name]) for name in _NUMBERS}
    variables |= {name: text_variable(_DIMS, table(name), long_name) for name, long_name in _TEXTS.items()}
    for name, (meanings, long_name) in _FLAGS.items():
        codes = np.array([[meanings.index(value) for value in row] for row in table(name)], np.int8)
        variables[name] = _DIMS, codes, flag_attrs(long_name, meanings)
    names, results = zip(*rows[0], strict=True)
    coordinates = {
        "criterion": ("criterion", np.arange(len(names)), attrs("one limit of one check")),
        "check": text_variable("criterion", names, "name of the check"),
        "kind": text_variable("criterion", [checks[name].kind for name in names], "kind of the check"),
    }
    for name, long_name in _CRITERION_FIELDS.items():
        coordinates[name] = text_variable("criterion", [getattr(each.criterion, name) for each in results], long_name)
    return assign_labels(xr.Dataset(variables, coordinates), {"variant": [each.name for each in study.variants]})
