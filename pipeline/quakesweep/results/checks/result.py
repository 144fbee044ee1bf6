"""What a check finds for one criterion and one variant."""

from enum import StrEnum
from math import inf, nan
from typing import NamedTuple, Self

import numpy as np
import xarray as xr


class CheckVerdict(StrEnum):
    """From the gravest down. A check takes the gravest of its criteria."""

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
    SPECTRUM = "spectrum"
    WORST = "worst"
    MEAN = "mean"


class Criterion(NamedTuple):
    quantity: str
    unit: str
    level: str = ""
    selector: str = ""
    at_least: bool = False  # whether the limit is a lower one


class CheckResult(NamedTuple):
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
        """Above 1, the limit is not met."""
        if self.criterion.at_least:
            return self.limit / self.demand if self.demand else inf
        return self.demand / self.limit

    def evaluate(self, demand: float, place: str, if_exceeded: CheckVerdict = CheckVerdict.FAILS) -> Self:
        found = self._replace(demand=demand, place=place)
        if np.isnan(demand):
            return found._replace(verdict=CheckVerdict.UNDECIDED, reason=Reason.NO_VALUE)
        return found._replace(verdict=CheckVerdict.PASSES if found.ratio <= 1 else if_exceeded)


def governing_value(values: xr.DataArray, least: bool = False) -> xr.DataArray:
    """The worst value, with its coordinates. A NaN comes first, so that it cannot hide behind a number."""
    index = np.argmin(values.values) if least else np.argmax(values.values)
    return values[np.unravel_index(index, values.shape)]


def location_label(value: xr.DataArray) -> str:
    named = ("direction", "device", "hinge", "member", "subsystem")
    counted = ("storey", "floor", "corner", "sample")
    places = [str(value[name].item()) for name in named if name in value.coords]
    return ", ".join(places + [f"{name} {value[name].item()}" for name in counted if name in value.coords])
