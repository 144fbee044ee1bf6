"""Counts of the runs that reach a limit state, for stripes to which no fragility curve could be fitted.

The counts are only descriptive: no finding is based on them.
"""

from collections.abc import Iterator

import numpy as np

from quakesweep.report.language import _
from quakesweep.report.view import ResultsView
from quakesweep.units import format_quantity

_MAX_VARIANTS = 3


def describe_counts(view: ResultsView, state: int) -> Iterator[str]:
    """Yield a sentence that compares how many runs reach a limit state in each variant and in the first variant.

    Only variants with neither a ratio of medians nor a finding of better or worse are listed. The worst come first.
    Each is quoted at up to two stripes: where its fraction of such runs is furthest above that of the first variant,
    and where it is furthest below.
    """
    if view.results.procedure != "stripes":
        return
    reached, findings = view.runs["reached"][..., state], view.findings[:, 0, state]
    counts, totals = view.count_by_stripe(reached == 1), view.count_by_stripe(~np.isnan(reached))
    shares = counts / np.where(totals, totals, np.nan)
    # Rounding makes equal differences tie, so that the lower stripe is reported.
    excess = np.nan_to_num(shares - shares[0]).round(9)
    undecided = np.isnan(view.pairs["median_ratio"][:, 0, state]) & ~np.isin(findings, ("better", "worse"))
    differing = (variant for variant in view.variant_index.nominal if undecided[variant] and excess[variant].any())
    variants = sorted(differing, key=lambda variant: (-max(excess[variant].max(), 0), excess[variant].min()))
    cases = [
        _(
            "{name}, {count} of {total} against {first_count} of {first_total} at {intensity}",
            name=view.names[variant],
            count=counts[variant, stripe],
            total=totals[variant, stripe],
            first_count=counts[0, stripe],
            first_total=totals[0, stripe],
            intensity=format_quantity(view.levels[stripe], view.unit),
        )
        for variant in variants[:_MAX_VARIANTS]
        for signed_excess in (excess[variant], -excess[variant])
        if signed_excess[stripe := signed_excess.argmax()] > 0
    ]
    if not cases:
        return
    listed = "; ".join(cases)
    if len(variants) > _MAX_VARIANTS:
        listed = _("{names} and {count} more", names=listed + ";", count=len(variants) - _MAX_VARIANTS)
    yield _(
        "Runs that reached this limit state, compared with those of {first} at the stripe where they differ most: "
        "{cases}. These are counts, and not a statistical finding.",
        first=view.names[0],
        cases=listed,
    )
