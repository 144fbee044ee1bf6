"""Demands at one intensity, and the chances of losing the building there."""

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
_MAX_LEVELS, _MAX_VARIANTS = 8, 7  # for a table of every stripe


def profile_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    intensity, assumed = default_intensity(view.results), view.results.attrs["demolition"]
    base = [name for name in _BASE_DEMANDS if np.isfinite(view.runs.get(name, np.nan)).any()]
    names = [*_DEMANDS, *base]
    found = to_arrays(demand_statistics(view.results, [intensity], names))
    yield FigureRef("profiles")
    yield _(
        "The table gives the median of the largest demand in the building, with its 16 and 84 % fractiles. A dash is "
        "what the runs do not tell. Demolition is the probability that the building stands, but is demolished for "
        "its residual drift. That ASSUMES a lognormal limit, of median {median:g} % and dispersion {dispersion:g}.",
        median=100 * assumed["median"],
        dispersion=assumed["dispersion"],
    )
    rows = {
        at: [
            [
                variant,
                *(cell.replace(" (", "\n(") for cell in _cells(found, names, (at, 0))),  # to fit a printed page
                *(_format_probability(found[name][at, 0]) for name in ("collapse", "demolition")),
            ]
        ]
        for at, variant in enumerate(view.names)
    }
    title = _("At an intensity of {intensity}", intensity=format_quantity(intensity, view.unit))
    yield Table.by_variant([_("variant"), *_headings(names), _("collapse"), _("demolition")], rows, shown, title)
    yield _(
        "Accelerations include floor 0, the ground or the isolation slab. Both probabilities rest on the records that "
        "were run, and have no interval."
    )
    if "peak_base_shear" in base:
        yield _("Base shear is that at the foundation, net of P-Delta, without the building's own damping.")
    if base and "direction" in view.results["runs"].dims:
        yield _("At the base, each run gives the larger of its peaks along the two axes, and not their resultant.")
    if "peak_isolator_displacement" in base:
        yield _(
            "Isolator displacement is that of the slab's centre of mass. A moat must also allow for twist, and for "
            "motion at an angle to the axes."
        )
    if view.results.procedure == "stripes" and 1 < len(view.levels) <= _MAX_LEVELS and len(rows) <= _MAX_VARIANTS:
        yield _stripe_table(view, ["peak_drift", "peak_acceleration", *base])


def _stripe_table(view: ResultsView, names: Sequence[str]) -> Table:
    found, outcomes = to_arrays(demand_statistics(view.results, view.levels, names)), view.runs["outcome"]
    collapsed, completed = (view.count_by_stripe(outcomes == each) for each in (Outcome.COLLAPSED, Outcome.COMPLETED))
    rows = [
        [
            format_quantity(level, view.unit),
            variant,
            *_cells(found, names, (at, stripe)),
            _("{count} of {total}", count=collapsed[at, stripe], total=(collapsed + completed)[at, stripe]),
        ]
        for stripe, level in enumerate(view.levels)
        for at, variant in enumerate(view.names)
    ]
    columns = [_("intensity"), _("variant"), *_headings(names), _("collapses")]
    return Table(columns, rows, title=_("At each stripe, without failed runs"))


def _headings(names: Sequence[str]) -> list[str]:
    return [label_with_unit(translate_name(name), display_unit(name)[1]) for name in names]


def _cells(found: Arrays, names: Sequence[str], at: tuple[int, int]) -> list[str]:
    """In a plane, a demand at the base has one place, and so no largest."""
    return [_format_fractiles(display_unit(name)[0] * found.get(f"largest_{name}", found[name])[at]) for name in names]


def _format_fractiles(values: Floats) -> str:
    low, median, high = (_("collapse") if math.isinf(each) else _format_demand(each) for each in values)
    interval = _("{lower} to {upper}", lower=low, upper=high)
    return f"{median} ({interval})" if math.isfinite(values[1]) else median


def _format_demand(value: float) -> str:
    return f"{value:.3f}" if value < 0.1 else formatting.number(value)


def _format_probability(share: float) -> str:
    """That no record of a few dozen collapses does not make the chance nil."""
    return _("none seen") if share == 0 else "<1 %" if share < 0.01 else formatting.percent(share)
