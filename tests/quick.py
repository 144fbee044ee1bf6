"""Makes a study quicker for tests that do not look at its figures."""

from contextlib import contextmanager

import pytest

from quakesweep.report import page


@contextmanager
def no_figures():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "plot_all", lambda *_: {})
        yield
