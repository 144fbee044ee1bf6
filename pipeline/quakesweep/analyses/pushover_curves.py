"""Runs a pushover in an engine, and extracts its curves."""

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

_FLOOR_CURVES = {
    "displacement": "displacement of the centre of mass, from where gravity left it",
    "drift": "storey drift ratio, from where gravity left it",
    "corner_displacement": "displacement of a corner, from where gravity left it",
    "corner_drift": "storey drift ratio at a corner, from where gravity left it",
}
_PART_CURVES = {
    "device_deformation": "deformation of a device; of a bearing in plan, along the loading",
    "device_force": "force in a device; in a bearing in plan, along the loading",
    "hinge_rotation": "rotation of a hinge",
    "hinge_moment": "moment in a hinge",
}
_DEFINITIONS = {
    "roof_displacement": Edp(("step",), "m", "displacement of the roof along the loading, relative to the ground"),
    "base_shear": Edp(("step",), "N", "sum of the applied forces"),
    "storey_shear": Edp(("step", "direction", "storey"), "N", "sum of the applied forces above a storey's base"),
} | {
    name: Edp(("step", *DEMANDS[f"peak_{name}"].dimensions), DEMANDS[f"peak_{name}"].units, long_name)
    for name, long_name in (_FLOOR_CURVES | _PART_CURVES).items()
}


def is_static(demand: str) -> bool:
    """Return whether a demand has a meaning in a static analysis. Accelerations and residuals do not."""
    return "acceleration" not in demand and not demand.startswith("residual")


def run_pushover(engine: Engine, loading: PushoverLoading, settings: RunSettings) -> AnalysisResult:
    """Run a pushover, and return its curves and peak demands.

    It ends at the last target, at the first step that reaches a capacity or the collapse state, or at the last step
    that finds equilibrium.
    """
    collapse = {name: threshold for name, threshold in settings.collapse.items() if is_static(name)}
    recorder = DemandRecorder(loading.structure, settings.details, sys.maxsize, collapse)
    deadline, steps, failed = time.monotonic() + settings.time_limit, [], None
    try:
        for history in engine.pushover(loading, deadline, settings.details):
            steps.append(history.signals[:, 0].copy())
            recorder.read(history)
            if recorder.collapsed:
                break
            if time.monotonic() > deadline:
                raise RunFailure.timed_out()
    except RunFailure as failure:
        failed = failure.response
    channels, response = edp_channels(loading.structure, settings.details), failed or recorder.response()
    signals = np.transpose(steps) if steps else np.full((channels.layout.rows, 1), np.nan)
    curves = _curves(loading, channels, signals)
    variables = {name: ResultVariable(_DEFINITIONS[name], values) for name, values in curves.items()}
    for name in filter(is_static, response.demands):
        variables[name] = ResultVariable(DEMANDS[name], response.demands[name].reshape(channels.shape(name)))
    notes = list(_fracture_notes(loading.structure, channels, signals, curves["roof_displacement"]))
    notes += _capacity_notes(channels, recorder.response())
    return AnalysisResult(variables, notes, response.outcome, response.reason)


def _capacity_notes(channels: EdpChannels, response: Response) -> Iterator[str]:
    """Yield a note for each capacity that is exceeded without ending the pushover."""
    for name in UTILISATIONS:
        if name in response.demands and name != response.reason and np.nanmax(peaks := response.demands[name]) > 1:
            part = channels.parts(name)[np.nanargmax(peaks)]
            finding = f"The {name.replace('_', ' ')} is {np.nanmax(peaks):.3g} in {part}"
            yield f"{finding}. The model does not hold above 1, so the curve can overstate strength and ductility."


def _fracture_notes(structure: Structure, channels: EdpChannels, signals: Floats, roof: Floats) -> Iterator[str]:
    """Yield a note on the first step at which a part fractures, if any does.

    `signals` has a column for each step, and `roof` holds the roof's displacement (m) at each step.
    """
    broken = np.zeros(len(roof), dtype=bool)
    for loop in channels.loops:
        broken |= np.abs(signals[loop.deformations[0]]) >= (loop.law.fracture_deformation or np.inf)
    for spring, loop in zip(structure.mesh.springs, channels.loops, strict=False):
        if np.isfinite(spring.max_cumulative_plastic):
            plastic = signals[loop.deformations[0]] - signals[loop.forces[0]] / spring.law.max_stiffness
            broken |= np.abs(np.diff(plastic, prepend=0.0)).cumsum() >= spring.max_cumulative_plastic
    if broken.any():
        note = "Further fractures depend on dynamics, so from there the curve can change with the steps and the engine."
        yield f"A part breaks at step {broken.argmax()}, with the roof at {1e3 * roof[broken.argmax()]:.0f} mm. {note}"


def _curves(loading: PushoverLoading, channels: EdpChannels, signals: Floats) -> dict[str, Floats]:
    """Return every curve by name, with the step as its first axis. `signals` has a column for each step."""
    structure, layout = loading.structure, channels.layout
    # A pushover stores each applied force F as the acceleration -F / m. Column 0 is the state under gravity.
    forces, moved = -structure.mass_vector[:, None] * signals[layout.acceleration], signals - signals[:, :1]
    curves = {
        "roof_displacement": moved[layout.displacement[loading.roof_dof]],
        "base_shear": structure.influence(loading.direction) @ forces,
        "storey_shear": storey_shears(structure, forces),
    }
    for name in _FLOOR_CURVES | _PART_CURVES:
        if f"peak_{name}" in channels.demands:
            curves[name] = np.empty((*channels.shape(f"peak_{name}"), signals.shape[1]))
    for name in _FLOOR_CURVES:
        for channel, values in channel_values(channels, f"peak_{name}", moved):
            curves[name][channel.location] = values
    for loop in channels.loops:
        component = loading.direction if len(loop.forces) > 1 else 0
        for demand, loop_rows in zip(loop.demands, (loop.deformations, loop.forces), strict=False):
            curves[demand.removeprefix("peak_")][loop.location] = signals[loop_rows[component]]
    return {name: np.moveaxis(values, -1, 0) for name, values in curves.items()}
