"""Warnings about results that the model cannot support: runs outside its range, and implausibly low capacities."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.config.limit_states import COLLAPSE
from quakesweep.edp.definitions import DEMANDS, UTILISATIONS
from quakesweep.edp.response import Outcome
from quakesweep.report import formatting
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView
from quakesweep.statistics.capacity_data import by_case
from quakesweep.statistics.demands import has_outcome
from quakesweep.structure.frame import Frame
from quakesweep.study.stored import builder_from_store
from quakesweep.units import format_quantity

# A capacity is implausible below either of these limits. They are quakesweep's own, and not from a building code.
_MIN_PGA = 0.05, 0.01  # in g, for collapse and for any other limit state
_MIN_TARGET_RATIO = 0.1, 0.02  # as a fraction of the target spectrum, in the same order
_MAX_DETAILED = 3  # the most variants that a warning describes in detail


class ValidityWarning(NamedTuple):
    """A warning in a short form and in full."""

    brief: str  # for the opening of the verdict; empty unless the verdict cites one of the affected variants
    full: str


def validity_warnings(view: ResultsView, cited: Collection[int]) -> list[ValidityWarning]:
    """Return the warnings about a study. `cited` are the variants on which the verdict is based."""
    ranges = (_out_of_range_warning(view, demand, cited) for demand in UTILISATIONS if demand in view.runs)
    return [each for each in (*_format_1_warnings(view), _low_capacity_warning(view, cited), *ranges) if each]


def _out_of_range_warning(view: ResultsView, demand: str, cited: Collection[int]) -> ValidityWarning | None:
    """Warn about runs that count as not reaching a limit state, although a utilisation exceeds 1 in them.

    `demand` names the utilisation, which is a response divided by the limit of the range in which the model is valid.
    """
    runs = view.results["runs"].dataset
    utilisation, intensity, reached = (by_case(each) for each in (runs[demand], runs.intensity, runs.reached))
    counted, affected = reached == 0, view.states
    if view.results.procedure == "ida":  # An IDA ignores a run that survives above the capacity.
        counted &= intensity[..., None] < np.where(reached == 1, intensity[..., None], np.inf).min(2, keepdims=True)
    else:  # Every completed run gives demands, and the code checks use them.
        counted = np.concatenate([counted, has_outcome(runs, Outcome.COMPLETED)[..., None]], axis=-1)
        affected = [*affected, _("the demands and code checks")]
    largest = np.fmax.reduce(utilisation, axis=-1)
    beyond = counted & (largest > 1)[..., None]
    if not (variants := np.flatnonzero(beyond.any(axis=(1, 2, 3))).tolist()):
        return None

    def describe_variant(variant: int) -> str:
        """Say in how many cases a variant leaves the range, from what intensity, by how much and in which part."""
        flagged = beyond[variant].any(axis=-1)
        onsets = np.where(flagged, intensity[variant], np.inf).min(axis=-1)[flagged.any(axis=-1)]
        return _(
            "{name}: in {count} of {total} cases, typically from {intensity}, with a utilisation of up to {size} in "
            "{part}. This affects {states}.",
            name=view.names[variant],
            count=len(onsets),
            total=np.isfinite(intensity[variant]).any(axis=-1).sum(),
            intensity=format_quantity(float(f"{np.median(onsets):.2g}"), view.unit),
            size=formatting.ratio(largest[variant][flagged].max()),
            part=runs[DEMANDS[demand].part].values[np.nanargmax(np.fmax.reduce(utilisation[variant][flagged], axis=0))],
            states=", ".join(np.array(affected)[beyond[variant].any(axis=(0, 1))]),
        )

    problem, explanation = _range_messages()[demand]
    ordered = sorted(variants, key=lambda variant: (variant not in cited, -beyond[variant].any(axis=(1, 2)).sum()))
    sentences = [_("In runs that count as surviving, {what}.", what=problem), explanation]
    sentences += map(describe_variant, ordered[:_MAX_DETAILED])
    if rest := ordered[_MAX_DETAILED:]:
        sentences.append(_("It also happens in {names}.", names=view.variant_index.join_names(rest)))
    sentences.append(_("To count such runs as failures, add '{demand}: 1' to a limit state.", demand=demand))
    names = view.variant_index.join_names(variants)
    brief = _("The capacities of {names} may be too high, because {what}.", names=names, what=problem)
    return ValidityWarning(brief if set(variants) & set(cited) else "", " ".join(sentences))


def _range_messages() -> dict[str, tuple[str, str]]:
    """Return, for each utilisation, what a value above 1 means and how the model behaves there."""
    return {
        "peak_axial_utilisation": (
            _("axial forces leave the range of the model"),
            _(
                "The range ends at a section's capacity, at the end of its interaction diagram, or where the diagram "
                "allows less than half of the hinge's strength. The model keeps the full strength."
            ),
        ),
        "peak_shear_utilisation": (
            _("members exceed their shear capacity"),
            _("The model keeps them elastic in shear."),
        ),
        "peak_hinge_utilisation": (
            _("hinges exceed their ultimate rotation"),
            _("The model loses strength only if the hinge has a descending branch."),
        ),
        "peak_uplift_utilisation": (
            _("overturning puts bearings in tension"),
            _("The model keeps the load on each bearing constant, and does not allow uplift."),
        ),
    }


def _low_capacity_warning(view: ResultsView, cited: Collection[int]) -> ValidityWarning | None:
    """Warn about the records and samples for which very weak shaking reaches a limit state."""
    if "suite" not in view.results.children:
        return None
    runs = view.results["runs"].dataset
    capacity = np.where(by_case(runs.reached) == 1, by_case(runs.intensity)[..., None], np.inf).min(axis=2)
    scale = capacity / _geometric_mean(view.results["inputs"].dataset["unscaled_intensity"].values)
    # At each capacity: the typical PGA of the scaled records, and their spectrum as a fraction of the target.
    pga, share = (scale * each for each in _suite_intensity(view))
    is_collapse = np.array(view.states) == COLLAPSE
    low = (pga < np.where(is_collapse, *_MIN_PGA)) | (share < np.where(is_collapse, *_MIN_TARGET_RATIO))
    if not (variants := np.flatnonzero(low.any(axis=(1, 2))).tolist()):
        return None

    def describe_variant(variant: int) -> Iterator[str]:
        """Yield sentences on one limit state with an implausibly low capacity: at what PGA, how often, and why."""
        state = int(np.argmax(low[variant].any(axis=0) * (1 + is_collapse)))  # Collapse is preferred to other states.
        cases = low[variant, :, state]
        yield _(
            "{name} reaches {state} at a PGA of about {pga} g or less, in {count} of {total} cases.",
            name=view.names[variant],
            state=view.states[state],
            pga=formatting.two_digits(float(np.median(pga[variant, cases, state]))),
            count=cases.sum(),
            total=len(cases),
        )
        if np.isfinite(typical := float(np.median(share[variant, cases, state]))):
            yield _("That is {share} of the target spectrum.", share=formatting.percent(typical))
        yield _("What governs {name}: {causes}.", name=view.names[variant], causes=view.causes.details(variant, state))

    brief = _("Some capacities of {names} are implausibly low.", names=view.variant_index.join_names(variants))
    details = (sentence for variant in variants[:_MAX_DETAILED] for sentence in describe_variant(variant))
    remedy = _("Check the gravity loads, the capacities, the thresholds and their units.")
    lead = brief + " " + _("Do not rely on the ranking until that is explained.")
    return ValidityWarning(lead if set(variants) & set(cited) else "", " ".join([brief, *details, remedy]))


def _format_1_warnings(view: ResultsView) -> Iterator[ValidityWarning]:
    """Yield what is known to be wrong or missing in a store of the first format."""
    if view.results.attrs.get("format_version") != 1:
        return
    stored = builder_from_store(view.results)
    if any(step.isolation and step.isolation.height for steps in stored.file.variants.values() for step in steps):
        brief = _("The results for isolation with a 'height' are wrong. Run the study again.")
        cause = _("An earlier version subtracted the weight divided by that height from the stiffness of the bearings.")
        yield ValidityWarning(brief, cause)
    if isinstance(stored.building, Frame):
        message = _("An earlier version did not check axial forces or the uplift of bearings. Run the study again.")
        yield ValidityWarning("", message)


def _suite_intensity(view: ResultsView) -> tuple[float, float]:
    """Return the typical PGA of the prepared records, in g, and the ratio of their spectrum to the target (or NaN)."""
    suite = view.results["suite"].dataset
    horizontal = ~suite.vertical.values.astype(bool)
    pga = _geometric_mean(suite.pga.values[horizontal])
    if "target" not in suite:
        return pga, np.nan
    band = suite.sel(period=slice(*suite.band))
    return pga, _geometric_mean(band.sa.values[horizontal] / band.target.values)


def _geometric_mean(values: Floats) -> float:
    return float(np.exp(np.log(values[values > 0]).mean()))
