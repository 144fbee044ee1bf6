"""The result of a code check for one criterion and one variant."""

from collections.abc import Mapping
from enum import StrEnum
from math import inf, nan
from typing import NamedTuple, Self

import numpy as np
import xarray as xr

Groups = Mapping[str, xr.Dataset]  # the runs and the analyses, keyed by their paths in the store


class CheckVerdict(StrEnum):
    """The verdicts, from the most severe down. A check takes the most severe verdict of its criteria."""

    FAILS = "fails"
    UNDECIDED = "undecided"
    PASSES = "passes"
    SCALED = "scaled"  # a bound on base shear, which the code meets by scaling the results
    NOT_APPLICABLE = "not_applicable"


class Reason(StrEnum):
    """Why a verdict does not follow from the ratio alone."""

    NONE = "none"
    COLLAPSE = "collapse"
    FAILED_RUN = "failed_run"
    TOO_FEW_RECORDINGS = "too_few_recordings"
    NO_VALUE = "no_value"
    ABSENT = "absent"
    ISOLATED = "isolated"
    PLANAR = "planar"


class DemandRule(StrEnum):
    """Where a demand comes from: a response spectrum, or the worst or the mean of the recordings."""

    SPECTRUM = "spectrum"
    WORST = "worst"
    MEAN = "mean"


class Criterion(NamedTuple):
    """A quantity that a code limits, with the hazard level and the parts that the limit applies to."""

    quantity: str
    unit: str
    level: str = ""
    selector: str = ""
    at_least: bool = False  # whether the limit is a lower limit


class CheckResult(NamedTuple):
    """A demand compared with its limit. The fields are stored as variables of the group `checks`."""

    criterion: Criterion
    limit: float
    demand: float = nan
    verdict: CheckVerdict = CheckVerdict.NOT_APPLICABLE
    reason: Reason = Reason.NONE
    place: str = ""
    governing_record: str = ""
    rule: DemandRule = DemandRule.SPECTRUM
    recordings: float = nan
    t_star: float = nan
    r_star: float = nan
    design_shear: float = nan

    @property
    def ratio(self) -> float:
        """The demand divided by the limit, or the inverse for a lower limit. Above 1, the limit is not met."""
        if self.criterion.at_least:
            return self.limit / self.demand if self.demand else inf
        return self.demand / self.limit

    def evaluate(self, demand: float, location: xr.DataArray, if_exceeded: CheckVerdict = CheckVerdict.FAILS) -> Self:
        """Return a copy with the demand and its verdict. The coordinates of `location` say where the demand acts."""
        result = self._replace(demand=demand, place=_location_label(location))
        if np.isnan(demand):
            return result._replace(verdict=CheckVerdict.UNDECIDED, reason=Reason.NO_VALUE)
        return result._replace(verdict=CheckVerdict.PASSES if result.ratio <= 1 else if_exceeded)

    def evaluate_worst(self, values: xr.DataArray) -> Self:
        """Return a copy that is evaluated on the most unfavourable of the values."""
        worst = governing_value(values, self.criterion.at_least)
        return self.evaluate(float(worst), worst)

    def without_demand(self, incomplete: xr.DataArray, verdict: CheckVerdict, reason: Reason) -> Self:
        """Return a copy with this verdict and reason, and the record and location of the first `incomplete` run.

        There is no demand, because such a run has no peaks, or only the peaks up to its early end.
        """
        run = governing_value(incomplete)
        place, record = _location_label(run), run.record.item()
        return self._replace(verdict=verdict, reason=reason, place=place, governing_record=record)


def governing_value(values: xr.DataArray, smallest: bool = False) -> xr.DataArray:
    """Return the largest (or smallest) value, with its coordinates. A NaN takes priority, so it is never hidden."""
    index = np.argmin(values.values) if smallest else np.argmax(values.values)
    return values[np.unravel_index(index, values.shape)]


def _location_label(value: xr.DataArray) -> str:
    """Describe where a value acts, from its coordinates. An example is "x, storey 3"."""
    named = ("direction", "device", "hinge", "member", "subsystem")
    numbered = ("storey", "floor", "corner", "sample")
    labels = [str(value[name].item()) for name in named if name in value.coords]
    return ", ".join(labels + [f"{name} {value[name].item()}" for name in numbered if name in value.coords])
