"""The limit on the degradation of the unloading stiffness with ductility, in `peak_oriented` and `takeda`."""

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError

# The largest ductility that is checked on a backbone with no end. Beyond it, unloading that would pass the origin aims
# at the origin instead.
MAX_CHECKED_DUCTILITY = 100.0


def require_dissipation(ductility: float | Floats, overstrength: float | Floats, degradation: float) -> None:
    """Raise FieldError if unloading with the slope k mu^-degradation would pass the origin, and so create energy.

    The points of the backbone that are checked are given by their ductility mu and their overstrength F / Fy.
    """
    if np.any(overstrength * ductility**degradation > ductility):
        cause = "with this hardening, unloading would pass the origin and create energy"
        raise FieldError(f"{cause}. Lower this value or 'hardening'", "unloading_degradation")
