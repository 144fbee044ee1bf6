"""File names that work on every operating system."""

import os
import re
import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path

from quakesweep.errors import FieldError

_MAX_NAME_LENGTH = 60
_STRIP_ACCENTS = dict.fromkeys(range(0x300, 0x370))
_WINDOWS_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)


def find_file(folder: Path, name: str) -> Path:
    """Return `folder / name`, or else the one path that differs from it only in slashes, case or accent encoding."""
    with suppress(OSError):
        if not (folder / name).exists():
            path = folder
            for part in Path(name.replace("\\", "/")).parts:
                path = _find_entry(path, part)
            return path
    return folder / name


def require_file(path: Path, *keys: str) -> Path:
    """Return the path if it is a file. Otherwise raise FieldError, located at the `keys` that gave the path."""
    if not os.path.isfile(path):  # noqa: PTH113  # pathlib raises if the name is too long
        raise FieldError(f"there is no file {path}. Paths are relative to the file that names them", *keys)
    return path


def _find_entry(folder: Path, name: str) -> Path:
    """Return the entry of a folder that has this name, or else the only one whose normalised name is the same."""
    if (folder / name).exists():
        return folder / name
    matches = [entry for entry in folder.iterdir() if _normalise_name(entry.name) == _normalise_name(name)]
    return matches[0] if len(matches) == 1 else folder / name


def _normalise_name(name: str) -> str:
    return unicodedata.normalize("NFKD", name).casefold()


def safe_file_name(name: str) -> str:
    """Return a name that any file system accepts. A changed name gets a checksum, to keep different names distinct."""
    unaccented = unicodedata.normalize("NFKD", name).translate(_STRIP_ACCENTS)
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "-", unaccented)[:_MAX_NAME_LENGTH]
    safe = _WINDOWS_DEVICE.sub(r"\g<0>_", safe)
    return safe if safe == name else f"{safe.strip('-')}-{zlib.crc32(name.encode()):08x}"
