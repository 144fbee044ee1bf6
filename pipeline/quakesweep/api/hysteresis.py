"""`hysteresis`: the force-deformation loops of one law."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from pydantic import TypeAdapter

from quakesweep.api.arguments import argument, positive_time
from quakesweep.arrays import Floats
from quakesweep.config.from_python import PythonDocument
from quakesweep.errors import ResultWarning
from quakesweep.io.python_values import to_array
from quakesweep.laws import AnyLaw, Law
from quakesweep.laws.hysteresis import forces_along
from quakesweep.statistics.variables import attrs

_TOLERANCE = 0.01  # of the peak force, between the result and one with half the increments
_MAX_POINTS = 1_000_000


def hysteresis(
    law: Law | Mapping[str, Any], deformation: ArrayLike, *, steps: int = 1, dt: float | None = None
) -> xr.Dataset:
    """Take one law along a history of deformations, as in a cyclic test of a device.

    Args:
        law: A law of `quakesweep.laws`, your own `CustomLaw`, or a mapping with a law's keys.
        deformation: The deformations in m, of shape (n,): a whole history, or only its peaks. A zero is put first if
            it does not start with one.
        steps: The number of equal increments from each deformation to the next. With peaks, use about 100.
        dt: The time from each deformation to the next, in s. Only a law that depends on velocity needs it.

    Returns:
        `deformation` (m), `force` (N) and the cumulative `work` (J), along the dimension `step`.

    Raises:
        InputError: If the law or an argument is not valid.

    Warns:
        ResultWarning: If the increments are too large for the law, so that halving them changes the force by over 1 %.

    Examples:
        >>> import quakesweep
        >>> law = quakesweep.laws.Bilinear(stiffness="100 kN/mm", strength="500 kN", hardening=0.02)
        >>> loop = quakesweep.hysteresis(law, [0.02, -0.02, 0.02], steps=100)
        >>> round(float(loop.force.max()))  # 500 kN, plus 2 kN/mm over 15 mm
        530000
        >>> line = loop.set_coords("deformation").force.plot.line(x="deformation")  # doctest: +SKIP
    """
    schema = TypeAdapter[Law](AnyLaw)
    law = PythonDocument("law", law, schema.validate_python).parse(schema)
    with argument("hysteresis", "deformation"):
        if (points := to_array(deformation, "m")).ndim != 1 or not points.any():
            raise ValueError("it must be one series, with some value other than zero. Give one like [0.01, -0.01]")
    with argument("hysteresis", "steps"):
        if not isinstance(steps, int | np.integer) or not 1 <= steps <= max(_MAX_POINTS // len(points), 1):
            raise ValueError(f"it is out of range. Give a whole number from 1, for up to {_MAX_POINTS:,} points in all")
    with argument("hysteresis", "dt"):
        if dt is None and not law.max_stiffness:
            raise ValueError(f"the force of '{law.kind}' depends on velocity. Give the time between deformations")
    points = np.append([0.0] * bool(points[0]), points)
    duration = 0.0 if dt is None else positive_time("hysteresis", dt) / steps
    force = forces_along(law, path := _subdivide(points, steps), duration)
    error = np.abs(forces_along(law, _subdivide(path, 2), duration / 2)[::2] - force).max()
    if error > _TOLERANCE * np.abs(force).max():
        message = f"The increments are too large: halving them changes a force by {error:.3g} N. Raise `steps`"
        warnings.warn(message, ResultWarning, stacklevel=2)
    work = np.append(0.0, np.cumsum(np.diff(path) * (force[1:] + force[:-1]) / 2))
    variables = {"deformation": (path, "m"), "force": (force, "N"), "work": (work, "J")}
    return xr.Dataset(
        {name: ("step", values, attrs(name, unit)) for name, (values, unit) in variables.items()},
        attrs={"kind": law.kind},
    )


def _subdivide(points: Floats, steps: int) -> Floats:
    return np.interp(np.arange((len(points) - 1) * steps + 1) / steps, np.arange(len(points)), points)
