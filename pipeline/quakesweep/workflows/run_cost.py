"""The nominal cost of a run, in seconds on a typical core.

The cost is not measured, because that would make the audit's sample differ between machines.
"""

from quakesweep.engines import EngineName
from quakesweep.engines.base import RunSettings, solver_step, trim_record
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.motions.records import Record
from quakesweep.structure.model import Structure
from quakesweep.study.series import RunSeries
from quakesweep.study.study import Study

SETUP_SECONDS = {"native": 0.001, "opensees": 0.03}
_MEMBER_COST, _SPRING_COST = 10e-6, 1e-6  # s for each time step in OpenSees
_SCRIPT_ELEMENT_COST = 50e-6  # s for each time step, assuming fibre sections
_FRAME_SPEEDUP, _STICK_SPEEDUP = 500, 150  # of the native engine over OpenSees


def step_cost(structure: Structure, engine: EngineName) -> float:
    """Return the nominal cost of one time step, in seconds."""
    if isinstance(structure, ScriptModel):
        return _SCRIPT_ELEMENT_COST * structure.elements
    mesh, masses = structure.mesh, len(structure.masses)
    links = len(mesh.springs) + masses * (masses + 1) // 2  # one for each mass and each pair, for the damping matrix
    cost = _MEMBER_COST * (len(mesh.members) + len(mesh.hinges)) + _SPRING_COST * links
    if engine == "opensees":
        return cost
    return cost / (_FRAME_SPEEDUP if mesh.members else _STICK_SPEEDUP)


def run_cost(per_step: float, record: Record, settings: RunSettings, engine: EngineName) -> float:
    """Return the nominal cost of one run, in seconds, from the cost of each time step."""
    seconds = len(trim_record(record.samples, settings).T) * record.step + settings.free_vibration
    return SETUP_SECONDS[engine] + per_step * seconds / solver_step(record.step, settings)


def series_cost(study: Study, series: RunSeries) -> float:
    """Return the nominal cost of one run of a series, in seconds."""
    per_step = step_cost(study.models[series.model].structure, series.engine)
    return run_cost(per_step, study.records[series.record], series.settings, series.engine)
