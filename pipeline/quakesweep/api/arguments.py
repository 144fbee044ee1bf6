"""Checks of the arguments of public functions."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.io.python_values import to_unit


@contextmanager
def argument(function: str, name: str) -> Iterator[None]:
    """Report a ValueError in the block as an error in this argument of this function."""
    try:
        yield
    except ValueError as error:
        raise InputError(Problem(Path(function), f"{name}: {error}")) from None


@contextmanager
def errors_in(place: str | os.PathLike[str]) -> Iterator[None]:
    """Report a FieldError in the block as a problem with this file, folder or study."""
    try:
        yield
    except FieldError as error:
        raise InputError(Problem(Path(place), str(error))) from None


def positive_time(function: str, dt: object) -> float:
    """Return the argument `dt` in seconds."""
    with argument(function, "dt"):
        if (seconds := to_unit(dt, "s")) <= 0:
            raise ValueError("it is out of range. Give a value above 0")
        return seconds
