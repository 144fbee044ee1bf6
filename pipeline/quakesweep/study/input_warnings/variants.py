"""Warnings about the assembled variants: their periods, their gravity demands, their designs and their capacities."""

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
_MAX_LISTED = 3  # the number of variants of a sweep that one warning names


def variant_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """Yield the warnings about all variants. A warning that differs only in its numbers is given once per family."""
    reported = set[tuple[str, str]]()  # the variants of a sweep would repeat a warning with different numbers
    for variant in study.variants:
        for message in _single_variant_warnings(variant, study):
            if (key := (variant.design.family, _message_key(message))) not in reported:
                reported.add(key)
                prefix = f"in '{variant.name}', " if variant.design.values else ""
                yield prefix + message, ("variants", variant.design.family)
    yield from _sample_gravity_warnings(study, reported)
    yield from _failed_check_warnings(study)
    yield from _unused_capacity_warnings(study)


def _message_key(message: str) -> str:
    """Return the text by which repeats of a warning are recognised: the message without its numbers.

    A gravity warning also loses the list of parts that follows its colon.
    """
    return re.sub(r"\d[\d.]*", "", message.partition(": ")[0] if message.startswith("gravity") else message)


def _sample_gravity_warnings(study: PartialStudy, reported: set[tuple[str, str]]) -> Iterator[KeyedWarning]:
    """Yield the gravity warnings of the samples of uncertain parameters, except those already given for the variant.

    `reported` holds the family and the `_message_key` of each warning that was already given.
    """
    if not isinstance(study, Study) or not study.samples or study.variants[0].structure.is_scripted:
        return
    by_key: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for (_, sample), model in study.models.items():
        for message in gravity_warnings(model):
            if (key := (model.design.family, _message_key(message))) not in reported:
                by_key[key].setdefault(sample, f"in sample {sample} of '{model.name}', {message}")
    for (family, _), messages in by_key.items():
        count = f" This happens in {len(messages)} of the {len(study.samples.values)} samples"
        yield f"{next(iter(messages.values()))}.{count}", ("variants", family)


def _failed_check_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """Warn of designed retrofits that fail checks. Variants of a sweep that fail the same checks share one warning."""
    failing: dict[tuple[str, int, str], list[Variant]] = defaultdict(list)
    for variant in study.variants:
        for index, sheet in variant.sheets.items():
            if sheet.failures:
                failing[variant.design.family, index, ", ".join(map(repr, sheet.failures))].append(variant)
    for (family, index, checks), variants in failing.items():
        names = ", ".join(f"'{variant.name}'" for variant in variants[:_MAX_LISTED])
        more = f" and {len(variants) - _MAX_LISTED} more" * (len(variants) > _MAX_LISTED)
        prefix = f"in {names}{more}, " if variants[0].design.values else ""
        remedy = "Run `quakesweep design` on this study for the sheet, and change it"
        keys = "variants", family, index, study.file.variants[family][index].name, "design"
        yield f"{prefix}it fails these checks: {checks}. {remedy}", keys


def _unused_capacity_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """Warn of member capacities that no limit state uses, or that only some variants have.

    Unlike the capacity of a device, that of a member does not end a run by itself.
    """
    if not (study.records and study.partial_file.is_valid("limit_states")):
        return
    used = {name for state in study.file.limit_states.values() for name in state.thresholds}
    planes = [plane for variant in study.variants for plane in variant.structure.mesh.planes]
    for demand, capacity, flags in (
        ("peak_shear_utilisation", "a shear capacity", [bool(plane.shear_capacity) for plane in planes]),
        ("peak_hinge_utilisation", "an ultimate rotation", [any(plane.rotation_capacities) for plane in planes]),
    ):
        names = dict.fromkeys(plane.name for plane, flag in zip(planes, flags, strict=True) if flag)
        lacking = [plane.name for plane, flag in zip(planes, flags, strict=True) if not flag and plane.name in names]
        if names and demand not in used:
            cause = f"{next(iter(names))} has {capacity}, but runs continue after it is exceeded"
            yield f"{cause}. Add '{demand}: 1' to a state", ("limit_states",)
        elif lacking:
            cause = f"{lacking[0]} has {capacity} in some variants only, which is unconservative for the others"
            yield f"{cause}. Give it one in all", ("variants",)
    checked = {plane.name for plane in planes if plane.axial_range}
    for variant in study.variants:
        mesh = variant.structure.mesh
        if lacking := [plane.name for plane in mesh.planes if plane.name in checked and not plane.axial_range]:
            cause = f"the axial force in {lacking[0]} is checked in other variants but not in this one"
            remedy = "Give its section a 'tension_capacity' and a 'compression_capacity'"
            yield f"{cause}, which is unconservative. {remedy}", ("variants", variant.design.family)


