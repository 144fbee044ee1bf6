"""Computes how far designs are from the targets of a design search."""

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
    """Return the number that a target sets: a median capacity, a probability or an annual rate."""
    return parse_intensity(study.measure.units, target.median) if target.median else getattr(target, target.quantity)


def require_reachable_targets(study: Study) -> None:
    """Raise FieldError if the study's intensities are too low to show that a target is met.

    No design is credited with a capacity above the highest intensity that is run.
    """
    assert study.file.optimise
    strongest = max(each.max_intensity if isinstance(each, Ida) else max(each.levels) for each in study.procedures)
    rate = study.hazard.rate_at(np.array(strongest)) if study.hazard else None
    for state, target in study.file.optimise.targets.items():
        if _ratio(study, target, np.array(strongest), rate) > 1:
            reach = units.format_quantity(strongest, study.measure.units)
            raise FieldError(f"runs up to {reach} cannot show that it is met. Raise the procedure's intensities", state)


def target_ratios(study: Study, finished: FinishedSeries, widenings: Sequence[float] = ()) -> list[Floats]:
    """Return each design's ratio to each target, with the shape (variants, targets). A ratio of 1 or less meets it.

    The list holds the estimate, followed by the lower and upper ends of a confidence interval for each entry of
    `widenings`. An entry moves the ends outwards by that many Monte Carlo standard errors.

    The ratios are conservative. Failed runs count in whichever way is worst, and a limit state with no fragility
    curve uses the lower bound on its median.
    """
    assert study.file.optimise
    targets = study.file.optimise.targets
    data = build_capacity_data(study, runs_group(study, index_runs(study, finished), dimension_labels(study)))
    scenarios = data.merge_states([[study.limit_states.index(state)] for state in targets]).failure_scenarios
    ratios = [_scenario_ratios(study, scenario, list(targets.values()), widenings) for scenario in scenarios]
    return list(np.max(ratios, axis=0))


def _scenario_ratios(
    study: Study, data: CapacityData, targets: Sequence[SearchTarget], widenings: Sequence[float]
) -> list[Floats]:
    """Return the same as `target_ratios`, for one way of counting the failed runs."""
    curves = data.bootstrap_t_curves if widenings else data.fit_curves(data.bootstrap.weights[:1])
    fitted, bound = np.isfinite(curves.median[..., :1]), data.bounds.lower[..., None]
    # Without this cap, a curve extrapolated from one collapse could beat the bound of a design that never collapses.
    cap = np.where(fitted, np.nanmax(data.intensity, axis=(2, 3))[..., None], bound)
    medians, rates = np.where(fitted, np.minimum(curves.median, cap), cap), None
    if study.hazard:
        rates = np.maximum(np.where(fitted, study.hazard.exceedance_rate(curves), 0), study.hazard.rate_at(cap))
    by_target = []
    for index, target in enumerate(targets):
        by_target.append(_ratio(study, target, medians[:, index], None if rates is None else rates[:, index]))
    ratios = np.stack(by_target, axis=1)
    result = [np.where(np.isnan(ratios[..., 0]), np.inf, ratios[..., 0])]
    for widening in widenings:
        lower, upper = data.bootstrap.interval(ratios, widening)
        result += [np.where(fitted[..., 0], lower, np.nan), upper]
    return result


def _ratio(study: Study, target: SearchTarget, median: Floats, rate: Floats | None) -> Floats:
    """Return the ratio to a target, which is met at 1 or less.

    For a target on the median, it is the target divided by `median`. For a target on the annual rate or the
    probability, it is the value that follows from the annual `rate`, divided by the target.
    """
    if target.median:
        return target_value(study, target) / median
    assert rate is not None
    assert study.file.hazard
    return (-np.expm1(-study.file.hazard.years * rate) if target.probability else rate) / target_value(study, target)
