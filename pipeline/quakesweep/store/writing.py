"""Guards for writing in a folder that may hold someone else's files."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from quakesweep.errors import InputError, Problem


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Create a folder, and turn any OSError inside the block into an InputError about that folder."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        remedy = "Close any program that has its files open, or choose another folder"
        raise InputError(Problem(folder, f"cannot be written ({error.strerror}). {remedy}")) from None


def require_within(folder: Path, paths: Iterable[Path]) -> None:
    """Raise InputError if a path leads out of the folder. An output folder may come from anyone, with links in it."""
    for path in paths:
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(Problem(path, f"this leads out of {folder}. Remove the link"))
