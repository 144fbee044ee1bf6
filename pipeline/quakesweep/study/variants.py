"""A design's building with its retrofits, assembled."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import get_args

from numpy.linalg import LinAlgError
from pydantic import TypeAdapter

from quakesweep.config.building import AnyBuilding
from quakesweep.config.building_reader import building_schema
from quakesweep.config.limit_states import COLLAPSE, resolve_thresholds
from quakesweep.config.parameters import ParameterisedInput, ParameterValues
from quakesweep.config.plausibility import require_plausible_damping
from quakesweep.config.size_limits import check_device_count
from quakesweep.config.study import RetrofitSteps, StudyFile
from quakesweep.config.sweeps import Design
from quakesweep.edp.channels import edp_channels
from quakesweep.edp.response import Thresholds
from quakesweep.engines.base import RunSettings
from quakesweep.errors import FieldError, FieldErrorCollector, InputError, UnstableStructure
from quakesweep.io.document import Document
from quakesweep.retrofits.bearings import Bound
from quakesweep.retrofits.steps import RetrofitStep, expand_steps
from quakesweep.sizing.sheet import Sheet
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.linear import modes
from quakesweep.structure.model import Structure
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.study.scripted import ScriptModelCache

_DEFAULT_COLLAPSE_LIMIT = {"peak_drift": 1.0}  # ends a run that nothing else does


@dataclass(frozen=True, eq=False)
class Variant:
    name: str
    design: Design  # which its property bounds share
    structure: Structure
    periods: tuple[float, ...]  # at rest
    isolation_period: float | None  # of the rigid building on the bearings' post-yield stiffness
    limit_states: Mapping[str, Thresholds]
    settings: RunSettings
    sheets: Mapping[int, Sheet] = field(default_factory=dict)  # by step; a bound has none of its own
    extensions: tuple[str, ...] = ()  # the name and version of each of the user's own retrofits in it


@cache
def _steps_schema() -> TypeAdapter[RetrofitSteps]:
    return TypeAdapter(RetrofitSteps)


class VariantBuilder:
    """Makes variants from a study file and its building file. For a script, that runs the user's code."""

    def __init__(self, study: Document, file: StudyFile, building_document: Document, building: AnyBuilding) -> None:
        self.study, self.file, self.building_document, self.building = study, file, building_document, building
        self._scripts = ScriptModelCache(study, building_document, file.solver.time_limit)

    def require_stable(self) -> None:
        """Of the bare building, so that its mistakes are not laid on each variant."""
        if not isinstance(self.building, ScriptBuilding):
            # A pin-jointed frame stands only by its braces, which the variants may choose. Each is checked later.
            braced = all(any(step.braces or step.custom for step in steps) for steps in self.file.variants.values())
            with (
                self.building_document.errors_at(),
                _catch_numerical_errors(),
                suppress(UnstableStructure) if braced else nullcontext(),
            ):
                BuildingModel(self.building).assemble()

    @property
    def is_3d(self) -> bool:
        if isinstance(self.building, ScriptBuilding):
            family, steps = next(iter(self.file.variants.items()))
            return len(self._scripts.model(self.building, family, steps).horizontals) > 1
        return BuildingModel(self.building).is_3d

    def content(self, family: str) -> ParameterisedInput:
        variants = {str(name): steps for name, steps in self.study.content.get("variants", {}).items()}
        return ParameterisedInput(self.file.parameters, self.building_document.content, variants.get(family))

    def variants(
        self, design: Design, directions: tuple[int, ...], sample: ParameterValues | None = None
    ) -> list[Variant]:
        """The variant, and then one for each bound of its bearings' properties."""
        values = {**design.values, **(sample or {})}
        if not values:
            return list(self._assemble_variants(design, self.building, self.file.variants[design.family], directions))
        with self.study.errors_at():
            content = self.content(design.family)
            content.set_values(values)
        try:
            building = self.building_document.parse(building_schema(), content.building)
            if not sample:  # the tails of a distribution may reach far
                with self.building_document.errors_at("damping"):
                    require_plausible_damping(building.damping)
            steps = self.study.parse(_steps_schema(), content.steps, ("variants", design.family))
            return list(self._assemble_variants(design, building, steps, directions))
        except InputError as error:
            given = ", ".join(f"{name} {value}" for name, value in values.items())
            raise InputError(
                *(replace(each, message=f"with {given}, {each.message}") for each in error.problems)
            ) from None

    def _assemble_variants(
        self, design: Design, building: AnyBuilding, steps: Sequence[RetrofitStep], directions: tuple[int, ...]
    ) -> Iterator[Variant]:
        if isinstance(building, ScriptBuilding):
            model = replace(self._scripts.model(building, design.family, steps), directions=directions)
            yield self._make_variant(design.name, design, model, model.periods, None)
            return
        with self.study.errors_at("variants", design.family):
            modified, expanded = expand_steps(building, steps)
        bounded = any(step.isolation and step.isolation.has_bounds for _, step in expanded)
        extensions = tuple(step.custom.label() for step in steps if step.custom)
        for bound in (None, *get_args(Bound)) if bounded else (None,):
            with self.study.errors_at("variants", design.family):
                retrofitted, sheets = _apply_retrofits(BuildingModel(modified), expanded, bound)
            with (
                self._errors_at_variant(design.family) if steps else self.building_document.errors_at(),
                _catch_numerical_errors(),
            ):
                structure = retrofitted.assemble(directions)
                periods = modes(structure).periods.tolist()
            name = f"{design.name} ({bound} bound)" if bound else design.name
            variant = self._make_variant(name, design, structure, periods, retrofitted.isolation_period())
            yield replace(variant, sheets=sheets, extensions=extensions)

    @contextmanager
    def _errors_at_variant(self, family: str) -> Iterator[None]:
        """The keys of a misfit in assembly are the building's, and lead nowhere in the study."""
        try:
            yield
        except FieldError as field_error:
            raise InputError(self.study.problem(str(field_error), ("variants", family))) from None

    def _make_variant(
        self, name: str, design: Design, structure: Structure, periods: Sequence[float], isolation: float | None
    ) -> Variant:
        file, solver, parts = self.file, self.file.solver, edp_channels(structure, self.file.recorded_details)
        states = {state: resolve_thresholds(limits.thresholds, parts) for state, limits in file.limit_states.items()}
        collapse = {**_DEFAULT_COLLAPSE_LIMIT, **states.get(COLLAPSE, {})}
        settings = RunSettings(
            solver.time_step, solver.free_vibration, collapse, solver.time_limit, file.recorded_details
        )
        return Variant(name, design, structure, tuple(periods), isolation, states, settings)


@contextmanager
def _catch_numerical_errors() -> Iterator[None]:
    try:
        yield
    except (ArithmeticError, LinAlgError):
        raise FieldError("its numbers are too far apart to compute with. Check their sizes and units") from None


def _apply_retrofits(
    building: BuildingModel, steps: Sequence[tuple[int, RetrofitStep]], bound: Bound | None
) -> tuple[BuildingModel, dict[int, Sheet]]:
    sheets = {}
    with FieldErrorCollector() as field_errors:
        for index, step in steps:
            with field_errors.under(index, step.name), _catch_numerical_errors():
                if step.changes_script:
                    raise FieldError("it is for a building of the kind 'opensees'. Use a retrofit here")
                retrofit = step.isolation.at_bound(bound) if step.isolation else step.retrofit
                before, building = building, retrofit.apply(building)
                if not bound and (sheet := retrofit.sheet(before)) and (sheet.failures or index not in sheets):
                    sheets[index] = sheet
            check_device_count(building)
    return building, dict(sorted(sheets.items()))
