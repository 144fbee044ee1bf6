"""Warnings about the limit states, devices, costs and FEMA P695 settings in a study file."""

from collections.abc import Iterator
from contextlib import suppress

from quakesweep.config.consistency import PartialStudyFile
from quakesweep.config.limit_states import COLLAPSE
from quakesweep.errors import FieldError
from quakesweep.motions import p695
from quakesweep.motions.suite import KeyedWarning, Suite
from quakesweep.retrofits.steps import expand_steps
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.study.loading import PartialStudy


def block_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    yield from _limit_state_warnings(study.partial_file)
    yield from _device_warnings(study)
    yield from _risk_warnings(study)


def _limit_state_warnings(blocks: PartialStudyFile) -> Iterator[KeyedWarning]:
    """Warn of limit states that are not used, and of a study that has no collapse limit state."""
    if not blocks.has("motions"):
        for name in blocks.file.limit_states:
            if name != COLLAPSE:
                yield f"with no motions, only the state called '{COLLAPSE}' is used. Remove it", ("limit_states", name)
    elif blocks.lacks("limit_states", COLLAPSE):
        cause = f"no state is called '{COLLAPSE}', so a run stops only when a device fails or a drift reaches 100 %"
        yield f"{cause}. Add one, like '{COLLAPSE}: {{peak_drift: 0.08}}'", ("limit_states",)


def _device_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """Warn of devices that have no capacity, and of isolation inputs that do not affect the response as expected."""
    blocks, file = study.partial_file, study.file
    can_collapse = blocks.has("motions") or any("push" in analysis.kind for analysis in file.analyses.values())
    vertical = file.motions and "z" in (file.motions.directions or ())
    for name, steps in file.variants.items():
        expanded = [(index, step) for index, step in enumerate(steps) if not step.custom]
        if study.builder and len(expanded) < len(steps) and not isinstance(study.builder.building, ScriptBuilding):
            with suppress(FieldError):  # it is reported when the variant is built
                expanded = expand_steps(study.builder.building, steps)[1]
        for index, step in expanded:
            keys = "variants", name, index, steps[index].name
            if can_collapse and not step.changes_script and not step.retrofit.can_fail:
                yield "these devices cannot fail, which is unconservative in any comparison. Give a capacity", keys
            if step.isolation and step.isolation.height:
                cause = "bearings between two slabs carry P-Delta as end moments"
                remedy = "Their buckling is checked only in a 'design'. You can remove this key"
                yield f"it does not change the response, because {cause}. {remedy}", (*keys, "height")
            if vertical and step.isolation and step.isolation.has_sliders:
                yield "sliders keep their axial load, so vertical motion does not change their friction", keys


def _risk_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """Warn if collapse does not have the highest loss, and of departures from FEMA P695."""
    costs, motions = study.file.costs, study.file.motions
    losses = costs.losses if costs else None
    if losses and COLLAPSE in study.file.limit_states and losses.get(COLLAPSE, 0) < max(losses.values()):
        cause = f"'{COLLAPSE}' does not have the highest loss, but a collapse is charged the highest loss of any state"
        yield f"{cause}. Raise it", ("costs", "losses")
    if study.file.p695 and motions:
        yield from ((message, ("p695",)) for message in _p695_warnings(study, motions))


def _p695_warnings(study: PartialStudy, motions: Suite) -> Iterator[str]:
    """Warn if the records are not a whole FEMA P695 set, applied as that method requires."""
    if motions.suite not in p695.SETS or motions.files or motions.synthetic or motions.steps:
        yield "its factors hold only for P695's own sets of records, as they are. Use 'fema-p695-far-field'"
    if study.records and len(study.records[0].horizontals) > 1 and not motions.both_ways:
        yield "P695 applies each pair of components twice, once with the two swapped. Give 'motions' 'both_ways: true'"
    if study.file.optimise:
        yield "a search finds the margins on part of the set alone. Run its winners as variants for the whole"
