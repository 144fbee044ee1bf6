"""SIGTERM as Ctrl-C: a KeyboardInterrupt, which no library takes for an error of its own."""

import signal
import sys
import threading
from types import FrameType

_RETRY_DELAY = 0.2  # s


def stop_on_sigterm() -> None:
    signal.signal(signal.SIGTERM, _interrupt)
    sys.unraisablehook = _retry_interrupt


def interrupt_main_thread() -> None:
    """From any thread."""
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


def _interrupt(number: int, frame: FrameType | None) -> None:
    signal.signal(number, lambda *again: None)  # Slurm and the supervisor may both send it
    raise KeyboardInterrupt


def _retry_interrupt(dropped: "sys.UnraisableHookArgs") -> None:
    """Python drops what is raised in a finaliser, or in a callback of the garbage collector, of which Dask has one."""
    if dropped.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(dropped)
        return
    threading.Timer(_RETRY_DELAY, interrupt_main_thread).start()
    signal.signal(signal.SIGTERM, _interrupt)
