"""A study, read from its files and made ready to run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path
from typing import Self

from quakesweep.analyses.base import Analysis
from quakesweep.config.from_python import StudyLike, study_document
from quakesweep.config.size_limits import check_design_count
from quakesweep.config.sweeps import Design
from quakesweep.config.uncertainty import ParameterSamples
from quakesweep.engines import EngineName
from quakesweep.errors import ErrorCollector
from quakesweep.io.document import Document
from quakesweep.laws.custom import CustomLaw
from quakesweep.motions.intensity import IntensityMeasure
from quakesweep.procedures.ida import Ida
from quakesweep.procedures.stripes import Stripes
from quakesweep.statistics.hazard import HazardCurve
from quakesweep.study.loading import PartialStudy, StudyLoader
from quakesweep.study.models import ModelIndex, build_models, build_variants
from quakesweep.study.variants import Variant, VariantBuilder


@dataclass(frozen=True, eq=False)
class Study(PartialStudy):
    """A study that was loaded without errors, and is ready to run."""

    builder: VariantBuilder
    samples: ParameterSamples | None
    models: Mapping[ModelIndex, Variant]  # the models that are run: one for each variant and sample
    measure: IntensityMeasure
    unscaled_intensities: tuple[float, ...]
    procedures: tuple[Ida | Stripes, ...]  # one for each record
    hazard: HazardCurve | None
    engine: EngineName
    analyses: Mapping[str, Analysis]

    @property
    def limit_states(self) -> list[str]:
        return list(self.file.limit_states)

    @property
    def procedure_kind(self) -> str:
        return self.file.procedure.kind if self.file.procedure else "none"

    @property
    def extensions(self) -> list[str]:
        """The name and version of each user-defined law, retrofit and record format that the study uses."""
        labels = [label for record in self.records for label in record.readers]
        for variant in self.variants:
            laws = (spring.law for spring in variant.structure.mesh.springs)
            labels += [*variant.extensions, *(law.label() for law in laws if isinstance(law, CustomLaw))]
        return sorted(set(labels))

    def with_designs(self, designs: Sequence[Design]) -> Self:
        """Return a copy of the study with the variants and models of other designs."""
        with self.document.errors_at():
            check_design_count(self.file, len(designs))
        errors = ErrorCollector()
        variants = build_variants(self.builder, designs, self.variants[0].structure.directions, self.engine, errors)
        errors.raise_if_any()
        return replace(self, variants=variants, models=build_models(self.builder, variants, self.samples))

    def with_records(self, kept: Sequence[bool]) -> Self:
        """Return a copy of the study with only the records for which `kept` is True."""
        records = tuple(compress(self.records, kept))
        unscaled = tuple(compress(self.unscaled_intensities, kept))
        procedures = tuple(compress(self.procedures, kept))
        return replace(self, records=records, unscaled_intensities=unscaled, procedures=procedures)


def load_study(path: Path, engine: EngineName | None = None) -> Study:
    """Load a study file. Raise InputError with all the errors that are found."""
    study = load_partial_study(Document(path), engine, errors := ErrorCollector())
    errors.raise_if_any()
    assert isinstance(study, Study)
    return study


def load_partial_study(document: Document, engine: EngineName | None, errors: ErrorCollector) -> PartialStudy:
    """Load a study, and add its errors to `errors`. The result is a `Study` unless an error leaves a part missing."""
    loader = StudyLoader(document, errors)
    parts = loader.load_partial(engine)
    hazard, analyses = loader.hazard(parts.measure), loader.analyses(parts.variants)
    unscaled, procedures = loader.procedures(parts.measure, parts.records)
    samples, models = loader.models(parts.variants)
    if not loader.is_complete:
        return parts
    return Study(
        **vars(parts),
        samples=samples,
        models=models,
        unscaled_intensities=unscaled,
        procedures=procedures,
        hazard=hazard,
        engine=loader.engine(engine),
        analyses=analyses,
    )


def load_builder(study: StudyLike) -> VariantBuilder:
    """Read a study and its building, without its records, and return the builder of its variants."""
    builder = StudyLoader(study_document(study), errors := ErrorCollector()).builder
    errors.raise_if_any()
    assert builder
    return builder
