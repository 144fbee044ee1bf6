"""The construction of all the variants of a study and their samples. An error in one does not hide those in others."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from quakesweep.config.plausibility import implausible_period_message, is_plausible_period, require_fine_step
from quakesweep.config.sweeps import Design
from quakesweep.config.uncertainty import ParameterSamples
from quakesweep.engines import ENGINES, EngineName
from quakesweep.errors import ErrorCollector, FieldError
from quakesweep.study.variants import Axes, Variant, VariantBuilder

ModelIndex = tuple[int, int]  # the indices of a variant and a sample; the sample is 0 if there is no uncertainty
_FAMILY = attrgetter("family")


def build_variants(
    builder: VariantBuilder, designs: Sequence[Design], directions: Axes, engine: EngineName, errors: ErrorCollector
) -> tuple[Variant, ...]:
    """Return the variants that can be built, and add the errors of the others to `errors`.

    A sweep stops at its first error, because its other designs would repeat that error.
    """
    document, variants = builder.study, list[Variant]()
    for family, family_designs in groupby(designs, _FAMILY):
        with errors.catch(), document.errors_at("variants", family):
            for design in family_designs:
                variants += builder.variants(design, directions)
                if reason := ENGINES[engine]().unsupported_reason(variants[-1].structure):
                    raise FieldError(f"the {engine} engine cannot run it: {reason}")
    names = Counter(variant.name for variant in variants)
    for variant in variants:
        if names[variant.name] > 1 and variant.name != variant.design.family:
            message = f"it makes a variant '{variant.name}', and there is one already. Rename one of them"
            errors.add(document.problem(message, ("variants", variant.design.family)))
    return tuple(variants)


def build_models(
    builder: VariantBuilder, variants: Sequence[Variant], samples: ParameterSamples | None
) -> dict[ModelIndex, Variant]:
    """Return the models that are run: one for each variant and sample, or the variants if there are no samples."""
    if not samples:
        return {(index, 0): variant for index, variant in enumerate(variants)}
    designs, directions = {id(each.design): each.design for each in variants}, variants[0].structure.directions
    by_sample, errors = list[list[Variant]](), ErrorCollector()
    for values in samples.values:
        by_sample.append([])
        for _, group in groupby(designs.values(), _FAMILY):
            with errors.catch():
                by_sample[-1] += [model for design in group for model in builder.variants(design, directions, values)]
        errors.raise_if_any()
    return {(index, sample): row[index] for index in range(len(variants)) for sample, row in enumerate(by_sample)}


def check_periods(builder: VariantBuilder, variants: Sequence[Variant], errors: ErrorCollector) -> list[Variant]:
    """Add an error for each family with an implausible first period, and return the variants that are plausible.

    If the building without retrofits is implausible, only that is reported, and no variant is returned.
    """
    implausible = [each for each in variants if not is_plausible_period(each.periods[0], sum(each.structure.heights))]
    bare = [each for each in implausible if not (builder.file.variants[each.design.family] or each.design.values)]
    for family, (first, *_) in groupby(bare or implausible, lambda each: each.design.family):
        message = implausible_period_message(first.periods[0], sum(first.structure.heights))
        if bare:
            # The error is located at whichever key the file has: "storeys", or "units" for a script.
            errors.add(builder.building_document.problem(message, ("storeys", "units")))
        else:
            errors.add(builder.study.problem(f"in '{first.name}', {message}", ("variants", family)))
    return [] if bare else [each for each in variants if each not in implausible]


def check_time_step(builder: VariantBuilder, variants: Sequence[Variant], errors: ErrorCollector) -> None:
    """Add an error if the time step is too coarse for the shortest first period of the variants."""
    if variants:
        with errors.catch(), builder.study.errors_at("solver", "time_step"):
            require_fine_step(builder.file.solver.time_step, min(variant.periods[0] for variant in variants))
