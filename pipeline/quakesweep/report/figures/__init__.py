"""The report's figures."""

from collections.abc import Iterator

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.analyses import groups
from quakesweep.report.figures import (
    analyses,
    comparison,
    demands,
    fragility,
    front,
    profiles,
    risk,
    spectra,
    sweeps,
    uncertainty,
    variants,
    verdict,
)
from quakesweep.report.figures.style import Drawing
from quakesweep.report.language import Words


def drawings(results: xr.DataTree, say: Words) -> dict[str, Drawing]:
    """By the name of its file. What a study lacks is left out."""
    found = dict(_of_time_histories(results, say)) if "runs" in results.children else {}
    found["variants"] = variants.variants(results, say)
    return found | {f"analysis-{name}": analyses.analysis(results, each, say) for name, each in groups(results).items()}


def _of_time_histories(results: xr.DataTree, say: Words) -> Iterator[tuple[str, Drawing]]:
    yield "verdict", verdict.verdict(results, say)
    if results["runs"].sizes["variant"] >= 3:
        yield "comparison", comparison.comparison(results, say)
    yield "fragility", fragility.fragility(results, say)
    for name in DEMANDS:
        if name == "peak_drift" or f"{name}_limit" in results["inputs"]:
            yield name, demands.demand(results, name, say)
    yield "profiles", profiles.profiles(results, say)
    yield from ((f"sweep-{number}", each) for number, each in enumerate(sweeps.sweeps(results, say), 1))
    if "uncertainty" in results.children:
        yield "uncertainty", uncertainty.uncertainty(results, say)
    if "risk" in results.children and "hazard" in results["risk"]:
        yield "risk", risk.risk(results, say)
    if "optimisation" in results.children:
        yield "front", front.front(results, say)
    yield "spectra", spectra.spectra(results["suite"].to_dataset(), say)
