"""The section on the demands at one intensity, and on the probabilities of collapse and demolition there."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import display_unit
from quakesweep.edp.response import Outcome
from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Table
from quakesweep.report.definitions import translate_name
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays, to_arrays
from quakesweep.report.view import ResultsView
from quakesweep.results.demands import default_intensity, demand_statistics
from quakesweep.units import format_quantity, label_with_unit

_DEMANDS = "peak_drift", "residual_drift", "peak_acceleration"
_BASE_DEMANDS = "peak_isolator_displacement", "peak_base_shear"
_MAX_LEVELS, _MAX_VARIANTS = 8, 7  # With more than these, the table of every stripe is left out.


def profile_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield the figure and the table of demands at the report's intensity, with notes on how they are defined."""
    intensity, assumed = default_intensity(view.results), view.results.attrs["demolition"]
    base = [name for name in _BASE_DEMANDS if np.isfinite(view.runs.get(name, np.nan)).any()]
    names = [*_DEMANDS, *base]
    stats = to_arrays(demand_statistics(view.results, [intensity], names))
    yield FigureRef("profiles")
    yield _(
        "For each engineering demand parameter (EDP), the table gives the median of the largest value in the "
        "building, with its 16 and 84 % fractiles. A dash means that the runs do not determine the value. Demolition "
        "is the probability that the building does not collapse, but is demolished because of its residual drift. "
        "This ASSUMES a lognormal drift limit, with median {median:g} % and dispersion {dispersion:g}.",
        median=100 * assumed["median"],
        dispersion=assumed["dispersion"],
    )
    rows = {}
    for index, variant in enumerate(view.names):
        # The fractiles go on a second line, so that the table fits a printed page.
        demands = (cell.replace(" (", "\n(") for cell in _cells(stats, names, (index, 0)))
        probabilities = (_format_probability(stats[name][index, 0]) for name in ("collapse", "demolition"))
        rows[index] = [[variant, *demands, *probabilities]]
    title = _("At an intensity of {intensity}", intensity=format_quantity(intensity, view.unit))
    yield Table.by_variant([_("variant"), *_headings(names), _("collapse"), _("demolition")], rows, shown, title)
    yield _(
        "Accelerations include floor 0, which is the ground or the isolation slab. Both probabilities are based on "
        "the records that were run, and have no confidence interval."
    )
    if "peak_base_shear" in base:
        yield _("Base shear is taken at the foundation, net of P-Delta, without the building's own damping forces.")
    if base and "direction" in view.results["runs"].dims:
        yield _(
            "For demands at the base, each run gives the larger of its peaks along the two axes, not their resultant."
        )
    if "peak_isolator_displacement" in base:
        yield _(
            "Isolator displacement is that of the slab's centre of mass. A moat must also allow for torsion, and for "
            "motion at an angle to the axes."
        )
    if view.results.procedure == "stripes" and 1 < len(view.levels) <= _MAX_LEVELS and len(rows) <= _MAX_VARIANTS:
        yield _stripe_table(view, ["peak_drift", "peak_acceleration", *base])


def _stripe_table(view: ResultsView, names: Sequence[str]) -> Table:
    """Return a table of the demands and the number of collapses, for every stripe and variant."""
    stats, outcomes = to_arrays(demand_statistics(view.results, view.levels, names)), view.runs["outcome"]
    collapsed, completed = (view.count_by_stripe(outcomes == each) for each in (Outcome.COLLAPSED, Outcome.COMPLETED))
    rows = []
    for stripe, level in enumerate(view.levels):
        for row, variant in enumerate(view.names):
            count = _("{count} of {total}", count=collapsed[row, stripe], total=(collapsed + completed)[row, stripe])
            rows.append([format_quantity(level, view.unit), variant, *_cells(stats, names, (row, stripe)), count])
    columns = [_("intensity"), _("variant"), *_headings(names), _("collapses")]
    return Table(columns, rows, title=_("At each stripe, without failed runs"))


def _headings(names: Sequence[str]) -> list[str]:
    return [label_with_unit(translate_name(name), display_unit(name)[1]) for name in names]


def _cells(stats: Arrays, names: Sequence[str], at: tuple[int, int]) -> list[str]:
    """Format the fractiles of the largest value of each demand. `at` is (variant, intensity).

    In a planar model, a demand at the base has only one location, so there is no "largest_" variable for it.
    """
    return [_format_fractiles(display_unit(name)[0] * stats.get(f"largest_{name}", stats[name])[at]) for name in names]


def _format_fractiles(values: Floats) -> str:
    """Format the 16, 50 and 84 % fractiles as "median (low to high)". An infinite fractile is a collapse."""
    low, median, high = (_("collapse") if math.isinf(each) else _format_demand(each) for each in values)
    interval = _("{lower} to {upper}", lower=low, upper=high)
    return f"{median} ({interval})" if math.isfinite(values[1]) else median


def _format_demand(value: float) -> str:
    return f"{value:.3f}" if value < 0.1 else formatting.number(value)


def _format_probability(share: float) -> str:
    """Format an observed fraction. Zero is "none seen", because a few dozen records cannot show a zero probability."""
    return _("none seen") if share == 0 else "<1 %" if share < 0.01 else formatting.percent(share)
