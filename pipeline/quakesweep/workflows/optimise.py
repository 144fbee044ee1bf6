"""A search for the cheapest design of each variant that meets the study's targets.

The search is seeded, and depends only on the results of the runs. So it resumes by replaying the runs in the journal.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress, product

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

_Batch = tuple[Study, FinishedSeries]
Solve = Callable[[Study, float], FinishedSeries]  # the number is the work still to come, as a multiple of this study's


class DesignSearch:
    """A search over the parameter ranges of each family of designs, whose winners are checked on held-out records.

    The constructor validates the study's `optimise` block.
    """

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
        self._training = study.with_records([not held for held in held_out])
        self._validation = study.with_records(held_out)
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
        checked = len(self._fixed_designs) + len(self._optimisers)
        training, validation = len(self._training.records), len(self._validation.records)
        written = len({variant.design.name for variant in self._training.variants})
        return (tried * training + checked * validation) / (written * (training + validation))

    def run(self, solve: Solve) -> SearchResult:
        """Run the designs that are not searched, then each batch that the optimisers propose, then the held-out check.

        `solve` computes the runs of a study. The check runs the winners and the fixed designs on the held-out records.
        """
        batches, remaining = list[_Batch](), sum(each.budget for each in self._optimisers.values())
        if self._fixed_designs:
            study = self._training.with_designs(self._fixed_designs)
            batches.append((study, solve(study, remaining / len(self._fixed_designs))))
        while asked := [(family, point) for family, each in self._optimisers.items() for point in each.ask()]:
            designs = [self._design(family, point) for family, point in asked]
            remaining -= len(designs)
            study = self._training.with_designs(designs)
            batches.append((study, solve(study, remaining / len(designs))))
            costs, ratios = retrofit_costs(study), target_ratios(*batches[-1])[0]
            for (family, point), design in zip(asked, designs, strict=True):
                rows = [variant.design is design for variant in study.variants]  # one for each property bound
                self._optimisers[family].tell(point, costs[rows][0], ratios[rows].max(axis=0))
        cheapest = ((family, optimiser.cheapest) for family, optimiser in self._optimisers.items())
        winners = [self._design(family, point) for family, point in cheapest if point is not None]
        held_out = self._validation.with_designs([*self._fixed_designs, *winners]) if winners else None
        study, finished = _merge_batches(batches, list(self._training.file.variants))
        return SearchResult(study, finished, winners, held_out, solve(held_out, 0.0) if held_out else [])

    def _design(self, family: str, point: Sequence[int]) -> Design:
        """Return the design at a point, which gives the number of steps along each of the family's ranges."""
        ranges = self._block.ranges[family]
        values = {name: ranges[name].value_at(step) for name, step in zip(ranges, point, strict=True)}
        return Design.from_values(family, values)

    def _extreme_designs(self) -> Iterator[Design]:
        """Yield the designs at both ends of the ranges. Building them finds a range that is too wide before any run."""
        for (family, ranges), is_upper in product(self._block.ranges.items(), (False, True)):
            yield self._design(family, [each.steps * is_upper for each in ranges.values()])

    def _choose_held_out(self, study: Study) -> list[bool]:
        """Return whether each record is held out of the search. The records of one recording stay together.

        If `held_out` is a fraction, whole earthquakes are held out, provided that both the search and its check can
        have enough earthquakes for a confidence interval.
        """
        choice, recording_of = self._block.held_out, [record.recording for record in study.records]
        recordings = sorted(set(recording_of))
        if isinstance(choice, tuple):
            held = set(compress(recording_of, match_records(choice, study.records)))
        else:
            shuffled = np.random.default_rng(self._block.seed).permutation(recordings)
            held = set(shuffled[: round(choice * len(recordings))])
        if min(len(held), len(recordings) - len(held)) < MIN_CLUSTERS:
            raise FieldError(
                f"{len(held)} of {len(recordings)} recordings would be held out. The search and its check "
                f"need {MIN_CLUSTERS} each. Add recordings, or change 'held_out'"
            )
        if not isinstance(choice, tuple) and len(set(labels := record_clusters(study).labels)) >= 2 * MIN_CLUSTERS:
            held = self._draw_clusters(dict(zip(recording_of, labels, strict=True)), len(held))
        return [recording in held for recording in recording_of]

    def _draw_clusters(self, cluster_of: Mapping[str, str], wanted: int) -> set[str]:
        """Draw about `wanted` recordings in whole clusters, leaving at least `MIN_CLUSTERS` clusters on each side.

        `cluster_of` gives the cluster of each recording, which is usually its earthquake.
        """
        sizes = Counter(cluster_of.values())
        order = np.random.default_rng(self._block.seed).permutation(sorted(sizes))
        nearest = 1 + np.abs(np.cumsum([sizes[each] for each in order]) - wanted).argmin()
        chosen = set(order[: np.clip(nearest, MIN_CLUSTERS, len(order) - MIN_CLUSTERS)])
        return {recording for recording, cluster in cluster_of.items() if cluster in chosen}


def _merge_batches(batches: Sequence[_Batch], families: Sequence[str]) -> _Batch:
    """Merge batches into one study and its runs. The variants are ordered by family, as in the study file."""
    variants: dict[tuple[int, int], Variant] = {}
    for batch, (study, _) in enumerate(batches):
        variants |= {(batch, index): variant for index, variant in enumerate(study.variants)}
    order = sorted(variants, key=lambda key: families.index(variants[key].design.family))
    new_index = {key: index for index, key in enumerate(order)}
    models, finished = dict[ModelIndex, Variant](), []
    for batch, (study, results) in enumerate(batches):
        models |= {(new_index[batch, index], sample): model for (index, sample), model in study.models.items()}
        finished += [(replace(series, variant=new_index[batch, series.variant]), runs) for series, runs in results]
    study = replace(batches[0][0], variants=tuple(variants[key] for key in order), models=dict(sorted(models.items())))
    return study, sorted(finished, key=lambda pair: pair[0].model)
