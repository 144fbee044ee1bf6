"""Turns SIGTERM into a KeyboardInterrupt, like Ctrl-C, because no library mistakes that for an error of its own."""

import signal
import sys
import threading
from types import FrameType

_RETRY_DELAY = 0.2  # s


def stop_on_sigterm() -> None:
    """Make SIGTERM raise KeyboardInterrupt in the main thread."""
    signal.signal(signal.SIGTERM, _interrupt)
    sys.unraisablehook = _retry_interrupt


def interrupt_main_thread() -> None:
    """Send SIGTERM to the main thread. Any thread may call this."""
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


def _interrupt(signal_number: int, frame: FrameType | None) -> None:
    """Handle SIGTERM by raising KeyboardInterrupt. Later SIGTERMs are ignored."""
    signal.signal(signal_number, lambda *again: None)  # Slurm and the supervisor may both send it
    raise KeyboardInterrupt


def _retry_interrupt(dropped: "sys.UnraisableHookArgs") -> None:
    """Send the interrupt again if Python discarded it.

    Python discards exceptions that are raised in a finaliser or in a garbage-collector callback, and Dask has one.
    """
    if dropped.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(dropped)
        return
    threading.Timer(_RETRY_DELAY, interrupt_main_thread).start()
    signal.signal(signal.SIGTERM, _interrupt)
