"""Checks that the blocks of a study file agree with each other. A block that has its own errors is skipped."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from quakesweep.config.costs import FIXED_COST
from quakesweep.config.limit_states import COLLAPSE
from quakesweep.config.p695 import ALL_VARIANTS
from quakesweep.config.parameters import require_valid_name
from quakesweep.config.procedure import parse_intensity
from quakesweep.config.study import StudyFile
from quakesweep.errors import FieldError
from quakesweep.io.document import suggest

_ANALYSIS_NAME = re.compile(r"(?!__)\w[\w +-]{0,59}(?<! )")  # it names a folder of the store, and a figure's file


@dataclass(frozen=True)
class PartialStudyFile:
    """The valid part of a study file, and the keys of the blocks and entries that were left out for their errors."""

    file: StudyFile
    invalid: frozenset[tuple[str, ...]] = frozenset()  # each is (block,) or (block, entry)

    def is_valid(self, *blocks: str) -> bool:
        """Tell whether none of these blocks has an error."""
        return not any(keys[0] in blocks for keys in self.invalid)

    def is_invalid_entry(self, block: str, entry: str) -> bool:
        """Tell whether an entry, or its whole block, has an error."""
        return (block,) in self.invalid or (block, entry) in self.invalid

    def has(self, block: str) -> bool:
        """Tell whether the file has this block, even if the block has errors."""
        return bool(getattr(self.file, block)) or not self.is_valid(block)

    def lacks(self, block: str, entry: str) -> bool:
        """Tell whether an entry is certainly absent from a block, rather than left out because of an error."""
        return entry not in getattr(self.file, block) and not self.is_invalid_entry(block, entry)


def consistency_errors(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Yield an error for each disagreement between the blocks of a study file."""
    yield from _check_required_blocks(blocks)
    yield from _check_analysis_names(blocks)
    yield from _check_intensities(blocks)
    yield from _check_residuals(blocks)
    yield from _check_parameters(blocks)
    yield from _check_costs(blocks)
    yield from _check_p695(blocks)
    yield from _check_optimise(blocks)


