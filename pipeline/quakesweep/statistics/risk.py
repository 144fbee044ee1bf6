"""The mean annual rate of reaching each limit state, and the expected losses."""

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
_LOSS_TOLERANCE = 0.01  # where a state has no curve, a loss is reported only if its bounds agree within this fraction


@dataclass(frozen=True)
class CostData:
    """The economic data for a benefit-cost analysis."""

    currency: str
    losses: Sequence[float]  # the loss from reaching each limit state
    costs: Floats  # the construction cost of each variant
    discount_rate: float


def risks(data: CapacityData, hazard: HazardCurve, years: float, units: str) -> xr.Dataset:
    """Return the annual rate of reaching each limit state and its probability in `years`, with confidence intervals.

    The dataset also shows how much of the rate depends on extrapolation and on failed runs. `units` are those of the
    intensity measure.
    """
    rate, ends = _estimate_with_interval(data.bootstrap, *_rate_bounds(data, hazard))
    capacity, probability = data.estimates, -np.expm1(-years * np.array([rate, *ends]))
    weakest, strongest = (extreme(data.intensity, axis=(2, 3)) for extreme in (np.nanmin, np.nanmax))
    below, above = hazard.rate_below_curve(capacity), hazard.max_rate_above_curve(capacity)
    outside = rate - hazard.exceedance_rate(capacity, weakest, strongest)
    shares = {
        "below_hazard": (below, "share of the rate that weaker shaking would add"),
        "above_hazard": (above, "largest share of the rate from beyond the hazard curve"),
        "outside_runs": (outside, "share of the rate from intensities that were not run"),
    }
    variables = {
        **with_interval("annual_rate", BY_STATE, rate, ends, "mean rate of reaching the state", PER_YEAR),
        **with_interval("probability", BY_STATE, probability[0], probability[1:], f"probability in {years:g} years"),
        **{name: (BY_STATE, part / rate, attrs(meaning)) for name, (part, meaning) in shares.items()},
        "hazard": ("intensity", hazard.rates, attrs("mean rate of exceeding the intensity", PER_YEAR)),
    }
    for verb, scenario in data.if_failures.items():
        refitted = hazard.exceedance_rate(scenario.estimates)
        meaning = f"annual rate if all failed runs {verb} the limit state"
        variables[f"annual_rate_if_failures_{verb}"] = (BY_STATE, refitted, attrs(meaning, PER_YEAR))
    coordinates = {"intensity": ("intensity", hazard.intensities, attrs("intensity", units))}
    return xr.Dataset(variables, coordinates, {"confidence": CONFIDENCE, "years": years})


def losses(data: CapacityData, hazard: HazardCurve, years: float, money: CostData) -> Variables:
    """Return each variant's expected annual loss, benefit-cost ratio and payback time.

    The benefits and the added costs are relative to the first variant.

    An earthquake causes the loss of the most expensive limit state that it reaches. The annual loss is therefore the
    sum of each increment of loss times the rate of reaching any state that is at least that expensive.
    """
    levels = np.unique([loss for loss in money.losses if loss > 0])
    merged = data.merge_states([np.flatnonzero(np.array(money.losses) >= level).tolist() for level in levels])
    # The axes are variant (v), merged limit state (s) and row of the bootstrap weights (b).
    lower, upper = (np.einsum("vsb,s->vb", rates, np.diff(levels, prepend=0)) for rates in _rate_bounds(merged, hazard))
    loss, loss_ends = _estimate_with_interval(data.bootstrap, lower, upper, _LOSS_TOLERANCE)
    added_cost, rate = money.costs - money.costs[0], money.discount_rate
    annuity = annuity_factor(rate, years)
    with np.errstate(all="ignore"):
        added_cost = np.where(added_cost > 0, added_cost, np.nan)
        ratios = (annuity * saved / added_cost[:, None] for saved in (lower[0] - upper, upper[0] - lower))
        saving = loss[0] - loss
        simple_payback = np.where(saving <= 0, np.inf, added_cost / saving) * np.sign(added_cost)
        payback = -np.log1p(-np.minimum(rate * simple_payback, 1)) / np.log1p(rate) if rate else simple_payback
    ratio, ratio_ends = annuity * saving / added_cost, _estimate_with_interval(data.bootstrap, *ratios)[1]
    loss_units = f"{money.currency} {PER_YEAR}"
    return {
        **with_interval("annual_loss", ("variant",), loss, loss_ends, "expected annual loss", loss_units),
        **with_interval("benefit_cost_ratio", ("variant",), ratio, ratio_ends, "losses avoided, over the added cost"),
        "payback": ("variant", payback, attrs("time until the discounted losses avoided repay the added cost", "year")),
    }


def annuity_factor(discount_rate: float, years: float) -> float:
    """Return the present value of a payment of 1 each year for `years`."""
    return float(-np.expm1(-years * np.log1p(discount_rate)) / discount_rate) if discount_rate else years


def _rate_bounds(data: CapacityData, hazard: HazardCurve) -> tuple[Floats, Floats]:
    """Return lower and upper bounds on the annual rates, by variant, limit state and row of the bootstrap weights.

    They differ only where no curve could be fitted. They are then the hazard at the bounds on the median capacity.
    """
    rates = hazard.exceedance_rate(data.bootstrap_t_curves)
    lower, upper = np.nan_to_num(hazard.rate_at(data.bounds.upper)), hazard.rate_at(data.bounds.lower)
    fitted = np.isfinite(rates[..., :1])
    return np.where(fitted, rates, lower[..., None]), np.where(fitted, rates, upper[..., None])


def _estimate_with_interval(
    bootstrap: Bootstrap, lower: Floats, upper: Floats, tolerance: float = 0.0
) -> tuple[Floats, list[Floats]]:
    """Return an estimate and the ends of its confidence interval, from its bounds in each row of the bootstrap weights.

    The estimate is the upper bound, or NaN if the bounds differ by more than the relative `tolerance`.
    """
    estimate = np.where(upper[..., 0] <= lower[..., 0] + tolerance * np.abs(lower[..., 0]), upper[..., 0], np.nan)
    return estimate, [bootstrap.interval(lower)[0], bootstrap.interval(upper)[1]]
