"""Finds what governed each capacity. Only the stored runs and thresholds are needed, so it works on any store."""

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import DEMANDS
from quakesweep.statistics.variables import BY_STATE, Variables, attrs, flag_attrs, flag_names

Names = np.typing.NDArray[np.object_]


def capacity_run_indices(runs: xr.Dataset, state: int) -> tuple[np.typing.NDArray[np.intp], ...]:
    """Return the indices of the lowest-intensity run that reaches a state, for each variant, sample and record.

    Those that never reach the state are left out.
    """
    reaching = np.where(runs.reached.values[..., state] == 1, runs.intensity.values, np.inf)
    cases = np.nonzero(np.isfinite(reaching.min(axis=-1)))
    return *cases, reaching.argmin(axis=-1)[cases]


def demand_ratio(values: Floats, inputs: xr.Dataset, demand: str, state: int) -> Floats:
    """Return a demand divided by its threshold in a limit state. It is NaN where either has no value."""
    limit = inputs[f"{demand}_limit"].values[state] if f"{demand}_limit" in inputs else np.nan
    return np.asarray(np.abs(values) / limit)


def capacity_causes(runs: xr.Dataset, inputs: xr.Dataset) -> Names:
    """Return the cause of each capacity, by variant, sample, record and limit state. It is empty where there is none.

    The cause is the demand that is furthest past its threshold in the weakest run that reaches the state. If that run
    passes none of the state's thresholds, it reached the state by collapsing, and the cause is that of the collapse.
    """
    all_causes = np.full((*runs.intensity.shape[:-1], runs.sizes["limit_state"]), "", dtype=object)
    if "collapse_criterion" not in runs:
        return all_causes
    criteria = flag_names(runs.collapse_criterion).astype(object)
    for state in range(all_causes.shape[-1]):
        weakest = capacity_run_indices(runs, state)
        causes, largest = criteria[weakest], np.ones(len(weakest[0]))
        for demand in (name for name in DEMANDS if f"{name}_limit" in inputs and name in runs):
            ratios = demand_ratio(runs[demand].values[weakest], inputs, demand, state)
            ratio = np.fmax.reduce(ratios, axis=tuple(range(1, ratios.ndim)))
            causes, largest = np.where(ratio >= largest, demand, causes), np.fmax(ratio, largest)
        all_causes[..., state][weakest[:-1]] = causes
    return all_causes


def cause_variables(runs: xr.Dataset, inputs: xr.Dataset) -> Variables:
    """Return each record's cause, and the most frequent one with its share, as variables of the group `fragility`."""
    causes = capacity_causes(runs, inputs)
    names = ["none", *sorted(set(causes.ravel()) - {""})]
    codes = np.zeros(causes.shape, dtype=np.int8)
    for code, name in enumerate(names):
        codes[causes == name] = code
    by_case = codes.reshape(len(codes), -1, runs.sizes["limit_state"])
    # Code 0 is "none", and `bool(code)` keeps it out of the counts.
    counts = np.array([(by_case == code).sum(axis=1) * bool(code) for code in range(len(names))])
    share = counts.max(axis=0) / np.where(total := counts.sum(axis=0), total, np.nan)
    dims = (*runs.intensity.dims[:-1], "limit_state")
    return {
        "capacity_cause": (dims, codes, flag_attrs("what made the weakest run that reaches the state do so", names)),
        "governing_cause": (BY_STATE, counts.argmax(axis=0).astype(np.int8), flag_attrs("most frequent cause", names)),
        "governing_share": (BY_STATE, share, attrs("share of the records that reach the state by that cause")),
    }
