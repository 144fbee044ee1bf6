"""Starts a solver apart from its worker, and ends it together with the processes that it has started."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

import psutil

# Options of `Popen` for a process group of its own, which Ctrl-C does not reach. Each system ignores the other's.
NEW_PROCESS_GROUP: dict[str, Any] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}


def kill_group(pid: int) -> None:
    """Kill a process that was started with `OWN_GROUP`, and its descendants. It may be the calling process."""
    with suppress(OSError, psutil.Error):
        if sys.platform != "win32":
            os.killpg(pid, signal.SIGKILL)
            return
        leader = psutil.Process(pid)
        for process in *leader.children(recursive=True), leader:
            with suppress(psutil.Error):
                process.kill()
