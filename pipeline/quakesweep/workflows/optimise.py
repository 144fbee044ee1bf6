"""A search for the cheapest design of each variant that meets the study's targets.

It is seeded, and follows from the runs alone. So it resumes by going through the journal's runs again.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from quakesweep.config.procedure import match_records
from quakesweep.config.sweeps import Design
from quakesweep.errors import FieldError
from quakesweep.results.risk import retrofit_costs
from quakesweep.results.search import SearchResult
from quakesweep.results.targets import require_reachable_targets, target_ratios
from quakesweep.results.tree import record_clusters, validate_result_inputs
from quakesweep.statistics.clusters import MIN_CLUSTERS
from quakesweep.statistics.optimiser import Optimiser
from quakesweep.study.designs import require_parameters_used
from quakesweep.study.models import ModelIndex
from quakesweep.study.series import FinishedSeries
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant

Solve = Callable[[Study, float], FinishedSeries]  # is also told how many times as much work will follow


class DesignSearch:
    def __init__(self, study: Study) -> None:
        with study.document.errors_at():
            if not (block := study.file.optimise):
                raise FieldError("'optimise' is missing. Add it, with 'ranges' and 'targets', or use `quakesweep run`")
            self._block = block
            with FieldError.under("optimise", "held_out"):
                held_out = self._choose_held_out(study)
            with FieldError.under("optimise", "targets"):
                require_reachable_targets(study)
            for family, ranges in block.ranges.items():
                require_parameters_used(study.builder, family, list(ranges), "optimise", "ranges", family)
        validate_result_inputs(study.with_designs(list(self._extreme_designs())))
        self._training, self._validation = (
            study.with_records([not each for each in held_out]),
            study.with_records(held_out),
        )
        designs = {each.design.name: each.design for each in study.variants}
        self._fixed_designs = [each for each in designs.values() if each.family not in block.ranges]
        self._optimisers = {
            family: Optimiser([each.steps for each in ranges.values()], block.designs, block.seed)
            for family, ranges in block.ranges.items()
        }

    @property
    def relative_cost(self) -> float:
        """The most that the search and its check can cost, divided by the cost of running the study as written."""
        tried = len(self._fixed_designs) + sum(each.budget for each in self._optimisers.values())
        checked, seen, unseen = (
            len(self._fixed_designs) + len(self._optimisers),
            self._training.records,
            self._validation.records,
        )
        written = len({each.design.name for each in self._training.variants})
        return (tried * len(seen) + checked * len(unseen)) / (written * (len(seen) + len(unseen)))

    def run(self, solve: Solve) -> SearchResult:
        parts, left = list[tuple[Study, FinishedSeries]](), sum(each.budget for each in self._optimisers.values())
        if self._fixed_designs:
            parts.append(
                (
                    study := self._training.with_designs(self._fixed_designs),
                    solve(study, left / len(self._fixed_designs)),
                )
            )
        while asked := [(family, point) for family, each in self._optimisers.items() for point in each.ask()]:
            designs = [self._design(*each) for each in asked]
            left -= len(designs)
            parts.append((study := self._training.with_designs(designs), solve(study, left / len(designs))))
            costs, ratios = retrofit_costs(study), target_ratios(*parts[-1])[0]
            for (family, point), design in zip(asked, designs, strict=True):
                with_its_bounds = [each.design is design for each in study.variants]
                self._optimisers[family].tell(point, costs[with_its_bounds][0], ratios[with_its_bounds].max(axis=0))
        found = ((family, each.cheapest) for family, each in self._optimisers.items())
        winners = [self._design(family, point) for family, point in found if point is not None]
        check = self._validation.with_designs([*self._fixed_designs, *winners]) if winners else None
        study, finished = _merge_batches(parts, list(self._training.file.variants))
        return SearchResult(study, finished, winners, check, solve(check, 0.0) if check else [])

    def _design(self, family: str, point: Sequence[int]) -> Design:
        ranges = self._block.ranges[family]
        return Design.from_values(
            family, {name: ranges[name].value_at(step) for name, step in zip(ranges, point, strict=True)}
        )

    def _extreme_designs(self) -> Iterator[Design]:
        """Built at once, so that a range that reaches too far is found before any run."""
        for (family, ranges), last in product(self._block.ranges.items(), (False, True)):
            yield self._design(family, [each.steps * last for each in ranges.values()])

    def _choose_held_out(self, study: Study) -> list[bool]:
        """Choose the records that are kept from the search. A recording is never divided.

        A share is taken in whole earthquakes if each side can have enough of them for a confidence interval.
        """
        written, recordings = self._block.held_out, sorted({each.recording for each in study.records})
        if isinstance(written, tuple):
            held = {
                each.recording
                for each, it in zip(study.records, match_records(written, study.records), strict=True)
                if it
            }
        else:
            held = set(
                np.random.default_rng(self._block.seed).permutation(recordings)[: round(written * len(recordings))]
            )
        if min(len(held), len(recordings) - len(held)) < MIN_CLUSTERS:
            raise FieldError(
                f"{len(held)} of {len(recordings)} recordings would be held out. The search and its check "
                f"need {MIN_CLUSTERS} each. Add recordings, or change 'held_out'"
            )
        if not isinstance(written, tuple) and len(set(labels := record_clusters(study).labels)) >= 2 * MIN_CLUSTERS:
            held = self._draw_clusters(
                dict(zip((each.recording for each in study.records), labels, strict=True)), len(held)
            )
        return [each.recording in held for each in study.records]

    def _draw_clusters(self, cluster_of: Mapping[str, str], wanted: int) -> set[str]:
        """Draw about `wanted` recordings in whole clusters, leaving at least `FEWEST` clusters on each side."""
        sizes = Counter(cluster_of.values())
        order = np.random.default_rng(self._block.seed).permutation(sorted(sizes))
        nearest = 1 + np.abs(np.cumsum([sizes[each] for each in order]) - wanted).argmin()
        chosen = set(order[: np.clip(nearest, MIN_CLUSTERS, len(order) - MIN_CLUSTERS)])
        return {recording for recording, cluster in cluster_of.items() if cluster in chosen}


def _merge_batches(
    parts: Sequence[tuple[Study, FinishedSeries]], entries: Sequence[str]
) -> tuple[Study, FinishedSeries]:
    """Family by family, in the order of the study file."""
    found = [(part, index, each) for part, (study, _) in enumerate(parts) for index, each in enumerate(study.variants)]
    found.sort(key=lambda each: entries.index(each[2].design.family))
    place = {(part, index): new for new, (part, index, _) in enumerate(found)}
    models, finished = dict[ModelIndex, Variant](), []
    for part, (study, its_own) in enumerate(parts):
        models |= {(place[part, index], sample): each for (index, sample), each in study.models.items()}
        finished += [(replace(series, variant=place[part, series.variant]), runs) for series, runs in its_own]
    study = replace(parts[0][0], variants=tuple(each for *_, each in found), models=dict(sorted(models.items())))
    return study, sorted(finished, key=lambda each: each[0].model)
