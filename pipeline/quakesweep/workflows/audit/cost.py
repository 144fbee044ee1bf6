"""What a run costs, in seconds of a typical core. A clock would make the audit's sample differ between machines."""

from quakesweep.engines import EngineName
from quakesweep.engines.base import Settings, shaken_part, solver_step
from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.motions.records import Record
from quakesweep.structure.model import Structure

SET_UP = {"native": 0.001, "opensees": 0.03}
_MEMBER_OR_HINGE, _SPRING_OR_DASHPOT = 10e-6, 1e-6  # for a step in OpenSees
_ELEMENT_OF_A_SCRIPT = 50e-6  # as if it had fibres
_NATIVE_GAIN_ON_FRAMES, _NATIVE_GAIN_ON_STICKS = 500, 150


def step_cost(structure: Structure, engine: EngineName) -> float:
    if isinstance(structure, ScriptModel):
        return _ELEMENT_OF_A_SCRIPT * structure.elements
    mesh, masses = structure.mesh, len(structure.masses)
    links = len(mesh.springs) + masses * (masses + 1) // 2
    cost = _MEMBER_OR_HINGE * (len(mesh.members) + len(mesh.hinges)) + _SPRING_OR_DASHPOT * links
    if engine == "opensees":
        return cost
    return cost / (_NATIVE_GAIN_ON_FRAMES if mesh.members else _NATIVE_GAIN_ON_STICKS)


def run_cost(per_step: float, record: Record, settings: Settings, engine: EngineName) -> float:
    seconds = len(shaken_part(record.samples, settings).T) * record.step + settings.free_vibration
    return SET_UP[engine] + per_step * seconds / solver_step(record.step, settings)
