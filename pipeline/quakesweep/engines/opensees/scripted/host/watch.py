"""What a script tells OpenSees, which cannot be asked for most of it afterwards."""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from types import FrameType
from typing import Any

from .mirror import FileMirror

_OUTPUT_COMMANDS = (
    "recorder",
    "printModel",
    "printA",
    "printB",
    "printX",
    "printGID",
    "logFile",
    "modalProperties",
    "database",
)
_FILE_OPTIONS = "-file", "-fileAdd", "-fileCSV", "-csv", "-xml", "-binary", "printGID", "logFile", "File"
_ZERO_TOLERANCE = 1e-12


class CallWatcher:
    """`calls` are those since the last wipe: the name, the arguments, the result if it is a status, and the place."""

    def __init__(self, mirror: FileMirror, place_file: Path) -> None:
        self._mirror, self._location_file = mirror, place_file.open("wb", buffering=0)
        self._hash = hashlib.sha256()
        self.calls: list[tuple[str, tuple[Any, ...], int | None, str]] = []
        self._subprocess_calls: list[str] = []
        sys.addaudithook(self._audit_hook)
        for name, module in list(sys.modules.items()):
            if name.startswith("openseespy"):
                commands = {key: each for key, each in vars(module).items() if isinstance(each, type(len))}
                vars(module).update({key: self._wrap_command(key, each) for key, each in commands.items()})

    def results(self) -> dict[str, Any]:
        """In the digest of the calls, numbers are rounded, since machines differ in their last digits."""
        return {"calls": self.calls, "digest": self._hash.hexdigest(), "programs": self._subprocess_calls}

    def is_user_file(self, file: str) -> bool:
        return not (file.startswith(("<", str(Path(__file__).parent))) or self._mirror.is_system_path(file))

    def _audit_hook(self, event: str, _: tuple[Any, ...]) -> None:
        """Notes where the script itself starts a program, whose reading the mirror cannot follow."""
        if event in ("os.system", "subprocess.Popen"):
            caller = sys._getframe(1)
            while caller.f_back and caller.f_globals.get("__name__") in ("os", "subprocess"):
                caller = caller.f_back
            if self.is_user_file(caller.f_code.co_filename):
                self._subprocess_calls.append(self._location(caller))

    def _location(self, frame: FrameType) -> str:
        return f"{self._mirror.restore_paths(frame.f_code.co_filename)}, line {frame.f_lineno}"

    def _wrap_command(self, name: str, command: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            place = self._location(sys._getframe(1))
            # On disk, since the command may end the interpreter.
            self._location_file.seek(0)
            self._location_file.write(f"{name} at {place}\n".encode(errors="replace"))
            self._track_files(name, arguments)
            result = command(*map(self._portable_path, arguments))
            self._log_call(name, tuple(map(self._normalise_argument, arguments)), result, place)
            return result

        return call

    def _portable_path(self, argument: Any) -> Any:
        """Make a path in the mirror relative, since on Windows OpenSees cannot open one with an accented folder."""
        if isinstance(argument, str) and not argument.isascii() and self._mirror.contains(argument):
            with suppress(ValueError):  # the script has moved to another drive
                return os.path.relpath(argument)
        return argument

    def _track_files(self, name: str, arguments: tuple[Any, ...]) -> None:
        for before, argument in zip((name, *arguments), arguments, strict=False):
            if not isinstance(argument, str):
                continue
            if name not in _OUTPUT_COMMANDS:
                self._mirror.track_access(argument, reads=True)
            elif isinstance(before, str) and before in _FILE_OPTIONS:
                self._mirror.track_access(argument, writes=True)

    def _log_call(self, name: str, arguments: tuple[Any, ...], result: Any, place: str) -> None:
        if name == "wipe":
            self._hash, self.calls = hashlib.sha256(), []
        elif name == "recorder":
            self.calls.append((name, arguments[:1], None, place))
        elif name not in _OUTPUT_COMMANDS:
            rounded = (
                f"{each if abs(each) > _ZERO_TOLERANCE else 0:.7g}" if isinstance(each, float) else each
                for each in arguments
            )
            self._hash.update(repr((name, *rounded)).encode())
            kept = arguments[:2] if name == "timeSeries" else arguments  # a record's samples are not wanted
            self.calls.append((name, kept, result if isinstance(result, int) else None, place))

    def _normalise_argument(self, argument: Any) -> Any:
        if isinstance(argument, Real):
            return int(argument) if isinstance(argument, Integral) else float(argument)
        text = str(argument)
        return os.path.relpath(text, self._mirror.script.parent) if self._mirror.contains(text) else text
