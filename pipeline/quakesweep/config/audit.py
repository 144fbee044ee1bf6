"""The `audit` block of a study."""

from enum import StrEnum
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from quakesweep.errors import FieldError
from quakesweep.io.schema import AlsoAccepts, Number, PositiveInt, Schema


class AuditCheck(StrEnum):
    """The two ways in which the audit repeats a run: in OpenSees, and at half the time step."""

    OPENSEES = "opensees"
    HALF_STEP = "half_step"


_Tolerance = Annotated[Number, Field(gt=0, lt=1)]


class AuditBlock(Schema):
    """The number of runs that the audit repeats, and the relative differences that it accepts."""

    tolerance: _Tolerance = 0.01
    half_step_tolerance: _Tolerance = 0.05
    runs: PositiveInt = 1  # the minimum for each variant and each check

    def tolerance_of(self, check: AuditCheck) -> float:
        return self.tolerance if check is AuditCheck.OPENSEES else self.half_step_tolerance


def _parse_audit_option(value: Any) -> Any:
    """Convert `audit: false` to None, and `audit: true` to a block with the defaults."""
    if value is False:
        return None
    if value is True or value is None:
        return {}
    if not isinstance(value, dict):
        raise FieldError("write false to switch the audit off, or a block like {runs: 5}")
    return value


AuditOrOff = Annotated[AuditBlock | None, BeforeValidator(_parse_audit_option), AlsoAccepts(bool)]
