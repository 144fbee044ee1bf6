"""The warning message for each kind of flag."""

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.language import _
from quakesweep.report.verdict.flags import MAX_SCALE_FACTOR, FlaggedCase, FlagKind
from quakesweep.report.view import ResultsView
from quakesweep.statistics.clusters import MIN_CLUSTERS
from quakesweep.statistics.goodness_of_fit import POOR_FIT_P_VALUE


def flag_message(view: ResultsView, kind: FlagKind, cases: list[FlaggedCase]) -> str:
    """Return one message for all the cases of a flag. `cases` has the worst case first."""
    size = cases[0].size
    values = {"where": _describe_cases(view, cases), "share": formatting.percent(size)}
    counts = {"least": MIN_CLUSTERS, "size": size}
    match kind:
        case FlagKind.FAILED_RUNS:
            return _failed_runs_message(view, cases)
        case FlagKind.FEW_RECORDINGS:
            return _("Confidence intervals need {least} recordings or more, and this study has {size:g}.", **counts)
        case FlagKind.FEW_SAMPLES:
            return _("Confidence intervals need {least} samples or more, and this study has {size:g}.", **counts)
        case FlagKind.EXTRAPOLATED:
            return _("The median is an extrapolation beyond the intensities that were run. {where}", **values)
        case FlagKind.POOR_FIT:
            tested = int(np.isfinite(view.fits["goodness_of_fit"]).sum())
            return _(
                "A lognormal distribution fits poorly (p < {level:g}) in {count} of {total} fragility curves. About "
                "{expected} would be expected by chance alone. {where}",
                level=POOR_FIT_P_VALUE,
                count=len(cases),
                total=tested,
                expected=formatting.two_digits(POOR_FIT_P_VALUE * tested),
                **values,
            )
        case FlagKind.CROSSING:
            return _(
                "The fitted fragility curves cross: they make a limit state more probable than a less severe one, by "
                "up to {size:.2f} in probability. The runs themselves do not show this. {where}",
                size=size,
                **values,
            )
        case FlagKind.LARGE_SCALE:
            return _(
                "At or below the capacities, some records are scaled by more than {limit:g}, and by up to {size}. "
                "They may not resemble real ground motions of that intensity. {where}",
                limit=MAX_SCALE_FACTOR,
                size=formatting.number(size),
                **values,
            )
        case FlagKind.BELOW_HAZARD:
            return _(
                "The hazard curve starts too high: weaker shaking would add up to {share} to an annual rate. Extend "
                "it to lower intensities. {where}",
                **values,
            )
        case FlagKind.ABOVE_HAZARD:
            return _(
                "The hazard curve ends too soon: shaking beyond its end may account for up to {share} of an annual "
                "rate. Extend it to higher intensities. {where}",
                **values,
            )
        case FlagKind.OUTSIDE_RUNS:
            return _(
                "The analyses cover too narrow a range: up to {share} of an annual rate comes from the fitted curve "
                "outside the intensities that were run. Widen their range. {where}",
                **values,
            )


def failed_run_bounds(view: ResultsView, name: str, index: tuple[int, int]) -> str:
    """Format "median" or "annual_rate" twice: if all failed runs reach the limit state, and if none does.

    `index` is (variant, limit state).
    """
    group, formatter = (view.fits, formatting.number) if name == "median" else (view.risk, formatting.rate)
    unit = f" {view.unit}".removesuffix(" 1") if name == "median" else ""
    ends = (group[f"{name}_if_failures_{verb}"][index] for verb in ("reach", "survive"))
    return " / ".join(formatter(end) + unit if np.isfinite(end) else _("no curve") for end in ends)


def _describe_cases(view: ResultsView, cases: list[FlaggedCase]) -> str:
    """List the flagged variants by limit state. Limit states with the same variants share a sentence."""
    states: dict[str, list[str]] = {}
    for state in sorted({case.state for case in cases}):
        names = view.variant_index.join_names(case.variant for case in cases if case.state == state)
        states.setdefault(names, []).append(view.states[state])
    return " ".join(_("For {states}: {names}.", states=", ".join(states[names]), names=names) for names in states)


def _failed_runs_message(view: ResultsView, cases: list[FlaggedCase]) -> str:
    """Say how many runs failed, and how much they could change the median that they affect most."""
    ran, worst = np.isfinite(view.runs["intensity"]), cases[0][:2]
    failed = ran & np.isnan(view.runs["reached"][..., 0])
    counts = {"count": int(failed.sum()), "total": int(ran.sum())}
    names = view.variant_index.join_names(case.variant for case in cases)
    sentences = [
        _("{count} of {total} runs failed, and count as missing: {names}.", names=names, **counts),
        _(
            "They most affect the median of {name} for {state}, which is {medians} if they reach / do not reach it.",
            name=view.names[worst[0]],
            state=view.states[worst[1]],
            medians=failed_run_bounds(view, "median", worst),
        ),
    ]
    if "annual_rate" in view.risk:
        sentences.append(_("Its annual rate is then {rates}.", rates=failed_run_bounds(view, "annual_rate", worst)))
    return " ".join(sentences)
