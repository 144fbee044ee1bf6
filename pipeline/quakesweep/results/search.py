"""What a search found, and the store's groups `optimisation` and `held_out`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.sweeps import Design
from quakesweep.results.coordinates import assign_labels, dimension_labels, parameter_coords, strings
from quakesweep.results.risk import retrofit_costs
from quakesweep.results.targets import target_ratios, target_value
from quakesweep.results.tree import time_history_groups
from quakesweep.statistics.comparison import MARGINAL_ERRORS
from quakesweep.statistics.optimiser import on_pareto_front
from quakesweep.statistics.risk import PER_YEAR
from quakesweep.statistics.variables import BY_STATE, MIXED_UNITS, attrs, with_interval
from quakesweep.study.series import FinishedSeries
from quakesweep.study.study import Study


@dataclass(frozen=True)
class SearchResult:
    study: Study  # of every design that was tried, on the records of the search
    finished: FinishedSeries
    winners: Sequence[Design]
    held_out_study: Study | None  # of the winners and the variants with no ranges, on the records held out
    held_out_runs: FinishedSeries

    @property
    def shortlist(self) -> list[int]:
        return np.flatnonzero(self._is_winner | ~self._is_searched).tolist()

    def groups(self) -> dict[str, xr.DataTree]:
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
        study = self.study
        assert study.file.optimise
        targets, ratios = study.file.optimise.targets, target_ratios(study, self.finished)[0]
        checked, names = np.full((3, *ratios.shape), np.nan), [each.name for each in study.variants]
        marginal = np.zeros(ratios.shape, dtype=bool)
        if self.held_out_study:
            places = [names.index(each.name) for each in self.held_out_study.variants]
            checked[:, places] = target_ratios(self.held_out_study, self.held_out_runs, with_interval=True)
            nearer, further = (
                target_ratios(self.held_out_study, self.held_out_runs, True, each)[2]
                for each in (-MARGINAL_ERRORS, MARGINAL_ERRORS)
            )
            marginal[places] = (nearer <= 1) != (further <= 1)
        units = {"probability": "1", "annual_rate": PER_YEAR, "median": study.measure.units}
        variables = {
            "quantity": (
                "limit_state",
                strings([each.quantity for each in targets.values()]),
                attrs("what is aimed at"),
            ),
            "target": (
                "limit_state",
                [target_value(study, each) for each in targets.values()],
                attrs("limit on the quantity", MIXED_UNITS),
            ),
            "unit": (
                "limit_state",
                strings([units[each.quantity] for each in targets.values()]),
                attrs("unit of the target"),
            ),
            "ratio": (
                BY_STATE,
                ratios,
                attrs("risk over its target, or the target over the median: 1 or less meets it"),
            ),
            **with_interval("held_out_ratio", BY_STATE, checked[0], checked[1:], "ratio to the target, held out"),
            "held_out_is_marginal": (BY_STATE, marginal, attrs("whether another seed could change if it is confirmed")),
            "searched": ("variant", self._is_searched, attrs("whether the search tried it")),
            "on_front": (
                "variant",
                self._on_pareto_front(ratios),
                attrs("whether none of its family is cheaper and safer"),
            ),
            "winner": ("variant", self._is_winner, attrs("whether it is its family's cheapest to meet every target")),
        }
        along_variant = {name: at for name, at in parameter_coords(study).items() if at[0] == "variant"}
        return assign_labels(
            xr.Dataset(variables, along_variant), {**dimension_labels(study), "limit_state": list(targets)}
        )

    def _on_pareto_front(self, ratios: Floats) -> np.typing.NDArray[np.bool_]:
        designs, costs = [each.design for each in self.study.variants], retrofit_costs(self.study)
        worst = np.array([ratios[[it is each for it in designs], 0].max() for each in designs])
        found = np.zeros(len(designs), dtype=bool)
        for family in {each.family for each in designs}:
            its_own = np.array([each.family == family for each in designs])
            found[its_own] = on_pareto_front(costs[its_own], worst[its_own])
        return found & self._is_searched
