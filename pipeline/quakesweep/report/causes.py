"""What governs each capacity, counted over the records and put into words."""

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

_MAX_CAUSES, _MAX_LOCATIONS = 3, 2  # that are named
_Indices = tuple[np.typing.NDArray[np.intp], ...]


class _GoverningCause(NamedTuple):
    name: str  # a demand, or the way in which a device fails
    runs: _Indices  # those in which it governs

    @property
    def size(self) -> int:
        return len(self.runs[0])


class CapacityCauses:
    """The causes of a study's capacities. Variants and limit states go by their place in the store."""

    def __init__(self, results: xr.DataTree) -> None:
        self._results = results
        self._runs, self._inputs = results["runs"].to_dataset(), results["inputs"].to_dataset()
        self._states: list[str] = self._runs.limit_state.values.tolist()
        self._capacity_runs = cache(lambda state: capacity_run_indices(self._runs, state))

    def definition(self, state: int) -> str:
        """Return the thresholds of a limit state, and say so if a device's capacity also ends runs short of them."""
        words = limit_state_text(self._results, self._states[state])
        by_a_device = any(name and name not in DEMANDS for name in set(self._cause_names[..., state].ravel()))
        return _("{thresholds}, or a device at its capacity", thresholds=words) if by_a_device else words

    def main_cause(self, variant: int, state: int) -> str:
        """Return the most frequent cause, or nothing if no run reaches the state."""
        return next((self._cause_label(each.name, state) for each in self._count_causes(variant, state)), "")

    def summary(self, variant: int, state: int) -> str:
        """Return the most frequent cause with its count, like 'peak drift (40/44)'."""
        sizes = [each.size for each in self._count_causes(variant, state)]
        return f"{self.main_cause(variant, state)} ({sizes[0]}/{sum(sizes)})" if sizes else ""

    def details(self, variant: int, state: int) -> str:
        """Return the causes with their counts, and the place where each most often occurs."""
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
        """The most frequent comes first."""
        own = tuple(each[self._capacity_runs(state)[0] == variant] for each in self._capacity_runs(state))
        names = self._cause_names[..., state][own[:-1]]
        counts = Counter(sorted(filter(None, names))).most_common()
        return [_GoverningCause(name, tuple(each[names == name] for each in own)) for name, _ in counts]

    def _cause_label(self, name: str, state: int) -> str:
        words = translate_name(name)
        if name not in DEMANDS:
            return _("{failure} capacity", failure=words)
        is_its_own = np.isfinite(demand_ratio(np.ones(1), self._inputs, name, state)).any()
        return words if is_its_own else _("collapse by {demand}", demand=words)

    def _location_text(self, cause: _GoverningCause, state: int) -> str:
        """Name the places that are most often past their limit."""
        name = cause.name if cause.name in DEMANDS else "device_utilisation"
        if name not in self._runs:
            return ""
        variable = self._runs[name]
        further = variable.dims[len(cause.runs) :]
        if not (along := next((each for each in further if each not in ("direction", "corner")), None)):
            return ""
        peaks = variable.values[cause.runs]
        if name not in DEMANDS and np.isfinite(peaks[0]).sum() == 1:  # The cause already names the only device.
            return ""
        passed = (demand_ratio(peaks, self._inputs, name, state) if name in DEMANDS else peaks) >= 1
        by_place = np.moveaxis(passed, 1 + further.index(along), 1)
        counts = by_place.reshape(*by_place.shape[:2], -1).any(axis=2).sum(axis=0)
        if not (most := counts.max()):
            return ""
        prefix = {"storey": _("storey") + " ", "floor": _("floor") + " "}.get(str(along), "")
        places = [f"{prefix}{each}" for each in variable[along].values[counts == most]]
        named = ", ".join(places[:_MAX_LOCATIONS])
        if len(places) > _MAX_LOCATIONS:
            named = _("{names} and {count} more", names=named, count=len(places) - _MAX_LOCATIONS)
        if len(places) > 1:
            return _("with {count} in each of: {places}", count=most, places=named)
        return _("with {count} in {place}", count=most, place=named)

    def _fracture_note(self, cause: _GoverningCause) -> str:
        """A device past its capacity has fractured, unless a device's capacity ended the run."""
        if cause.name not in DEMANDS or "device_utilisation" not in self._runs:
            return ""
        used: Floats = self._runs.device_utilisation.values[cause.runs]
        ended_otherwise = np.isin(self._collapse_criteria[cause.runs], ["none", *DEMANDS])
        count = int(((used >= 1).any(axis=-1) & ended_otherwise).sum())
        return _("{count} with a fractured device", count=count) if count else ""
