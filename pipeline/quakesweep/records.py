"""Public functions for record files and suites, and the class of a record that is held in memory."""

from quakesweep.api.records import load, plot, prepare, show
from quakesweep.motions.accelerogram import Accelerogram

__all__ = ["Accelerogram", "load", "plot", "prepare", "show"]
