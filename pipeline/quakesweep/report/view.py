"""Access to the results of a study's time histories, for the sentences and tables of the report."""

from functools import cached_property

import numpy as np
import xarray as xr

from quakesweep.report import formatting
from quakesweep.report.causes import CapacityCauses
from quakesweep.report.ranking import Ranking, pair_findings, rank_designs
from quakesweep.report.variant_index import Arrays, VariantIndex, to_arrays
from quakesweep.results.demands import intensity_levels


class ResultsView:
    """The main groups of the results as NumPy arrays, with the rankings and causes that follow from them."""

    def __init__(self, results: xr.DataTree) -> None:
        self.results, self.variant_index = results, VariantIndex(results)
        self.names, self.states = self.variant_index.names, results["fragility"].limit_state.values.tolist()
        self.unit, self.confidence = results["runs"].intensity.units, results["fragility"].confidence
        self.runs, self.fits, self.pairs, self.risk = map(self.group, ("runs", "fragility", "comparison", "risk"))

    def group(self, name: str) -> Arrays:
        """Return the arrays of a group of the store, or an empty dictionary if the study has no such group."""
        return to_arrays(self.results[name].to_dataset()) if name in self.results else {}

    @cached_property
    def findings(self) -> np.typing.NDArray[np.str_]:
        """Each pair's finding as it is reported, by variant, baseline and limit state."""
        return pair_findings(self.pairs)

    @cached_property
    def rankings(self) -> list[Ranking]:
        """The ranking of the designs in each limit state."""
        return [rank_designs(self.variant_index, self.fits, self.pairs, state) for state in range(len(self.states))]

    @cached_property
    def causes(self) -> CapacityCauses:
        return CapacityCauses(self.results)

    @cached_property
    def levels(self) -> list[float]:
        """The intensities of the stripes or, for other procedures, a grid over the range of the runs."""
        return intensity_levels(self.results)

    def state_title(self, state: int) -> str:
        """Return the name of a limit state, followed by its thresholds."""
        return f"{self.states[state]} ({self.causes.definition(state)})"

    def median(self, variant: int, state: int) -> str:
        """Return the median capacity as text, with its unit and its confidence interval."""
        return formatting.estimate(self.fits, "median", (variant, state), formatting.number, self.unit)

    def count_by_stripe(self, marked: np.typing.NDArray[np.bool_]) -> np.typing.NDArray[np.int_]:
        """Count the runs for which `marked` is true. The result has the shape (variants, intensity levels)."""
        at_level = marked[..., None] & (self.runs["intensity"][..., None] == self.levels)
        return np.asarray(at_level.reshape(len(self.names), -1, len(self.levels)).sum(axis=1))

    def format_money(self, amount: float) -> str:
        return f"{formatting.number(amount) if amount else 0} {self.results['risk'].cost.units}"

    @property
    def illustrative(self) -> bool:
        """Whether the study says that its costs are only illustrative."""
        return bool(self.risk and self.results["risk"].attrs.get("illustrative"))
