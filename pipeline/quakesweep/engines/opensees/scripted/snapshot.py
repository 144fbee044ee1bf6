"""A script with every file that it reads, as they were when the study was loaded."""

import ast
import hashlib
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunFailure
from quakesweep.engines.opensees.process import OpenSeesProcess
from quakesweep.engines.opensees.scripted.calls import ScriptCall, ScriptCalls
from quakesweep.engines.opensees.scripted.host.mirror import PackedFiles
from quakesweep.structure.scripted import ScriptBuilding


@dataclass(frozen=True)
class ScriptSnapshot:
    """A copy of a script and its files, from which any worker can build the same model."""

    building: ScriptBuilding  # with the absolute path of its script
    packed_files: PackedFiles
    external_files: Mapping[str, str]  # hashes of the files that it reads by an absolute path, which are not copied
    digest: str  # the hash of its commands to OpenSees
    subprocess_calls: tuple[str, ...]  # the locations at which it starts other programs

    @classmethod
    def take(cls, building: ScriptBuilding, deadline: float) -> "ScriptSnapshot":
        """Run the script from its original files, and keep a copy of those that it reads."""
        with _script_process(building, None, deadline) as (_, result):
            return cls(building, result["packed"], result["outside"], result["digest"], tuple(result["programs"]))

    def contents(self, with_comments: bool = False) -> tuple[object, ...]:
        """Return everything that determines the model, in a form that does not depend on where its folder is.

        That is the building file's keys, the names and hashes of the copied files, the hashes of the external files,
        and the digest. `with_comments` makes the comments and layout of Python files count too.
        """
        script, building = Path(self.building.script), self.building
        files = sorted(
            (os.path.relpath(path, script.parent), _hash(text if with_comments else _without_comments(path, text)))
            for path, text in self.packed_files.items()
            if isinstance(text, bytes)
        )
        keys = building.model_copy(update={"script": script.name, "arguments": sorted(building.arguments.items())})
        return keys, files, sorted(self.external_files.values()), self.digest

    @property
    def fingerprint(self) -> str:
        """A hash of the contents, including the comments in Python files."""
        return _hash(repr(self.contents(with_comments=True)).encode())

    @contextmanager
    def build_model(self, deadline: float) -> Iterator[tuple[OpenSeesProcess, ScriptCalls]]:
        """Build the model in a new process, and yield that process with the script's calls.

        A new process keeps nothing of an earlier run. Raise RunFailure if an external file has changed, or if the
        script builds a different model.
        """
        with _script_process(self.building, self.packed_files, deadline) as (process, result):
            if edited := [path for path, old in self.external_files.items() if result["outside"].get(path) != old]:
                raise RunFailure(Outcome.CRASHED, f"{edited[0]} has changed since the study was loaded. Run it again")
            if result["digest"] != self.digest:
                remedy = "Seed its random numbers, and keep the clock, the machine and the environment out of it"
                raise RunFailure(Outcome.CRASHED, f"it does not build the same model every time. {remedy}")
            process.call([("remove", "recorders")], deadline)
            yield process, ScriptCalls([ScriptCall(*call) for call in result["calls"]])


def _hash(contents: bytes) -> str:
    return hashlib.sha256(contents).hexdigest()


def _without_comments(path: str, contents: bytes) -> bytes:
    """Return a Python file without its comments and layout. Any other file is returned as it is."""
    with suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
        if path.endswith(".py"):
            return ast.unparse(ast.parse(contents)).encode(errors="backslashreplace")
    return contents


@contextmanager
def _script_process(
    building: ScriptBuilding, packed: PackedFiles | None, deadline: float
) -> Iterator[tuple[OpenSeesProcess, dict[str, Any]]]:
    """Run a script in a new process, and yield the process with the result of `Host.run_script`.

    The script runs from the `packed` files, or from its original files if that is None.
    """
    command = "run_script", building.script, building.function, building.arguments, packed
    process = OpenSeesProcess(host=Path(__file__).with_name("host"))
    try:
        try:
            (result,) = process.call([command], deadline)
        except RunFailure as failure:
            raise RunFailure(failure.response.outcome, failure.response.reason + _last_call(process)) from None
        if result["error"]:
            output = f"\nIts output ends:\n{tail}" if (tail := process.log_tail()) else ""
            raise RunFailure(Outcome.CRASHED, f"the script stopped on an error:\n{result['error']}{output}")
        yield process, result
    finally:
        process.close()


def _last_call(process: OpenSeesProcess) -> str:
    """Return a line that names the script's last OpenSees command, or "" if it gave none."""
    file = process.folder / "place"  # `CallWatcher` writes it before each command
    location = file.read_text("utf-8", errors="replace").partition("\n")[0] if file.exists() else ""
    return location and f"\nThe script's last command was {location}"
