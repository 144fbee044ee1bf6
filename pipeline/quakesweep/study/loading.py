"""The steps that load a study. A step is skipped only if its input has errors, so that one pass finds most errors."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from quakesweep.analyses.base import Analysis
from quakesweep.config.building_reader import check_storey_numbers, read_building
from quakesweep.config.consistency import PartialStudyFile
from quakesweep.config.limit_states import require_demands
from quakesweep.config.size_limits import check_run_count, check_step_count
from quakesweep.config.study import StudyFile
from quakesweep.config.study_reader import check_record_sources, parse_partial_study_file
from quakesweep.config.sweeps import Design
from quakesweep.config.uncertainty import ParameterSamples
from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import AXES
from quakesweep.engines import EngineName
from quakesweep.errors import ErrorCollector, FieldError, UnstableStructure
from quakesweep.io.document import Document
from quakesweep.motions.intensity import IntensityMeasure, PeriodBandMeasure, SpectrumRatio
from quakesweep.motions.motion import Direction
from quakesweep.motions.records import Record
from quakesweep.motions.suite import PreparedSuite
from quakesweep.procedures.ida import Ida
from quakesweep.procedures.stripes import Stripes
from quakesweep.statistics.hazard import HazardCurve
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.study.designs import build_designs
from quakesweep.study.intensity_measure import common_measure
from quakesweep.study.modal_mass import apply_mass_period
from quakesweep.study.models import ModelIndex, build_models, build_variants, check_periods, check_time_step
from quakesweep.study.variants import Variant, VariantBuilder

Directions = Sequence[Direction]

_PARAMETER_BLOCKS = "parameters", "sweeps", "uncertainty"


@dataclass(frozen=True, eq=False)
class PartialStudy:
    """The parts of a study that could be loaded. A part is None or empty if its input has errors."""

    document: Document
    partial_file: PartialStudyFile
    builder: VariantBuilder | None
    variants: tuple[Variant, ...]  # uncertain parameters have the values that are written in the files
    suite: PreparedSuite | None
    records: tuple[Record, ...]  # empty if the study has no time histories
    measure: IntensityMeasure | None

    @property
    def file(self) -> StudyFile:
        return self.partial_file.file


class StudyLoader:
    """A loader of the parts of a study. It adds their errors to `errors`, and records which parts have failed."""

    def __init__(self, document: Document, errors: ErrorCollector) -> None:
        self._document, self._folder, self._errors = document, document.path.parent, errors
        self._partial_file = parse_partial_study_file(self._document, errors)
        self._file = self._partial_file.file
        self._failed = {keys[0] for keys in self._partial_file.invalid}  # blocks, and parts built from them
        self.builder = self._builder()

    @property
    def is_complete(self) -> bool:
        """Whether every part so far was loaded without errors."""
        return not self._failed

    def engine(self, chosen: EngineName | None) -> EngineName:
        """Return the chosen engine, or else that of the study file. For a script, the default is OpenSees."""
        solver, scripted = self._file.solver, self.builder and isinstance(self.builder.building, ScriptBuilding)
        return chosen or ("opensees" if scripted and "engine" not in solver.model_fields_set else solver.engine)

    def load_partial(self, engine: EngineName | None, directions: Directions = ()) -> PartialStudy:
        """Load the records, the variants and the intensity measure. `directions` overrides those of the study file."""
        designs, directions, suite = self._designs(), self._directions(directions), self._suite()
        records = self._records(suite, directions)
        if records and self._is_valid("procedure", "intensity"):
            with self._collect_errors("procedure", part="runs"):
                check_run_count(self._file, len(designs), records)
        if not self._is_valid("runs"):
            designs = self._unswept_designs()  # building a sweep that is too large would only delay the error
        variants = self._variants(designs, directions, self.engine(engine))
        if self._file.motions and suite and records:
            with self._collect_errors("motions"):
                if (revised := apply_mass_period(self._file.motions, suite, variants, self._folder)) is not suite:
                    suite, records = revised, self._records(revised, directions)
        if self._is_valid("variants", "directions", "details", "checks"):
            channels = [edp_channels(variant.structure, self._file.recorded_details) for variant in variants]
            for name, state in self._file.limit_states.items():
                with self._collect_errors("limit_states", name):
                    require_demands(state.thresholds, channels)
        measure = self._measure(suite, variants)
        return PartialStudy(self._document, self._partial_file, self.builder, variants, suite, records, measure)

    def procedures(
        self, measure: IntensityMeasure | None, records: Sequence[Record]
    ) -> tuple[tuple[float, ...], tuple[Ida | Stripes, ...]]:
        """Return the unscaled intensity of each record, and the procedure that chooses the intensities of its runs."""
        if measure and records and self._file.procedure and self._is_valid("procedure", "runs"):
            with self._collect_errors("intensity"):
                unscaled = tuple(measure.compute(*record.horizontals) for record in records)
                with self._document.errors_at("procedure"):
                    return unscaled, tuple(self._file.procedure.procedures(measure.units, records, unscaled))
        return (), ()

    def hazard(self, measure: IntensityMeasure | None) -> HazardCurve | None:
        """Return the hazard curve, or None if the study has none or it cannot be read."""
        if measure and self._file.hazard:
            with self._collect_errors("hazard"):
                return self._file.hazard.curve(self._folder, measure)
        return None

    def analyses(self, variants: Sequence[Variant]) -> dict[str, Analysis]:
        """Return the analyses by name, with their files loaded, and check each against every variant."""
        analyses: dict[str, Analysis] = {}
        for name, analysis in self._file.analyses.items():
            with self._collect_errors("analyses", name):
                if variants and variants[0].structure.is_scripted:
                    cause = "a script's model takes only time histories"
                    raise FieldError(f"{cause}. Remove this; `check` prints its periods")
                analyses[name] = analysis.load_files(self._folder)
                for variant in variants:
                    try:
                        analyses[name].check(variant.structure)
                    except FieldError as error:
                        raise FieldError(f"for '{variant.name}', {error}", *error.keys) from None
        return analyses

    def models(self, variants: Sequence[Variant]) -> tuple[ParameterSamples | None, dict[ModelIndex, Variant]]:
        """Return the samples of the uncertain parameters, or None, and the model of each variant and sample."""
        if self.builder and variants and self._is_valid("building", "runs", *_PARAMETER_BLOCKS):
            with self._collect_errors("uncertainty"):
                samples = self._file.uncertainty.draw_samples() if self._file.uncertainty else None
                return samples, build_models(self.builder, variants, samples)
        return None, {}

    def _is_valid(self, *parts: str) -> bool:
        """Tell whether none of these parts has failed. A part is a block of the file, or a step such as "runs"."""
        return self._failed.isdisjoint(parts)

    @contextmanager
    def _collect_errors(self, *keys: str, part: str | None = None) -> Iterator[None]:
        """Collect the errors raised inside the block, under `keys`, and mark a part as failed if there are any.

        By default, the part is the first of the keys.
        """
        before = len(self._errors)
        with self._errors.catch(), self._document.errors_at(*keys):
            yield
        if len(self._errors) > before:
            self._failed.add(part or keys[0])

    def _builder(self) -> VariantBuilder | None:
        """Read the building file and check its stability. Return None if no variant can be built from it."""
        document = None
        if self._is_valid("building"):
            with self._collect_errors("building"):
                document = self._document.linked(self._file.building)
        if document:
            check_storey_numbers(self._document, document, self._errors)
            with self._collect_errors("building"):
                if building := read_building(document, self._errors):
                    builder = VariantBuilder(self._document, self._file, document, building)
                    builder.require_stable()
                    return builder
        return None

    def _unswept_designs(self) -> list[Design]:
        """Return one design for each entry of `variants`, with the values in its files."""
        return [Design(family, family) for family in self._file.variants]

    def _designs(self) -> list[Design]:
        """Return the designs, without the sweeps if the building or the parameters have errors.

        A sweep validates the building file again for each design, which would repeat the errors of that file.
        """
        if self.builder and self._is_valid("building", *_PARAMETER_BLOCKS):
            with self._collect_errors(part="sweeps"):
                return build_designs(self.builder, self._is_valid("variants"))
        return self._unswept_designs()

    def _directions(self, requested: Directions) -> Directions:
        """Return the directions of shaking: those requested, or those of the study file, or else the building's own.

        The result is empty if there is no building or no variant, or if the building's script fails.
        """
        motions, written = self._file.motions, self._document.content.get("motions")
        if not motions and isinstance(written, dict) and "directions" in written:
            self._failed.add("directions")
        if not (self.builder and self._file.variants):
            return ()
        default: Directions = ()
        with self._collect_errors("motions", "directions", part="directions"):
            default = ("x", "y") if self.builder.is_3d else ("x",)
            directions = tuple(sorted(requested or (motions and motions.directions) or default))
            _require_directions(self.builder, directions)
            return directions
        return default

    def _suite(self) -> PreparedSuite | None:
        """Prepare the suite of ground motions. If that fails, check each of its sources separately."""
        if self._file.motions:
            with self._collect_errors("motions"):
                return self._file.motions.prepare(self._folder)
        if not self._is_valid("motions"):
            check_record_sources(self._document, self._errors)
        return None

    def _records(self, suite: PreparedSuite | None, directions: Directions) -> tuple[Record, ...]:
        """Return the records of the suite for these directions, and check that no run has too many time steps."""
        if self._file.motions and suite and directions and self._is_valid("directions"):
            with self._collect_errors("motions"):
                records = tuple(self._file.motions.records(suite, directions))
                with self._collect_errors("solver", "time_step"):
                    check_step_count(self._file, records)
                return records
        return ()

    def _variants(self, designs: list[Design], directions: Directions, engine: EngineName) -> tuple[Variant, ...]:
        """Build the variants, and check their periods and the time step."""
        if not (self.builder and directions):
            self._failed.add("variants")
            return ()
        with self._collect_errors("variants"):
            variants = build_variants(self.builder, designs, tuple(map(AXES.index, directions)), engine, self._errors)
        plausible = check_periods(self.builder, variants, self._errors)
        if self._partial_file.has("motions") and not self._partial_file.is_invalid_entry("solver", "time_step"):
            check_time_step(self.builder, plausible, self._errors)
        return variants

    def _measure(self, suite: PreparedSuite | None, variants: Sequence[Variant]) -> IntensityMeasure | None:
        """Return the intensity measure, or None if it or a part that its defaults depend on has errors."""
        measure, needs = self._file.intensity, ["intensity"]
        if isinstance(measure, SpectrumRatio) and not measure.spectrum:
            needs += ["motions"]
        elif isinstance(measure, PeriodBandMeasure) and not measure.periods:
            needs += ["variants", "sweeps", "runs"]
        if self._is_valid(*needs):
            with self._collect_errors("intensity"):
                return common_measure(measure, suite, variants, self._folder)
        return None


def _require_directions(builder: VariantBuilder, directions: Directions) -> None:
    """Raise FieldError if the building cannot be shaken in one of these directions."""
    building = builder.building
    if "y" in directions and not builder.is_3d:
        remedy = "Shake it along x" if isinstance(building, ScriptBuilding) else "Give it a 'plan', or shake it along x"
        raise FieldError(f"the building is planar, so it has no y. {remedy}")
    if "z" in directions:
        if isinstance(building, ScriptBuilding):
            raise FieldError("a script's model is shaken only horizontally. Remove z")
        with suppress(UnstableStructure):  # the builder checks stability
            BuildingModel(building).assemble(tuple(map(AXES.index, directions)))
