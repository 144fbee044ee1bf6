"""The section on annual rates, losses and collapse margins."""

import math
from collections.abc import Collection, Iterator

from quakesweep.config.limit_states import COLLAPSE
from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Row, Table
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays
from quakesweep.report.verdict.headlines import margin_labels
from quakesweep.report.view import ResultsView


def risk_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    if "annual_rate" in view.risk:
        yield from _rate_blocks(view, shown)
    if "cost" in view.risk:
        yield from _cost_blocks(view, shown)
    if margins := view.group("p695"):
        yield from _margin_blocks(view, margins, shown)


def _rate_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield the figure of risk and, for each limit state, a table of its annual rate and its probability."""
    styles = {"annual_rate": formatting.rate, "probability": formatting.percent}
    yield FigureRef("risk")
    yield _(
        "The rates include record-to-record variability, but only the modelling uncertainty that the study samples. "
        "Their confidence intervals take the hazard curve as exact."
    )
    columns = (_("variant"), _("annual rate"), _("probability in {years:g} years", years=view.results["risk"].years))
    for state in range(len(view.states)):
        rows = {
            at: [
                [variant, *(formatting.estimate(view.risk, name, (at, state), style) for name, style in styles.items())]
            ]
            for at, variant in enumerate(view.names)
        }
        yield Table.by_variant(columns, rows, shown, view.state_title(state))


def _cost_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield a table of the retrofit costs. With losses, it also has the benefit-cost ratio and the payback."""
    group = view.results["risk"]
    columns, title = [_("variant"), _("cost")], _("Illustrative costs") if view.illustrative else _("Costs")
    rows = {
        variant: [[name, view.format_money(view.risk["cost"][variant]), *_benefit_cells(view, variant)]]
        for variant, name in enumerate(view.names)
    }
    if "annual_loss" in view.risk:
        loss = _("expected annual loss ({currency})", currency=group.cost.units)
        columns += [loss, _("benefit-cost ratio"), _("estimated payback (years)")]
    yield Table.by_variant(columns, rows, shown, title)
    if "annual_loss" in view.risk:
        yield _(
            "The loss in an earthquake is that of the most expensive limit state that it reaches. Benefits are the "
            "losses avoided in {years:g} years, compared with {first}. They are discounted at {rate:g} % a year, also "
            "for the payback.",
            first=view.names[0],
            years=group.years,
            rate=100 * group.discount_rate,
        )


def _benefit_cells(view: ResultsView, variant: int) -> Row:
    """Return the cells for a variant's annual loss, benefit-cost ratio and payback, if the study has losses."""
    risk = view.risk
    if "annual_loss" not in risk:
        return ()
    loss = formatting.estimate(risk, "annual_loss", variant, formatting.three_digits)
    if risk["cost"][variant] <= risk["cost"][0]:
        return loss, "-", "-"
    years = risk["payback"][variant]
    payback = _("never") if math.isinf(years) else _("unknown") if math.isnan(years) else formatting.two_digits(years)
    return loss, formatting.estimate(risk, "benefit_cost_ratio", variant, formatting.ratio), payback


def _margin_blocks(view: ResultsView, margins: Arrays, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield the table of FEMA P695 collapse margins, and a note on its symbols. `margins` is the group `p695`."""
    titles = {
        "period": "T (s)",
        "mce_intensity": "SMT (g)",
        "collapse_intensity": "SCT (g)",
        "collapse_margin": "CMR",
        "shape_factor": "SSF",
        "adjusted_margin": "ACMR",
        "total_dispersion": "βTOT",
        "acceptable_margin_20": "ACMR 20 %",
        "acceptable_margin_10": "ACMR 10 %",
    }

    def cell(name: str, row: int) -> str:
        if name == "adjusted_margin" and math.isnan(margins[name][row]) and margins["adjusted_margin_lower"][row] > 0:
            return _("above {lower}", lower=formatting.number(margins["adjusted_margin_lower"][row]))
        return formatting.number(margins[name][row])

    rows = {}
    for row, variant in enumerate(view.names):
        cause = view.causes.summary(row, view.states.index(COLLAPSE)) or "-"
        rows[row] = [[variant, *(cell(name, row) for name in titles), margin_labels()[margins["verdict"][row]], cause]]
    title = _("FEMA P695 collapse margins, category {category}", category=view.results["p695"].category)
    yield Table.by_variant([_("variant"), *titles.values(), _("verdict"), _("governed by")], rows, shown, title)
    yield _(
        "SCT is the intensity at which half the records cause collapse, and SMT is that of the maximum considered "
        "earthquake. A single building passes if its adjusted collapse margin ratio, ACMR, reaches ACMR 20 %. ACMR "
        "10 % applies to the mean of a performance group, and is not checked here. The verdict ignores the confidence "
        "interval of the median."
    )
