"""Ctrl-C while a cluster starts."""

import signal
import subprocess
import sys

import pytest

from quakesweep.execution.dask.interrupts import defer_interrupts


@pytest.mark.skipif(sys.platform == "win32", reason="it has no signal masks")
def test_it_waits_for_the_start_and_spares_what_was_started():
    events = []
    usual = signal.signal(signal.SIGINT, lambda *_: events.append("interrupted"))
    try:
        with defer_interrupts():
            signal.raise_signal(signal.SIGINT)
            events.append(subprocess.call([sys.executable, "-c", "import signal; signal.raise_signal(signal.SIGINT)"]))
    finally:
        signal.signal(signal.SIGINT, usual)
    assert events == [0, "interrupted"]
