"""The `audit` block of a study."""

from enum import StrEnum
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from quakesweep.errors import FieldError
from quakesweep.io.schema import AlsoAccepts, Number, PositiveInt, Schema


class AuditCheck(StrEnum):
    OPENSEES = "opensees"
    HALF_STEP = "half_step"


_Tolerance = Annotated[Number, Field(gt=0, lt=1)]


class AuditBlock(Schema):
    tolerance: _Tolerance = 0.01
    half_step_tolerance: _Tolerance = 0.05
    runs: PositiveInt = 1  # the fewest of each variant, in each check

    def tolerance_of(self, check: AuditCheck) -> float:
        return self.tolerance if check is AuditCheck.OPENSEES else self.half_step_tolerance


def _parse_audit_option(written: Any) -> Any:
    if written is False:
        return None
    if written is True or written is None:
        return {}
    if not isinstance(written, dict):
        raise FieldError("write false to switch the audit off, or a block like {runs: 5}")
    return written


AuditOrOff = Annotated[AuditBlock | None, BeforeValidator(_parse_audit_option), AlsoAccepts(bool)]
