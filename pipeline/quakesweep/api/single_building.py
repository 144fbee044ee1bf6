"""`simulate`, `modal_analysis` and `pushover`: one building, analysed in the calling process."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from quakesweep.api.arguments import argument, positive_time
from quakesweep.config.from_python import BuildingLike
from quakesweep.engines import EngineName, require_engine
from quakesweep.io.python_values import to_array
from quakesweep.motions.motion import Direction
from quakesweep.retrofits import Retrofit
from quakesweep.retrofits.custom import CustomRetrofit
from quakesweep.workflows import single_building

Retrofits = Sequence[Retrofit | CustomRetrofit | Mapping[str, Any]]


def simulate(
    building: BuildingLike,
    acceleration: ArrayLike,
    dt: float,
    *,
    retrofits: Retrofits = (),
    engine: EngineName | None = None,
    time_step: float | None = None,
    free_vibration: float | None = None,
    directions: Sequence[Direction] | None = None,
) -> xr.Dataset:
    """Run one nonlinear time history, with no study, store or cluster.

    Gravity is applied first. The run stops early if a device reaches its capacity or a drift ratio reaches 100 %.

    Args:
        building: A building file, a mapping with its keys, or a `Building`.
        acceleration: Ground acceleration in m/s2, of shape (n,) or (directions, n). It may be a pint array.
        dt: The time between samples, in s.
        retrofits: The steps of a variant, as objects of `quakesweep.retrofits` or as mappings. Bearings have their
            nominal properties.
        engine: "native" or "opensees". By default it is "native", or "opensees" for a building that is a script.
        time_step: The longest step of the solver, in s. By default 0.005.
        free_vibration: The time of free vibration after the record, in s. By default 20.
        directions: The direction of each row, such as ["x", "z"]. By default it is x for a planar building, and x, y
            and perhaps z for a three-dimensional one.

    Returns:
        The histories that `replay` returns, in SI: `drift`, `displacement`, `acceleration`, `base_shear`, and the
            forces and deformations of devices, hinges and members. The attribute `outcome` is "completed" or
            "collapsed", and `reason` names the cause of a collapse. Time 0 is the state under gravity, with the ground
            at rest, so the record's first sample comes one solver step later.

    Raises:
        InputError: If the building, a retrofit or an argument is not valid.
        EngineError: If the run fails, for example because it does not converge.

    Warns:
        ResultWarning: If the building collapses, or a member or bearing leaves the range in which the model is valid.

    Examples:
        >>> import numpy as np
        >>> import quakesweep
        >>> storey = {"height": 3.0, "mass": 100e3, "law": {"kind": "bilinear", "stiffness": 40e6, "strength": 300e3}}
        >>> building = {"kind": "stick", "storeys": [storey], "damping": {"kind": "modal", "ratio": 0.05}}
        >>> pulse = 4.0 * np.sin(2 * np.pi * np.arange(0, 0.5, 0.01) / 0.5)
        >>> histories = quakesweep.simulate(building, pulse, 0.01, free_vibration=3)
        >>> histories.outcome, round(float(abs(histories.base_shear).max()), -4)
        ('completed', 300000.0)
    """
    require_engine(engine)
    with argument("simulate", "acceleration"):
        samples = np.atleast_2d(to_array(acceleration, "m/s2"))
        if samples.ndim != 2 or samples.shape[1] < 2 or len(samples) > 3:
            raise ValueError(f"its shape is {samples.shape}. Give one row of samples for each direction")
    solver = {"time_step": time_step, "free_vibration": free_vibration}
    study = single_building.single_study("simulate", building, retrofits, {"kind": "modal"}, **solver)
    return single_building.simulate(study, samples, positive_time("simulate", dt), directions, engine)


def modal_analysis(building: BuildingLike, *, retrofits: Retrofits = ()) -> xr.Dataset:
    """Compute the elastic periods, mode shapes and effective modal masses of a building under gravity.

    Args:
        building: A building file, a mapping with its keys, or a `Building`. It cannot be a script.
        retrofits: The steps of a variant, as for `simulate`. Devices have their initial stiffness.

    Returns:
        `period` (s), `shape`, `participation` and `mass_ratio`, along the dimension `mode`, which counts from 1.

    Raises:
        InputError: If the building or a retrofit is not valid.

    Examples:
        >>> import quakesweep
        >>> storey = {"height": "3 m", "mass": "100 t", "law": {"kind": "elastic", "stiffness": "40 kN/mm"}}
        >>> building = {"kind": "stick", "storeys": [storey], "damping": {"kind": "modal", "ratio": 0.05}}
        >>> quakesweep.modal_analysis(building | {"p_delta": False}).period.values.round(3)  # 2 pi sqrt(m / k)
        array([0.314])
    """
    return single_building.analyse(
        single_building.single_study("modal_analysis", building, retrofits, {"kind": "modal"}), None
    )


def pushover(
    building: BuildingLike,
    *,
    roof_drift: float | None = None,
    roof_displacement: float | None = None,
    retrofits: Retrofits = (),
    direction: Literal["x", "y", "-x", "-y"] = "x",
    pattern: str | Sequence[float] = "triangular",
    steps: int = 100,
    engine: EngineName | None = None,
) -> xr.Dataset:
    """Run a pushover analysis: apply gravity, then lateral forces of a fixed pattern under displacement control.

    Args:
        building: A building file, a mapping with its keys, or a `Building`. It cannot be a script.
        roof_drift: The target roof displacement over the height, such as 0.02. Give this or `roof_displacement`.
        roof_displacement: The target roof displacement, in m.
        retrofits: The steps of a variant, as for `simulate`. Viscous dampers carry no force in a pushover.
        direction: The direction of the forces.
        pattern: "triangular", "uniform" or "modal", or the relative force on each floor from the lowest up.
        steps: The number of equal steps to the target.
        engine: "native" (the default) or "opensees".

    Returns:
        `roof_displacement` (m), `base_shear` (N), `drift` and the response of devices and hinges, along the dimension
            `step`. Step 0 is the state under gravity. The attributes `outcome` and `reason` tell how it ended.

    Raises:
        InputError: If the building, a retrofit or an argument is not valid.

    Warns:
        ResultWarning: If it stops before the target, or a member or bearing leaves the range of the model.

    Examples:
        >>> import quakesweep
        >>> storey = {"height": 3.0, "mass": 100e3, "law": {"kind": "bilinear", "stiffness": 40e6, "strength": 300e3}}
        >>> building = {"kind": "stick", "storeys": [storey], "damping": {"kind": "modal", "ratio": 0.05}}
        >>> curve = quakesweep.pushover(building, roof_drift=0.02)
        >>> round(float(curve.base_shear[-1]))  # the strength, less the weight times the drift ratio
        280387
    """
    target = {"roof_drift": roof_drift, "roof_displacement": roof_displacement}
    analysis = {"kind": "pushover", "direction": direction, "pattern": pattern, "steps": steps, **target}
    return single_building.analyse(single_building.single_study("pushover", building, retrofits, analysis), engine)
