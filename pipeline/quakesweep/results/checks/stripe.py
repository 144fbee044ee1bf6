"""Applies the codes' rule to the records of one stripe: the worst of three to six, or the mean of seven or more."""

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
from quakesweep.results.checks.result import CheckResult, CheckVerdict, DemandRule, Reason, governing_value
from quakesweep.statistics.variables import flag_names
from quakesweep.study.study import Study

MIN_RECORDINGS, MIN_FOR_MEAN = 3, 7


@dataclass(frozen=True)
class Stripe:
    """The runs of a study at one intensity.

    Attributes:
        run: The index of the stripe along the dimension `run`.
        recordings: The names of each recording's records. They are not independent, so each recording counts once.
    """

    run: int
    recordings: dict[str, list[str]]

    @classmethod
    def of(cls, study: Study, intensity: str) -> Self:
        """Return the stripe at an intensity such as "0.4 g". Raise FieldError if the study has none there."""
        block, unit = study.file.procedure, study.measure.units
        if not isinstance(block, StripesBlock):
            raise FieldError("it needs runs at a given intensity. Give the study a 'procedure' of stripes", "stripe")
        levels, wanted = block.intensities(unit), parse_intensity(unit, intensity, "stripe")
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
        """Raise FieldError if the stripe has too few recordings for a code check."""
        if (count := len(self.recordings)) < MIN_RECORDINGS:
            message = f"a check needs {MIN_RECORDINGS} recordings, and this stripe has {count}"
            raise FieldError(f"{message}: the components of one count once. Add records to it", "stripe")

    def runs(self, runs: xr.Dataset, variant: int) -> xr.Dataset:
        """Select this stripe's runs of one variant from the group `runs`."""
        records = [name for names in self.recordings.values() for name in names]
        return runs.isel(variant=variant).reindex(run=[self.run]).isel(run=0).sel(record=records)

    def evaluate(self, result: CheckResult, runs: xr.Dataset, values: xr.DataArray | None) -> CheckResult:
        """Return `result` with its demand and verdict. A collapse fails it, and a failed run leaves it undecided.

        `values` are the demands by record and location, or None if the criterion does not apply.
        """
        count = len(self.recordings)
        result = result._replace(recordings=count, rule=DemandRule.MEAN if count >= MIN_FOR_MEAN else DemandRule.WORST)
        outcomes = runs.outcome.copy(data=flag_names(runs.outcome))
        collapsed, unfinished = outcomes == Outcome.COLLAPSED.value, outcomes != Outcome.COMPLETED.value
        if collapsed.any():
            return result.without_demand(collapsed, CheckVerdict.FAILS, Reason.COLLAPSE)
        if unfinished.any():
            return result.without_demand(unfinished, CheckVerdict.UNDECIDED, Reason.FAILED_RUN)
        if count < MIN_RECORDINGS:  # possible in a design search, which holds some records out
            return result._replace(verdict=CheckVerdict.UNDECIDED, reason=Reason.TOO_FEW_RECORDINGS)
        if values is None:
            return result
        if result.rule is DemandRule.WORST:
            worst = governing_value(values, result.criterion.at_least)
            return result.evaluate(float(worst), worst)._replace(governing_record=worst.record.item())
        extreme = np.min if result.criterion.at_least else np.max
        by_recording = [values.sel(record=names).reduce(extreme, "record") for names in self.recordings.values()]
        return result.evaluate_worst(xr.concat(by_recording, "recording").mean("recording", skipna=False))
