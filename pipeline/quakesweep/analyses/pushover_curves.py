"""The course of a push, and the curves that it leaves."""

import sys
import time
from collections.abc import Iterator

import numpy as np

from quakesweep.analyses.base import AnalysisResult, ResultVariable
from quakesweep.analyses.responses import channel_values, storey_shears
from quakesweep.arrays import Floats
from quakesweep.edp.channels import EdpChannels, edp_channels
from quakesweep.edp.definitions import DEMANDS, UTILISATIONS, Edp
from quakesweep.edp.recorder import DemandRecorder
from quakesweep.edp.response import Response
from quakesweep.engines.base import Engine, RunFailure, RunSettings
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.structure.model import Structure

_STEP_DIMENSION = ("step",)
_FLOOR_CURVES = {
    "displacement": "displacement of the centre of mass, from where gravity left it",
    "drift": "storey drift ratio, from where gravity left it",
    "corner_displacement": "displacement of a corner, from where gravity left it",
    "corner_drift": "storey drift ratio at a corner, from where gravity left it",
}
_PART_CURVES = {
    "device_deformation": "deformation of a device; of a bearing in plan, along the push",
    "device_force": "force in a device; in a bearing in plan, along the push",
    "hinge_rotation": "rotation of a hinge",
    "hinge_moment": "moment in a hinge",
}
_DEFINITIONS = {
    "roof_displacement": Edp(_STEP_DIMENSION, "m", "displacement of the roof along the push, relative to the ground"),
    "base_shear": Edp(_STEP_DIMENSION, "N", "sum of the forces that push"),
    "storey_shear": Edp(
        (*_STEP_DIMENSION, "direction", "storey"), "N", "sum of the forces that push above a storey's foot"
    ),
} | {
    name: Edp((*_STEP_DIMENSION, *DEMANDS[f"peak_{name}"].dimensions), DEMANDS[f"peak_{name}"].units, long_name)
    for name, long_name in (_FLOOR_CURVES | _PART_CURVES).items()
}


def is_static(demand: str) -> bool:
    return "acceleration" not in demand and not demand.startswith("residual")


def run_pushover(engine: Engine, push: PushoverLoading, settings: RunSettings) -> AnalysisResult:
    """Up to the last target, the first step that reaches a capacity or the collapse state, or the last equilibrium."""
    collapse = {name: threshold for name, threshold in settings.collapse.items() if is_static(name)}
    recorder = DemandRecorder(push.structure, settings.details, sys.maxsize, collapse)
    deadline, steps, failed = time.monotonic() + settings.time_limit, [], None
    try:
        for history in engine.pushover(push, deadline, settings.details):
            steps.append(history.signals[:, 0].copy())
            recorder.read(history)
            if recorder.collapsed:
                break
            if time.monotonic() > deadline:
                raise RunFailure.timed_out()
    except RunFailure as failure:
        failed = failure.response
    followed, response = edp_channels(push.structure, settings.details), failed or recorder.response()
    signals = np.transpose(steps) if steps else np.full((followed.layout.rows, 1), np.nan)
    variables = {
        name: ResultVariable(_DEFINITIONS[name], values) for name, values in _curves(push, followed, signals).items()
    }
    for name in filter(is_static, response.demands):
        variables[name] = ResultVariable(DEMANDS[name], response.demands[name].reshape(followed.shape(name)))
    notes = list(_fracture_notes(push.structure, followed, signals, variables["roof_displacement"].values))
    notes += _capacity_notes(followed, recorder.response())
    return AnalysisResult(variables, notes, response.outcome, response.reason)


def _capacity_notes(followed: EdpChannels, response: Response) -> Iterator[str]:
    """Yield a note for each capacity that the push passes without ending there."""
    for name in UTILISATIONS:
        if name in response.demands and name != response.reason and np.nanmax(peaks := response.demands[name]) > 1:
            part = followed.parts(name)[np.nanargmax(peaks)]
            yield (
                f"The {name.replace('_', ' ')} is {np.nanmax(peaks):.3g} in {part}. "
                "The model does not hold above 1, so the curve can overstate strength and ductility."
            )


def _fracture_notes(structure: Structure, followed: EdpChannels, signals: Floats, roof: Floats) -> Iterator[str]:
    broken = np.zeros(len(roof), dtype=bool)
    for loop in followed.loops:
        broken |= np.abs(signals[loop.deformations[0]]) >= (loop.law.fracture_deformation or np.inf)
    for spring, loop in zip(structure.mesh.springs, followed.loops, strict=False):
        if np.isfinite(spring.max_cumulative_plastic):
            plastic = signals[loop.deformations[0]] - signals[loop.forces[0]] / spring.law.max_stiffness
            broken |= np.abs(np.diff(plastic, prepend=0.0)).cumsum() >= spring.max_cumulative_plastic
    if broken.any():
        yield (
            f"A part breaks at step {broken.argmax()}, with the roof at {1e3 * roof[broken.argmax()]:.0f} mm. "
            "What else breaks is a dynamic matter: from there on, the curve can change with the steps and the engine."
        )


def _curves(push: PushoverLoading, followed: EdpChannels, signals: Floats) -> dict[str, Floats]:
    structure, rows = push.structure, followed.layout
    forces, moved = -structure.mass_vector[:, None] * signals[rows.acceleration], signals - signals[:, :1]
    curves = {
        "roof_displacement": moved[rows.displacement[push.roof_dof]],
        "base_shear": structure.influence(push.direction) @ forces,
        "storey_shear": storey_shears(structure, forces),
    }
    for name in _FLOOR_CURVES | _PART_CURVES:
        if f"peak_{name}" in followed.demands:
            curves[name] = np.empty((*followed.shape(f"peak_{name}"), signals.shape[1]))
    for name in _FLOOR_CURVES:
        for channel, values in channel_values(followed, f"peak_{name}", moved):
            curves[name][channel.location] = values
    for loop in followed.loops:
        component = push.direction if len(loop.forces) > 1 else 0
        for demand, its_rows in zip(loop.demands, (loop.deformations, loop.forces), strict=False):
            curves[demand.removeprefix("peak_")][loop.location] = signals[its_rows[component]]
    return {name: np.moveaxis(values, -1, 0) for name, values in curves.items()}
