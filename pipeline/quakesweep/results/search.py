"""What a search found, and the store's groups `optimisation` and `held_out`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.sweeps import Design
from quakesweep.results.coordinates import labelled, labels_of, parameters_of, text
from quakesweep.results.risk import retrofit_costs
from quakesweep.results.targets import over_targets, target_of
from quakesweep.results.tree import of_time_histories
from quakesweep.statistics.comparison import MARGINAL
from quakesweep.statistics.optimiser import on_front
from quakesweep.statistics.risk import PER_YEAR
from quakesweep.statistics.variables import BY_STATE, OWN_UNIT, about, with_interval
from quakesweep.study.series import Finished
from quakesweep.study.study import Study


@dataclass(frozen=True)
class Searched:
    study: Study  # of every design that was tried, on the records of the search
    finished: Finished
    winners: Sequence[Design]
    check: Study | None  # of the winners and the variants with no ranges, on the records held out
    checked: Finished

    @property
    def shortlist(self) -> list[int]:
        return np.flatnonzero(self._winning | ~self._searched).tolist()

    def groups(self) -> dict[str, xr.DataTree]:
        held_out = of_time_histories(self.check, self.checked) if self.check else {}
        return {"optimisation": xr.DataTree(self._optimisation()), "held_out": xr.DataTree.from_dict(held_out)}

    @property
    def _searched(self) -> np.typing.NDArray[np.bool_]:
        assert self.study.file.optimise
        return np.array([each.design.family in self.study.file.optimise.ranges for each in self.study.variants])

    @property
    def _winning(self) -> np.typing.NDArray[np.bool_]:
        return np.array([each.design in self.winners for each in self.study.variants])

    def _optimisation(self) -> xr.Dataset:
        study = self.study
        assert study.file.optimise
        targets, ratios = study.file.optimise.targets, over_targets(study, self.finished)[0]
        checked, names = np.full((3, *ratios.shape), np.nan), [each.name for each in study.variants]
        marginal = np.zeros(ratios.shape, dtype=bool)
        if self.check:
            places = [names.index(each.name) for each in self.check.variants]
            checked[:, places] = over_targets(self.check, self.checked, with_interval=True)
            nearer, further = (over_targets(self.check, self.checked, True, each)[2] for each in (-MARGINAL, MARGINAL))
            marginal[places] = (nearer <= 1) != (further <= 1)
        units = {"probability": "1", "annual_rate": PER_YEAR, "median": study.measure.units}
        variables = {
            "quantity": ("limit_state", text([each.quantity for each in targets.values()]), about("what is aimed at")),
            "target": (
                "limit_state",
                [target_of(study, each) for each in targets.values()],
                about("limit on the quantity", OWN_UNIT),
            ),
            "unit": (
                "limit_state",
                text([units[each.quantity] for each in targets.values()]),
                about("unit of the target"),
            ),
            "ratio": (
                BY_STATE,
                ratios,
                about("risk over its target, or the target over the median: 1 or less meets it"),
            ),
            **with_interval("held_out_ratio", BY_STATE, checked[0], checked[1:], "ratio to the target, held out"),
            "held_out_is_marginal": (BY_STATE, marginal, about("whether another seed could change if it is confirmed")),
            "searched": ("variant", self._searched, about("whether the search tried it")),
            "on_front": ("variant", self._on_front(ratios), about("whether none of its family is cheaper and safer")),
            "winner": ("variant", self._winning, about("whether it is its family's cheapest to meet every target")),
        }
        along_variant = {name: at for name, at in parameters_of(study).items() if at[0] == "variant"}
        return labelled(xr.Dataset(variables, along_variant), {**labels_of(study), "limit_state": list(targets)})

    def _on_front(self, ratios: Floats) -> np.typing.NDArray[np.bool_]:
        designs, costs = [each.design for each in self.study.variants], retrofit_costs(self.study)
        worst = np.array([ratios[[it is each for it in designs], 0].max() for each in designs])
        found = np.zeros(len(designs), dtype=bool)
        for family in {each.family for each in designs}:
            its_own = np.array([each.family == family for each in designs])
            found[its_own] = on_front(costs[its_own], worst[its_own])
        return found & self._searched
