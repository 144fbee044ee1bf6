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
    """The models that a user's scripts build. A script is run only once for each distinct set of settings."""

    def __init__(self, study: Document, building: Document, time_limit: float) -> None:
        self._study, self._building, self._time_limit = study, building, time_limit
        self._models: dict[str, ScriptModel] = {}

    def model(self, building: ScriptBuilding, family: str, steps: Sequence[RetrofitStep]) -> ScriptModel:
        """Return the model of one variant. This runs the user's code, unless the model is already in the cache."""
        with self._building.errors_at():
            building = building.model_copy(update={"script": _resolve_script(self._building, building.script)})
        building = _apply_steps(self._study, family, steps, building)
        if (key := repr(building)) not in self._models:
            with self._building.errors_at():
                try:
                    building.require_runnable()
                    self._models[key] = import_script(building, self._time_limit)
                except FieldError as error:
                    raise FieldError(f"for '{family}', " * bool(steps) + str(error), *error.keys) from None
            with self._study.errors_at("variants", family):
                if len({model.horizontals for model in self._models.values()}) > 1:
                    raise FieldError("one of the variants is planar, and another is not. Put them in separate studies")
        return self._models[key]


def script_warnings(structures: Mapping[str, Structure], document: Document) -> list[Problem]:
    """Return the warnings from importing the scripts. One that applies to only some variants names them."""
    affected: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for name, model in structures.items():
        for warning in dict.fromkeys(model.warnings if isinstance(model, ScriptModel) else ()):
            affected.setdefault(warning, []).append(f"'{name}'")
    return [
        document.problem(f"for {', '.join(names)}, " * (len(names) < len(structures)) + message, keys)
        for (message, keys), names in affected.items()
    ]


def fingerprint(structure: Structure) -> str:
    """Return the hash of a script's model. A store keeps this hash, and not the script or the model."""
    return hashlib.sha256(repr(structure).encode()).hexdigest()


def _apply_steps(study: Document, family: str, steps: Sequence[RetrofitStep], block: ScriptBuilding) -> ScriptBuilding:
    """Return the building with the script, function, arguments and base that a variant's steps give it."""
    for index, step in enumerate(steps):
        with study.errors_at("variants", family, index):
            if not step.changes_script:
                remedy = "Model it there, and choose it by 'arguments'"
                raise FieldError(f"a built-in retrofit cannot be added to a script. {remedy}", step.name)
            changes = {
                "script": _resolve_script(study, step.script) if step.script else block.script,
                "function": step.function or block.function,
                "arguments": block.arguments | (step.arguments or {}),
                "base": step.base or block.base,
            }
            block = block.model_copy(update=changes)
    return block


def _resolve_script(document: Document, script: str) -> str:
    """Return the absolute path of a script, which the document names by a path relative to itself."""
    path = require_file(Path(document.path.parent, script), "script")
    if path.suffix.lower() in (".tcl", ".ipynb"):
        raise FieldError(f"{path.name} is not a Python script. Convert it to a .py file that uses OpenSeesPy", "script")
    return str(path.resolve())
