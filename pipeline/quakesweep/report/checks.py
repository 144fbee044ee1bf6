"""The code checks in words and rows, for the terminal and the page alike."""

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
    table: Table  # its title is the check's name
    notes: list[str]


def check_reports(results: xr.DataTree) -> Iterator[CheckReport]:
    for name, found in _tables_by_check(results).items():
        names, chosen = list(dict.fromkeys(found.variant)), featured_variants(results)
        rows = {
            at: [_criterion_row(each) for each in found[found.variant == variant].itertuples()]
            for at, variant in enumerate(names)
        }
        columns = [_("variant"), _("criterion"), _("demand"), _("limit"), _("demand ratio")]
        columns += [_("governing place"), _("verdict")]
        table = Table.by_variant(columns, rows, [names.index(each) for each in chosen], name)
        yield CheckReport(table, list(_check_notes(found, chosen)))


def summarise_checks(results: xr.DataTree) -> str:
    """A sentence for each check, which accounts for every variant."""
    sentences = []
    for name, found in _tables_by_check(results).items():
        gravest = {
            key: min(its.verdict, key=list(CheckVerdict).index) for key, its in found.groupby("variant", sort=False)
        }
        having = {verdict: [key for key, its in gravest.items() if its == verdict] for verdict in CheckVerdict}
        clauses = {
            CheckVerdict.FAILS: _("not met by {names}", names=_join_names(having[CheckVerdict.FAILS])),
            CheckVerdict.UNDECIDED: _("undecided for {names}", names=_join_names(having[CheckVerdict.UNDECIDED])),
            CheckVerdict.PASSES: _("met by {names}", names=_join_names(having[CheckVerdict.PASSES])),
            CheckVerdict.NOT_APPLICABLE: _(
                "not applicable to {names}", names=_join_names(having[CheckVerdict.NOT_APPLICABLE])
            ),
        }
        sentences.append(f"{name}: {'; '.join(clause for verdict, clause in clauses.items() if having[verdict])}.")
        if partly := [key for key in having[CheckVerdict.PASSES] if _has_inapplicable(found[found.variant == key])]:
            sentences.append(_("Some of its limits do not apply to {names}.", names=_join_names(partly)))
    return " ".join(sentences)


def _has_inapplicable(found: pd.DataFrame) -> bool:
    return bool((found.verdict == CheckVerdict.NOT_APPLICABLE).any())


def _tables_by_check(results: xr.DataTree) -> dict[str, pd.DataFrame]:
    if "checks" not in results.children:
        return {}
    table = decode_flags(results["checks"].to_dataset()).to_dataframe(dim_order=("variant", "criterion")).reset_index()
    return {str(name): its for name, its in table.groupby("check", sort=False)}


def _join_names(names: Sequence[str]) -> str:
    more = [_("{count} more", count=len(names) - _MAX_NAMED)] if names[_MAX_NAMED:] else []
    return ", ".join([*names[:_MAX_NAMED], *more])


def _criterion_row(found: Any) -> list[str]:
    own = {
        "least_base_shear": (_("base shear, at least Qmin"), display_unit("peak_base_shear")),
        "most_base_shear": (_("base shear, at most Qmax"), display_unit("peak_base_shear")),
        "centre_drift": (_("drift at the centre of mass"), display_unit("peak_drift")),
        "corner_drift_excess": (_("further drift at a corner"), display_unit("peak_drift")),
        "damper_shear_ratio": (_("damper shear ratio, at least"), (1.0, "")),
    }
    name = found.quantity
    title, (factor, unit) = (translate_name(name), display_unit(name)) if name in DEMANDS else own[name]
    if found.selector:
        title = _("{threshold} in {part}", threshold=title, part=found.selector)
    # Rounded up, so that a limit that is missed never reads 1.000.
    ratio = "-" if np.isnan(found.ratio) else f"{np.ceil(1000 * found.ratio) / 1000:.3f}"
    sizes = _format_quantity(factor * found.demand, unit), _format_quantity(factor * found.limit, unit)
    title = f"{found.level}: {title}" if found.level else title
    return [found.variant, title, *sizes, ratio, _location_text(found), _verdict_text(found)]


def _format_quantity(value: float, unit: str) -> str:
    digits = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "-" if np.isnan(value) else f"{digits} {unit}".strip()


def _location_text(found: Any) -> str:
    words = {"storey": _("storey"), "floor": _("floor"), "corner": _("corner"), "sample": _("sample")}
    place = re.sub(rf"(?:^|(?<=, ))({'|'.join(words)})(?= \d+(?:,|$))", lambda it: words[it[1]], found.place)
    return "; ".join(filter(None, (place, found.governing_record))) or "-"


def _verdict_text(found: Any) -> str:
    verdict = {
        CheckVerdict.FAILS: _("NOT MET"),
        CheckVerdict.UNDECIDED: _("UNDECIDED"),
        CheckVerdict.PASSES: _("met"),
        CheckVerdict.SCALED: _("scaled to the bound"),
        CheckVerdict.NOT_APPLICABLE: _("not applicable"),
    }[found.verdict]
    reason = {
        Reason.COLLAPSE: _("a run collapsed"),
        Reason.FAILED_RUN: _("a run failed"),
        Reason.TOO_FEW_RECORDINGS: _("under three records"),
        Reason.NO_VALUE: _("a value is missing"),
        Reason.ABSENT: _("it has no such part"),
        Reason.ISOLATED: _("it is isolated"),
        Reason.PLANAR: _("a planar model cannot twist"),
    }.get(found.reason)
    return f"{verdict}: {reason}" if reason else verdict


def _check_notes(found: pd.DataFrame, chosen: Sequence[str]) -> Iterator[str]:
    if (kind := found.kind.iloc[0]) == "nch433":
        yield _(
            "Each variant has its own R*. Below Qmin, forces and drifts are scaled up. Above Qmax, only forces are "
            "scaled down. The results of the analysis itself are left unscaled."
        )
        reduced = found[found.variant.isin(chosen) & found.r_star.notna()].drop_duplicates("variant")
        for variant, t_star, r_star, shear in reduced[["variant", "t_star", "r_star", "design_shear"]].to_numpy():
            values = {
                "variant": variant,
                "t_star": t_star,
                "r_star": r_star,
                "shear": _format_quantity(shear / 1e3, "kN"),
            }
            yield _("{variant}: T* {t_star:.3f} s, R* {r_star:.2f}, design base shear {shear}.", **values)
        return
    for level, rule, count in found[["level", "rule", "recordings"]].drop_duplicates().to_numpy():
        mean = _("The demand is the mean of {count:g} records.", count=count)
        words = mean if rule == DemandRule.MEAN else _("The demand is the worst of {count:g} records.", count=count)
        yield f"{level}: {words}" if level else words
    yield _("A record is one recording. Where it gives several runs, the worst of them stands for it.")
    if kind == "nch3411":
        yield _("Category 1 also needs concentric dampers in every storey, which is not checked.")
