"""What stripes show where they fix no curve: counts, from which nothing is concluded."""

from collections.abc import Iterator

import numpy as np

from quakesweep.report.language import _
from quakesweep.report.view import ResultsView
from quakesweep.units import format_quantity

_MAX_VARIANTS = 3


def describe_counts(view: ResultsView, state: int) -> Iterator[str]:
    """Against the first variant, at the stripes where each did worst and best. Those that did worst come first."""
    if view.results.procedure != "stripes":
        return
    reached, found = view.runs["reached"][..., state], view.findings[:, 0, state]
    counts, totals = view.count_by_stripe(reached == 1), view.count_by_stripe(~np.isnan(reached))
    shares = counts / np.where(totals, totals, np.nan)
    excess = np.nan_to_num(shares - shares[0]).round(9)  # so that equal gaps tie, and the lower stripe is given
    is_open = np.isnan(view.pairs["median_ratio"][:, 0, state]) & ~np.isin(found, ("better", "worse"))
    differing = (at for at in view.variant_index.nominal if is_open[at] and excess[at].any())
    chosen = sorted(differing, key=lambda at: (-max(excess[at].max(), 0), excess[at].min()))
    cases = [
        _(
            "{name}, {count} of {total} against {its_count} of {its_total} at {intensity}",
            name=view.names[at],
            count=counts[at, stripe],
            total=totals[at, stripe],
            its_count=counts[0, stripe],
            its_total=totals[0, stripe],
            intensity=format_quantity(view.levels[stripe], view.unit),
        )
        for at in chosen[:_MAX_VARIANTS]
        for gaps in (excess[at], -excess[at])
        if gaps[stripe := gaps.argmax()] > 0
    ]
    if not cases:
        return
    listed = "; ".join(cases)
    if len(chosen) > _MAX_VARIANTS:
        listed = _("{names} and {count} more", names=listed + ";", count=len(chosen) - _MAX_VARIANTS)
    yield _(
        "Runs that reached this state, against those of {first}, at the stripe where they differ most: {cases}. These "
        "are counts, and not a finding.",
        first=view.names[0],
        cases=listed,
    )
