"""Builds the store's group `audit`, which has an entry for each rerun."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.config.audit import AuditBlock, AuditCheck
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.response import Outcome
from quakesweep.results.audit.comparison import AuditFinding, RunComparison
from quakesweep.results.coordinates import Variable, assign_labels, dimension_labels, text_variable
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.structure.model import Structure
from quakesweep.study.study import Study

_Getter = Callable[[RunComparison], Any]

_DIMS = ("check", "variant", "rerun")
_DIFFERENCE = "largest difference in a demand, over the largest of its kind"
_KNOWN_DIFFERENCES = {
    "flag": "the OpenSees equivalent of the law 'flag' reloads one step late",
    "imk_bilinear": "the OpenSees equivalent of the law 'imk_bilinear' differs from it past the capping point",
    "maxwell": "the OpenSees equivalent of the law 'maxwell' differs from it when the spring is very stiff",
}


@dataclass(frozen=True)
class AuditResult:
    """The audit's settings, its comparisons, and the checks that it skipped."""

    block: AuditBlock
    comparisons: Sequence[RunComparison]
    skipped: dict[tuple[AuditCheck, int], str]  # the reason, by check and index of the variant


def audit_group(study: Study, audit: AuditResult, intensities: xr.DataArray) -> xr.Dataset:
    """Return the group `audit`. Its variables `record` and `run` point into `intensities`, from the group `runs`."""
    table, by_state = _ComparisonTable(study, audit.comparisons), {"limit_state": len(study.limit_states)}
    demands = [name for name in DEMANDS if any(name in each.differences for each in audit.comparisons)]
    by_demand = {"demand": len(demands)}
    by_model = intensities.values.reshape(len(study.variants), -1, *intensities.shape[-2:])

    def run_index(comparison: RunComparison) -> int:
        series = comparison.pair.original
        return int(np.argmax(by_model[series.variant, series.sample, series.record] == comparison.pair.intensity))

    # A failed run gives None for its limit states, which is stored as NaN.
    def reached(each: RunComparison) -> Any:
        return each.pair.original.reached(each.original) or np.nan

    def rerun_reached(each: RunComparison) -> Any:
        return each.pair.original.reached(each.rerun) or np.nan

    def differences(comparison: RunComparison) -> list[float]:
        return [comparison.differences.get(name, np.nan) for name in demands]

    def checked(comparison: RunComparison) -> list[bool]:
        return [name in comparison.checked_demands for name in demands]

    def setting(name: str) -> _Getter:
        return lambda comparison: getattr(comparison.pair.original.settings, name)

    tolerances = [audit.block.tolerance_of(check) for check in AuditCheck]
    skipped = [[audit.skipped.get((check, index), "") for index in range(len(study.variants))] for check in AuditCheck]
    known = [_known_differences(variant.structure) for variant in study.variants]
    variables = {
        "tolerance": ("check", tolerances, attrs("largest difference allowed")),
        "left_out": text_variable(_DIMS[:2], skipped, "why the check was not tried"),
        "known_differences": text_variable("variant", known, "how OpenSees is known to differ on the variant's laws"),
        "record": table.strings(lambda each: study.records[each.pair.original.record].name, "ground motion"),
        "run": table.numbers(run_index, "run of the variant and record"),
        "intensity": table.numbers(lambda each: each.pair.intensity, study.measure.label, study.measure.units),
        "free_vibration": table.numbers(setting("free_vibration"), "free vibration in both runs", "s"),
        "shortened": table.numbers(setting("strong_phase_only"), "1 if both runs had only the record's strong phase"),
        "finding": table.flags(lambda each: each.finding, list(AuditFinding), "what the comparison found"),
        "outcome": table.flags(lambda each: each.original.outcome, list(Outcome), "how the study's run ended"),
        "rerun_outcome": table.flags(lambda each: each.rerun.outcome, list(Outcome), "how the rerun ended"),
        "reason": table.strings(_failure_reason, "what went wrong in a failed rerun"),
        "reached": table.numbers(reached, "1 if the study's run reached the state", **by_state),
        "rerun_reached": table.numbers(rerun_reached, "1 if the rerun reached the state", **by_state),
        "difference": table.numbers(differences, _DIFFERENCE, **by_demand),
        "judged": table.numbers(checked, "1 if the demand is held to the tolerance", **by_demand),
    }
    if study.samples:
        long_name = "sample of the uncertain parameters"
        variables["sample"] = table.numbers(lambda each: each.pair.original.sample, long_name)
    coordinates = {
        "check": text_variable("check", [check.value for check in AuditCheck], "what the rerun changes"),
        "demand": text_variable("demand", demands, "variable of the group 'runs'"),
    }
    return assign_labels(xr.Dataset(variables, coordinates), dimension_labels(study))


class _ComparisonTable:
    """Builds variables by check, variant and rerun, from a function that gives the value for one comparison.

    Checks and variants with fewer reruns than others leave their last entries empty.
    """

    def __init__(self, study: Study, comparisons: Sequence[RunComparison]) -> None:
        self._cells = {}
        counts: Counter[tuple[int, int]] = Counter()
        for comparison in comparisons:
            row = list(AuditCheck).index(comparison.pair.check), comparison.pair.original.variant
            self._cells[*row, counts[row]] = comparison
            counts[row] += 1
        self._shape = len(AuditCheck), len(study.variants), max(counts.values(), default=1)

    def numbers(self, get: _Getter, long_name: str, units: str = "1", /, **sizes: int) -> Variable:
        """Return a numeric variable. `sizes` gives any further dimensions of the value that `get` returns."""
        values = self._fill(np.full((*self._shape, *sizes.values()), np.nan), get)
        return (*_DIMS, *sizes), values, attrs(long_name, units)

    def strings(self, get: _Getter, long_name: str) -> Variable:
        return _DIMS, self._fill(np.full(self._shape, "", dtype=object), get), attrs(long_name)

    def flags(self, get: _Getter, meanings: Sequence[str], long_name: str) -> Variable:
        """Return a variable that holds the index of each value in `meanings`."""
        dimensions, codes, attributes = self.numbers(lambda each: meanings.index(get(each)), long_name)
        return dimensions, codes, attributes | flag_attrs(long_name, meanings)

    def _fill(self, values: np.typing.NDArray[Any], get: _Getter) -> np.typing.NDArray[Any]:
        for index, comparison in self._cells.items():
            values[index] = get(comparison)
        return values


def _failure_reason(comparison: RunComparison) -> str:
    """Return why the rerun failed, or else why the original run did. It is empty if neither failed."""
    return next((run.reason for run in (comparison.rerun, comparison.original) if run.failed), "")


def _known_differences(structure: Structure) -> str:
    """Describe how OpenSees is known to differ from the native engine on the laws of a structure."""
    laws = [*(spring.law for spring in structure.mesh.springs), *structure.mesh.hinges.values()]
    return "; ".join(text for kind, text in _KNOWN_DIFFERENCES.items() if any(law.kind == kind for law in laws))
