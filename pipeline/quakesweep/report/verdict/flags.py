"""Detection of flags, which are conditions that make a result unreliable. `flag_messages` has their text."""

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
_POINTS = 200  # the number of intensities at which two curves are compared


class FlagKind(Enum):
    """The kinds of flag. Each comment says what the `size` of a flagged case measures."""

    FAILED_RUNS = auto()  # the factor between the medians if the failed runs reach the limit state and if they do not
    FEW_RECORDINGS = auto()  # the number of recordings
    FEW_SAMPLES = auto()  # the number of samples
    EXTRAPOLATED = auto()  # the factor by which the median lies outside the intensities that were run
    POOR_FIT = auto()  # the largest gap between the curve and the observed fractions
    CROSSING = auto()  # the most by which the probability of the limit state exceeds that of a less severe one
    LARGE_SCALE = auto()  # the scale factor of the records
    BELOW_HAZARD = auto()  # for this and the next two, the share of the annual rate
    ABOVE_HAZARD = auto()
    OUTSIDE_RUNS = auto()


# The largest share of an annual rate that does not raise each flag.
MAX_HAZARD_SHARES = {FlagKind.BELOW_HAZARD: 0.05, FlagKind.ABOVE_HAZARD: 0.05, FlagKind.OUTSIDE_RUNS: 0.10}
# Each kind of flag, whether it is raised, and its size. Both arrays have the shape (variants, limit states).
_FlagTests = Iterator[tuple[FlagKind, Any, Floats]]


class FlaggedCase(NamedTuple):
    """A variant and limit state that raise a flag. `FlagKind` says what `size` measures."""

    variant: int
    state: int
    size: float


def find_flags(results: xr.DataTree) -> dict[FlagKind, list[FlaggedCase]]:
    """Return the cases of each flag that is raised, with the worst case first."""
    return _collect_flags(_flag_tests(results))


def hazard_flags(results: xr.DataTree) -> dict[FlagKind, list[FlaggedCase]]:
    """Return only the flags about the range of intensities behind the annual rates."""
    return _collect_flags(_hazard_tests(results))


def _collect_flags(tests: _FlagTests) -> dict[FlagKind, list[FlaggedCase]]:
    return {kind: cases for kind, raised, sizes in tests if (cases := _flagged_cases(raised, sizes))}


def _flagged_cases(raised: np.typing.NDArray[np.bool_], sizes: Floats) -> list[FlaggedCase]:
    indices = np.argwhere(raised).tolist()
    cases = (FlaggedCase(variant, state, float(sizes[variant, state])) for variant, state in indices)
    return sorted(cases, key=lambda case: -case.size)


def _flag_tests(results: xr.DataTree) -> _FlagTests:
    """Yield each kind of flag, with whether it is raised and its size, for every variant and limit state."""
    runs, fits, inputs = (results[name].to_dataset() for name in ("runs", "fragility", "inputs"))
    intensity, reached, median = by_case(runs.intensity)[..., None], by_case(runs.reached), fits["median"].values
    weakest, strongest = (extreme.reduce(intensity, axis=(1, 2)) for extreme in (np.fmin, np.fmax))
    yield FlagKind.FAILED_RUNS, (np.isnan(reached) & np.isfinite(intensity)).any(axis=(1, 2)), _failed_run_effect(fits)
    # A study without uncertain parameters has no samples. The default keeps it from raising `FEW_SAMPLES`.
    recordings, samples = len(set(inputs.recording.values)), runs.sizes.get("sample", MIN_CLUSTERS)
    for kind, count in (FlagKind.FEW_RECORDINGS, recordings), (FlagKind.FEW_SAMPLES, samples):
        yield kind, np.full(median.shape, count < MIN_CLUSTERS), np.full(median.shape, count)
    beyond = np.maximum(median / strongest, weakest / median)
    yield FlagKind.EXTRAPOLATED, beyond > 1, beyond
    yield FlagKind.POOR_FIT, fits.goodness_of_fit.values < POOR_FIT_P_VALUE, fits.largest_gap.values
    grid = np.geomspace(weakest, strongest, _POINTS, axis=-1)
    crossing = _curve_crossing(median, fits.dispersion.values, reached, grid)
    yield FlagKind.CROSSING, crossing > CROSSING_TOLERANCE, crossing
    capacity = np.where(reached == 1, intensity, np.inf).min(axis=2, keepdims=True)
    scale = np.where(intensity <= capacity, by_case(runs.scale * inputs.factor)[..., None], 0).max(axis=(1, 2))
    yield FlagKind.LARGE_SCALE, scale > MAX_SCALE_FACTOR, scale
    yield from _hazard_tests(results)


def _hazard_tests(results: xr.DataTree) -> _FlagTests:
    """Yield the tests of how much each annual rate depends on extrapolation, if the study has a hazard curve.

    A share is a fraction of the annual rate of reaching the limit state. There are three: what shaking weaker than
    the hazard curve's first point would add, the most that can come from beyond its last point, and what comes from
    intensities that were not run. The group `risk` stores each share under its flag's name.
    """
    if "risk" in results and "annual_rate" in results["risk"]:
        for kind, allowed in MAX_HAZARD_SHARES.items():
            share = results["risk"].dataset[kind.name.lower()].values
            yield kind, share > allowed, share


def _failed_run_effect(fits: xr.Dataset) -> Floats:
    """Return the factor by which failed runs could change each median.

    It is infinite where the failed runs decide whether a fragility curve can be fitted.
    """
    medians = np.array([fits[f"median{end}"].values for end in ("", "_if_failures_reach", "_if_failures_survive")])
    spread = np.nan_to_num(medians.max(axis=0) / medians.min(axis=0), nan=np.inf)
    return np.where(np.isnan(medians).all(axis=0), 1.0, spread)


def _curve_crossing(median: Floats, dispersion: Floats, reached: Floats, intensities: Floats) -> Floats:
    """Return the most by which each fragility curve exceeds that of a less severe limit state.

    Limit states on different demands may be reached in either order. One therefore counts as less severe only if every
    run that reaches the other also reaches it.
    """
    curves, largest = ndtr(np.log(intensities / median[..., None]) / dispersion[..., None]), np.zeros(median.shape)
    for mild, severe in permutations(range(median.shape[1]), 2):
        nested = ~(reached[..., severe] > reached[..., mild]).any(axis=(1, 2))
        excess = (curves[:, severe] - curves[:, mild]).max(axis=-1)
        largest[:, severe] = np.fmax(largest[:, severe], np.where(nested, excess, 0))
    return largest
