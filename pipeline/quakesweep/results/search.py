"""The result of a design search, and the store's groups `optimisation` and `held_out`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.sweeps import Design
from quakesweep.results.coordinates import assign_labels, dimension_labels, parameter_coords, text_variable
from quakesweep.results.risk import retrofit_costs
from quakesweep.results.targets import target_ratios, target_value
from quakesweep.results.tree import time_history_groups
from quakesweep.statistics.comparison import MARGINAL_ERRORS
from quakesweep.statistics.optimiser import on_pareto_front
from quakesweep.statistics.risk import PER_YEAR
from quakesweep.statistics.variables import BY_STATE, MIXED_UNITS, attrs, with_interval
from quakesweep.study.series import FinishedSeries
from quakesweep.study.study import Study

_RATIO = "risk over its target, or the target over the median: 1 or less meets it"


@dataclass(frozen=True)
class SearchResult:
    """The designs that a search tried, and its winners.

    Attributes:
        study: A study of every design that was tried, on the records that the search used.
        finished: The runs of that study.
        winners: The cheapest design of each family that meets every target.
        held_out_study: A study of the winners and of the variants with no ranges, on the held-out records.
        held_out_runs: The runs of that study.
    """

    study: Study
    finished: FinishedSeries
    winners: Sequence[Design]
    held_out_study: Study | None
    held_out_runs: FinishedSeries

    @property
    def shortlist(self) -> list[int]:
        """The indices of the winners and of the variants that were not searched."""
        return np.flatnonzero(self._is_winner | ~self._is_searched).tolist()

    def groups(self) -> dict[str, xr.DataTree]:
        """Return the groups `optimisation` and `held_out`."""
        held_out = time_history_groups(self.held_out_study, self.held_out_runs) if self.held_out_study else {}
        return {"optimisation": xr.DataTree(self._optimisation_group()), "held_out": xr.DataTree.from_dict(held_out)}

    @property
    def _is_searched(self) -> np.typing.NDArray[np.bool_]:
        assert self.study.file.optimise
        return np.array([each.design.family in self.study.file.optimise.ranges for each in self.study.variants])

    @property
    def _is_winner(self) -> np.typing.NDArray[np.bool_]:
        return np.array([each.design in self.winners for each in self.study.variants])

    def _optimisation_group(self) -> xr.Dataset:
        """Return the targets, each design's ratios to them, and which designs are winners or on the Pareto front."""
        study = self.study
        assert study.file.optimise
        targets, ratios = study.file.optimise.targets, target_ratios(study, self.finished)[0]
        held_out = np.full((3, *ratios.shape), np.nan)  # the estimate, and the two ends of its confidence interval
        marginal = np.zeros(ratios.shape, dtype=bool)
        if self.held_out_study:
            names = [variant.name for variant in study.variants]
            rows = [names.index(variant.name) for variant in self.held_out_study.variants]
            # The result is marginal if narrowing or widening the interval moves its upper end across the target.
            widenings = 0.0, -MARGINAL_ERRORS, MARGINAL_ERRORS
            *estimates, _, narrow_upper, _, wide_upper = target_ratios(
                self.held_out_study, self.held_out_runs, widenings
            )
            held_out[:, rows] = estimates
            marginal[rows] = (narrow_upper <= 1) != (wide_upper <= 1)
        units = {"probability": "1", "annual_rate": PER_YEAR, "median": study.measure.units}
        quantities = [target.quantity for target in targets.values()]
        limits = [target_value(study, target) for target in targets.values()]
        on_front = self._on_pareto_front(ratios)
        variables = {
            "quantity": text_variable("limit_state", quantities, "what is aimed at"),
            "target": ("limit_state", limits, attrs("limit on the quantity", MIXED_UNITS)),
            "unit": text_variable("limit_state", [units[quantity] for quantity in quantities], "unit of the target"),
            "ratio": (BY_STATE, ratios, attrs(_RATIO)),
            **with_interval("held_out_ratio", BY_STATE, held_out[0], held_out[1:], "ratio to the target, held out"),
            "held_out_is_marginal": (BY_STATE, marginal, attrs("whether another seed could change if it is confirmed")),
            "searched": ("variant", self._is_searched, attrs("whether the search tried it")),
            "on_front": ("variant", on_front, attrs("whether none of its family is cheaper and safer")),
            "winner": ("variant", self._is_winner, attrs("whether it is its family's cheapest to meet every target")),
        }
        coords = {name: coord for name, coord in parameter_coords(study).items() if coord[0] == "variant"}
        return assign_labels(xr.Dataset(variables, coords), {**dimension_labels(study), "limit_state": list(targets)})

    def _on_pareto_front(self, ratios: Floats) -> np.typing.NDArray[np.bool_]:
        """Return whether each variant is on its family's Pareto front of cost against the ratio to the first target.

        A design with several variants, one for each bound on its properties, takes their worst ratio.
        """
        designs, costs = [variant.design for variant in self.study.variants], retrofit_costs(self.study)
        worst = np.array([ratios[[other is design for other in designs], 0].max() for design in designs])
        on_front = np.zeros(len(designs), dtype=bool)
        for family in {design.family for design in designs}:
            in_family = np.array([design.family == family for design in designs])
            on_front[in_family] = on_pareto_front(costs[in_family], worst[in_family])
        return on_front & self._is_searched
