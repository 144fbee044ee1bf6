"""Builds the store's groups `risk` (annual rates, costs and losses) and `p695` (FEMA P695's collapse margins)."""

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.costs import FIXED_COST
from quakesweep.config.limit_states import COLLAPSE
from quakesweep.config.p695 import ALL_VARIANTS
from quakesweep.motions.intensity import Sa, TimeDomainMeasure
from quakesweep.motions.motion import group_by_recording, horizontals
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.collapse_margin import VERDICTS, CollapseMargin, collapse_margin, normalised_intensities
from quakesweep.statistics.lognormal import CapacityRange
from quakesweep.statistics.risk import CostData, losses, risks
from quakesweep.statistics.variables import attrs, flag_attrs
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant
from quakesweep.units import GRAVITY

_MARGIN_ATTRS = {
    "period": attrs("period at which the margin is taken", "s"),
    "mce_intensity": attrs("Sa of the maximum considered earthquake, SMT", "g"),
    "collapse_intensity": attrs("median Sa of the normalised set when half its records collapse, SCT", "g"),
    "collapse_margin": attrs("collapse margin ratio, CMR"),
    "shape_factor": attrs("spectral shape factor, SSF"),
    "adjusted_margin": attrs("adjusted collapse margin ratio, ACMR"),
    "adjusted_margin_lower": attrs("least ACMR that the runs allow"),
    "total_dispersion": attrs("total collapse uncertainty"),
    "acceptable_margin_20": attrs("acceptable ACMR for one building, at a 20 % chance of collapse"),
    "acceptable_margin_10": attrs("acceptable ACMR for the mean of a group, at a 10 % chance of collapse"),
    "verdict": flag_attrs("ACMR against its acceptable value for one building", VERDICTS),
}


def risk_group(study: Study, capacity_data: CapacityData) -> xr.Dataset | None:
    """Return the group `risk`, or None if the study has neither a hazard curve nor costs."""
    block, costs, group = study.file.hazard, study.file.costs, None
    if block and study.hazard:
        group = risks(capacity_data, study.hazard, block.years, study.measure.units)
    if not costs:
        return group
    group = group or xr.Dataset()
    group["cost"] = "variant", retrofit_costs(study), attrs("cost of the retrofit", costs.currency)
    if block and study.hazard and costs.losses and costs.replacement and costs.discount_rate is not None:
        amounts = [costs.replacement * costs.losses.get(name, 0.0) for name in study.limit_states]
        cost_data = CostData(costs.currency, amounts, group.cost.values, costs.discount_rate)
        group = group.assign(losses(capacity_data, study.hazard, block.years, cost_data))
        group.attrs["discount_rate"] = costs.discount_rate
    return group.assign_attrs(illustrative=int(costs.illustrative))


def retrofit_costs(study: Study) -> Floats:
    """Return the cost of each variant's retrofit. Parameters that a design does not set take their defaults."""
    costs, defaults = study.file.costs, {}
    assert costs
    for family in study.file.variants:
        priced = [name for name in costs.retrofits.get(family, {}) if name != FIXED_COST]
        defaults[family] = {name: study.builder.content(family).default_value(name) for name in priced}
    designs = [variant.design for variant in study.variants]
    with study.document.errors_at("costs"):
        totals = [costs.retrofit_cost(each.family, {**defaults[each.family], **each.values}) for each in designs]
    return np.array(totals)


def mce_intensities(study: Study) -> list[float | None]:
    """Return Sa of the maximum considered earthquake for each variant, in g. It is None if no spectrum is given."""
    block = study.file.p695
    assert block
    periods = np.array([_p695_period(study, each) for each in study.variants])
    if not (spectrum := block.mce_spectrum):
        return [None] * len(periods)
    with study.document.errors_at("p695", "mce"):
        return list(spectrum.load_files(study.document.path.parent).accelerations(periods) / GRAVITY)


def p695_group(study: Study, capacity_data: CapacityData) -> xr.Dataset:
    """Return each variant's collapse margin and verdict under FEMA P695.

    A failed run widens its record's capacity bracket, so it can leave the verdict undecided but cannot decide it.
    """
    block, motions = study.file.p695, study.file.motions
    assert block
    assert motions
    pairs = group_by_recording(horizontals(component for record in study.records for component in record.components))
    pair_pgv = {name: TimeDomainMeasure(kind="pgv").compute(*pair) for name, pair in pairs.items()}
    velocities = np.array([pair_pgv[record.recording] for record in study.records])
    state, margins, scales = study.limit_states.index(COLLAPSE), [], dict[float, Floats]()
    for index, (variant, mce) in enumerate(zip(study.variants, mce_intensities(study), strict=True)):
        if (period := _p695_period(study, variant)) not in scales:
            spectra = np.array([Sa.model_construct(period=period).compute(*each.horizontals) for each in study.records])
            # For each record, the factor that converts its intensity into the median Sa of the normalised set.
            scales[period] = normalised_intensities(spectra, velocities) / study.unscaled_intensities
        bracket = (end[index, state].reshape(-1, len(study.records)) * scales[period] for end in capacity_data.brackets)
        margin = collapse_margin(
            CapacityRange(*bracket),
            period=period,
            ductility=block.ductility.get(variant.design.family) or block.ductility[ALL_VARIANTS],
            mce_intensity=mce,
            category=block.category,
            ratings=(block.design_requirements, block.test_data, block.model),
            near_field="near-field" in (motions.suite or ""),
            is_3d=len(study.records[0].horizontals) > 1,
        )
        margins.append(margin)
    if block.overstates_margins:  # a pass is then unreliable, but a failure is still valid
        passes, undecided = VERDICTS.index("passes"), VERDICTS.index("not_resolved")
        margins = [each._replace(verdict=undecided) if each.verdict == passes else each for each in margins]
    columns = zip(CollapseMargin._fields, zip(*margins, strict=True), strict=True)
    variables = {name: ("variant", list(values), _MARGIN_ATTRS[name]) for name, values in columns}
    return xr.Dataset(variables, attrs={"category": block.category})


def _p695_period(study: Study, variant: Variant) -> float:
    """Return the period that the study gives. The default is the variant's own, at least 0.25 s (P695, Eq. 5-5)."""
    assert study.file.p695
    periods = study.file.p695.period
    default = float(f"{max(variant.isolation_period or variant.periods[0], 0.25):.3g}")
    return periods.get(variant.design.family) or periods.get(ALL_VARIANTS) or default
