"""Runs a user's script inside the OpenSees process. It imports nothing of quakesweep, which would slow every start."""

import builtins
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from .mirror import FileMirror
from .watch import CallWatcher


class Host:
    """OpenSeesPy's commands, together with the two that a script's process adds: `attempt` and `run_script`."""

    def __init__(self, opensees: ModuleType, folder: Path) -> None:
        self._commands, self._folder = dict(vars(opensees)), folder

    def __getattr__(self, name: str) -> Any:
        return self._commands[name]

    def attempt(self, name: str, *arguments: Any) -> Any:
        """Run an OpenSees command and return its result, or None if it raises an error."""
        with suppress(Exception):
            return self._commands[name](*arguments)

    def run_script(self, script: str, function: str | None, arguments: dict[str, Any], packed: Any) -> dict[str, Any]:
        """Run a script, and return its error (or None), its calls to OpenSees and the files that it used.

        It runs from the `packed` copy of its files. If that is None, it runs from the originals, which are then packed.
        """
        mirror = FileMirror(self._folder, Path(script), packed)
        # The file "place" gets the name and location of each OpenSees command, in case one ends the process.
        watcher, error = CallWatcher(mirror, self._folder / "place"), None
        _disable_interaction()
        try:
            with mirror.activate():
                _run(mirror.script, function, arguments)
        except BaseException as raised:
            error = mirror.restore_paths(_format_traceback(raised, watcher.is_user_file))
        return {"error": error, **watcher.results(), **mirror.results()}


def _run(script: Path, function: str | None, arguments: dict[str, Any]) -> None:
    """Execute a script as `__main__`, or import it and call one of its functions."""
    name = script.stem if function else "__main__"
    sys.modules[name] = module = ModuleType(name)
    module.__file__, sys.argv = str(script), [str(script)]
    sys.path.insert(0, str(script.parent))
    _run_until_exit(partial(exec, compile(script.read_bytes(), script, "exec"), vars(module)))
    if function:
        if not callable(build := getattr(module, function, None)):
            raise NameError(f"{script.name} defines no function '{function}'")
        _run_until_exit(partial(build, **arguments))


def _run_until_exit(action: Callable[[], object]) -> None:
    """Call a function, and treat a successful `sys.exit` in it as a normal return."""
    try:
        action()
    except SystemExit as ending:
        if ending.code:
            raise


def _disable_interaction() -> None:
    """Make `input` return at once and Matplotlib open no window, because nobody is there to respond."""
    os.environ["MPLBACKEND"] = "Agg"
    real_import = builtins.__import__

    def importing(name: str, *arguments: Any, **options: Any) -> ModuleType:
        """Import as usual, but disable `matplotlib.use`, so that the script cannot choose another backend."""
        module = real_import(name, *arguments, **options)
        if name.startswith("matplotlib") and "matplotlib" in sys.modules:
            vars(sys.modules["matplotlib"])["use"] = lambda *_, **__: None
        return module

    vars(builtins).update(input=lambda prompt="": "", __import__=importing)


def _format_traceback(error: BaseException, is_user_file: Callable[[str], bool]) -> str:
    """Return an error with the last five frames of its traceback that are in the user's files."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if is_user_file(frame.filename)]
    return "".join([*traceback.format_list(frames[-5:]), *traceback.format_exception_only(error)]).rstrip()
