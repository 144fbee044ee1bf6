"""Keeps Ctrl-C away from the workers. A terminal sends it to every process, but only the coordinator may act on it."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker


@contextmanager
def defer_interrupts() -> Iterator[None]:
    """Delay Ctrl-C until the block ends, or until a second Ctrl-C.

    Threads and processes that start inside the block never receive it.
    """
    previous, held = signal.getsignal(signal.SIGINT), list[int]()
    if sys.platform == "win32" or previous is None or threading.current_thread() is not threading.main_thread():
        yield
        return

    def hold(number: int, _: object) -> None:
        """Remember the first Ctrl-C, and restore the previous handler so that a second one acts at once."""
        held.append(number)
        signal.signal(number, previous)

    resource_tracker.ensure_running()  # starting it later would unblock the signal
    signal.signal(signal.SIGINT, hold)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, previous)
    if held:
        signal.raise_signal(signal.SIGINT)
