"""Which design leads for a limit state, and what the comparison allows to be claimed of it. No wording is here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.report.variant_index import Arrays, VariantIndex


@dataclass(frozen=True)
class Ranking:
    state: int
    leader: int  # the design with the highest median, or the highest bound under it
    group: str  # the leader's family; or the design itself, if the study has one family
    rival: int | None  # of the other sides: the strongest that the leader does not beat, or else the strongest
    runners_up: list[int]  # the strongest design of each remaining side
    significant: bool  # whether the leader is better than every design of every other side
    marginal: bool  # whether only marginal findings keep it from being clear
    tied: list[int]  # the designs, of any side, that it is not shown to be better than
    has_bounds: bool  # whether property bounds bear on the finding
    failing_pair: tuple[int, int] | None  # a pair, with bounds, for which a clear finding is not shown


def ranking_groups(variant_index: VariantIndex) -> list[str]:
    return variant_index.family if len(set(variant_index.family)) > 1 else variant_index.design


def pair_findings(pairs: Arrays) -> np.typing.NDArray[np.str_]:
    """Return each pair's finding as it is reported: "marginal" replaces one that depends on the bootstrap's seed.

    A store of format 1 does not record which those are.
    """
    return np.where(pairs.get("finding_is_marginal", False), "marginal", pairs["finding"])


def median_capacities(fits: Arrays, state: int) -> Floats:
    """Return each variant's median capacity, or else the bound under it, or else zero."""
    median = fits["median"][:, state]
    return np.nan_to_num(np.where(np.isnan(median), fits["median_lower"][:, state], median))


def rank_designs(variant_index: VariantIndex, fits: Arrays, pairs: Arrays, state: int) -> Ranking:
    strength, side, found = (
        median_capacities(fits, state),
        ranking_groups(variant_index),
        pair_findings(pairs)[..., state],
    )
    better = found == "better"
    leader, *others = sorted(variant_index.nominal, key=lambda at: -strength[at])
    rivals = [at for at in others if side[at] != side[leader]]
    unbeaten = [at for at in rivals if not better[leader, at]]
    clear, own = bool(rivals) and not unbeaten, variant_index.with_bounds(leader)
    against = [at for at in np.argsort(-strength).tolist() if side[at] != side[leader]]
    upsets = ((one, other) for one in sorted(own, key=strength.item) for other in against if not better[one, other])
    rival, tops = next(iter(unbeaten or rivals), None), {side[at]: at for at in reversed(rivals)}
    return Ranking(
        state=state,
        leader=leader,
        group=side[leader],
        rival=rival,
        runners_up=[at for at in rivals if at in tops.values() and side[at] != side[rival or 0]],
        significant=clear,
        marginal=bool(unbeaten) and all(found[leader, at] == "marginal" for at in unbeaten),
        tied=[at for at in others if not better[leader, at]],
        has_bounds=len(own) > 1 or len(against) > len(rivals),
        failing_pair=next(upsets, None) if clear else None,
    )


def states_disagree(groups: Sequence[str], among: Sequence[int], pairs: Arrays) -> bool:
    """Whether each group has a limit state for which all its designs are shown to be worse than another of these."""
    beaten = (pair_findings(pairs)[np.ix_(among, among)] == "worse").any(axis=1)
    group = np.array(groups, dtype=object)[list(among)]
    return all(beaten[group == each].all(axis=0).any() for each in set(group))
