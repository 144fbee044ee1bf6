"""Logs the commands that a script gives to OpenSees, because most of them cannot be queried afterwards."""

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

_PRINT_COMMANDS = "printModel", "printA", "printB", "printX", "printGID"
_OUTPUT_COMMANDS = "recorder", *_PRINT_COMMANDS, "logFile", "modalProperties", "database"
_FILE_OPTIONS = "-file", "-fileAdd", "-fileCSV", "-csv", "-xml", "-binary", "printGID", "logFile", "File"
_ZERO_TOLERANCE = 1e-12


def _rounded(argument: Any) -> Any:
    """Return a float as text with seven digits, since machines differ in the last ones. Other values are unchanged."""
    return f"{argument if abs(argument) > _ZERO_TOLERANCE else 0:.7g}" if isinstance(argument, float) else argument


class CallWatcher:
    """Wraps every OpenSeesPy command, to log the calls of a script.

    `calls` holds those since the last `wipe`, each as its name, arguments, status (or None) and location.
    """

    def __init__(self, mirror: FileMirror, location_file: Path) -> None:
        self._mirror, self._location_file = mirror, location_file.open("wb", buffering=0)
        self._hash = hashlib.sha256()
        self.calls: list[tuple[str, tuple[Any, ...], int | None, str]] = []
        self._subprocess_calls: list[str] = []
        sys.addaudithook(self._audit_hook)
        for name, module in list(sys.modules.items()):
            if name.startswith("openseespy"):
                # The functions that are written in C.
                commands = {key: value for key, value in vars(module).items() if isinstance(value, type(len))}
                vars(module).update({key: self._wrap_command(key, command) for key, command in commands.items()})

    def results(self) -> dict[str, Any]:
        """Return the calls, their digest, and the locations at which the script started other programs."""
        return {"calls": self.calls, "digest": self._hash.hexdigest(), "programs": self._subprocess_calls}

    def is_user_file(self, file: str) -> bool:
        """Return whether a source file is the user's, and not part of Python, an installed package or this host."""
        return not (file.startswith(("<", str(Path(__file__).parent))) or self._mirror.is_system_path(file))

    def _audit_hook(self, event: str, _: tuple[Any, ...]) -> None:
        """Note where the script itself starts a program, because the mirror cannot track what that program reads."""
        if event in ("os.system", "subprocess.Popen"):
            caller = sys._getframe(1)
            while caller.f_back and caller.f_globals.get("__name__") in ("os", "subprocess"):
                caller = caller.f_back
            if self.is_user_file(caller.f_code.co_filename):
                self._subprocess_calls.append(self._location(caller))

    def _location(self, frame: FrameType) -> str:
        return f"{self._mirror.restore_paths(frame.f_code.co_filename)}, line {frame.f_lineno}"

    def _wrap_command(self, name: str, command: Callable[..., Any]) -> Callable[..., Any]:
        """Return the command wrapped so that it logs each call, and tracks the files that the call names."""

        def call(*arguments: Any) -> Any:
            location = self._location(sys._getframe(1))
            # Write the location to disk, since the command may end the interpreter.
            self._location_file.seek(0)
            self._location_file.write(f"{name} at {location}\n".encode(errors="replace"))
            self._track_files(name, arguments)
            result = command(*map(self._portable_path, arguments))
            self._log_call(name, tuple(map(self._normalise_argument, arguments)), result, location)
            return result

        return call

    def _portable_path(self, argument: Any) -> Any:
        """Make a path in the mirror relative, since on Windows OpenSees cannot open one with an accented folder."""
        if isinstance(argument, str) and not argument.isascii() and self._mirror.contains(argument):
            with suppress(ValueError):  # the script has moved to another drive
                return os.path.relpath(argument)
        return argument

    def _track_files(self, name: str, arguments: tuple[Any, ...]) -> None:
        """Tell the mirror which files a command may use, since OpenSees opens them without any audit event."""
        for previous, argument in zip((name, *arguments), arguments, strict=False):
            if not isinstance(argument, str):
                continue
            if name not in _OUTPUT_COMMANDS:
                self._mirror.track_access(argument, reads=True)
            elif isinstance(previous, str) and previous in _FILE_OPTIONS:
                self._mirror.track_access(argument, writes=True)

    def _log_call(self, name: str, arguments: tuple[Any, ...], result: Any, location: str) -> None:
        """Add a call to the log and the digest. A `wipe` clears both, and output commands stay out of the digest."""
        if name == "wipe":
            self._hash, self.calls = hashlib.sha256(), []
        elif name == "recorder":
            self.calls.append((name, arguments[:1], None, location))
        elif name not in _OUTPUT_COMMANDS:
            self._hash.update(repr((name, *map(_rounded, arguments))).encode())
            kept = arguments[:2] if name == "timeSeries" else arguments  # a record's samples are not wanted
            self.calls.append((name, kept, result if isinstance(result, int) else None, location))

    def _normalise_argument(self, argument: Any) -> Any:
        """Return an argument as an int, float or str. A path in the mirror becomes relative to the script's folder."""
        if isinstance(argument, Real):
            return int(argument) if isinstance(argument, Integral) else float(argument)
        text = str(argument)
        return os.path.relpath(text, self._mirror.script.parent) if self._mirror.contains(text) else text
