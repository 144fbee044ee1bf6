"""The `motions` block of a study."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Self

from pydantic import model_validator

from quakesweep.errors import FieldError, Problem, collect_warnings
from quakesweep.io.paths import find_file
from quakesweep.io.schema import NotEmpty, Schema
from quakesweep.motions import p695, sources
from quakesweep.motions.measures import has_baseline_drift
from quakesweep.motions.motion import Direction, Motion, group_by_recording, horizontals
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.records import Record, build_records
from quakesweep.motions.split_files import LoadedFile
from quakesweep.motions.steps import SuiteStep
from quakesweep.motions.steps.base import format_range
from quakesweep.motions.synthetic import SyntheticMotions
from quakesweep.motions.target import Clause, SuiteTarget, TargetConfig

KeyedWarning = tuple[str, tuple[str | int, ...]]  # and the keys of the block that it is about
FILE_FACTORS_STEP = "factors"  # the name of the account of those that came with the files
_MAX_LISTED = 3
_MIN_SAMPLES_PER_CYCLE = 2.5
_TARGET_RATIO_RANGE = (0.7, 1.3)  # of the target


@dataclass(frozen=True)
class PreparedSuite:
    """A suite after its steps."""

    motions: Sequence[Motion]
    target: SuiteTarget | None
    step_summaries: Sequence[tuple[str, str]]  # each step's name, and what it did
    fitted_to_target: bool  # whether a step has brought it there
    files: Sequence[Path]
    problems: Sequence[Problem]  # doubts about those files
    step_warnings: Sequence[KeyedWarning]

    @cached_property
    def clauses(self) -> list[Clause]:
        return self.target.clauses(self.motions) if self.target else []

    def warnings(self) -> Iterator[KeyedWarning]:
        yield from self.step_warnings
        if count := sum(each.synthetic for each in self.motions):
            yield f"{count} components are synthetic, and no earthquake's. Do not design on them alone", ()
        if drifting := [each.name for each in self.motions if has_baseline_drift(each)]:
            message = (
                f"{_describe_displacements(drifting)} drift, as uncorrected records do, which distorts long periods"
            )
            yield f"{message}. Add a step like '- filter: {{low: 0.1 Hz, high: 25 Hz}}'", ()
        for name, components in group_by_recording(horizontals(self.motions)).items():
            if len(components) > 2:
                yield f"recording '{name}' has {len(components)} horizontals. Mark a vertical with 'direction: z'", ()
        if self.target:
            yield from ((message, ("target",)) for message in self._target_warnings(self.target))
        seen: dict[bytes, str] = {}
        for each in horizontals(self.motions):
            if (first := seen.setdefault(each.samples.tobytes(), each.name)) != each.name:
                yield f"{first} and {each.name} are the same motion, and count twice. Remove one", ()

    def _target_warnings(self, goal: SuiteTarget) -> Iterator[str]:
        coarsest = max(horizontals(self.motions), key=lambda each: each.step)
        if coarsest.step * _MIN_SAMPLES_PER_CYCLE > goal.band[0]:
            yield (
                f"{coarsest.name}, at a step of {coarsest.step:g} s, holds little at a period of {goal.band[0]:.3g} s. "
                "Use finer records, or narrow the band"
            )
        if self.fitted_to_target and not goal.rule:
            share = goal.band_average(goal.mean_spectrum(self.motions) / goal.accelerations)
            if not _TARGET_RATIO_RANGE[0] < share < _TARGET_RATIO_RANGE[1]:
                yield f"the steps leave the suite at {100 * share:.0f} % of it. Check those after 'match'"
        for clause in self.clauses:
            if not clause.passes:
                yield f"the suite FAILS the rule. {clause}. {clause.remedy}"


def _describe_displacements(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else ""
    return f"the displacements of {', '.join(names[:_MAX_LISTED])}{more}"


class Suite(Schema):
    suite: str | None = None  # a built-in set, a manifest, a folder or a pattern
    folder: str | None = None  # of a manifest's files
    files: Annotated[tuple[RecordFile, ...], NotEmpty] | None = None
    synthetic: SyntheticMotions | None = None
    apply_scale_factors: bool | None = None  # those of a PEER download. Left out, they are not, with a warning.
    target: TargetConfig | None = None
    steps: tuple[SuiteStep, ...] = ()
    directions: Annotated[tuple[Direction, ...], NotEmpty] | None = None
    both_ways: bool = False  # each pair of horizontal components is run a second time, swapped

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        if not (self.suite or self.files or self.synthetic):
            raise FieldError("it names no motions. Add 'suite', 'files' or 'synthetic'")
        if self.folder and (not self.suite or self.suite in p695.SETS):
            raise FieldError("it says where a manifest's files are, and 'suite' names no manifest. Remove it", "folder")
        if self.directions and (len(set(self.directions)) < len(self.directions) or self.directions == ("z",)):
            raise FieldError("list x, y or both, once each, and perhaps z", "directions")
        return self

    def prepare(self, folder: Path) -> PreparedSuite:
        with collect_warnings() as problems:
            with FieldError.under("target"):
                goal = self.target.resolve(folder) if self.target else None
            motions, files = self._read(folder)
        accounts, doubts = list(_summarise_factors(motions)), list[KeyedWarning]()
        for index, step in enumerate(self.steps):
            with FieldError.under("steps", index, step.name):
                motions, account, its_doubts = step.action.apply(motions, goal)
                _require_distinct_names(motions)
            accounts.append((step.name, account))
            doubts += [(doubt, ("steps", index, step.name)) for doubt in its_doubts]
        at_the_target = any(step.action.fits_to_target for step in self.steps)
        prepared = PreparedSuite(motions, goal, accounts, at_the_target, files, problems, doubts)
        with FieldError.under("target"):
            prepared.clauses  # noqa: B018  # a suite that the rule cannot judge is refused here, with its place
        return prepared

    def records(self, prepared: PreparedSuite, directions: Sequence[Direction]) -> list[Record]:
        if self.both_ways and not {"x", "y"} <= set(directions):
            raise FieldError("it swaps x and y, and the study does not shake along both. Remove it", "both_ways")
        return list(build_records(prepared.motions, directions, self.both_ways))

    def load_files(self, folder: Path) -> list[LoadedFile]:
        """The files that `suite` names."""
        if not self.suite or self.suite in p695.SETS:
            return []
        return sources.load_suite_files(self.suite, folder, find_file(folder, self.folder) if self.folder else None)

    def _read(self, folder: Path) -> tuple[list[Motion], list[Path]]:
        built_in, files = p695.load_set(self.suite) if self.suite in p695.SETS else [], self.load_files(folder)
        for index, file in enumerate(self.files or ()):
            with FieldError.under("files", index):
                files += sources.load_matching_files(file, folder)
        from_files = sources.assemble_motions(files, self.apply_scale_factors)
        motions = [*built_in, *from_files, *(self.synthetic.motions() if self.synthetic else ())]
        _require_distinct_names(motions)
        if not horizontals(motions):
            raise FieldError("all its components are vertical. Add horizontal ones")
        return motions, [each.path for each in files]


def _summarise_factors(motions: Sequence[Motion]) -> Iterator[tuple[str, str]]:
    if factors := [each.scale_factor for each in motions if each.scale_factor != 1]:
        yield (
            FILE_FACTORS_STEP,
            f"Scaled {len(factors)} of {len(motions)} components by their own factors ({format_range(factors)}).",
        )


def _require_distinct_names(motions: Sequence[Motion]) -> None:
    name, count = Counter(motion.name for motion in motions).most_common(1)[0]
    if count > 1:
        raise FieldError(f"{count} records are called '{name}'. Remove the repeats, or give each a 'name'")
