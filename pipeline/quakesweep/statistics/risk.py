"""Annual rates of the limit states, and what they cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import CONFIDENCE, Bootstrap
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.hazard import HazardCurve
from quakesweep.statistics.variables import BY_STATE, Variables, attrs, with_interval

PER_YEAR = "year-1"
_LOSS_TOLERANCE = 0.01  # of a loss: what states with no curve may leave open, for it still to get a number


@dataclass(frozen=True)
class CostData:
    currency: str
    losses: Sequence[float]  # of reaching each limit state
    costs: Floats  # of building each variant
    discount_rate: float


def risks(capacity_data: CapacityData, hazard: HazardCurve, years: float, units: str) -> xr.Dataset:
    rate, ends = _estimate_with_interval(capacity_data.bootstrap, *_rate_bounds(capacity_data, hazard))
    capacity, chance = capacity_data.estimates, -np.expm1(-years * np.array([rate, *ends]))
    weakest, strongest = (extreme(capacity_data.intensity, axis=(2, 3)) for extreme in (np.nanmin, np.nanmax))
    shares = {
        "below_hazard": (hazard.rate_below_curve(capacity), "share of the rate that weaker shaking would add"),
        "above_hazard": (
            hazard.max_rate_above_curve(capacity),
            "largest share of the rate from beyond the hazard curve",
        ),
        "outside_runs": (
            rate - hazard.exceedance_rate(capacity, weakest, strongest),
            "share of the rate from intensities that were not run",
        ),
    }
    variables = {
        **with_interval("annual_rate", BY_STATE, rate, ends, "mean rate of reaching the state", PER_YEAR),
        **with_interval("probability", BY_STATE, chance[0], chance[1:], f"probability in {years:g} years"),
        **{name: (BY_STATE, part / rate, attrs(meaning)) for name, (part, meaning) in shares.items()},
        "hazard": ("intensity", hazard.rates, attrs("mean rate of exceeding the intensity", PER_YEAR)),
    }
    for verb, view in capacity_data.if_failures.items():
        refitted = hazard.exceedance_rate(view.estimates)
        meaning = f"annual rate if all failed runs {verb} the limit state"
        variables[f"annual_rate_if_failures_{verb}"] = (BY_STATE, refitted, attrs(meaning, PER_YEAR))
    coordinates = {"intensity": ("intensity", hazard.intensities, attrs("intensity", units))}
    return xr.Dataset(variables, coordinates, {"confidence": CONFIDENCE, "years": years})


def losses(capacity_data: CapacityData, hazard: HazardCurve, years: float, money: CostData) -> Variables:
    """An earthquake costs the loss of the dearest state that it reaches. So the annual loss sums each step in loss,
    times the rate of reaching any state that is at least as dear. Benefits are over the first variant."""
    levels = np.unique([each for each in money.losses if each > 0])
    dearer = capacity_data.merge_states([np.flatnonzero(np.array(money.losses) >= level).tolist() for level in levels])
    least, most = (np.einsum("vsb,s->vb", each, np.diff(levels, prepend=0)) for each in _rate_bounds(dearer, hazard))
    loss, loss_ends = _estimate_with_interval(capacity_data.bootstrap, least, most, _LOSS_TOLERANCE)
    outlay, rate = money.costs - money.costs[0], money.discount_rate
    worth = annuity_factor(rate, years)
    with np.errstate(all="ignore"):
        outlay = np.where(outlay > 0, outlay, np.nan)
        ratios = (worth * saved / outlay[:, None] for saved in (least[0] - most, most[0] - least))
        saving = loss[0] - loss
        simple = np.where(saving <= 0, np.inf, outlay / saving) * np.sign(outlay)
        payback = -np.log1p(-np.minimum(rate * simple, 1)) / np.log1p(rate) if rate else simple
    ratio, ratio_ends = worth * saving / outlay, _estimate_with_interval(capacity_data.bootstrap, *ratios)[1]
    return {
        **with_interval(
            "annual_loss", ("variant",), loss, loss_ends, "expected annual loss", f"{money.currency} {PER_YEAR}"
        ),
        **with_interval("benefit_cost_ratio", ("variant",), ratio, ratio_ends, "losses avoided, over the added cost"),
        "payback": ("variant", payback, attrs("time until the discounted losses avoided repay the added cost", "year")),
    }


def annuity_factor(discount_rate: float, years: float) -> float:
    """What 1 a year is worth today."""
    return float(-np.expm1(-years * np.log1p(discount_rate)) / discount_rate) if discount_rate else years


def _rate_bounds(capacity_data: CapacityData, hazard: HazardCurve) -> tuple[Floats, Floats]:
    """The least and the most, for each row of the bootstrap. They differ only where there is no curve: the rate then
    lies between the hazard at the bounds on the capacities."""
    rates = hazard.exceedance_rate(capacity_data.bootstrap_t_curves)
    least, most = np.nan_to_num(hazard.rate_at(capacity_data.bounds.upper)), hazard.rate_at(capacity_data.bounds.lower)
    fitted = np.isfinite(rates[..., :1])
    return np.where(fitted, rates, least[..., None]), np.where(fitted, rates, most[..., None])


def _estimate_with_interval(
    bootstrap: Bootstrap, least: Floats, most: Floats, slack: float = 0.0
) -> tuple[Floats, list[Floats]]:
    estimate = np.where(most[..., 0] <= least[..., 0] + slack * np.abs(least[..., 0]), most[..., 0], np.nan)
    return estimate, [bootstrap.interval(least)[0], bootstrap.interval(most)[1]]
