"""Retries file operations that another program can block for a moment.

Windows refuses to rename, replace or delete a file that is open, or a folder that holds one. A reader of the status,
a virus scanner or a file synchroniser is enough.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

_WAITS = 0.01, 0.05, 0.2, 0.5, 1.0  # s
_Result = TypeVar("_Result")


def retry(operation: Callable[..., _Result], *arguments: object) -> _Result:
    """Call the operation, and call it again for about two seconds while it raises `PermissionError`."""
    for wait in _WAITS:
        with suppress(PermissionError):
            return operation(*arguments)
        time.sleep(wait)
    return operation(*arguments)
