"""The report's figures."""

from collections.abc import Iterator

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.analyses import analysis_groups
from quakesweep.report.figures.analyses import plot_analysis
from quakesweep.report.figures.comparison import plot_comparison
from quakesweep.report.figures.demands import plot_demand
from quakesweep.report.figures.fragility import plot_fragility
from quakesweep.report.figures.pareto import plot_pareto_front
from quakesweep.report.figures.profiles import plot_profiles
from quakesweep.report.figures.risk import plot_risk
from quakesweep.report.figures.spectra import plot_spectra
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.figures.sweeps import plot_sweeps
from quakesweep.report.figures.uncertainty import plot_uncertainty
from quakesweep.report.figures.variants import plot_variants
from quakesweep.report.figures.verdict import plot_verdict


def plot_all(results: xr.DataTree) -> dict[str, ReportFigure]:
    """Draw every figure that applies to the study, and return them by file name."""
    figures = dict(_plot_time_histories(results)) if "runs" in results.children else {}
    figures["variants"] = plot_variants(results)
    for name, group in analysis_groups(results).items():
        figures[f"analysis-{name}"] = plot_analysis(results, group)
    return figures


def _plot_time_histories(results: xr.DataTree) -> Iterator[tuple[str, ReportFigure]]:
    """Yield the file name and the figure of each result that comes from the time-history analyses."""
    yield "verdict", plot_verdict(results)
    if results["runs"].sizes["variant"] >= 3:
        yield "comparison", plot_comparison(results)
    yield "fragility", plot_fragility(results)
    for name in DEMANDS:
        if name == "peak_drift" or f"{name}_limit" in results["inputs"]:
            yield name, plot_demand(results, name)
    yield "profiles", plot_profiles(results)
    yield from ((f"sweep-{number}", each) for number, each in enumerate(plot_sweeps(results), 1))
    if "uncertainty" in results.children:
        yield "uncertainty", plot_uncertainty(results)
    if "risk" in results.children and "hazard" in results["risk"]:
        yield "risk", plot_risk(results)
    if "optimisation" in results.children:
        yield "front", plot_pareto_front(results)
    yield "spectra", plot_spectra(results["suite"].to_dataset())
