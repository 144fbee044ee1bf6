"""Readers of record files, with one module for each format.

`detection` chooses the reader of a file, and `archive` finds the records in a zip file.
"""

from pathlib import Path

from quakesweep.io.archives import is_archive
from quakesweep.motions.formats.archive import read_archive
from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.detection import read_file


def read(path: Path) -> tuple[str, list[Channel]]:
    """Return the name of a file's format, and its channels. A zip archive gives those of all its records."""
    return read_archive(path) if is_archive(path) else read_file(path)
