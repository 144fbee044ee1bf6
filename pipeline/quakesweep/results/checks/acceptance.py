"""Checks demands against limits at each hazard level, as NCh2369 and ASCE 41 require."""

from collections.abc import Iterator, Mapping

import xarray as xr

from quakesweep.config.checks import AcceptanceCheck
from quakesweep.config.limit_states import require_demands, selector_matches
from quakesweep.edp.channels import EdpChannels, edp_channels
from quakesweep.edp.definitions import DEMANDS
from quakesweep.errors import FieldError
from quakesweep.results.checks.result import CheckResult, Criterion, Groups, Reason
from quakesweep.results.checks.stripe import Stripe
from quakesweep.study.study import Study


def validate(check: AcceptanceCheck, study: Study) -> None:
    """Raise FieldError if the study cannot supply the stripes or the demands that the check needs."""
    channels = [edp_channels(variant.structure, study.file.recorded_details) for variant in study.variants]
    solver = study.file.solver
    for name, level in check.levels.items():
        with FieldError.under("levels", name):
            Stripe.of(study, level.stripe).require_min_recordings()
        with FieldError.under("levels", name, "limits"):
            require_demands(level.limits.thresholds, channels)
            for demand in level.limits.thresholds:
                if demand.startswith("residual") and solver.free_vibration < solver.time_step:
                    message = "a residual needs free vibration after the record. Raise solver.free_vibration"
                    raise FieldError(message, demand)


def evaluate(check: AcceptanceCheck, study: Study, groups: Groups, variant: int) -> Iterator[CheckResult]:
    """Yield one variant's result for each limit at each hazard level."""
    channels = edp_channels(study.variants[variant].structure, study.file.recorded_details)
    for name, level in check.levels.items():
        stripe = Stripe.of(study, level.stripe)
        runs = stripe.runs(groups["runs"], variant)
        for demand, limits in level.limits.thresholds.items():
            for selector, limit in (limits if isinstance(limits, Mapping) else {"": limits}).items():
                values = _absolute_demands(runs, channels, demand, selector)
                criterion = Criterion(demand, DEMANDS[demand].units, name, selector)
                reason = Reason.ABSENT if values is None else Reason.NONE
                yield stripe.evaluate(CheckResult(criterion, limit, reason=reason), runs, values)


def _absolute_demands(runs: xr.Dataset, channels: EdpChannels, demand: str, selector: str) -> xr.DataArray | None:
    """Return the absolute values of a demand on the selected parts, or None if the variant has no such demand or part.

    The parts are read from the variant's structure, so that a missing value is never mistaken for a missing part.
    """
    # A residual demand exists wherever the corresponding peak is recorded.
    if demand.replace("residual", "peak") not in channels.demands:
        return None
    if not (part := DEMANDS[demand].part):
        return abs(runs[demand])
    chosen = [name for name in channels.parts_with(demand) if not selector or selector_matches(selector, name)]
    return abs(runs[demand].sel({part: chosen})) if chosen else None
