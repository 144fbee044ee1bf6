"""The limit on unloading that softens with ductility, as in `peak_oriented` and `takeda`."""

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError

MAX_CHECKED_DUCTILITY = 100.0  # on a backbone with no end. Further out, unloading that would pass the origin aims at it


def require_dissipation(ductility: float | Floats, overstrength: float | Floats, degradation: float) -> None:
    """From these points of a backbone, unloading at the slope k mu^-degradation must not pass the origin."""
    if np.any(overstrength * ductility**degradation > ductility):
        raise FieldError(
            "with this hardening, unloading would pass the origin and create energy. Lower either",
            "unloading_degradation",
        )
