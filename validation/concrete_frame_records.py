"""The concrete frame of Marambio (2021) under Concepción 2010, which is not distributed with the project."""

from quakesweep.motions.record_file import RecordFile
from quakesweep.motions.records import Record
from validation.concrete_frame import BARE, BRACED, demands_under, roof_drift, target
from validation.targets import shared

NEEDS_SHARED = True
UNDER = "under Concepción L, 0.40 g"
_A_THIRD = 2 / 3  # the lower end of "within a factor of 3"
_AT_REST = (
    "Here the residual is read at rest. The thesis' listing stops at 100 s, when this record of 142 s still shakes the "
    "frame; the drift at that instant is 0.13 %. That is the likely cause. The thesis' record also peaks higher, at "
    "0.47 g, but scaling to that leaves only 0.04 %."
)


def concepcion():
    """Return the longitudinal component, whose peak is the closer to the 0.47 g of Tab. 6.4."""
    file = RecordFile(path="records/subduction/chile-2010-maule/Concepcion2010-L.txt", units="cm/s2", dt="0.005 s")
    return Record("Concepción L", tuple(file.load(shared())))


def targets():
    record = concepcion()
    bare, braced = demands_under(BARE, record), demands_under(BRACED, record)
    yield target(f"bare, roof drift {UNDER} (%)", "Tab. 6.5", "record", 0.76, roof_drift(bare), 0.20)
    yield target(f"braced, roof drift {UNDER} (%)", "Tab. 7.3", "record", 0.18, roof_drift(braced), 0.20)
    residual = 100 * bare["residual_drift"].max()
    yield target(f"bare, residual drift {UNDER} (%)", "§9.1", "record", 0.18, residual, _A_THIRD, cause=_AT_REST)
