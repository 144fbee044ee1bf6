"""What a run costs, in seconds of a typical core. A clock would make the audit's sample differ between machines."""

from quakesweep.engines import EngineName
from quakesweep.engines.base import RunSettings, solver_step, trim_record
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.motions.records import Record
from quakesweep.structure.model import Structure

SETUP_SECONDS = {"native": 0.001, "opensees": 0.03}
_MEMBER_COST, _SPRING_COST = 10e-6, 1e-6  # for a step in OpenSees
_SCRIPT_ELEMENT_COST = 50e-6  # as if it had fibres
_FRAME_SPEEDUP, _STICK_SPEEDUP = 500, 150


def step_cost(structure: Structure, engine: EngineName) -> float:
    if isinstance(structure, ScriptModel):
        return _SCRIPT_ELEMENT_COST * structure.elements
    mesh, masses = structure.mesh, len(structure.masses)
    links = len(mesh.springs) + masses * (masses + 1) // 2
    cost = _MEMBER_COST * (len(mesh.members) + len(mesh.hinges)) + _SPRING_COST * links
    if engine == "opensees":
        return cost
    return cost / (_FRAME_SPEEDUP if mesh.members else _STICK_SPEEDUP)


def run_cost(per_step: float, record: Record, settings: RunSettings, engine: EngineName) -> float:
    seconds = len(trim_record(record.samples, settings).T) * record.step + settings.free_vibration
    return SETUP_SECONDS[engine] + per_step * seconds / solver_step(record.step, settings)
