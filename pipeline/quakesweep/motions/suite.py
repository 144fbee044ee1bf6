"""The `motions` block of a study, which reads a suite of ground motions and applies its steps."""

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
from quakesweep.motions.motion import Direction, Motion, check_directions, group_by_recording, horizontals
from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.records import Record, build_records
from quakesweep.motions.split_files import LoadedFile
from quakesweep.motions.steps import SuiteStep
from quakesweep.motions.steps.base import format_range
from quakesweep.motions.synthetic import SyntheticMotions
from quakesweep.motions.target import Clause, SuiteTarget, TargetConfig

KeyedWarning = tuple[str, tuple[str | int, ...]]  # a message, and the keys of the block that it is about
FILE_FACTORS_STEP = "factors"  # the step name in the summary of the scale factors that came with the files
_MAX_LISTED = 3
_MIN_SAMPLES_PER_CYCLE = 2.5
_TARGET_RATIO_RANGE = (0.7, 1.3)  # the ratios of the mean spectrum to the target that give no warning


@dataclass(frozen=True)
class PreparedSuite:
    """A suite of ground motions after its steps have been applied."""

    motions: Sequence[Motion]
    target: SuiteTarget | None
    step_summaries: Sequence[tuple[str, str]]  # each step's name, and what it did
    fitted_to_target: bool  # whether a step has scaled or matched it to the target
    files: Sequence[Path]
    problems: Sequence[Problem]  # warnings about those files
    step_warnings: Sequence[KeyedWarning]

    @cached_property
    def clauses(self) -> list[Clause]:
        """The requirements of the target's rule, evaluated for this suite. There are none without a rule."""
        return self.target.clauses(self.motions) if self.target else []

    def warnings(self) -> Iterator[KeyedWarning]:
        """Yield the steps' warnings, and those about synthetic, drifting or repeated motions and about the target."""
        yield from self.step_warnings
        if count := sum(motion.synthetic for motion in self.motions):
            yield f"{count} components are synthetic, not recorded. Do not base a design on them alone", ()
        if drifting := [motion.name for motion in self.motions if has_baseline_drift(motion)]:
            subject = _describe_displacements(drifting)
            message = f"{subject} drift, as uncorrected records do, which distorts long periods"
            yield f"{message}. Add a step like '- filter: {{low: 0.1 Hz, high: 25 Hz}}'", ()
        for name, components in group_by_recording(horizontals(self.motions)).items():
            if len(components) > 2:
                yield f"recording '{name}' has {len(components)} horizontals. Mark a vertical with 'direction: z'", ()
        if self.target:
            yield from ((message, ("target",)) for message in self._target_warnings(self.target))
        seen: dict[bytes, str] = {}
        for motion in horizontals(self.motions):
            if (first := seen.setdefault(motion.samples.tobytes(), motion.name)) != motion.name:
                yield f"{first} and {motion.name} are the same motion, and count twice. Remove one", ()

    def _target_warnings(self, target: SuiteTarget) -> Iterator[str]:
        """Yield warnings about a coarse time step, a mean spectrum far from the target, and failed requirements."""
        coarsest = max(horizontals(self.motions), key=lambda motion: motion.step)
        if coarsest.step * _MIN_SAMPLES_PER_CYCLE > target.band[0]:
            cause = f"the time step of {coarsest.name}, {coarsest.step:g} s, is too coarse"
            yield f"{cause} for a period of {target.band[0]:.3g} s. Use records with a shorter step, or narrow the band"
        if self.fitted_to_target and not target.rule:
            ratio = target.band_average(target.mean_spectrum(self.motions) / target.accelerations)
            if not _TARGET_RATIO_RANGE[0] < ratio < _TARGET_RATIO_RANGE[1]:
                yield f"the steps leave the suite at {100 * ratio:.0f} % of the target. Check the steps after 'match'"
        for clause in self.clauses:
            if not clause.passes:
                yield f"the suite FAILS the rule. {clause}. {clause.remedy}"


