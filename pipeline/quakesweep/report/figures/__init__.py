"""The report's figures."""

from collections.abc import Iterator

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.analyses import analysis_groups
from quakesweep.report.figures import (
    analyses,
    comparison,
    demands,
    fragility,
    pareto,
    profiles,
    risk,
    spectra,
    sweeps,
    uncertainty,
    variants,
    verdict,
)
from quakesweep.report.figures.style import ReportFigure


def plot_all(results: xr.DataTree) -> dict[str, ReportFigure]:
    """By the name of its file. What a study lacks is left out."""
    found = dict(_plot_time_histories(results)) if "runs" in results.children else {}
    found["variants"] = variants.plot_variants(results)
    return found | {
        f"analysis-{name}": analyses.plot_analysis(results, each) for name, each in analysis_groups(results).items()
    }


def _plot_time_histories(results: xr.DataTree) -> Iterator[tuple[str, ReportFigure]]:
    yield "verdict", verdict.plot_verdict(results)
    if results["runs"].sizes["variant"] >= 3:
        yield "comparison", comparison.plot_comparison(results)
    yield "fragility", fragility.plot_fragility(results)
    for name in DEMANDS:
        if name == "peak_drift" or f"{name}_limit" in results["inputs"]:
            yield name, demands.plot_demand(results, name)
    yield "profiles", profiles.plot_profiles(results)
    yield from ((f"sweep-{number}", each) for number, each in enumerate(sweeps.plot_sweeps(results), 1))
    if "uncertainty" in results.children:
        yield "uncertainty", uncertainty.plot_uncertainty(results)
    if "risk" in results.children and "hazard" in results["risk"]:
        yield "risk", risk.plot_risk(results)
    if "optimisation" in results.children:
        yield "front", pareto.plot_pareto_front(results)
    yield "spectra", spectra.plot_spectra(results["suite"].to_dataset())
