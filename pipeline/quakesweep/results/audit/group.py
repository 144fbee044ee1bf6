"""The store's group `audit`."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.config.audit import AuditBlock, AuditCheck
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.response import Outcome, Response
from quakesweep.results.audit.comparison import AuditFinding, RunComparison
from quakesweep.results.coordinates import assign_labels, dimension_labels, strings
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.structure.model import Structure
from quakesweep.study.study import Study

_DIMS = ("check", "variant", "rerun")
_KNOWN_DIFFERENCES = {
    "flag": "OpenSees' twin of the law 'flag' reloads a step late",
    "imk_bilinear": "OpenSees' twin of the law 'imk_bilinear' departs from it past the cap",
    "maxwell": "OpenSees' twin of the law 'maxwell' departs from it when the spring is very stiff",
}


@dataclass(frozen=True)
class AuditResult:
    block: AuditBlock
    comparisons: Sequence[RunComparison]
    skipped: dict[tuple[AuditCheck, int], str]  # why a check was not tried on a variant


def audit_group(study: Study, audit: AuditResult, intensities: xr.DataArray) -> xr.Dataset:
    """`intensities` are those of the group `runs`, into which `record` and `run` point."""
    table, states = _ComparisonTable(study, audit.comparisons), {"limit_state": len(study.limit_states)}
    demands = [name for name in DEMANDS if any(name in each.differences for each in audit.comparisons)]
    by_demand = {"demand": len(demands)}
    by_model = intensities.values.reshape(len(study.variants), -1, *intensities.shape[-2:])

    def run(each: RunComparison) -> int:
        own = each.pair.original
        return int(np.argmax(by_model[own.variant, own.sample, own.record] == each.pair.intensity))

    def reached(each: RunComparison, response: Response) -> Any:
        return each.pair.original.reached(response) or np.nan

    left_out = [[audit.skipped.get((check, index), "") for index in range(len(study.variants))] for check in AuditCheck]
    twins = strings([_known_differences(variant.structure) for variant in study.variants])
    variables: dict[str, Any] = {
        "tolerance": (
            "check",
            [audit.block.tolerance_of(each) for each in AuditCheck],
            attrs("largest difference allowed"),
        ),
        "left_out": (_DIMS[:2], np.array(left_out, dtype=object), attrs("why the check was not tried")),
        "known_differences": ("variant", twins, attrs("how OpenSees is known to differ on the variant's laws")),
        "record": table.strings(lambda each: study.records[each.pair.original.record].name, "ground motion"),
        "run": table.numbers(run, "run of the variant and record"),
        "intensity": table.numbers(lambda each: each.pair.intensity, study.measure.label, study.measure.units),
        "free_vibration": table.numbers(
            lambda each: each.pair.original.settings.free_vibration, "free vibration in both runs", "s"
        ),
        "shortened": table.numbers(
            lambda each: each.pair.original.settings.strong_phase_only,
            "1 if both runs had only the record's strong phase",
        ),
        "finding": table.flags(lambda each: each.finding, list(AuditFinding), "what the comparison found"),
        "outcome": table.flags(lambda each: each.original.outcome, list(Outcome), "how the study's run ended"),
        "rerun_outcome": table.flags(lambda each: each.rerun.outcome, list(Outcome), "how the rerun ended"),
        "reason": table.strings(_failure_reason, "what went wrong in a failed rerun"),
        "reached": table.numbers(
            lambda each: reached(each, each.original), "1 if the study's run reached the state", **states
        ),
        "rerun_reached": table.numbers(
            lambda each: reached(each, each.rerun), "1 if the rerun reached the state", **states
        ),
        "difference": table.numbers(
            lambda each: [each.differences.get(name, np.nan) for name in demands],
            "largest difference in a demand, over the largest of its kind",
            **by_demand,
        ),
        "judged": table.numbers(
            lambda each: [name in each.checked_demands for name in demands],
            "1 if the demand is held to the tolerance",
            **by_demand,
        ),
    }
    if study.samples:
        variables["sample"] = table.numbers(
            lambda each: each.pair.original.sample, "sample of the uncertain parameters"
        )
    coordinates = {
        "check": ("check", strings([check.value for check in AuditCheck]), attrs("what the rerun changes")),
        "demand": ("demand", strings(demands), attrs("variable of the group 'runs'")),
    }
    return assign_labels(xr.Dataset(variables, coordinates), dimension_labels(study))


class _ComparisonTable:
    """Variables with an entry for each comparison. Checks and variants with fewer leave theirs empty."""

    def __init__(self, study: Study, comparisons: Sequence[RunComparison]) -> None:
        self._cells = []
        counts: Counter[tuple[int, int]] = Counter()
        for each in comparisons:
            row = list(AuditCheck).index(each.pair.check), each.pair.original.variant
            self._cells.append(((*row, counts[row]), each))
            counts[row] += 1
        self._shape = len(AuditCheck), len(study.variants), max(counts.values(), default=1)

    def numbers(self, of: Callable[[RunComparison], Any], long_name: str, units: str = "1", /, **sizes: int) -> Any:
        values = self._fill(np.full((*self._shape, *sizes.values()), np.nan), of)
        return (*_DIMS, *sizes), values, attrs(long_name, units)

    def strings(self, of: Callable[[RunComparison], str], long_name: str) -> Any:
        return _DIMS, self._fill(np.full(self._shape, "", dtype=object), of), attrs(long_name)

    def flags(self, of: Callable[[RunComparison], str], meanings: Sequence[str], long_name: str) -> Any:
        dimensions, codes, attributes = self.numbers(lambda each: meanings.index(of(each)), long_name)
        return dimensions, codes, attributes | flag_attrs(long_name, meanings)

    def _fill(self, values: np.typing.NDArray[Any], of: Callable[[RunComparison], Any]) -> np.typing.NDArray[Any]:
        for place, each in self._cells:
            values[place] = of(each)
        return values


def _failure_reason(comparison: RunComparison) -> str:
    failed = (each for each in (comparison.rerun, comparison.original) if each.failed)
    return next((each.reason for each in failed), "")


def _known_differences(structure: Structure) -> str:
    laws = [*(spring.law for spring in structure.mesh.springs), *structure.mesh.hinges.values()]
    return "; ".join(words for kind, words in _KNOWN_DIFFERENCES.items() if any(law.kind == kind for law in laws))
