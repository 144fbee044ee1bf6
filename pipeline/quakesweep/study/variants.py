"""The construction of variants: the building of a design, with its retrofits applied, assembled as a structure."""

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

Axes = tuple[int, ...]  # the directions of shaking, as indices of x, y and z

_DEFAULT_COLLAPSE_LIMIT = {"peak_drift": 1.0}  # ends a run that reaches no other collapse criterion


@dataclass(frozen=True, eq=False)
class Variant:
    """An assembled structure, with its periods, its limit states and the settings for its runs."""

    name: str
    design: Design  # the lower-bound and upper-bound variants of its bearings have the same design
    structure: Structure
    periods: tuple[float, ...]  # the elastic periods, in s
    isolation_period: float | None  # in s, for the rigid building on the bearings' post-yield stiffness
    limit_states: Mapping[str, Thresholds]
    settings: RunSettings
    sheets: Mapping[int, Sheet] = field(default_factory=dict)  # design sheets by step index; empty for a bound
    extensions: tuple[str, ...] = ()  # the name and version of each of the user's own retrofits in it


@cache
def _steps_schema() -> TypeAdapter[RetrofitSteps]:
    return TypeAdapter(RetrofitSteps)


class VariantBuilder:
    """A builder of variants from a study file and its building file. For a script, building runs the user's code."""

    def __init__(self, study: Document, file: StudyFile, building_document: Document, building: AnyBuilding) -> None:
        self.study, self.file, self.building_document, self.building = study, file, building_document, building
        self._scripts = ScriptModelCache(study, building_document, file.solver.time_limit)

    def require_stable(self) -> None:
        """Raise InputError if the building cannot be assembled without retrofits.

        Its errors are thus reported once, in the building file, and not for each variant.
        """
        if not isinstance(self.building, ScriptBuilding):
            # A pin-jointed frame is stable only with braces, which the variants may add. Each variant is checked later.
            braced = all(any(step.braces or step.custom for step in steps) for steps in self.file.variants.values())
            allow_unstable = suppress(UnstableStructure) if braced else nullcontext()
            with self.building_document.errors_at(), _catch_numerical_errors(), allow_unstable:
                BuildingModel(self.building).assemble()

    @property
    def is_3d(self) -> bool:
        """Whether the building is three-dimensional. For a script, this runs the script of the first variant."""
        if isinstance(self.building, ScriptBuilding):
            family, steps = next(iter(self.file.variants.items()))
            return len(self._scripts.model(self.building, family, steps).horizontals) > 1
        return BuildingModel(self.building).is_3d

    def content(self, family: str) -> ParameterisedInput:
        """Return a copy of the building file and of a variant's steps, in which parameters can be set."""
        variants = {str(name): steps for name, steps in self.study.content.get("variants", {}).items()}
        return ParameterisedInput(self.file.parameters, self.building_document.content, variants.get(family))

    def variants(self, design: Design, directions: Axes, sample: ParameterValues | None = None) -> list[Variant]:
        """Return the variant of a design, followed by one for each bound of its bearings' properties.

        `sample` holds the values of the uncertain parameters, if there are any.
        """
        values = {**design.values, **(sample or {})}
        if not values:
            return list(self._assemble_variants(design, self.building, self.file.variants[design.family], directions))
        with self.study.errors_at():
            content = self.content(design.family)
            content.set_values(values)
        try:
            building = self.building_document.parse(building_schema(), content.building)
            if not sample:  # a sample from the tail of a distribution may have an implausible value
                with self.building_document.errors_at("damping"):
                    require_plausible_damping(building.damping)
            steps = self.study.parse(_steps_schema(), content.steps, ("variants", design.family))
            return list(self._assemble_variants(design, building, steps, directions))
        except InputError as error:
            listed = ", ".join(f"{name} {value}" for name, value in values.items())
            problems = (replace(problem, message=f"with {listed}, {problem.message}") for problem in error.problems)
            raise InputError(*problems) from None

    def _assemble_variants(
        self, design: Design, building: AnyBuilding, steps: Sequence[RetrofitStep], directions: Axes
    ) -> Iterator[Variant]:
        """Apply the steps to the building, and yield the nominal variant and then those for its property bounds."""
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
            locate_errors = self._errors_at_variant(design.family) if steps else self.building_document.errors_at()
            with locate_errors, _catch_numerical_errors():
                structure = retrofitted.assemble(directions)
                periods = modes(structure).periods.tolist()
            name = f"{design.name} ({bound} bound)" if bound else design.name
            variant = self._make_variant(name, design, structure, periods, retrofitted.isolation_period())
            yield replace(variant, sheets=sheets, extensions=extensions)

    @contextmanager
    def _errors_at_variant(self, family: str) -> Iterator[None]:
        """Report a FieldError from assembly at the variant's line in the study file.

        The error's own keys are dropped, because they refer to the building file.
        """
        try:
            yield
        except FieldError as error:
            raise InputError(self.study.problem(str(error), ("variants", family))) from None

    def _make_variant(
        self, name: str, design: Design, structure: Structure, periods: Sequence[float], isolation: float | None
    ) -> Variant:
        """Create a variant, with the limit states resolved for its parts. `isolation` is its isolation period."""
        solver, details = self.file.solver, self.file.recorded_details
        parts = edp_channels(structure, details)
        states = {key: resolve_thresholds(state.thresholds, parts) for key, state in self.file.limit_states.items()}
        collapse = {**_DEFAULT_COLLAPSE_LIMIT, **states.get(COLLAPSE, {})}
        settings = RunSettings(solver.time_step, solver.free_vibration, collapse, solver.time_limit, details)
        return Variant(name, design, structure, tuple(periods), isolation, states, settings)


@contextmanager
def _catch_numerical_errors() -> Iterator[None]:
    """Convert an arithmetic or linear algebra error inside the block into a FieldError."""
    try:
        yield
    except (ArithmeticError, LinAlgError):
        raise FieldError("its numbers are too far apart to compute with. Check their sizes and units") from None


def _apply_retrofits(
    building: BuildingModel, steps: Sequence[tuple[int, RetrofitStep]], bound: Bound | None
) -> tuple[BuildingModel, dict[int, Sheet]]:
    """Return the retrofitted building, and the design sheets by step index. With a `bound`, there are no sheets."""
    sheets = {}
    with FieldErrorCollector() as errors:
        for index, step in steps:
            with errors.under(index, step.name), _catch_numerical_errors():
                if step.changes_script:
                    raise FieldError("it is for a building of the kind 'opensees'. Use a retrofit here")
                retrofit = step.isolation.at_bound(bound) if step.isolation else step.retrofit
                before, building = building, retrofit.apply(building)
                # A user's retrofit may add several steps under one index. A sheet that fails a check has priority.
                if not bound and (sheet := retrofit.sheet(before)) and (sheet.failures or index not in sheets):
                    sheets[index] = sheet
            check_device_count(building)
    return building, dict(sorted(sheets.items()))
