"""The records of one stripe, and the codes' rule for them: the worst of three to six, or the mean of seven or more."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from quakesweep import units
from quakesweep.config.procedure import StripesBlock, intensity_in
from quakesweep.edp.response import Outcome
from quakesweep.errors import FieldError
from quakesweep.procedures.stripes import Stripes
from quakesweep.results.checks.finding import Finding, Reason, Rule, Verdict, governing, place_of
from quakesweep.statistics.variables import meanings
from quakesweep.study.study import Study

FEWEST, ENOUGH_FOR_A_MEAN = 3, 7


@dataclass(frozen=True)
class Stripe:
    run: int
    recordings: dict[str, list[str]]  # the records of each, which are not independent and so count once

    @classmethod
    def of(cls, study: Study, written: str) -> Self:
        block, unit = study.file.procedure, study.measure.units
        if not isinstance(block, StripesBlock):
            raise FieldError("it needs runs at a given intensity. Give the study a 'procedure' of stripes", "stripe")
        levels, wanted = block.intensities(unit), intensity_in(unit, written, "stripe")
        run = min(range(len(levels)), key=lambda index: abs(levels[index] - wanted))
        if not math.isclose(levels[run], wanted):
            known = ", ".join(units.written(level, unit) for level in levels)
            raise FieldError(f"no stripe is at this level. Add it to the procedure, or use one of {known}", "stripe")
        recordings: dict[str, list[str]] = {}
        for record, procedure in zip(study.records, study.procedures, strict=True):
            if isinstance(procedure, Stripes) and levels[run] in procedure.levels:
                recordings.setdefault(record.recording, []).append(record.name)
        return cls(run, recordings)

    def require_enough(self) -> None:
        if (count := len(self.recordings)) < FEWEST:
            message = f"a check needs {FEWEST} recordings, and this stripe has {count}"
            raise FieldError(f"{message}: the components of one count once. Add records to it", "stripe")

    def runs(self, runs: xr.Dataset, variant: int) -> xr.Dataset:
        records = [name for names in self.recordings.values() for name in names]
        return runs.isel(variant=variant).reindex(run=[self.run]).isel(run=0).sel(record=records)

    def judged(self, finding: Finding, runs: xr.Dataset, values: xr.DataArray | None) -> Finding:
        """`values` are by record and place, or None where the criterion does not apply."""
        count = len(self.recordings)
        finding = finding._replace(recordings=count, rule=Rule.MEAN if count >= ENOUGH_FOR_A_MEAN else Rule.WORST)
        outcomes = runs.outcome.copy(data=meanings(runs.outcome))
        collapsed, unfinished = outcomes == Outcome.COLLAPSED.value, outcomes != Outcome.COMPLETED.value
        if collapsed.any():
            return _owing_to(finding, collapsed, Verdict.FAILS, Reason.COLLAPSE)
        if unfinished.any():
            return _owing_to(finding, unfinished, Verdict.UNDECIDED, Reason.FAILED_RUN)
        if count < FEWEST:  # a search holds some records out
            return finding._replace(verdict=Verdict.UNDECIDED, reason=Reason.TOO_FEW_RECORDINGS)
        if values is None:
            return finding
        least = finding.criterion.at_least
        if finding.rule is Rule.WORST:
            worst = governing(values, least)
            return finding.judged(float(worst), place_of(worst))._replace(governing_record=worst.record.item())
        extreme = np.min if least else np.max
        each = [values.sel(record=names).reduce(extreme, "record") for names in self.recordings.values()]
        worst = governing(xr.concat(each, "recording").mean("recording", skipna=False), least)
        return finding.judged(float(worst), place_of(worst))


def _owing_to(finding: Finding, culprits: xr.DataArray, verdict: Verdict, reason: Reason) -> Finding:
    """There is no demand: such a run has no peaks, or only those up to its end."""
    first = governing(culprits)
    return finding._replace(verdict=verdict, reason=reason, place=place_of(first), governing_record=first.record.item())
