"""The steps from a study's files to its parts. Each is taken unless what it needs has a mistake."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from quakesweep.analyses.base import Analysis
from quakesweep.config.building_reader import find_absent_storeys, read_building
from quakesweep.config.consistency import Blocks
from quakesweep.config.limit_states import require_demands
from quakesweep.config.size_limits import require_few_runs, require_few_steps
from quakesweep.config.study import StudyFile
from quakesweep.config.study_reader import find_bad_sources, read_study_file
from quakesweep.config.sweeps import Design
from quakesweep.config.uncertainty import Samples
from quakesweep.edp.channels import channels
from quakesweep.elements.axes import AXES
from quakesweep.engines import EngineName
from quakesweep.errors import ErrorCollector, FieldError, UnstableStructure
from quakesweep.io.document import Document
from quakesweep.io.paths import require_file
from quakesweep.motions.intensity import Measure, OverABand, ShareOfSpectrum
from quakesweep.motions.motion import Direction
from quakesweep.motions.records import Record
from quakesweep.motions.suite import Prepared
from quakesweep.procedures.ida import Ida
from quakesweep.procedures.stripes import Stripes
from quakesweep.statistics.hazard import Hazard
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.study.designs import designs_of
from quakesweep.study.measure import common_measure
from quakesweep.study.modal_mass import for_the_variants
from quakesweep.study.models import Model, find_a_coarse_step, find_implausible_periods, models_of, variants_of
from quakesweep.study.variants import Builder, Variant

_OF_PARAMETERS = "parameters", "sweeps", "uncertainty"


@dataclass(frozen=True, eq=False)
class Parts:
    """What there is of a study, even if it has mistakes."""

    document: Document
    blocks: Blocks
    builder: Builder | None
    variants: tuple[Variant, ...]  # with the files' values for what is uncertain
    suite: Prepared | None
    records: tuple[Record, ...]  # none in a study of analyses alone
    measure: Measure | None

    @property
    def file(self) -> StudyFile:
        return self.blocks.file


class Loader:
    def __init__(self, path: Path, errors: ErrorCollector) -> None:
        self._document, self._folder, self._mistakes = Document(path), path.parent, errors
        self._blocks = read_study_file(self._document, errors)
        self._file = self._blocks.file
        self._failed = {keys[0] for keys in self._blocks.broken}  # blocks, and parts that are made of them
        self.builder = self._builder()

    @property
    def complete(self) -> bool:
        return not self._failed

    def engine(self, chosen: EngineName | None) -> EngineName:
        solver, scripted = self._file.solver, self.builder and isinstance(self.builder.building, ScriptBuilding)
        return chosen or ("opensees" if scripted and "engine" not in solver.model_fields_set else solver.engine)

    def parts(self, engine: EngineName | None) -> Parts:
        designs, directions, suite = self._designs(), self._directions(), self._suite()
        records = self._records(suite, directions)
        if records and self._sound("procedure", "intensity"):
            with self._step("procedure", part="runs"):
                require_few_runs(self._file, len(designs), records)
        if not self._sound("runs"):
            designs = self._plain_designs()  # to build a sweep would keep its refusal waiting
        variants = self._variants(designs, directions, self.engine(engine))
        if self._file.motions and suite and records:
            with self._step("motions"):
                if (revised := for_the_variants(self._file.motions, suite, variants, self._folder)) is not suite:
                    suite, records = revised, self._records(revised, directions)
        if self._sound("variants", "directions", "details", "checks"):
            every = [channels(variant.structure, self._file.followed) for variant in variants]
            for name, state in self._file.limit_states.items():
                with self._step("limit_states", name):
                    require_demands(state.thresholds, every)
        measure = self._measure(suite, variants)
        return Parts(self._document, self._blocks, self.builder, variants, suite, records, measure)

    def procedures(
        self, measure: Measure | None, records: Sequence[Record]
    ) -> tuple[tuple[float, ...], tuple[Ida | Stripes, ...]]:
        """The records' own intensities, and the course of each one's runs."""
        if measure and records and self._file.procedure and self._sound("procedure", "runs"):
            with self._step("intensity"):
                unscaled = tuple(measure.of(*record.horizontals) for record in records)
                with self._document.at("procedure"):
                    return unscaled, tuple(self._file.procedure.procedures(measure.units, records, unscaled))
        return (), ()

    def hazard(self, measure: Measure | None) -> Hazard | None:
        if measure and self._file.hazard:
            with self._step("hazard"):
                return self._file.hazard.curve(self._folder, measure)
        return None

    def analyses(self, variants: Sequence[Variant]) -> dict[str, Analysis]:
        analyses: dict[str, Analysis] = {}
        for name, analysis in self._file.analyses.items():
            with self._step("analyses", name):
                if variants and variants[0].structure.opaque:
                    raise FieldError(
                        "a script's model takes only time histories. Remove this; `check` prints its periods"
                    )
                analyses[name] = analysis.loaded(self._folder)
                for variant in variants:
                    try:
                        analyses[name].check(variant.structure)
                    except FieldError as field_error:
                        raise FieldError(f"for '{variant.name}', {field_error}", *field_error.keys) from None
        return analyses

    def models(self, variants: Sequence[Variant]) -> tuple[Samples | None, dict[Model, Variant]]:
        if self.builder and variants and self._sound("building", "runs", *_OF_PARAMETERS):
            with self._step("uncertainty"):
                samples = self._file.uncertainty.drawn() if self._file.uncertainty else None
                return samples, models_of(self.builder, variants, samples)
        return None, {}

    def _sound(self, *parts: str) -> bool:
        return self._failed.isdisjoint(parts)

    @contextmanager
    def _step(self, *keys: str, part: str | None = None) -> Iterator[None]:
        """A mistake inside is kept, and fails the part, which is by default the first of the keys."""
        before = len(self._mistakes)
        with self._mistakes.catch(), self._document.at(*keys):
            yield
        if len(self._mistakes) > before:
            self._failed.add(part or keys[0])

    def _builder(self) -> Builder | None:
        document = None
        if self._sound("building"):
            with self._step("building"):
                document = Document(require_file(self._folder / self._file.building))
        if document:
            find_absent_storeys(self._document, document, self._mistakes)
            with self._step("building"):
                if building := read_building(document, self._mistakes):
                    builder = Builder(self._document, self._file, document, building)
                    builder.require_standing()
                    return builder
        return None

    def _plain_designs(self) -> list[Design]:
        return [Design(family, family) for family in self._file.variants]

    def _designs(self) -> list[Design]:
        """Parameters are given to the building's file as it is written, which would repeat its mistakes."""
        if self.builder and self._sound("building", *_OF_PARAMETERS):
            with self._step(part="sweeps"):
                return designs_of(self.builder, self._sound("variants"))
        return self._plain_designs()

    def _directions(self) -> tuple[Direction, ...]:
        """Empty if not even the building's own are known."""
        motions, written = self._file.motions, self._document.content.get("motions")
        if not motions and isinstance(written, dict) and "directions" in written:
            self._failed.add("directions")
        if not (self.builder and self._file.variants):
            return ()
        own: tuple[Direction, ...] = ()
        with self._step("motions", "directions", part="directions"):
            own = ("x", "y") if self.builder.spatial else ("x",)
            directions = tuple(sorted(motions.directions)) if motions and motions.directions else own
            _require_directions(self.builder, directions)
            return directions
        return own

    def _suite(self) -> Prepared | None:
        if self._file.motions:
            with self._step("motions"):
                return self._file.motions.prepare(self._folder)
        if not self._sound("motions"):
            find_bad_sources(self._document, self._mistakes)
        return None

    def _records(self, suite: Prepared | None, directions: Sequence[Direction]) -> tuple[Record, ...]:
        if self._file.motions and suite and directions and self._sound("directions"):
            with self._step("motions"):
                records = tuple(self._file.motions.records(suite, directions))
                with self._step("solver", "time_step"):
                    require_few_steps(self._file, records)
                return records
        return ()

    def _variants(
        self, designs: Sequence[Design], directions: Sequence[Direction], engine: EngineName
    ) -> tuple[Variant, ...]:
        if not (self.builder and directions):
            self._failed.add("variants")
            return ()
        with self._step("variants"):
            variants = variants_of(self.builder, designs, tuple(map(AXES.index, directions)), engine, self._mistakes)
        plausible = find_implausible_periods(self.builder, variants, self._mistakes)
        if self._blocks.has("motions") and not self._blocks.lost("solver", "time_step"):
            find_a_coarse_step(self.builder, plausible, self._mistakes)
        return variants

    def _measure(self, suite: Prepared | None, variants: Sequence[Variant]) -> Measure | None:
        measure, needs = self._file.intensity, ["intensity"]
        if isinstance(measure, ShareOfSpectrum) and not measure.spectrum:
            needs += ["motions"]
        elif isinstance(measure, OverABand) and not measure.periods:
            needs += ["variants", "sweeps", "runs"]
        if self._sound(*needs):
            with self._step("intensity"):
                return common_measure(measure, suite, variants, self._folder)
        return None


def _require_directions(builder: Builder, directions: Sequence[Direction]) -> None:
    building = builder.building
    if "y" in directions and not builder.spatial:
        remedy = "Shake it along x" if isinstance(building, ScriptBuilding) else "Give it a 'plan', or shake it along x"
        raise FieldError(f"the building is planar, so it has no y. {remedy}")
    if "z" in directions:
        if isinstance(building, ScriptBuilding):
            raise FieldError("a script's model is shaken only horizontally. Remove z")
        with suppress(UnstableStructure):  # whether it stands is the builder's question
            BuildingModel(building).assemble(tuple(map(AXES.index, directions)))
