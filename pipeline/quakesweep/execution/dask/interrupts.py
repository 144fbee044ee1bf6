"""Ctrl-C, which a terminal sends to every process of a command, is for the coordinator alone."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Threads and processes that start inside never get Ctrl-C. The caller gets it at the end, or at a second one."""
    usual, held = signal.getsignal(signal.SIGINT), list[int]()
    if sys.platform == "win32" or usual is None or threading.current_thread() is not threading.main_thread():
        yield
        return

    def hold(number: int, _: object) -> None:
        held.append(number)
        signal.signal(number, usual)

    resource_tracker.ensure_running()  # to start it later would lift the mask
    signal.signal(signal.SIGINT, hold)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, usual)
    if held:
        signal.raise_signal(signal.SIGINT)
