"""The keys of a study file."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, Field

from quakesweep.analyses import AnyAnalysis
from quakesweep.config.audit import AuditBlock, AuditOrOff
from quakesweep.config.checks import AnyCheck
from quakesweep.config.costs import Costs
from quakesweep.config.hazard.block import HazardBlock
from quakesweep.config.limit_states import LimitState
from quakesweep.config.optimise import OptimiseBlock
from quakesweep.config.p695 import P695Block
from quakesweep.config.parameters import MAX_PARAMETERS, Parameter
from quakesweep.config.procedure import AnyProcedure
from quakesweep.config.sweeps import Sweep
from quakesweep.config.uncertainty import Uncertainty
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.signals import Details
from quakesweep.engines import EngineName
from quakesweep.io.schema import AlsoAccepts, FilePath, Intensity, NotEmpty, Number, Schema, Time, in_unit
from quakesweep.motions.intensity import AnyIntensityMeasure, AverageSa
from quakesweep.motions.suite import Suite
from quakesweep.retrofits.steps import RetrofitStep

Language = Literal["en", "es"]
_NoneIsEmpty = BeforeValidator(lambda steps: () if steps is None else steps)
RetrofitSteps = Annotated[tuple[RetrofitStep, ...], _NoneIsEmpty, AlsoAccepts(None)]


class SolverBlock(Schema):
    """The engine and its settings. Times are stored in s, and the memory limit in bytes."""

    engine: EngineName = "native"
    time_step: Annotated[Time, Field(ge=1e-5)] = 0.005
    free_vibration: Annotated[float, Field(ge=0, le=3600), in_unit("s")] = 20.0
    time_limit: Time = 3600.0
    memory_limit: Annotated[float, Field(ge=1e9), in_unit("B")] | None = None


class Demolition(Schema):
    """The lognormal distribution of the residual drift at which a building is demolished (Ramirez and Miranda 2012)."""

    median: Annotated[Number, Field(gt=0, lt=1)] = 0.015
    dispersion: Annotated[Number, Field(gt=0, le=2)] = 0.3


class ReportBlock(Schema):
    """The settings of the report."""

    language: Language = "en"
    intensity: Intensity | None = None  # the intensity at which the report shows profiles of the demands


class MotionsFile(BaseModel):
    """The `motions` block of a study file. All other blocks are ignored."""

    motions: Suite


class StudyFile(Schema):
    """The blocks of a study file."""

    # `consistency` checks that these blocks agree with each other, so that an error in one does not hide the others.
    building: FilePath
    variants: Annotated[dict[str, RetrofitSteps], NotEmpty] = Field(default={"as-built": ()})
    parameters: dict[str, Parameter] = Field(default={}, max_length=MAX_PARAMETERS)
    sweeps: dict[str, Sweep] = Field(default={})
    uncertainty: Uncertainty | None = None
    motions: Suite | None = None
    intensity: AnyIntensityMeasure = AverageSa()
    procedure: AnyProcedure | None = None
    limit_states: Annotated[dict[str, LimitState], NotEmpty] = Field(default={})
    demolition: Demolition = Demolition()
    hazard: HazardBlock | None = None
    costs: Costs | None = None
    p695: P695Block | None = None
    optimise: OptimiseBlock | None = None
    analyses: Annotated[dict[str, AnyAnalysis], NotEmpty] = Field(default={})
    checks: Annotated[dict[str, AnyCheck], NotEmpty] = Field(default={})
    details: Details = ()
    solver: SolverBlock = SolverBlock()
    audit: AuditOrOff = AuditBlock()
    report: ReportBlock = ReportBlock()

    @property
    def recorded_details(self) -> Details:
        """The details that are asked for, and those that a limit state or a check needs."""
        needed = [DEMANDS[name].detail for state in self.limit_states.values() for name in state.thresholds]
        needed += [DEMANDS[name].detail for check in self.checks.values() for name in check.demands]
        return tuple(sorted({detail for detail in (*self.details, *needed) if detail}))
