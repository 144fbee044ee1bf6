"""The files that a pattern matches, found by a search that cannot run away."""

import os
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path

from quakesweep.errors import FieldError

_MAX_SCANNED = 100_000  # names in folders
_MAX_MATCHES = 10_000


def is_glob(name: str) -> bool:
    return any(mark in name for mark in "*?[")


def glob_files(pattern: str, folder: Path) -> list[str]:
    """As the pattern spells them. `**` is any depth, and follows no link. A hidden name needs its dot."""
    written = Path(pattern)
    parts = [*written.parts[bool(written.anchor) :], *["*"] * (written.name == "**")]
    waiting, found, seen = [(Path(written.anchor), 0)], set[str](), 0
    while waiting:
        path, done = waiting.pop()
        if done == len(parts):
            found |= {str(path)} if os.path.isfile(folder / path) else set()  # noqa: PTH113  # it never raises
        elif not is_glob(part := parts[done]):
            waiting.append((path / part, done + 1))
        else:
            waiting += [(path, done + 1)] * (part == "**")
            with suppress(OSError), os.scandir(folder / path) as entries:
                for entry in entries:
                    if (seen := seen + 1) > _MAX_SCANNED:
                        raise FieldError(f"the pattern looks through over {_MAX_SCANNED:,} names. Narrow it", "path")
                    if entry.name.startswith(".") and not part.startswith("."):
                        continue
                    if entry.is_dir(follow_symlinks=False) if part == "**" else fnmatch(entry.name, part):
                        waiting.append((path / entry.name, done + (part != "**")))
    if len(found) > _MAX_MATCHES:
        raise FieldError(f"the pattern matches over {_MAX_MATCHES:,} files. Narrow it", "path")
    return sorted(found)
