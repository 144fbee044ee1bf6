"""Runs OpenSees in a subprocess, because it has global state, leaks memory and can end its interpreter.

It is a plain subprocess, since Dask's workers may not have `multiprocessing` children.
"""

import os
import pickle
import shutil
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any

from quakesweep.edp.response import Outcome
from quakesweep.engines.base import RunFailure

# The name of a function of OpenSeesPy, then its arguments. A recorder's `PurePath` is relative to the process's folder.
Command = tuple[Any, ...]

_LOG_TAIL_CHARACTERS = 1500  # how much of the log is reported with a crash
_LOAD_TIMEOUT = 300.0  # s: the library is large, and a cluster's file system can be slow


class OpenSeesProcess:
    """A subprocess that runs OpenSeesPy commands in a temporary folder. `close()` ends it and removes the folder."""

    def __init__(self, host: Path | None = None) -> None:
        """Start the process. `host` is the folder of a package whose class `Host` adds commands."""
        self.folder = Path(tempfile.mkdtemp(prefix="quakesweep-")).resolve()
        # Write no bytecode beside a user's modules, buffer no output, and order sets in the same way every time.
        python, environment = [sys.executable, "-P", "-B", "-u"], {"PYTHONHASHSEED": "0", "TMPDIR": str(self.folder)}
        environment["PYTHONIOENCODING"] = "utf-8:backslashreplace"  # Windows' code page lacks Greek letters
        self._log = self.folder / "log"
        paths = Path(__file__).with_name("server.py"), self.folder, *([host] if host else [])
        with self._log.open("wb") as log:
            self._process = Popen([*python, *paths], env=os.environ | environment, stdin=PIPE, stdout=PIPE, stderr=log)
        self.close = weakref.finalize(self, _clean_up, self._process, self.folder)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, commands: Iterable[Command], deadline: float | None = None) -> list[Any]:
        """Run the commands, and return the result of each. Raise RunFailure if the process crashes or times out.

        The process is killed at the deadline, which is a value of `time.monotonic()`.
        """
        assert self._process.stdin
        assert self._process.stdout
        seconds = threading.TIMEOUT_MAX if deadline is None else deadline - time.monotonic()
        watchdog = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            pickle.dump(list(commands), self._process.stdin)
            self._process.stdin.flush()
            results: list[Any] = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._process.wait()
            if deadline is not None and time.monotonic() >= deadline:
                outcome, cause = Outcome.TIMED_OUT, RunFailure.timed_out().response.reason
            else:
                outcome, cause = Outcome.CRASHED, f"OpenSees ended with status {self._process.returncode}"
            raise RunFailure(outcome, f"{cause}: {output}" if (output := self.log_tail()) else cause) from None
        finally:
            watchdog.cancel()
        return results

    def log_tail(self, length: int = _LOG_TAIL_CHARACTERS) -> str:
        """Return the end of what the process has printed."""
        with self._log.open("rb") as log:
            log.seek(max(self._log.stat().st_size - length, 0))
            return log.read(length).decode(errors="replace").strip()


def load_failure() -> str | None:
    """Return why OpenSeesPy cannot load on this machine, or None if it can."""
    process = OpenSeesProcess()
    try:
        process.call([("wipe",)], time.monotonic() + _LOAD_TIMEOUT)
    except RunFailure as failure:
        return failure.response.reason.removeprefix("OpenSees ended with status 1: ")
    finally:
        process.close()
    return None


def _clean_up(process: Popen[bytes], folder: Path) -> None:
    """Kill the process, wait for it to end, and remove its temporary folder."""
    process.kill()
    with suppress(OSError, ValueError):
        process.communicate()
    shutil.rmtree(folder, ignore_errors=True)
