"""Demands against limits at each hazard level, as NCh2369 and ASCE 41 ask."""

from collections.abc import Iterator, Mapping

import xarray as xr

from quakesweep.config.checks import AcceptanceCheck
from quakesweep.config.limit_states import require_demands, selects
from quakesweep.edp.channels import Channels, channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.errors import FieldError
from quakesweep.results.checks.finding import Criterion, Finding, Reason
from quakesweep.results.checks.stripe import Stripe
from quakesweep.study.study import Study


def require(check: AcceptanceCheck, study: Study) -> None:
    every, solver = [channels(each.structure, study.file.followed) for each in study.variants], study.file.solver
    for name, level in check.levels.items():
        with FieldError.under("levels", name):
            Stripe.of(study, level.stripe).require_enough()
        with FieldError.under("levels", name, "limits"):
            require_demands(level.limits.thresholds, every)
            for demand in level.limits.thresholds:
                if demand.startswith("residual") and solver.free_vibration < solver.time_step:
                    message = "a residual needs free vibration after the record. Raise solver.free_vibration"
                    raise FieldError(message, demand)


def findings(check: AcceptanceCheck, study: Study, groups: Mapping[str, xr.Dataset], variant: int) -> Iterator[Finding]:
    followed = channels(study.variants[variant].structure, study.file.followed)
    for name, level in check.levels.items():
        stripe = Stripe.of(study, level.stripe)
        runs = stripe.runs(groups["runs"], variant)
        for demand, limits in level.limits.thresholds.items():
            for selector, limit in (limits if isinstance(limits, Mapping) else {"": limits}).items():
                values = _sizes(runs, followed, demand, selector)
                criterion = Criterion(demand, DEMANDS[demand].units, name, selector)
                reason = Reason.ABSENT if values is None else Reason.NONE
                yield stripe.judged(Finding(criterion, limit, reason=reason), runs, values)


def _sizes(runs: xr.Dataset, followed: Channels, demand: str, selector: str) -> xr.DataArray | None:
    """What a variant has is read from its structure, so that a missing value is never taken for a missing part."""
    if demand.replace("residual", "peak") not in followed.demands:
        return None
    if not (part := DEMANDS[demand].part):
        return abs(runs[demand])
    chosen = [name for name in followed.parts_with(demand) if not selector or selects(selector, name)]
    return abs(runs[demand].sel({part: chosen})) if chosen else None