def _check_required_blocks(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check that a study has all the blocks that time histories need, unless it runs only `analyses`."""
    if blocks.has("analyses") and not (blocks.has("motions") or blocks.has("procedure")):
        for key in "uncertainty", "hazard", "costs", "p695", "optimise":
            if getattr(blocks.file, key):
                yield FieldError("it is for time histories. Add 'motions' and 'procedure', or remove it", key)
        return
    for key in "motions", "procedure", "limit_states":
        if not blocks.has(key):
            remedy = "Add it, or give 'analyses' with no 'motions' and no 'procedure'"
            yield FieldError(f"'{key}' is missing. {remedy}", key)


def _check_analysis_names(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check that the names of the analyses can be used as distinct file names."""
    counts = Counter(name.casefold() for name in blocks.file.analyses)
    for name in blocks.file.analyses:
        if not _ANALYSIS_NAME.fullmatch(name):
            message = "it cannot name a file. Use up to 60 letters, digits, spaces and '_+-', a letter first"
            yield FieldError(message, "analyses", name)
        elif counts[name.casefold()] > 1:
            yield FieldError("another name differs only in its capitals. Rename one", "analyses", name)


def _check_intensities(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check that every intensity in the file can be converted to the unit of the study's intensity measure."""
    if not blocks.is_valid("intensity"):
        return
    file, report = blocks.file, {("report", "intensity"): blocks.file.report.intensity}
    targets = file.optimise.targets if file.optimise else {}
    medians = {("optimise", "targets", state, "median"): target.median for state, target in targets.items()}
    if file.procedure:
        yield from FieldError.collect(("procedure",), file.procedure.intensities, file.intensity.units)
    for keys, intensity in (*report.items(), *medians.items()):
        if intensity:
            yield from FieldError.collect(keys, parse_intensity, file.intensity.units, intensity)


def _check_residuals(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check that there is free vibration after each record if a limit state uses a residual demand."""
    solver = blocks.file.solver
    for name, state in blocks.file.limit_states.items():
        for demand in state.thresholds:
            if demand.startswith("residual") and solver.free_vibration < solver.time_step:
                message = "a residual needs free vibration after the record. Raise solver.free_vibration"
                yield FieldError(message, "limit_states", name, demand)


def _check_parameters(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check the names of the parameters, and that sweeps and uncertainty refer to known variants and parameters."""
    file = blocks.file
    for name in file.parameters:
        yield from FieldError.collect(("parameters", name), require_valid_name, name)
    yield from _check_references(blocks, "variants", file.sweeps, "sweeps")
    for family, sweep in file.sweeps.items():
        for key in "grid", "paired":
            yield from _check_references(blocks, "parameters", getattr(sweep, key) or (), "sweeps", family, key)
    if file.uncertainty:
        yield from _check_references(blocks, "parameters", file.uncertainty.parameters, "uncertainty", "parameters")


def _check_costs(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check the `costs` block: each retrofitted variant has a cost, its names exist, and `losses` has its inputs."""
    if not (costs := blocks.file.costs):
        return
    yield from (misnamed := list(_check_references(blocks, "variants", costs.retrofits, "costs", "retrofits")))
    for family, steps in blocks.file.variants.items():
        if steps and family not in costs.retrofits and not misnamed:
            yield FieldError(f"'{family}' has no cost. Add it", "costs", "retrofits")
    for family, prices in costs.retrofits.items():
        yield from _check_references(blocks, "parameters", prices, "costs", "retrofits", family, also=FIXED_COST)
    yield from FieldError.collect(("costs",), costs.require_together, "replacement", "losses", "discount_rate")
    yield from _check_references(blocks, "limit_states", costs.losses or (), "costs", "losses")
    if costs.losses and not blocks.has("hazard"):
        yield FieldError("losses need a hazard curve. Add 'hazard' to the study", "costs", "losses")


def _check_p695(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check that FEMA P695 has an IDA, a collapse limit state, and a ductility for each variant."""
    file = blocks.file
    if not (p695 := file.p695):
        return
    is_ida = file.procedure.kind == "ida" if file.procedure else blocks.has("procedure")
    if not is_ida or blocks.lacks("limit_states", COLLAPSE):
        yield FieldError(f"it needs an IDA, and a limit state called '{COLLAPSE}'. Add them", "p695")
    yield from _check_references(blocks, "variants", p695.period, "p695", "period", also=ALL_VARIANTS)
    misnamed = list(_check_references(blocks, "variants", p695.ductility, "p695", "ductility", also=ALL_VARIANTS))
    yield from misnamed
    for name in () if misnamed or ALL_VARIANTS in p695.ductility else file.variants:
        if name not in p695.ductility:
            yield FieldError(f"'{name}' has none. Add it", "p695", "ductility")


def _check_optimise(blocks: PartialStudyFile) -> Iterator[FieldError]:
    """Check that the search has costs, a fixed intensity measure, known names, and a hazard curve if it needs one."""
    file = blocks.file
    if not (search := file.optimise):
        return
    if not blocks.has("costs"):
        yield FieldError("it seeks the cheapest design. Add 'costs' to the study", "optimise")
    if blocks.is_valid("intensity") and file.intensity.kind == "average_sa" and not file.intensity.periods:
        yield FieldError("its period band would change with each design tried. Give it 'periods'", "intensity")
    yield from _check_references(blocks, "variants", search.ranges, "optimise", "ranges")
    for family, ranges in search.ranges.items():
        yield from _check_references(blocks, "parameters", ranges, "optimise", "ranges", family)
    yield from _check_references(blocks, "limit_states", search.targets, "optimise", "targets")
    for state, target in search.targets.items():
        if not (target.median or blocks.has("hazard")):
            message = "it needs a hazard curve. Add 'hazard', or aim at a 'median'"
            yield FieldError(message, "optimise", "targets", state)


def _check_references(
    blocks: PartialStudyFile, block: str, names: Iterable[str], *keys: str, also: str | None = None
) -> Iterator[FieldError]:
    """Yield an error under `keys` for each name that is not an entry of `block`. The name `also` is always accepted."""
    for name in names:
        if name != also and blocks.lacks(block, name):
            known = [*([also] if also else []), *getattr(blocks.file, block)]
            remedy = suggest(name, known) if known else "Add it there"
            yield FieldError(f"it is not among the study's '{block}'. {remedy}", *keys, name)
