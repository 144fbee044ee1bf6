"""Public functions for record files and suites, as the `quakesweep records` commands use them."""

from quakesweep.api.records import plot, prepare, show

__all__ = ["plot", "prepare", "show"]
