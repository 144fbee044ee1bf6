"""The store's groups `risk` and `p695`."""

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
    block, costs, group = study.file.hazard, study.file.costs, None
    if block and study.hazard:
        group = risks(capacity_data, study.hazard, block.years, study.measure.units)
    if not costs:
        return group
    group = group or xr.Dataset()
    group["cost"] = "variant", retrofit_costs(study), attrs("cost of the retrofit", costs.currency)
    if block and study.hazard and costs.losses and costs.replacement and costs.discount_rate is not None:
        amounts = [costs.replacement * costs.losses.get(name, 0.0) for name in study.limit_states]
        money = CostData(costs.currency, amounts, group.cost.values, costs.discount_rate)
        group = group.assign(losses(capacity_data, study.hazard, block.years, money))
        group.attrs["discount_rate"] = costs.discount_rate
    return group.assign_attrs(illustrative=int(costs.illustrative))


def retrofit_costs(study: Study) -> Floats:
    costs = study.file.costs
    assert costs
    usual = {
        family: {
            name: study.builder.content(family).default_value(name)
            for name in costs.retrofits.get(family, {})
            if name != FIXED_COST
        }
        for family in study.file.variants
    }
    with study.document.errors_at("costs"):
        designs = (each.design for each in study.variants)
        return np.array([costs.retrofit_cost(each.family, {**usual[each.family], **each.values}) for each in designs])


def mce_intensities(study: Study) -> list[float | None]:
    """In g, if the study gives its own spectrum."""
    block = study.file.p695
    assert block
    periods = np.array([_p695_period(study, each) for each in study.variants])
    if not (spectrum := block.mce_spectrum):
        return [None] * len(periods)
    with study.document.errors_at("p695", "mce"):
        return list(spectrum.load_files(study.document.path.parent).accelerations(periods) / GRAVITY)


def p695_group(study: Study, capacity_data: CapacityData) -> xr.Dataset:
    """A failed run widens its record's bracket, so it can leave the verdict open but cannot decide it."""
    block, motions = study.file.p695, study.file.motions
    assert block
    assert motions
    pairs = group_by_recording(horizontals(component for record in study.records for component in record.components))
    of_pairs = {name: TimeDomainMeasure(kind="pgv").compute(*pair) for name, pair in pairs.items()}
    velocities = np.array([of_pairs[record.recording] for record in study.records])
    state, found, scales = study.limit_states.index(COLLAPSE), [], dict[float, Floats]()
    for index, (variant, mce) in enumerate(zip(study.variants, mce_intensities(study), strict=True)):
        if (period := _p695_period(study, variant)) not in scales:
            spectra = np.array([Sa.model_construct(period=period).compute(*each.horizontals) for each in study.records])
            scales[period] = normalised_intensities(spectra, velocities) / study.unscaled_intensities
        ends = (end[index, state].reshape(-1, len(study.records)) * scales[period] for end in capacity_data.brackets)
        found.append(
            collapse_margin(
                CapacityRange(*ends),
                period=period,
                ductility=block.ductility.get(variant.design.family) or block.ductility[ALL_VARIANTS],
                mce_intensity=mce,
                category=block.category,
                ratings=(block.design_requirements, block.test_data, block.model),
                near_field="near-field" in (motions.suite or ""),
                is_3d=len(study.records[0].horizontals) > 1,
            )
        )
    if block.overstates_margins:  # a failure still stands
        passes, undecided = VERDICTS.index("passes"), VERDICTS.index("not_resolved")
        found = [each._replace(verdict=undecided) if each.verdict == passes else each for each in found]
    columns = zip(CollapseMargin._fields, zip(*found, strict=True), strict=True)
    variables = {name: ("variant", list(values), _MARGIN_ATTRS[name]) for name, values in columns}
    return xr.Dataset(variables, attrs={"category": block.category})


def _p695_period(study: Study, variant: Variant) -> float:
    """P695 takes no period under 0.25 s (equation 5-5)."""
    assert study.file.p695
    given = study.file.p695.period
    own = float(f"{max(variant.isolation_period or variant.periods[0], 0.25):.3g}")
    return given.get(variant.design.family) or given.get(ALL_VARIANTS) or own
