"""The store's group `audit`."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.config.audit import AuditBlock, Check
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.response import Outcome, Response
from quakesweep.results.audit.comparison import Comparison, Finding
from quakesweep.results.coordinates import labelled, labels_of, text
from quakesweep.statistics.variables import about, flagged
from quakesweep.structure.model import Structure
from quakesweep.study.study import Study

_EACH = ("check", "variant", "rerun")
_KNOWN_DIFFERENCES = {
    "flag": "OpenSees' twin of the law 'flag' reloads a step late",
    "imk_bilinear": "OpenSees' twin of the law 'imk_bilinear' departs from it past the cap",
    "maxwell": "OpenSees' twin of the law 'maxwell' departs from it when the spring is very stiff",
}


@dataclass(frozen=True)
class Audit:
    block: AuditBlock
    comparisons: Sequence[Comparison]
    left_out: dict[tuple[Check, int], str]  # why a check was not tried on a variant


def audit_group(study: Study, audit: Audit, intensities: xr.DataArray) -> xr.Dataset:
    """`intensities` are those of the group `runs`, into which `record` and `run` point."""
    table, states = _Table(study, audit.comparisons), {"limit_state": len(study.limit_states)}
    demands = [name for name in DEMANDS if any(name in each.differences for each in audit.comparisons)]
    by_demand = {"demand": len(demands)}
    by_model = intensities.values.reshape(len(study.variants), -1, *intensities.shape[-2:])

    def run(each: Comparison) -> int:
        own = each.pair.own
        return int(np.argmax(by_model[own.variant, own.sample, own.record] == each.pair.intensity))

    def reached(each: Comparison, response: Response) -> Any:
        return each.pair.own.reached(response) or np.nan

    left_out = [[audit.left_out.get((check, index), "") for index in range(len(study.variants))] for check in Check]
    twins = text([_known_differences(variant.structure) for variant in study.variants])
    variables: dict[str, Any] = {
        "tolerance": ("check", [audit.block.tolerance_of(each) for each in Check], about("largest difference allowed")),
        "left_out": (_EACH[:2], np.array(left_out, dtype=object), about("why the check was not tried")),
        "known_differences": ("variant", twins, about("how OpenSees is known to differ on the variant's laws")),
        "record": table.words(lambda each: study.records[each.pair.own.record].name, "ground motion"),
        "run": table.numbers(run, "run of the variant and record"),
        "intensity": table.numbers(lambda each: each.pair.intensity, study.measure.label, study.measure.units),
        "free_vibration": table.numbers(
            lambda each: each.pair.own.settings.free_vibration, "free vibration in both runs", "s"
        ),
        "shortened": table.numbers(
            lambda each: each.pair.own.settings.strong_phase_only,
            "1 if both runs had only the record's strong phase",
        ),
        "finding": table.flags(lambda each: each.finding, list(Finding), "what the comparison found"),
        "outcome": table.flags(lambda each: each.own.outcome, list(Outcome), "how the study's run ended"),
        "rerun_outcome": table.flags(lambda each: each.rerun.outcome, list(Outcome), "how the rerun ended"),
        "reason": table.words(_failure, "what went wrong in a failed rerun"),
        "reached": table.numbers(
            lambda each: reached(each, each.own), "1 if the study's run reached the state", **states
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
            lambda each: [name in each.judged for name in demands],
            "1 if the demand is held to the tolerance",
            **by_demand,
        ),
    }
    if study.samples:
        variables["sample"] = table.numbers(lambda each: each.pair.own.sample, "sample of the uncertain parameters")
    coordinates = {
        "check": ("check", text([check.value for check in Check]), about("what the rerun changes")),
        "demand": ("demand", text(demands), about("variable of the group 'runs'")),
    }
    return labelled(xr.Dataset(variables, coordinates), labels_of(study))


class _Table:
    """Variables with an entry for each comparison. Checks and variants with fewer leave theirs empty."""

    def __init__(self, study: Study, comparisons: Sequence[Comparison]) -> None:
        self._places = []
        counts: Counter[tuple[int, int]] = Counter()
        for each in comparisons:
            row = list(Check).index(each.pair.check), each.pair.own.variant
            self._places.append(((*row, counts[row]), each))
            counts[row] += 1
        self._shape = len(Check), len(study.variants), max(counts.values(), default=1)

    def numbers(self, of: Callable[[Comparison], Any], long_name: str, units: str = "1", /, **sizes: int) -> Any:
        values = self._filled(np.full((*self._shape, *sizes.values()), np.nan), of)
        return (*_EACH, *sizes), values, about(long_name, units)

    def words(self, of: Callable[[Comparison], str], long_name: str) -> Any:
        return _EACH, self._filled(np.full(self._shape, "", dtype=object), of), about(long_name)

    def flags(self, of: Callable[[Comparison], str], meanings: Sequence[str], long_name: str) -> Any:
        dimensions, codes, attributes = self.numbers(lambda each: meanings.index(of(each)), long_name)
        return dimensions, codes, attributes | flagged(long_name, meanings)

    def _filled(self, values: np.typing.NDArray[Any], of: Callable[[Comparison], Any]) -> np.typing.NDArray[Any]:
        for place, each in self._places:
            values[place] = of(each)
        return values


def _failure(comparison: Comparison) -> str:
    failed = (each for each in (comparison.rerun, comparison.own) if each.failed)
    return next((each.reason for each in failed), "")


def _known_differences(structure: Structure) -> str:
    laws = [*(spring.law for spring in structure.mesh.springs), *structure.mesh.hinges.values()]
    return "; ".join(words for kind, words in _KNOWN_DIFFERENCES.items() if any(law.kind == kind for law in laws))
