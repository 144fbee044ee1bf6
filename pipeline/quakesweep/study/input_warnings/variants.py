"""Doubts about the variants as they are built."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from quakesweep.config.plausibility import is_plausible_period, is_step_fine_enough, period_warnings, time_step_warnings
from quakesweep.elements.axes import Z
from quakesweep.engines.base import solver_step
from quakesweep.motions.intensity import PeriodBandMeasure
from quakesweep.motions.suite import KeyedWarning
from quakesweep.sizing.building import designed_parts
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.structure.model import Structure
from quakesweep.study.input_warnings.gravity import gravity_warnings
from quakesweep.study.loading import PartialStudy
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant

_MIN_FREE_VIBRATION_CYCLES = 4
_MAX_LISTED = 3  # variants of a sweep


def variant_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    said = set[tuple[str, str]]()  # the variants of a sweep would each say the same, with numbers of their own
    for variant in study.variants:
        for message in _single_variant_warnings(variant, study):
            if (gist := (variant.design.family, _message_key(message))) not in said:
                said.add(gist)
                yield (
                    f"in '{variant.name}', " * bool(variant.design.values) + message,
                    ("variants", variant.design.family),
                )
    yield from _sample_gravity_warnings(study, said)
    yield from _failed_check_warnings(study)
    yield from _unused_capacity_warnings(study)


def _message_key(message: str) -> str:
    """Return a message without its numbers, and without the list that follows a colon."""
    return re.sub(r"\d[\d.]*", "", message.partition(": ")[0] if message.startswith("gravity") else message)


def _sample_gravity_warnings(study: PartialStudy, said: set[tuple[str, str]]) -> Iterator[KeyedWarning]:
    """Warn of what gravity does in samples of the uncertain parameters, unless it was said of the variant itself."""
    if not isinstance(study, Study) or not study.samples or study.variants[0].structure.is_scripted:
        return
    found: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for (_, sample), model in study.models.items():
        for message in gravity_warnings(model):
            if (gist := (model.design.family, _message_key(message))) not in said:
                found[gist].setdefault(sample, f"in sample {sample} of '{model.name}', {message}")
    for (family, _), messages in found.items():
        count = f" This happens in {len(messages)} of the {len(study.samples.values)} samples"
        yield f"{next(iter(messages.values()))}.{count}", ("variants", family)


def _failed_check_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """The variants of a sweep that fail the same checks share a caution."""
    failing: dict[tuple[str, int, str], list[Variant]] = defaultdict(list)
    for variant in study.variants:
        for index, sheet in variant.sheets.items():
            if sheet.failures:
                failing[variant.design.family, index, ", ".join(map(repr, sheet.failures))].append(variant)
    for (family, index, checks), variants in failing.items():
        names = ", ".join(f"'{each.name}'" for each in variants[:_MAX_LISTED])
        more = f" and {len(variants) - _MAX_LISTED} more" * (len(variants) > _MAX_LISTED)
        yield (
            f"in {names}{more}, " * bool(variants[0].design.values)
            + f"it fails these checks: {checks}. Run `quakesweep design` on this study for the sheet, and change it",
            ("variants", family, index, study.file.variants[family][index].name, "design"),
        )


def _unused_capacity_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """A member's capacity, unlike a device's, does not end a run."""
    if not (study.records and study.partial_file.is_valid("limit_states")):
        return
    used = {name for state in study.file.limit_states.values() for name in state.thresholds}
    planes = [plane for variant in study.variants for plane in variant.structure.mesh.planes]
    for demand, what, has_one in (
        ("peak_shear_utilisation", "a shear capacity", [bool(each.shear_capacity) for each in planes]),
        ("peak_hinge_utilisation", "an ultimate rotation", [any(each.rotation_capacities) for each in planes]),
    ):
        names = dict.fromkeys(each.name for each, has in zip(planes, has_one, strict=True) if has)
        spared = [each.name for each, has in zip(planes, has_one, strict=True) if not has and each.name in names]
        if names and demand not in used:
            message = f"{next(iter(names))} has {what}, and runs go on past it. Add '{demand}: 1' to a state"
            yield message, ("limit_states",)
        elif spared:
            message = f"{spared[0]} has {what} in some variants only, which flatters the others. Give it one in all"
            yield message, ("variants",)
    checked = {each.name for each in planes if each.axial_range}
    for variant in study.variants:
        if spared := [
            each.name for each in variant.structure.mesh.planes if each.name in checked and not each.axial_range
        ]:
            message = (
                f"the axial force in {spared[0]} is checked in other variants but not in this one, which is "
                "unconservative. Give its section a 'tension_capacity' and a 'compression_capacity'"
            )
            yield message, ("variants", variant.design.family)


@lru_cache(maxsize=1024)
def _cached_sheet(design: Calculation) -> Sheet:
    return design.sheet()


def _single_variant_warnings(variant: Variant, study: PartialStudy) -> Iterator[str]:
    parts = {name: _cached_sheet(each) for name, each in designed_parts(variant.structure).items()}
    yield from dict.fromkeys(doubt for sheet in (*variant.sheets.values(), *parts.values()) for doubt in sheet.warnings)
    if failing := {name: ", ".join(map(repr, sheet.failures)) for name, sheet in parts.items() if sheet.failures}:
        name, checks = next(iter(failing.items()))
        yield (
            f"{len(failing)} designs in the building fail checks, among them that of {name}: {checks}. "
            "Run `quakesweep design` on this study for the sheets"
        )
    yield from _period_and_step_warnings(variant, study)
    if variant.structure.is_scripted:
        if (
            variant.structure.isolated
            and isinstance(study.file.intensity, PeriodBandMeasure)
            and not study.file.intensity.periods
        ):
            yield "its bearings' post-yield period is not known, so the intensity's band may miss it. Give 'periods'"
        return
    if variant.structure.isolated and not variant.isolation_period:
        yield "the bearings have no post-yield stiffness, so they cannot recentre. Check them"
    yield from gravity_warnings(variant)
    if study.records and (unchecked := _unchecked_columns(variant.structure)):
        yield (
            f"the braces or dampers load {unchecked[0]}, whose axial force cannot be checked. Give its section a "
            "'tension_capacity' and a 'compression_capacity', or an 'interaction' diagram"
        )


def _unchecked_columns(structure: Structure) -> list[str]:
    """Return the members that lack an axial limit on either side, and hold up an end of a brace or damper."""
    mesh = structure.mesh
    added = (spring for spring in mesh.springs if spring.subsystem in ("braces", "dampers"))
    loaded = {node for spring in added if spring.directions[0][Z] for node in (spring.start, spring.end)}
    return [
        member.planes[0].name
        for member in mesh.members
        if loaded & set(member.nodes) and mesh.axis(*member.nodes)[1][Z] == 1
        if not any(plane.axial_range and len(plane.axial_range.utilisation_limits()) == 2 for plane in member.planes)
    ]


def _period_and_step_warnings(variant: Variant, study: PartialStudy) -> Iterator[str]:
    """What is refused is not doubted as well."""
    period, height, settings = variant.periods[0], sum(variant.structure.heights), variant.settings
    if not is_plausible_period(period, height):
        return
    yield from period_warnings(period, height)
    if not study.records:
        return
    if is_step_fine_enough(settings.time_step, period) and not study.partial_file.is_invalid_entry(
        "solver", "time_step"
    ):
        yield from solver_step_warnings(variant, [record.step for record in study.records])
    if 0 < settings.free_vibration < _MIN_FREE_VIBRATION_CYCLES * period:
        yield (
            f"the free vibration is too short for residuals to settle at a period of {period:.3g} s. "
            f"Set solver.free_vibration to {_MIN_FREE_VIBRATION_CYCLES * period:.2g} s or more"
        )


def solver_step_warnings(variant: Variant, record_steps: Sequence[float]) -> Iterator[str]:
    """Warn if the solver's step is coarse for the first sway mode. On bearings, the slab's modes come before it."""
    period = variant.periods[min(sum(mass.node == 0 for mass in variant.structure.masses), len(variant.periods) - 1)]
    return time_step_warnings(max(solver_step(step, variant.settings) for step in record_steps), period)
