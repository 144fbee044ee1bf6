"""An append-only file of finished runs. Each line is a CRC-32, a space, and a JSON object."""

import json
import os
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

from quakesweep.errors import InputError, Problem, warn
from quakesweep.store.retrying import retry

FORMAT_VERSION = 1
_HEADER = {"format": "quakesweep-journal", "format_version": FORMAT_VERSION}
_BLOCK_SIZE = 2**16

Entry = Mapping[str, Any]


class Journal:
    """The journal of an output folder. Only the process that holds the folder's lock may open it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.exists():
            with (temporary := path.with_name(f"{path.name}.new")).open("wb") as file:
                _write_and_sync(file, encode(_HEADER))
            retry(temporary.replace, path)
        require_journal(path)
        with path.open("rb+") as file:
            file.truncate(_end_of_last_line(file))  # drop a last line that a kill or a full disk left incomplete

    def __iter__(self) -> Iterator[Entry]:
        """Yield the entries in order. Damaged lines are skipped, with a warning."""
        with self.path.open("rb") as file:
            file.readline()
            damaged = 0
            for line in file:
                if (entry := decode(line)) is not None:
                    yield entry
                else:
                    damaged += bool(line.strip())
        if damaged:
            message = f"{damaged} damaged entries were skipped. Any that the study needs are computed again"
            warn(Problem(self.path, message))

    def append(self, lines: Iterable[bytes]) -> None:
        """Append encoded lines. They are on disk when this returns."""
        with self.path.open("ab") as file:
            _write_and_sync(file, b"".join(lines))


def require_journal(path: Path) -> None:
    """Raise InputError unless the file is a journal in a format that this release can read."""
    header: Entry = {}
    if path.is_file():
        with path.open("rb") as file:
            header = decode(line) or {} if (line := file.readline(_BLOCK_SIZE)).endswith(b"\n") else {}
    if header.get("format") != _HEADER["format"]:
        raise InputError(Problem(path, "this is not a quakesweep journal. Choose another output folder"))
    if header["format_version"] > FORMAT_VERSION:
        raise InputError(Problem(path, "a newer quakesweep wrote this journal. Upgrade quakesweep"))


def encode(entry: Entry) -> bytes:
    """Return an entry as a journal line, with its checksum."""
    payload = json.dumps(entry, separators=(",", ":")).encode()
    return b"%08x %b\n" % (zlib.crc32(payload), payload)


def decode(line: bytes) -> Entry | None:
    """Return the entry in a journal line, or None if the line is empty or its checksum is wrong."""
    checksum, _, payload = line.strip().partition(b" ")
    return json.loads(payload) if payload and checksum == b"%08x" % zlib.crc32(payload) else None


def _write_and_sync(file: BinaryIO, content: bytes) -> None:
    file.write(content)
    file.flush()
    os.fsync(file.fileno())


def _end_of_last_line(file: BinaryIO) -> int:
    """Return the offset just after the file's last newline."""
    end = file.seek(0, os.SEEK_END)
    while True:
        start = file.seek(max(end - _BLOCK_SIZE, 0))
        if (newline := file.read(end - start).rfind(b"\n")) >= 0:
            return start + newline + 1
        end = start
