"""Tables and summaries of the building code checks, for the terminal and the page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from quakesweep.edp.definitions import DEMANDS, display_unit
from quakesweep.report.blocks import Table
from quakesweep.report.definitions import translate_name
from quakesweep.report.featured import featured_variants
from quakesweep.report.language import _
from quakesweep.results.checks.result import CheckVerdict, DemandRule, Reason
from quakesweep.statistics.variables import decode_flags

_MAX_NAMED = 6


@dataclass(frozen=True)
class CheckReport:
    """The table and the notes of one code check."""

    table: Table  # its title is the check's name
    notes: list[str]


def check_reports(results: xr.DataTree) -> Iterator[CheckReport]:
    """Yield a report for each code check. Only the rows of the featured variants are unfolded."""
    for name, criteria in _tables_by_check(results).items():
        names, featured = list(dict.fromkeys(criteria.variant)), featured_variants(results)
        by_variant = (criteria[criteria.variant == variant] for variant in names)
        rows = {index: list(map(_criterion_row, group.itertuples())) for index, group in enumerate(by_variant)}
        columns = [_("variant"), _("criterion"), _("demand"), _("limit"), _("demand ratio")]
        columns += [_("governing location"), _("verdict")]
        table = Table.by_variant(columns, rows, [names.index(each) for each in featured], name)
        yield CheckReport(table, list(_check_notes(criteria, featured)))


def summarise_checks(results: xr.DataTree) -> str:
    """Return a sentence for each code check, which lists every variant under its worst verdict."""
    sentences = []
    for name, criteria in _tables_by_check(results).items():
        groups = dict(iter(criteria.groupby("variant", sort=False)))
        worst = {variant: min(group.verdict, key=list(CheckVerdict).index) for variant, group in groups.items()}
        having = {verdict: [variant for variant in worst if worst[variant] == verdict] for verdict in CheckVerdict}
        names = {verdict: _join_names(variants) for verdict, variants in having.items()}
        clauses = {
            CheckVerdict.FAILS: _("not met by {names}", names=names[CheckVerdict.FAILS]),
            CheckVerdict.UNDECIDED: _("undecided for {names}", names=names[CheckVerdict.UNDECIDED]),
            CheckVerdict.PASSES: _("met by {names}", names=names[CheckVerdict.PASSES]),
            CheckVerdict.NOT_APPLICABLE: _("not applicable to {names}", names=names[CheckVerdict.NOT_APPLICABLE]),
        }
        sentences.append(f"{name}: {'; '.join(clause for verdict, clause in clauses.items() if having[verdict])}.")
        if partly := [variant for variant in having[CheckVerdict.PASSES] if _has_inapplicable(groups[variant])]:
            sentences.append(_("Some of its limits do not apply to {names}.", names=_join_names(partly)))
    return " ".join(sentences)


def _has_inapplicable(criteria: pd.DataFrame) -> bool:
    return bool((criteria.verdict == CheckVerdict.NOT_APPLICABLE).any())


def _tables_by_check(results: xr.DataTree) -> dict[str, pd.DataFrame]:
    """Return a table for each code check, with a row for each variant and criterion."""
    if "checks" not in results.children:
        return {}
    table = decode_flags(results["checks"].to_dataset()).to_dataframe(dim_order=("variant", "criterion")).reset_index()
    return {str(name): criteria for name, criteria in table.groupby("check", sort=False)}


def _join_names(names: Sequence[str]) -> str:
    more = [_("{count} more", count=len(names) - _MAX_NAMED)] if names[_MAX_NAMED:] else []
    return ", ".join([*names[:_MAX_NAMED], *more])


def _criterion_row(row: Any) -> list[str]:
    """Return the cells for one variant and criterion, from a row of `_tables_by_check`."""
    quantities = {
        "least_base_shear": (_("base shear, at least Qmin"), display_unit("peak_base_shear")),
        "most_base_shear": (_("base shear, at most Qmax"), display_unit("peak_base_shear")),
        "centre_drift": (_("drift at the centre of mass"), display_unit("peak_drift")),
        "corner_drift_excess": (_("additional drift at a corner"), display_unit("peak_drift")),
        "damper_shear_ratio": (_("damper shear ratio, at least"), (1.0, "")),
    }
    name = row.quantity
    title, (factor, unit) = (translate_name(name), display_unit(name)) if name in DEMANDS else quantities[name]
    if row.selector:
        title = _("{threshold} in {part}", threshold=title, part=row.selector)
    # The ratio is rounded up, so that a limit that is exceeded never shows as 1.000.
    ratio = "-" if np.isnan(row.ratio) else f"{np.ceil(1000 * row.ratio) / 1000:.3f}"
    sizes = _format_quantity(factor * row.demand, unit), _format_quantity(factor * row.limit, unit)
    title = f"{row.level}: {title}" if row.level else title
    return [row.variant, title, *sizes, ratio, _location_text(row), _verdict_text(row)]


def _format_quantity(value: float, unit: str) -> str:
    digits = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "-" if np.isnan(value) else f"{digits} {unit}".strip()


def _location_text(row: Any) -> str:
    """Return the governing location, translated, and the governing record."""
    labels = {"storey": _("storey"), "floor": _("floor"), "corner": _("corner"), "sample": _("sample")}
    # Translate only a label with a number, as in "x, storey 3", and never part of the name of a device or a member.
    place = re.sub(rf"(?:^|(?<=, ))({'|'.join(labels)})(?= \d+(?:,|$))", lambda match: labels[match[1]], row.place)
    return "; ".join(filter(None, (place, row.governing_record))) or "-"


def _verdict_text(row: Any) -> str:
    """Return the verdict of a row of `_tables_by_check` in words, followed by its reason if it has one."""
    verdict = {
        CheckVerdict.FAILS: _("NOT MET"),
        CheckVerdict.UNDECIDED: _("UNDECIDED"),
        CheckVerdict.PASSES: _("met"),
        CheckVerdict.SCALED: _("scaled to the bound"),
        CheckVerdict.NOT_APPLICABLE: _("not applicable"),
    }[row.verdict]
    reason = {
        Reason.COLLAPSE: _("a run collapsed"),
        Reason.FAILED_RUN: _("a run failed"),
        Reason.TOO_FEW_RECORDINGS: _("fewer than three records"),
        Reason.NO_VALUE: _("a value is missing"),
        Reason.ABSENT: _("it has no such part"),
        Reason.ISOLATED: _("it is isolated"),
        Reason.PLANAR: _("a planar model has no torsion"),
    }.get(row.reason)
    return f"{verdict}: {reason}" if reason else verdict


def _check_notes(criteria: pd.DataFrame, featured: Sequence[str]) -> Iterator[str]:
    """Yield notes on how the demands of one code check were obtained."""
    if (kind := criteria.kind.iloc[0]) == "nch433":
        yield _(
            "Each variant has its own R*. Below Qmin, forces and drifts are scaled up. Above Qmax, only forces are "
            "scaled down. The results of the analysis itself are left unscaled."
        )
        reduced = criteria[criteria.variant.isin(featured) & criteria.r_star.notna()].drop_duplicates("variant")
        for variant, t_star, r_star, shear in reduced[["variant", "t_star", "r_star", "design_shear"]].to_numpy():
            values = {"t_star": t_star, "r_star": r_star, "shear": _format_quantity(shear / 1e3, "kN")}
            yield _("{name}: T* {t_star:.3f} s, R* {r_star:.2f}, design base shear {shear}.", name=variant, **values)
        return
    for level, rule, count in criteria[["level", "rule", "recordings"]].drop_duplicates().to_numpy():
        mean = _("The demand is the mean of {count:g} records.", count=count)
        text = mean if rule == DemandRule.MEAN else _("The demand is the worst of {count:g} records.", count=count)
        yield f"{level}: {text}" if level else text
    yield _("A record means one recording with all its components. If it gives several runs, the worst is used.")
    if kind == "nch3411":
        yield _("Category 1 also needs concentric dampers in every storey, which is not checked.")
