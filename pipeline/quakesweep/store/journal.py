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
    """For the folder's one writer."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.exists():
            with (builder := path.with_name(f"{path.name}.new")).open("wb") as file:
                _write_and_sync(file, encode(_HEADER))
            retry(builder.replace, path)
        require_journal(path)
        with path.open("rb+") as file:
            file.truncate(_end_of_last_line(file))  # what a kill or a full disk cut short was never saved

    def __iter__(self) -> Iterator[Entry]:
        with self.path.open("rb") as file:
            file.readline()
            lost = 0
            for line in file:
                if (entry := decode(line)) is not None:
                    yield entry
                else:
                    lost += bool(line.strip())
        if lost:
            message = f"{lost} damaged entries were passed over. Any that the study needs are computed again"
            warn(Problem(self.path, message))

    def append(self, lines: Iterable[bytes]) -> None:
        """They are on disk when this returns."""
        with self.path.open("ab") as file:
            _write_and_sync(file, b"".join(lines))


def require_journal(path: Path) -> None:
    header: Entry = {}
    if path.is_file():
        with path.open("rb") as file:
            header = decode(line) or {} if (line := file.readline(_BLOCK_SIZE)).endswith(b"\n") else {}
    if header.get("format") != _HEADER["format"]:
        raise InputError(Problem(path, "this is not a quakesweep journal. Choose another output folder"))
    if header["format_version"] > FORMAT_VERSION:
        raise InputError(Problem(path, "a newer quakesweep wrote this journal. Upgrade quakesweep"))


def encode(entry: Entry) -> bytes:
    payload = json.dumps(entry, separators=(",", ":")).encode()
    return b"%08x %b\n" % (zlib.crc32(payload), payload)


def decode(line: bytes) -> Entry | None:
    checksum, _, payload = line.strip().partition(b" ")
    return json.loads(payload) if payload and checksum == b"%08x" % zlib.crc32(payload) else None


def _write_and_sync(file: BinaryIO, content: bytes) -> None:
    file.write(content)
    file.flush()
    os.fsync(file.fileno())


def _end_of_last_line(file: BinaryIO) -> int:
    end = file.seek(0, os.SEEK_END)
    while True:
        start = file.seek(max(end - _BLOCK_SIZE, 0))
        if (place := file.read(end - start).rfind(b"\n")) >= 0:
            return start + place + 1
        end = start
