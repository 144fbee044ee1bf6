"""The variants of a building that is a user's own OpenSeesPy model."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from quakesweep.engines.opensees.scripted.model import ScriptModel
from quakesweep.errors import FieldError, Problem
from quakesweep.importers.opensees.load import import_script
from quakesweep.io.document import Document
from quakesweep.io.paths import require_file
from quakesweep.retrofits.steps import RetrofitStep
from quakesweep.structure.model import Structure
from quakesweep.structure.scripted import ScriptBuilding


class ScriptModelCache:
    """Each is run once."""

    def __init__(self, study: Document, building: Document, time_limit: float) -> None:
        self._study, self._building, self._time_limit = study, building, time_limit
        self._models: dict[str, ScriptModel] = {}

    def model(self, building: ScriptBuilding, family: str, steps: Sequence[RetrofitStep]) -> ScriptModel:
        """This runs the user's code."""
        with self._building.errors_at():
            building = building.model_copy(update={"script": _resolve_script(self._building, building.script)})
        building = _apply_steps(self._study, family, steps, building)
        if (key := repr(building)) not in self._models:
            with self._building.errors_at():
                try:
                    building.require_runnable()
                    self._models[key] = import_script(building, self._time_limit)
                except FieldError as field_error:
                    raise FieldError(f"for '{family}', " * bool(steps) + str(field_error), *field_error.keys) from None
            with self._study.errors_at("variants", family):
                if len({model.horizontals for model in self._models.values()}) > 1:
                    raise FieldError("one of the variants is planar, and another is not. Put them in separate studies")
        return self._models[key]


def script_warnings(structures: Mapping[str, Structure], document: Document) -> list[Problem]:
    concerned: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for name, model in structures.items():
        for doubt in dict.fromkeys(model.warnings if isinstance(model, ScriptModel) else ()):
            concerned.setdefault(doubt, []).append(f"'{name}'")
    return [
        document.problem(f"for {', '.join(names)}, " * (len(names) < len(structures)) + message, keys)
        for (message, keys), names in concerned.items()
    ]


def fingerprint(structure: Structure) -> str:
    """All that a store holds of a script."""
    return hashlib.sha256(repr(structure).encode()).hexdigest()


def _apply_steps(
    study: Document, family: str, steps: Sequence[RetrofitStep], building: ScriptBuilding
) -> ScriptBuilding:
    for index, step in enumerate(steps):
        with study.errors_at("variants", family, index):
            if not step.changes_script:
                message = (
                    "a built-in retrofit cannot be added to a script. Model it there, and choose it by 'arguments'"
                )
                raise FieldError(message, step.name)
            changes = {
                "script": _resolve_script(study, step.script) if step.script else building.script,
                "function": step.function or building.function,
                "arguments": building.arguments | (step.arguments or {}),
                "base": step.base or building.base,
            }
            building = building.model_copy(update=changes)
    return building


def _resolve_script(document: Document, script: str) -> str:
    path = require_file(Path(document.path.parent, script), "script")
    if path.suffix.lower() in (".tcl", ".ipynb"):
        raise FieldError(f"{path.name} is not a Python script. Convert it to a .py file that uses OpenSeesPy", "script")
    return str(path.resolve())
