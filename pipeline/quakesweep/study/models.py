"""All the variants of a study, and their samples. A mistake in one does not hide those in the next."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from quakesweep.config.plausibility import implausible_period_message, is_plausible_period, require_fine_step
from quakesweep.config.sweeps import Design
from quakesweep.config.uncertainty import ParameterSamples
from quakesweep.engines import ENGINES, EngineName
from quakesweep.errors import ErrorCollector, FieldError
from quakesweep.study.variants import Variant, VariantBuilder

ModelIndex = tuple[int, int]  # a variant, and a sample or else 0
_FAMILY = attrgetter("family")


def build_variants(
    builder: VariantBuilder,
    designs: Sequence[Design],
    directions: tuple[int, ...],
    engine: EngineName,
    errors: ErrorCollector,
) -> tuple[Variant, ...]:
    """Those that can be built. A sweep ends at its first mistake, which its other designs would repeat."""
    document, variants = builder.study, list[Variant]()
    for family, its_own in groupby(designs, _FAMILY):
        with errors.catch(), document.errors_at("variants", family):
            for design in its_own:
                variants += builder.variants(design, directions)
                if refusal := ENGINES[engine]().unsupported_reason(variants[-1].structure):
                    raise FieldError(f"the {engine} engine cannot run it: {refusal}")
    names = Counter(each.name for each in variants)
    for each in variants:
        if names[each.name] > 1 and each.name != each.design.family:
            message = f"it makes a variant '{each.name}', and there is one already. Rename one of them"
            errors.add(document.problem(message, ("variants", each.design.family)))
    return tuple(variants)


def build_models(
    builder: VariantBuilder, variants: Sequence[Variant], samples: ParameterSamples | None
) -> dict[ModelIndex, Variant]:
    """Those that are shaken."""
    if not samples:
        return {(index, 0): variant for index, variant in enumerate(variants)}
    designs, directions = {id(each.design): each.design for each in variants}, variants[0].structure.directions
    rows, errors = list[list[Variant]](), ErrorCollector()
    for values in samples.values:
        rows.append([])
        for _, its_own in groupby(designs.values(), _FAMILY):
            with errors.catch():
                rows[-1] += [it for each in its_own for it in builder.variants(each, directions, values)]
        errors.raise_if_any()
    return {(index, sample): row[index] for index in range(len(variants)) for sample, row in enumerate(rows)}


def check_periods(builder: VariantBuilder, variants: Sequence[Variant], errors: ErrorCollector) -> list[Variant]:
    """Returns the other variants. Where the bare building is at fault, its retrofits are not judged."""
    doubtful = [each for each in variants if not is_plausible_period(each.periods[0], sum(each.structure.heights))]
    bare = [each for each in doubtful if not (builder.file.variants[each.design.family] or each.design.values)]
    for family, (first, *_) in groupby(bare or doubtful, lambda each: each.design.family):
        message = implausible_period_message(first.periods[0], sum(first.structure.heights))
        if bare:
            errors.add(builder.building_document.problem(message, ("storeys", "units")))
        else:
            errors.add(builder.study.problem(f"in '{first.name}', {message}", ("variants", family)))
    return [] if bare else [each for each in variants if each not in doubtful]


def check_time_step(builder: VariantBuilder, variants: Sequence[Variant], errors: ErrorCollector) -> None:
    if variants:
        with errors.catch(), builder.study.errors_at("solver", "time_step"):
            require_fine_step(builder.file.solver.time_step, min(each.periods[0] for each in variants))
