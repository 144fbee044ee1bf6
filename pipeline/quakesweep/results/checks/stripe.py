"""The records of one stripe, and the codes' rule for them: the worst of three to six, or the mean of seven or more."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from quakesweep import units
from quakesweep.config.procedure import StripesBlock, parse_intensity
from quakesweep.edp.response import Outcome
from quakesweep.errors import FieldError
from quakesweep.procedures.stripes import Stripes
from quakesweep.results.checks.result import (
    CheckResult,
    CheckVerdict,
    DemandRule,
    Reason,
    governing_value,
    location_label,
)
from quakesweep.statistics.variables import flag_names
from quakesweep.study.study import Study

MIN_RECORDINGS, MIN_FOR_MEAN = 3, 7


@dataclass(frozen=True)
class Stripe:
    run: int
    recordings: dict[str, list[str]]  # the records of each, which are not independent and so count once

    @classmethod
    def of(cls, study: Study, written: str) -> Self:
        block, unit = study.file.procedure, study.measure.units
        if not isinstance(block, StripesBlock):
            raise FieldError("it needs runs at a given intensity. Give the study a 'procedure' of stripes", "stripe")
        levels, wanted = block.intensities(unit), parse_intensity(unit, written, "stripe")
        run = min(range(len(levels)), key=lambda index: abs(levels[index] - wanted))
        if not math.isclose(levels[run], wanted):
            known = ", ".join(units.format_quantity(level, unit) for level in levels)
            raise FieldError(f"no stripe is at this level. Add it to the procedure, or use one of {known}", "stripe")
        recordings: dict[str, list[str]] = {}
        for record, procedure in zip(study.records, study.procedures, strict=True):
            if isinstance(procedure, Stripes) and levels[run] in procedure.levels:
                recordings.setdefault(record.recording, []).append(record.name)
        return cls(run, recordings)

    def require_min_recordings(self) -> None:
        if (count := len(self.recordings)) < MIN_RECORDINGS:
            message = f"a check needs {MIN_RECORDINGS} recordings, and this stripe has {count}"
            raise FieldError(f"{message}: the components of one count once. Add records to it", "stripe")

    def runs(self, runs: xr.Dataset, variant: int) -> xr.Dataset:
        records = [name for names in self.recordings.values() for name in names]
        return runs.isel(variant=variant).reindex(run=[self.run]).isel(run=0).sel(record=records)

    def evaluate(self, finding: CheckResult, runs: xr.Dataset, values: xr.DataArray | None) -> CheckResult:
        """`values` are by record and place, or None where the criterion does not apply."""
        count = len(self.recordings)
        finding = finding._replace(
            recordings=count, rule=DemandRule.MEAN if count >= MIN_FOR_MEAN else DemandRule.WORST
        )
        outcomes = runs.outcome.copy(data=flag_names(runs.outcome))
        collapsed, unfinished = outcomes == Outcome.COLLAPSED.value, outcomes != Outcome.COMPLETED.value
        if collapsed.any():
            return _incomplete_result(finding, collapsed, CheckVerdict.FAILS, Reason.COLLAPSE)
        if unfinished.any():
            return _incomplete_result(finding, unfinished, CheckVerdict.UNDECIDED, Reason.FAILED_RUN)
        if count < MIN_RECORDINGS:  # a search holds some records out
            return finding._replace(verdict=CheckVerdict.UNDECIDED, reason=Reason.TOO_FEW_RECORDINGS)
        if values is None:
            return finding
        least = finding.criterion.at_least
        if finding.rule is DemandRule.WORST:
            worst = governing_value(values, least)
            return finding.evaluate(float(worst), location_label(worst))._replace(governing_record=worst.record.item())
        extreme = np.min if least else np.max
        each = [values.sel(record=names).reduce(extreme, "record") for names in self.recordings.values()]
        worst = governing_value(xr.concat(each, "recording").mean("recording", skipna=False), least)
        return finding.evaluate(float(worst), location_label(worst))


def _incomplete_result(
    finding: CheckResult, culprits: xr.DataArray, verdict: CheckVerdict, reason: Reason
) -> CheckResult:
    """There is no demand: such a run has no peaks, or only those up to its end."""
    first = governing_value(culprits)
    return finding._replace(
        verdict=verdict, reason=reason, place=location_label(first), governing_record=first.record.item()
    )
