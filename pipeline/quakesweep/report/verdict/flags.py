"""What should make a reader doubt a number. No wording is here."""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy.special import ndtr

from quakesweep.arrays import Floats
from quakesweep.statistics.capacity_data import by_case
from quakesweep.statistics.clusters import MIN_CLUSTERS
from quakesweep.statistics.goodness_of_fit import POOR_FIT_P_VALUE

MAX_SCALE_FACTOR = 10.0
CROSSING_TOLERANCE = 0.05  # in probability
_POINTS = 200  # at which two curves are compared


class FlagKind(Enum):
    FAILED_RUNS = auto()  # size: the factor between the medians if they reach the state and if they survive it
    FEW_RECORDINGS = auto()  # their number
    FEW_SAMPLES = auto()  # their number
    EXTRAPOLATED = auto()  # the factor by which the median lies beyond the runs
    POOR_FIT = auto()  # the largest gap
    CROSSING = auto()  # the most by which the state's probability passes that of a milder one
    LARGE_SCALE = auto()  # the factor
    BELOW_HAZARD = auto()  # these three: the share of the rate
    ABOVE_HAZARD = auto()
    OUTSIDE_RUNS = auto()


MAX_HAZARD_SHARES = {
    FlagKind.BELOW_HAZARD: 0.05,
    FlagKind.ABOVE_HAZARD: 0.05,
    FlagKind.OUTSIDE_RUNS: 0.10,
}  # the shares allowed
_FlagTests = Iterator[
    tuple[FlagKind, Any, Floats]
]  # where each flag is raised, and its size, by variant and limit state


class FlaggedCase(NamedTuple):
    variant: int
    state: int
    size: float


def find_flags(results: xr.DataTree) -> dict[FlagKind, list[FlaggedCase]]:
    """Those that are raised, each with its worst case first."""
    return _collect_flags(_flag_tests(results))


def hazard_flags(results: xr.DataTree) -> dict[FlagKind, list[FlaggedCase]]:
    """Those among them that concern the hazard curve."""
    return _collect_flags(_hazard_tests(results))


def _collect_flags(tests: _FlagTests) -> dict[FlagKind, list[FlaggedCase]]:
    return {kind: cases for kind, raised, sizes in tests if (cases := _flagged_cases(raised, sizes))}


def _flagged_cases(raised: np.typing.NDArray[np.bool_], sizes: Floats) -> list[FlaggedCase]:
    cases = (
        FlaggedCase(variant, state, float(sizes[variant, state])) for variant, state in np.argwhere(raised).tolist()
    )
    return sorted(cases, key=lambda case: -case.size)


def _flag_tests(results: xr.DataTree) -> _FlagTests:
    runs, fits, inputs = (results[name].to_dataset() for name in ("runs", "fragility", "inputs"))
    intensity, reached, median = by_case(runs.intensity)[..., None], by_case(runs.reached), fits["median"].values
    weakest, strongest = (extreme.reduce(intensity, axis=(1, 2)) for extreme in (np.fmin, np.fmax))
    yield FlagKind.FAILED_RUNS, (np.isnan(reached) & np.isfinite(intensity)).any(axis=(1, 2)), _failed_run_effect(fits)
    counts = {
        FlagKind.FEW_RECORDINGS: len(set(inputs.recording.values)),
        FlagKind.FEW_SAMPLES: runs.sizes.get("sample", MIN_CLUSTERS),
    }
    for kind, count in counts.items():
        yield kind, np.full(median.shape, count < MIN_CLUSTERS), np.full(median.shape, count)
    beyond = np.maximum(median / strongest, weakest / median)
    yield FlagKind.EXTRAPOLATED, beyond > 1, beyond
    yield FlagKind.POOR_FIT, fits.goodness_of_fit.values < POOR_FIT_P_VALUE, fits.largest_gap.values
    crossing = _curve_crossing(
        median, fits.dispersion.values, reached, np.geomspace(weakest, strongest, _POINTS, axis=-1)
    )
    yield FlagKind.CROSSING, crossing > CROSSING_TOLERANCE, crossing
    capacity = np.where(reached == 1, intensity, np.inf).min(axis=2, keepdims=True)
    scale = np.where(intensity <= capacity, by_case(runs.scale * inputs.factor)[..., None], 0).max(axis=(1, 2))
    yield FlagKind.LARGE_SCALE, scale > MAX_SCALE_FACTOR, scale
    yield from _hazard_tests(results)


def _hazard_tests(results: xr.DataTree) -> _FlagTests:
    if "risk" in results and "annual_rate" in results["risk"]:
        for kind, allowed in MAX_HAZARD_SHARES.items():
            share = results["risk"].dataset[kind.name.lower()].values
            yield kind, share > allowed, share


def _failed_run_effect(fits: xr.Dataset) -> Floats:
    """Endless where the failed runs decide whether there is a curve."""
    medians = np.array([fits[f"median{view}"].values for view in ("", "_if_failures_reach", "_if_failures_survive")])
    spread = np.nan_to_num(medians.max(axis=0) / medians.min(axis=0), nan=np.inf)
    return np.where(np.isnan(medians).all(axis=0), 1.0, spread)


def _curve_crossing(median: Floats, dispersion: Floats, reached: Floats, intensities: Floats) -> Floats:
    """States on different demands may come in either order. So one counts as milder only if no run passes it by."""
    curves, found = ndtr(np.log(intensities / median[..., None]) / dispersion[..., None]), np.zeros(median.shape)
    for mild, severe in permutations(range(median.shape[1]), 2):
        nested = ~(reached[..., severe] > reached[..., mild]).any(axis=(1, 2))
        excess = (curves[:, severe] - curves[:, mild]).max(axis=-1)
        found[:, severe] = np.fmax(found[:, severe], np.where(nested, excess, 0))
    return found
