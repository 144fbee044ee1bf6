"""The description and the table of a suite of records, for the terminal and the page."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from quakesweep.report.language import _

_COLUMNS = {
    "pga": ("PGA (g)", 1),
    "pgv": ("PGV (cm/s)", 100),
    "pgd": ("PGD (cm)", 100),
    "arias_intensity": ("Arias (m/s)", 1),
    "cav": ("CAV (m/s)", 1),
    "significant_duration": ("D5-95 (s)", 1),
}


@dataclass(frozen=True)
class SuiteReport:
    """How a suite was prepared, whether it meets the code's rule, and the intensity measures of its components."""

    heading: str
    steps: list[str]
    verdict: str  # empty where there is no rule
    passes: bool
    clauses: list[str]
    columns: list[str]
    rows: list[list[str]]


def suite_report(suite: xr.Dataset) -> SuiteReport:
    """Describe the store's group `suite`, in the active language."""
    recordings = len(set(suite.recording.values))
    heading = _("{count} components of {recordings} recordings.", count=suite.sizes["component"], recordings=recordings)
    if count := int(suite.synthetic.sum()):
        heading += " " + _("{count} of them are SYNTHETIC.", count=count)
    if "target" in suite:
        shortest, longest = suite.band
        values = {"target": suite.target.long_name, "start": shortest, "end": longest}
        heading += " " + _("The target is {target}, from {start:.3g} to {end:.3g} s.", **values)
    scaled = {"factor": (_("factor"), 1)} if (suite.factor != 1).any() else {}
    columns, rows = measures_table(suite, "component", scaled)
    passes = suite.attrs.get("verdict") == "passes"
    return SuiteReport(
        heading=heading,
        steps=list(suite.steps),
        verdict=(_("PASS") if passes else _("FAIL")) + f": {suite.rule}" if "rule" in suite.attrs else "",
        passes=passes,
        clauses=list(suite.attrs.get("clauses", ())),
        columns=[_("component"), *columns[1:]],
        rows=rows,
    )


def measures_table(
    components: xr.Dataset, label: str, extra: dict[str, tuple[str, int]]
) -> tuple[list[str], list[list[str]]]:
    """Return the headings and the rows of a table of intensity measures, with a row for each component.

    `label` is the variable that names the rows. `extra` maps further variables to their heading and unit factor.
    """
    shown = extra | _COLUMNS
    numbers = np.transpose([factor * components[name].values for name, (_, factor) in shown.items()])
    rows = [[str(name), *map(format_short, row)] for name, row in zip(components[label].values, numbers, strict=True)]
    return [label, *(title for title, _ in shown.values())], rows


def format_short(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
