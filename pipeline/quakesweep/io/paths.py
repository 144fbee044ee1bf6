"""File names that pass from one system to another."""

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
    """`folder / name`, or else the one path that differs from it only in slashes, case or the coding of accents."""
    with suppress(OSError):
        if not (folder / name).exists():
            found = folder
            for part in Path(name.replace("\\", "/")).parts:
                found = _find_entry(found, part)
            return found
    return folder / name


def require_file(path: Path, *keys: str) -> Path:
    if not os.path.isfile(path):  # noqa: PTH113  # pathlib raises if the name is too long
        raise FieldError(f"there is no file {path}. Paths are relative to the file that names them", *keys)
    return path


def _find_entry(folder: Path, name: str) -> Path:
    if (folder / name).exists():
        return folder / name
    alike = [entry for entry in folder.iterdir() if _normalise_name(entry.name) == _normalise_name(name)]
    return alike[0] if len(alike) == 1 else folder / name


def _normalise_name(name: str) -> str:
    return unicodedata.normalize("NFKD", name).casefold()


def safe_file_name(name: str) -> str:
    """Safe on any file system. A name that had to change gets a checksum, so that two names stay two."""
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "-", unicodedata.normalize("NFKD", name).translate(_STRIP_ACCENTS))[
        :_MAX_NAME_LENGTH
    ]
    safe = _WINDOWS_DEVICE.sub(r"\g<0>_", safe)
    return safe if safe == name else f"{safe.strip('-')}-{zlib.crc32(name.encode()):08x}"