@lru_cache(maxsize=1024)
def _cached_sheet(design: Calculation) -> Sheet:
    return design.sheet()


def _single_variant_warnings(variant: Variant, study: PartialStudy) -> Iterator[str]:
    """Yield the warnings about one variant: its design sheets, periods, bearings, gravity demands and columns."""
    parts = {name: _cached_sheet(design) for name, design in designed_parts(variant.structure).items()}
    yield from dict.fromkeys(text for sheet in (*variant.sheets.values(), *parts.values()) for text in sheet.warnings)
    if failing := {name: ", ".join(map(repr, sheet.failures)) for name, sheet in parts.items() if sheet.failures}:
        name, checks = next(iter(failing.items()))
        cause = f"{len(failing)} designs in the building fail checks, among them that of {name}: {checks}"
        yield f"{cause}. Run `quakesweep design` on this study for the sheets"
    yield from _period_and_step_warnings(variant, study)
    if variant.structure.is_scripted:
        measure = study.file.intensity
        if variant.structure.isolated and isinstance(measure, PeriodBandMeasure) and not measure.periods:
            yield "its bearings' post-yield period is not known, so the intensity's band may miss it. Give 'periods'"
        return
    if variant.structure.isolated and not variant.isolation_period:
        yield "the bearings have no post-yield stiffness, so they cannot recentre. Check them"
    yield from gravity_warnings(variant)
    if study.records and (unchecked := _unchecked_columns(variant.structure)):
        remedy = "Give its section a 'tension_capacity' and a 'compression_capacity', or an 'interaction' diagram"
        yield f"the braces or dampers load {unchecked[0]}, whose axial force cannot be checked. {remedy}"


def _unchecked_columns(structure: Structure) -> list[str]:
    """Return the columns that meet an inclined brace or damper, and lack a limit in tension or in compression."""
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
    """Warn of an unusual period, a coarse time step or a short free vibration, unless the value is already an error."""
    period, height, settings = variant.periods[0], sum(variant.structure.heights), variant.settings
    if not is_plausible_period(period, height):
        return
    yield from period_warnings(period, height)
    if not study.records:
        return
    step_is_invalid = study.partial_file.is_invalid_entry("solver", "time_step")
    if is_step_fine_enough(settings.time_step, period) and not step_is_invalid:
        yield from solver_step_warnings(variant, [record.step for record in study.records])
    if 0 < settings.free_vibration < _MIN_FREE_VIBRATION_CYCLES * period:
        remedy = f"Set solver.free_vibration to {_MIN_FREE_VIBRATION_CYCLES * period:.2g} s or more"
        yield f"the free vibration is too short for residuals to settle at a period of {period:.3g} s. {remedy}"


def solver_step_warnings(variant: Variant, record_steps: Sequence[float]) -> Iterator[str]:
    """Warn if the solver's time step is coarse for the first mode of the superstructure.

    In an isolated building, one mode is skipped for each DOF of the slab. `record_steps` are the records' time steps.
    """
    period = variant.periods[min(sum(mass.node == 0 for mass in variant.structure.masses), len(variant.periods) - 1)]
    return time_step_warnings(max(solver_step(step, variant.settings) for step in record_steps), period)
