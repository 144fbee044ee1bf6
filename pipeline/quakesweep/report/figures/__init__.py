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


def drawings(results: xr.DataTree) -> dict[str, Drawing]:
    """By the name of its file. What a study lacks is left out."""
    found = dict(_of_time_histories(results)) if "runs" in results.children else {}
    found["variants"] = variants.variants(results)
    return found | {f"analysis-{name}": analyses.analysis(results, each) for name, each in groups(results).items()}


def _of_time_histories(results: xr.DataTree) -> Iterator[tuple[str, Drawing]]:
    yield "verdict", verdict.verdict(results)
    if results["runs"].sizes["variant"] >= 3:
        yield "comparison", comparison.comparison(results)
    yield "fragility", fragility.fragility(results)
    for name in DEMANDS:
        if name == "peak_drift" or f"{name}_limit" in results["inputs"]:
            yield name, demands.demand(results, name)
    yield "profiles", profiles.profiles(results)
    yield from ((f"sweep-{number}", each) for number, each in enumerate(sweeps.sweeps(results), 1))
    if "uncertainty" in results.children:
        yield "uncertainty", uncertainty.uncertainty(results)
    if "risk" in results.children and "hazard" in results["risk"]:
        yield "risk", risk.risk(results)
    if "optimisation" in results.children:
        yield "front", front.front(results)
    yield "spectra", spectra.spectra(results["suite"].to_dataset())
