"""How far designs are from the targets of a search."""

from collections.abc import Sequence

import numpy as np

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.config.optimise import SearchTarget
from quakesweep.config.procedure import parse_intensity
from quakesweep.errors import FieldError
from quakesweep.procedures.ida import Ida
from quakesweep.results.coordinates import dimension_labels
from quakesweep.results.runs import index_runs, runs_group
from quakesweep.results.tree import build_capacity_data
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.study.series import FinishedSeries
from quakesweep.study.study import Study


def target_value(study: Study, target: SearchTarget) -> float:
    return parse_intensity(study.measure.units, target.median) if target.median else getattr(target, target.quantity)


def require_reachable_targets(study: Study) -> None:
    """No design is credited with more than the strongest shaking that is run."""
    assert study.file.optimise
    strongest = max(each.max_intensity if isinstance(each, Ida) else max(each.levels) for each in study.procedures)
    rate = study.hazard.rate_at(np.array(strongest)) if study.hazard else None
    for state, target in study.file.optimise.targets.items():
        if _ratio(study, target, np.array(strongest), rate) > 1:
            reach = units.format_quantity(strongest, study.measure.units)
            raise FieldError(f"runs up to {reach} cannot show that it is met. Raise the procedure's intensities", state)


def target_ratios(
    study: Study, finished: FinishedSeries, with_interval: bool = False, widened_by: float = 0.0
) -> list[Floats]:
    """By variant and target; 1 or less meets it. Then the ends of its interval, if asked for.

    It errs on the safe side: failed runs count in whichever way is worst, and a state with no curve has its bound.
    `widened_by` moves the ends outwards by so many Monte Carlo standard errors.
    """
    assert study.file.optimise
    targets = study.file.optimise.targets
    capacity_data = build_capacity_data(study, runs_group(study, index_runs(study, finished), dimension_labels(study)))
    views = capacity_data.merge_states([[study.limit_states.index(state)] for state in targets]).failure_scenarios
    return list(
        np.max(
            [_scenario_ratios(study, each, list(targets.values()), with_interval, widened_by) for each in views], axis=0
        )
    )


def _scenario_ratios(
    study: Study, capacity_data: CapacityData, targets: Sequence[SearchTarget], with_interval: bool, widened_by: float
) -> list[Floats]:
    curves = (
        capacity_data.bootstrap_t_curves
        if with_interval
        else capacity_data.fit_curves(capacity_data.bootstrap.weights[:1])
    )
    fitted, bound = np.isfinite(curves.median[..., :1]), capacity_data.bounds.lower[..., None]
    # Else a curve stretched from one collapse could beat the bound of a design that never collapses.
    most = np.where(fitted, np.nanmax(capacity_data.intensity, axis=(2, 3))[..., None], bound)
    medians, rates = np.where(fitted, np.minimum(curves.median, most), most), None
    if study.hazard:
        rates = np.maximum(np.where(fitted, study.hazard.exceedance_rate(curves), 0), study.hazard.rate_at(most))
    of_each = (
        _ratio(study, it, medians[:, at], None if rates is None else rates[:, at]) for at, it in enumerate(targets)
    )
    ratios = np.stack(list(of_each), axis=1)
    found = [np.where(np.isnan(ratios[..., 0]), np.inf, ratios[..., 0])]
    if with_interval:
        lower, upper = capacity_data.bootstrap.interval(ratios, widened_by)
        found += [np.where(fitted[..., 0], lower, np.nan), upper]
    return found


def _ratio(study: Study, target: SearchTarget, median: Floats, rate: Floats | None) -> Floats:
    if target.median:
        return target_value(study, target) / median
    assert rate is not None
    assert study.file.hazard
    return (-np.expm1(-study.file.hazard.years * rate) if target.probability else rate) / target_value(study, target)
