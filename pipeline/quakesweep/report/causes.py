"""The causes that govern each capacity, counted over the records and described in words."""

from collections import Counter
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.definitions import limit_state_text, translate_name
from quakesweep.report.language import _
from quakesweep.results.causes import capacity_causes, capacity_run_indices, demand_ratio
from quakesweep.statistics.variables import flag_names

_MAX_CAUSES, _MAX_LOCATIONS = 3, 2  # the most that a description names
_Indices = tuple[np.typing.NDArray[np.intp], ...]


class _GoverningCause(NamedTuple):
    """One cause of reaching a limit state, and the runs in which it governs."""

    name: str  # a demand, or the way in which a device fails
    runs: _Indices  # indices into the arrays of runs

    @property
    def size(self) -> int:
        return len(self.runs[0])


class CapacityCauses:
    """The causes of a study's capacities. Variants and limit states are identified by their index in the store."""

    def __init__(self, results: xr.DataTree) -> None:
        self._results = results
        self._runs, self._inputs = results["runs"].to_dataset(), results["inputs"].to_dataset()
        self._states: list[str] = self._runs.limit_state.values.tolist()
        self._capacity_runs = cache(lambda state: capacity_run_indices(self._runs, state))

    def definition(self, state: int) -> str:
        """Describe the thresholds of a limit state, adding a device's capacity if that governs in some case."""
        text = limit_state_text(self._results, self._states[state])
        by_device = any(name and name not in DEMANDS for name in set(self._cause_names[..., state].ravel()))
        return _("{thresholds}, or a device at its capacity", thresholds=text) if by_device else text

    def main_cause(self, variant: int, state: int) -> str:
        """Return the most frequent cause, or "" if no run reaches the limit state."""
        return next((self._cause_label(each.name, state) for each in self._count_causes(variant, state)), "")

    def summary(self, variant: int, state: int) -> str:
        """Return the most frequent cause with its count, like 'peak drift (40/44)'."""
        sizes = [each.size for each in self._count_causes(variant, state)]
        return f"{self.main_cause(variant, state)} ({sizes[0]}/{sum(sizes)})" if sizes else ""

    def details(self, variant: int, state: int) -> str:
        """Return the causes with their counts, and the location where each most often occurs."""
        causes, parts = self._count_causes(variant, state), []
        for cause in causes[:_MAX_CAUSES]:
            count = _("{count} of {total}", count=cause.size, total=sum(each.size for each in causes))
            details = filter(None, (count, self._location_text(cause, state), self._fracture_note(cause)))
            parts.append(f"{self._cause_label(cause.name, state)} ({', '.join(details)})")
        if others := sum(each.size for each in causes[_MAX_CAUSES:]):
            parts.append(_("other causes ({count})", count=others))
        return "; ".join(parts)

    @cached_property
    def _cause_names(self) -> np.typing.NDArray[np.object_]:
        return capacity_causes(self._runs, self._inputs)

    @cached_property
    def _collapse_criteria(self) -> np.typing.NDArray[np.str_]:
        return flag_names(self._runs.collapse_criterion)

    def _count_causes(self, variant: int, state: int) -> list[_GoverningCause]:
        """Return the causes that govern a variant's capacity, with the most frequent first."""
        runs = tuple(each[self._capacity_runs(state)[0] == variant] for each in self._capacity_runs(state))
        names = self._cause_names[..., state][runs[:-1]]
        counts = Counter(sorted(filter(None, names))).most_common()
        return [_GoverningCause(name, tuple(each[names == name] for each in runs)) for name, _ in counts]

    def _cause_label(self, name: str, state: int) -> str:
        """Name a cause. A demand that has no threshold in this limit state is named as a cause of collapse."""
        label = translate_name(name)
        if name not in DEMANDS:
            return _("{failure} capacity", failure=label)
        has_threshold = np.isfinite(demand_ratio(np.ones(1), self._inputs, name, state)).any()
        return label if has_threshold else _("collapse by {demand}", demand=label)

    def _location_text(self, cause: _GoverningCause, state: int) -> str:
        """Name the locations that most often exceed their limit, or return "" if there are none to name."""
        name = cause.name if cause.name in DEMANDS else "device_utilisation"
        if name not in self._runs:
            return ""
        variable = self._runs[name]
        extra_dims = variable.dims[len(cause.runs) :]
        if not (dim := next((each for each in extra_dims if each not in ("direction", "corner")), None)):
            return ""
        peaks = variable.values[cause.runs]
        if name not in DEMANDS and np.isfinite(peaks[0]).sum() == 1:  # The cause already names the only device.
            return ""
        exceeded = (demand_ratio(peaks, self._inputs, name, state) if name in DEMANDS else peaks) >= 1
        by_location = np.moveaxis(exceeded, 1 + extra_dims.index(dim), 1)
        counts = by_location.reshape(*by_location.shape[:2], -1).any(axis=2).sum(axis=0)
        if not (most := counts.max()):
            return ""
        prefix = {"storey": _("storey") + " ", "floor": _("floor") + " "}.get(str(dim), "")
        places = [f"{prefix}{each}" for each in variable[dim].values[counts == most]]
        named = ", ".join(places[:_MAX_LOCATIONS])
        if len(places) > _MAX_LOCATIONS:
            named = _("{names} and {count} more", names=named, count=len(places) - _MAX_LOCATIONS)
        if len(places) > 1:
            return _("with {count} in each of: {places}", count=most, places=named)
        return _("with {count} in {place}", count=most, place=named)

    def _fracture_note(self, cause: _GoverningCause) -> str:
        """Say how many of the runs had a fractured device, or return "" if none had.

        A device that reaches its capacity either fractures, and the run continues, or ends the run. Only the first
        case is counted.
        """
        if cause.name not in DEMANDS or "device_utilisation" not in self._runs:
            return ""
        utilisation: Floats = self._runs.device_utilisation.values[cause.runs]
        ended_otherwise = np.isin(self._collapse_criteria[cause.runs], ["none", *DEMANDS])
        count = int(((utilisation >= 1).any(axis=-1) & ended_otherwise).sum())
        return _("{count} with a fractured device", count=count) if count else ""