def _describe_displacements(names: Sequence[str]) -> str:
    """Return the subject of a warning, like 'the displacements of A, B, C and 2 more'."""
    more = f" and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else ""
    return f"the displacements of {', '.join(names[:_MAX_LISTED])}{more}"


class Suite(Schema):
    """The sources of a study's ground motions, their target spectrum, and the steps that prepare them."""

    suite: str | None = None  # a built-in set, a manifest, a folder or a pattern
    folder: str | None = None  # the folder of a manifest's files
    files: Annotated[tuple[RecordFile, ...], NotEmpty] | None = None
    synthetic: SyntheticMotions | None = None
    # Whether to apply the factors of a PEER download. If it is left out they are not applied, with a warning.
    apply_scale_factors: bool | None = None
    target: TargetConfig | None = None
    steps: tuple[SuiteStep, ...] = ()
    directions: Annotated[tuple[Direction, ...], NotEmpty] | None = None
    both_ways: bool = False  # each pair of horizontal components is run a second time, swapped

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        if not (self.suite or self.files or self.synthetic):
            raise FieldError("it names no motions. Add 'suite', 'files' or 'synthetic'")
        if self.folder and (not self.suite or self.suite in p695.SETS):
            raise FieldError("it says where a manifest's files are, but 'suite' is not a manifest. Remove it", "folder")
        if self.directions:
            with FieldError.under("directions"):
                check_directions(self.directions)
        return self

    def prepare(self, folder: Path) -> PreparedSuite:
        """Read the motions and apply the steps in order. Paths are relative to `folder`."""
        with collect_warnings() as problems:
            with FieldError.under("target"):
                target = self.target.resolve(folder) if self.target else None
            motions, files = self._read(folder)
        summaries, warnings = list(_summarise_factors(motions)), list[KeyedWarning]()
        for index, step in enumerate(self.steps):
            with FieldError.under("steps", index, step.name):
                motions, summary, messages = step.action.apply(motions, target)
                _require_distinct_names(motions)
            summaries.append((step.name, summary))
            warnings += [(message, ("steps", index, step.name)) for message in messages]
        is_fitted = any(step.action.fits_to_target for step in self.steps)
        prepared = PreparedSuite(motions, target, summaries, is_fitted, files, problems, warnings)
        with FieldError.under("target"):
            prepared.clauses  # noqa: B018  # raises an error here, with its key, if the rule cannot be checked
        return prepared

    def records(self, prepared: PreparedSuite, directions: Sequence[Direction]) -> list[Record]:
        """Return the records to run in these directions."""
        if self.both_ways and not {"x", "y"} <= set(directions):
            raise FieldError("it swaps x and y, and the study does not shake along both. Remove it", "both_ways")
        return list(build_records(prepared.motions, directions, self.both_ways))

    def load_files(self, folder: Path) -> list[LoadedFile]:
        """Load the files that the `suite` key names. A built-in set has none."""
        if not self.suite or self.suite in p695.SETS:
            return []
        return sources.load_suite_files(self.suite, folder, find_file(folder, self.folder) if self.folder else None)

    def _read(self, folder: Path) -> tuple[list[Motion], list[Path]]:
        """Return the motions from all the sources, and the paths of the files that were read."""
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
    """Yield a step summary if any motions were scaled by factors that came with their files."""
    if factors := [motion.scale_factor for motion in motions if motion.scale_factor != 1]:
        summary = f"Scaled {len(factors)} of {len(motions)} components by their own factors ({format_range(factors)})."
        yield FILE_FACTORS_STEP, summary


def _require_distinct_names(motions: Sequence[Motion]) -> None:
    name, count = Counter(motion.name for motion in motions).most_common(1)[0]
    if count > 1:
        raise FieldError(f"{count} records are called '{name}'. Remove the repeats, or give each a 'name'")
