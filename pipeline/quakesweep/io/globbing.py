"""The search for files that match a pattern, with limits on the number of names that it scans and returns."""

import os
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path

from quakesweep.errors import FieldError

_MAX_SCANNED = 100_000  # entries of folders
_MAX_MATCHES = 10_000


def is_glob(name: str) -> bool:
    return any(mark in name for mark in "*?[")


def glob_files(pattern: str, folder: Path) -> list[str]:
    """Return the files that match a pattern, sorted. If the pattern is relative to `folder`, so are the results.

    `**` matches any depth, and follows no symbolic link. A hidden name matches only if the pattern has its dot.
    """
    pattern_path = Path(pattern)
    # Leave out the root of an absolute pattern, and treat a final `**` as `**/*`.
    parts = [*pattern_path.parts[bool(pattern_path.anchor) :], *["*"] * (pattern_path.name == "**")]
    # Each pending entry is a path, and the number of parts of the pattern that it has matched.
    pending, matches, scanned = [(Path(pattern_path.anchor), 0)], set[str](), 0
    while pending:
        path, depth = pending.pop()
        if depth == len(parts):
            matches |= {str(path)} if os.path.isfile(folder / path) else set()  # noqa: PTH113  # it never raises
        elif not is_glob(part := parts[depth]):
            pending.append((path / part, depth + 1))
        else:
            pending += [(path, depth + 1)] * (part == "**")  # `**` may also match no folder at all
            with suppress(OSError), os.scandir(folder / path) as entries:
                for entry in entries:
                    if (scanned := scanned + 1) > _MAX_SCANNED:
                        raise FieldError(f"the pattern looks through over {_MAX_SCANNED:,} names. Narrow it", "path")
                    if entry.name.startswith(".") and not part.startswith("."):
                        continue
                    if entry.is_dir(follow_symlinks=False) if part == "**" else fnmatch(entry.name, part):
                        pending.append((path / entry.name, depth + (part != "**")))
    if len(matches) > _MAX_MATCHES:
        raise FieldError(f"the pattern matches over {_MAX_MATCHES:,} files. Narrow it", "path")
    return sorted(matches)
