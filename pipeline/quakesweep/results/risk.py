"""The store's groups `risk` and `p695`."""

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.costs import FIXED
from quakesweep.config.limit_states import COLLAPSE
from quakesweep.config.p695 import EVERY
from quakesweep.motions.intensity import InTime, Sa
from quakesweep.motions.motion import by_recording, horizontals
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.lognormal import Intervals
from quakesweep.statistics.margins import VERDICTS, Margin, margin, normalised_intensities
from quakesweep.statistics.risk import Money, losses, risks
from quakesweep.statistics.variables import about, flagged
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant
from quakesweep.units import GRAVITY

_MARGINS = {
    "period": about("period at which the margin is taken", "s"),
    "mce_intensity": about("Sa of the maximum considered earthquake, SMT", "g"),
    "collapse_intensity": about("median Sa of the normalised set when half its records collapse, SCT", "g"),
    "collapse_margin": about("collapse margin ratio, CMR"),
    "shape_factor": about("spectral shape factor, SSF"),
    "adjusted_margin": about("adjusted collapse margin ratio, ACMR"),
    "adjusted_margin_lower": about("least ACMR that the runs allow"),
    "total_dispersion": about("total collapse uncertainty"),
    "acceptable_margin_20": about("acceptable ACMR for one building, at a 20 % chance of collapse"),
    "acceptable_margin_10": about("acceptable ACMR for the mean of a group, at a 10 % chance of collapse"),
    "verdict": flagged("ACMR against its acceptable value for one building", VERDICTS),
}


def risk_group(study: Study, capacity_data: CapacityData) -> xr.Dataset | None:
    block, costs, group = study.file.hazard, study.file.costs, None
    if block and study.hazard:
        group = risks(capacity_data, study.hazard, block.years, study.measure.units)
    if not costs:
        return group
    group = group or xr.Dataset()
    group["cost"] = "variant", retrofit_costs(study), about("cost of the retrofit", costs.currency)
    if block and study.hazard and costs.losses and costs.replacement and costs.discount_rate is not None:
        amounts = [costs.replacement * costs.losses.get(name, 0.0) for name in study.limit_states]
        money = Money(costs.currency, amounts, group.cost.values, costs.discount_rate)
        group = group.assign(losses(capacity_data, study.hazard, block.years, money))
        group.attrs["discount_rate"] = costs.discount_rate
    return group.assign_attrs(illustrative=int(costs.illustrative))


def retrofit_costs(study: Study) -> Floats:
    costs = study.file.costs
    assert costs
    usual = {
        family: {
            name: study.builder.content(family).usual(name) for name in costs.retrofits.get(family, {}) if name != FIXED
        }
        for family in study.file.variants
    }
    with study.document.at("costs"):
        designs = (each.design for each in study.variants)
        return np.array([costs.of_retrofit(each.family, {**usual[each.family], **each.values}) for each in designs])


def mce_intensities(study: Study) -> list[float | None]:
    """In g, if the study gives its own spectrum."""
    block = study.file.p695
    assert block
    periods = np.array([_period(study, each) for each in study.variants])
    if not (spectrum := block.mce_spectrum):
        return [None] * len(periods)
    with study.document.at("p695", "mce"):
        return list(spectrum.loaded(study.document.path.parent).accelerations(periods) / GRAVITY)


def p695_group(study: Study, capacity_data: CapacityData) -> xr.Dataset:
    """A failed run widens its record's bracket, so it can leave the verdict open but cannot decide it."""
    block, motions = study.file.p695, study.file.motions
    assert block
    assert motions
    pairs = by_recording(horizontals(component for record in study.records for component in record.components))
    of_pairs = {name: InTime(kind="pgv").of(*pair) for name, pair in pairs.items()}
    velocities = np.array([of_pairs[record.recording] for record in study.records])
    state, found, scales = study.limit_states.index(COLLAPSE), [], dict[float, Floats]()
    for index, (variant, mce) in enumerate(zip(study.variants, mce_intensities(study), strict=True)):
        if (period := _period(study, variant)) not in scales:
            spectra = np.array([Sa.model_construct(period=period).of(*each.horizontals) for each in study.records])
            scales[period] = normalised_intensities(spectra, velocities) / study.unscaled_intensities
        ends = (end[index, state].reshape(-1, len(study.records)) * scales[period] for end in capacity_data.brackets)
        found.append(
            margin(
                Intervals(*ends),
                period=period,
                ductility=block.ductility.get(variant.design.family) or block.ductility[EVERY],
                mce_intensity=mce,
                category=block.category,
                ratings=(block.design_requirements, block.test_data, block.model),
                near_field="near-field" in (motions.suite or ""),
                in_space=len(study.records[0].horizontals) > 1,
            )
        )
    if block.overstates_margins:  # a failure still stands
        passes, undecided = VERDICTS.index("passes"), VERDICTS.index("not_resolved")
        found = [each._replace(verdict=undecided) if each.verdict == passes else each for each in found]
    columns = zip(Margin._fields, zip(*found, strict=True), strict=True)
    variables = {name: ("variant", list(values), _MARGINS[name]) for name, values in columns}
    return xr.Dataset(variables, attrs={"category": block.category})


def _period(study: Study, variant: Variant) -> float:
    """P695 takes no period under 0.25 s (equation 5-5)."""
    assert study.file.p695
    given = study.file.p695.period
    own = float(f"{max(variant.isolation_period or variant.periods[0], 0.25):.3g}")
    return given.get(variant.design.family) or given.get(EVERY) or own
