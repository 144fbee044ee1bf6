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
    building: ScriptBuilding  # with the absolute path of its script
    packed_files: PackedFiles
    external_files: Mapping[
        str, str
    ]  # hashes of the files that it reads by an absolute path, which stay where they are
    digest: str  # of what it tells OpenSees
    subprocess_calls: tuple[str, ...]  # the places at which it starts others

    @classmethod
    def take(cls, building: ScriptBuilding, deadline: float) -> "ScriptSnapshot":
        with _script_process(building, None, deadline) as (_, found):
            return cls(building, found["packed"], found["outside"], found["digest"], tuple(found["programs"]))

    def contents(self, with_comments: bool = False) -> tuple[object, ...]:
        """Return all that decides the model, wherever its folder is."""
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
        return _hash(repr(self.contents(with_comments=True)).encode())

    @contextmanager
    def build_model(self, deadline: float) -> Iterator[tuple[OpenSeesProcess, ScriptCalls]]:
        """A new process that holds the model, so that nothing is left of an earlier run."""
        with _script_process(self.building, self.packed_files, deadline) as (process, found):
            if edited := [path for path, its in self.external_files.items() if found["outside"].get(path) != its]:
                raise RunFailure(Outcome.CRASHED, f"{edited[0]} has changed since the study was loaded. Run it again")
            if found["digest"] != self.digest:
                raise RunFailure(
                    Outcome.CRASHED,
                    "it does not build the same model every time. Seed its random numbers, and keep the clock, "
                    "the machine and the environment out of it",
                )
            process.call([("remove", "recorders")], deadline)
            yield process, ScriptCalls([ScriptCall(*each) for each in found["calls"]])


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
    process = OpenSeesProcess(host=Path(__file__).with_name("host"))
    try:
        try:
            (found,) = process.call(
                [("run_script", building.script, building.function, building.arguments, packed)], deadline
            )
        except RunFailure as failure:
            raise RunFailure(failure.response.outcome, failure.response.reason + _last_call(process)) from None
        if found["error"]:
            output = f"\nIts output ends:\n{words}" if (words := process.log_tail()) else ""
            raise RunFailure(Outcome.CRASHED, f"the script stopped on an error:\n{found['error']}{output}")
        yield process, found
    finally:
        process.close()


def _last_call(process: OpenSeesProcess) -> str:
    file = process.folder / "place"
    place = file.read_text("utf-8", errors="replace").partition("\n")[0] if file.exists() else ""
    return place and f"\nThe script's last command was {place}"
