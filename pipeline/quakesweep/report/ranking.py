"""Ranking of the designs in each limit state, and what the comparison supports. `verdict.ranking` has the text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.report.variant_index import Arrays, VariantIndex


@dataclass(frozen=True)
class Ranking:
    """The ranking in one limit state. Variants and limit states are indices, and "strongest" refers to capacity."""

    state: int
    leader: int  # the design with the highest median capacity, or the highest lower bound on it
    group: str  # the leader's family; or the design itself, if the study has one family
    rival: int | None  # in the other groups: the strongest design that the leader does not beat, or else the strongest
    runners_up: list[int]  # the strongest design of each remaining group
    significant: bool  # whether the leader is better than every design of every other group
    marginal: bool  # whether only marginal findings keep the lead from being significant
    tied: list[int]  # the designs, of any group, that the leader is not shown to be better than
    has_bounds: bool  # whether property bounds are involved in the finding
    failing_pair: tuple[int, int] | None  # a pair, including property bounds, for which a significant lead is not shown


def ranking_groups(variant_index: VariantIndex) -> list[str]:
    """Return the group in which each variant is ranked: its family, or its design if the study has only one family."""
    return variant_index.family if len(set(variant_index.family)) > 1 else variant_index.design


def pair_findings(pairs: Arrays) -> np.typing.NDArray[np.str_]:
    """Return each pair's finding as it is reported.

    "no_interval" replaces "not_resolved" for a pair with no confidence interval, because it could not be tested.
    "marginal" replaces a finding that depends on the bootstrap's seed. A store of format 1 does not record which do.
    """
    untested = (pairs["finding"] == "not_resolved") & np.isnan(pairs["median_ratio_lower"])
    findings = np.where(untested, "no_interval", pairs["finding"])
    return np.where(pairs.get("finding_is_marginal", False), "marginal", findings)


def median_capacities(fits: Arrays, state: int) -> Floats:
    """Return each variant's median capacity, or else its lower bound, or else zero."""
    median = fits["median"][:, state]
    return np.nan_to_num(np.where(np.isnan(median), fits["median_lower"][:, state], median))


def rank_designs(variant_index: VariantIndex, fits: Arrays, pairs: Arrays, state: int) -> Ranking:
    """Rank the designs in one limit state. `fits` and `pairs` are the store's fragility and comparison groups."""
    capacity = median_capacities(fits, state)
    group = ranking_groups(variant_index)
    findings = pair_findings(pairs)[..., state]
    better = findings == "better"
    leader, *others = sorted(variant_index.nominal, key=lambda each: -capacity[each])
    # `rivals` are the nominal variants of the other groups. `opponents` also include their property bounds.
    rivals = [each for each in others if group[each] != group[leader]]
    unbeaten = [each for each in rivals if not better[leader, each]]
    significant, leader_bounds = bool(rivals) and not unbeaten, variant_index.with_bounds(leader)
    opponents = [each for each in np.argsort(-capacity).tolist() if group[each] != group[leader]]
    weakest_first = sorted(leader_bounds, key=capacity.item)
    failing = ((one, other) for one in weakest_first for other in opponents if not better[one, other])
    rival, strongest = next(iter(unbeaten or rivals), None), {group[each]: each for each in reversed(rivals)}
    return Ranking(
        state=state,
        leader=leader,
        group=group[leader],
        rival=rival,
        runners_up=[each for each in rivals if each in strongest.values() and group[each] != group[rival or 0]],
        significant=significant,
        marginal=bool(unbeaten) and all(findings[leader, each] == "marginal" for each in unbeaten),
        tied=[each for each in others if not better[leader, each]],
        has_bounds=len(leader_bounds) > 1 or len(opponents) > len(rivals),
        failing_pair=next(failing, None) if significant else None,
    )


def states_disagree(groups: Sequence[str], among: Sequence[int], pairs: Arrays) -> bool:
    """Return whether every group loses in some limit state, considering only the variants in `among`.

    A group loses if each of its designs is shown to be worse than another of those variants.
    """
    beaten = (pair_findings(pairs)[np.ix_(among, among)] == "worse").any(axis=1)
    group = np.array(groups, dtype=object)[list(among)]
    return all(beaten[group == each].all(axis=0).any() for each in set(group))
