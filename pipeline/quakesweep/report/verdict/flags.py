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
from quakesweep.statistics.clusters import FEWEST
from quakesweep.statistics.goodness import POOR

LARGE_SCALE = 10.0
MATERIAL_CROSSING = 0.05  # in probability
_POINTS = 200  # at which two curves are compared


class Kind(Enum):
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


ON_THE_HAZARD = {Kind.BELOW_HAZARD: 0.05, Kind.ABOVE_HAZARD: 0.05, Kind.OUTSIDE_RUNS: 0.10}  # the shares allowed
_Tests = Iterator[tuple[Kind, Any, Floats]]  # where each flag is raised, and its size, by variant and limit state


class Case(NamedTuple):
    variant: int
    state: int
    size: float


def flags(results: xr.DataTree) -> dict[Kind, list[Case]]:
    """Those that are raised, each with its worst case first."""
    return _raised(_tests(results))


def hazard_flags(results: xr.DataTree) -> dict[Kind, list[Case]]:
    """Those among them that concern the hazard curve."""
    return _raised(_of_the_hazard(results))


def _raised(tests: _Tests) -> dict[Kind, list[Case]]:
    return {kind: cases for kind, raised, sizes in tests if (cases := _cases(raised, sizes))}


def _cases(raised: np.typing.NDArray[np.bool_], sizes: Floats) -> list[Case]:
    cases = (Case(variant, state, float(sizes[variant, state])) for variant, state in np.argwhere(raised).tolist())
    return sorted(cases, key=lambda case: -case.size)


def _tests(results: xr.DataTree) -> _Tests:
    runs, fits, inputs = (results[name].to_dataset() for name in ("runs", "fragility", "inputs"))
    intensity, reached, median = by_case(runs.intensity)[..., None], by_case(runs.reached), fits["median"].values
    weakest, strongest = (extreme.reduce(intensity, axis=(1, 2)) for extreme in (np.fmin, np.fmax))
    yield Kind.FAILED_RUNS, (np.isnan(reached) & np.isfinite(intensity)).any(axis=(1, 2)), _moved(fits)
    counts = {
        Kind.FEW_RECORDINGS: len(set(inputs.recording.values)),
        Kind.FEW_SAMPLES: runs.sizes.get("sample", FEWEST),
    }
    for kind, count in counts.items():
        yield kind, np.full(median.shape, count < FEWEST), np.full(median.shape, count)
    beyond = np.maximum(median / strongest, weakest / median)
    yield Kind.EXTRAPOLATED, beyond > 1, beyond
    yield Kind.POOR_FIT, fits.goodness_of_fit.values < POOR, fits.largest_gap.values
    crossing = _crossing(median, fits.dispersion.values, reached, np.geomspace(weakest, strongest, _POINTS, axis=-1))
    yield Kind.CROSSING, crossing > MATERIAL_CROSSING, crossing
    capacity = np.where(reached == 1, intensity, np.inf).min(axis=2, keepdims=True)
    scale = np.where(intensity <= capacity, by_case(runs.scale * inputs.factor)[..., None], 0).max(axis=(1, 2))
    yield Kind.LARGE_SCALE, scale > LARGE_SCALE, scale
    yield from _of_the_hazard(results)


def _of_the_hazard(results: xr.DataTree) -> _Tests:
    if "risk" in results and "annual_rate" in results["risk"]:
        for kind, allowed in ON_THE_HAZARD.items():
            share = results["risk"].dataset[kind.name.lower()].values
            yield kind, share > allowed, share


def _moved(fits: xr.Dataset) -> Floats:
    """Endless where the failed runs decide whether there is a curve."""
    medians = np.array([fits[f"median{view}"].values for view in ("", "_if_failures_reach", "_if_failures_survive")])
    spread = np.nan_to_num(medians.max(axis=0) / medians.min(axis=0), nan=np.inf)
    return np.where(np.isnan(medians).all(axis=0), 1.0, spread)


def _crossing(median: Floats, dispersion: Floats, reached: Floats, intensities: Floats) -> Floats:
    """States on different demands may come in either order. So one counts as milder only if no run passes it by."""
    curves, found = ndtr(np.log(intensities / median[..., None]) / dispersion[..., None]), np.zeros(median.shape)
    for mild, severe in permutations(range(median.shape[1]), 2):
        nested = ~(reached[..., severe] > reached[..., mild]).any(axis=(1, 2))
        excess = (curves[:, severe] - curves[:, mild]).max(axis=-1)
        found[:, severe] = np.fmax(found[:, severe], np.where(nested, excess, 0))
    return found
