"""Runs the command line, as `python -m quakesweep`."""

from quakesweep.cli import app

app(prog_name="quakesweep")
