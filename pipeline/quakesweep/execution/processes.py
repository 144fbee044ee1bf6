"""Starts a solver in its own process group, and kills it together with the processes that it has started."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

import psutil

# Options of `Popen` for a new process group, which Ctrl-C does not reach. POSIX and Windows each ignore one of them.
NEW_PROCESS_GROUP: dict[str, Any] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}


def kill_group(pid: int) -> None:
    """Kill a process that was started with `NEW_PROCESS_GROUP`, and its descendants. It may be the calling process."""
    with suppress(OSError, psutil.Error):
        if sys.platform != "win32":
            os.killpg(pid, signal.SIGKILL)
            return
        leader = psutil.Process(pid)
        for process in *leader.children(recursive=True), leader:
            with suppress(psutil.Error):
                process.kill()
