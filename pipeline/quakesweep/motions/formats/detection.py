"""Detection of a record file's format from its content.

The module of each text format has a `NAME`, `recognises(lines)`, which returns whether a file is in that format, and
`read(lines)`, which returns its channels. The first format that recognises a file reads it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from quakesweep.errors import InputError, Problem
from quakesweep.io.rows import decode_lines
from quakesweep.io.text import read_bytes
from quakesweep.motions.formats import (
    afad,
    asa,
    bhrc,
    cismid,
    cosmos,
    csmip,
    csmnc,
    csn,
    cwa,
    esm,
    geonet,
    itaca,
    knet,
    miniseed,
    peer,
    renac,
    renadic,
    sac,
    smc,
    usc,
)
from quakesweep.motions.formats.base import Channel, FormatError, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.custom import RecordFormat, read_custom
from quakesweep.motions.formats.plain import columns
from quakesweep.registry import extensions_of

# These formats share header markers, so the most specific come first.
_LIKE_CSMIP = (cosmos, bhrc, usc, renadic, csmip)
_FORMATS = (sac, *_LIKE_CSMIP, smc, geonet, knet, esm, itaca, afad, cismid, asa, cwa, csmnc, renac, csn, peer, columns)


class NoRecordError(InputError):
    """An error for a file that holds no accelerogram, such as a spectrum or a text with no numbers."""


def read_file(path: Path) -> tuple[str, list[Channel]]:
    """Return the name of a file's format, and its channels. The file may be inside a zip archive."""
    content = read_bytes(path)
    for custom in (extension() for extension in extensions_of(RecordFormat).values()):  # type: ignore[type-abstract]
        if custom.recognises(content):
            with _report_errors(path, custom.name):
                return custom.name, read_custom(custom, content)
    if miniseed.recognises(content):
        with _report_errors(path, miniseed.NAME):
            return miniseed.NAME, miniseed.read(content, path)
    if sac.recognises_binary(content):
        with _report_errors(path, sac.NAME):
            return sac.NAME, sac.read_binary(content)
    lines = decode_lines(content, path, warn_on_encoding=False)
    reader = next(module for module in _FORMATS if module.recognises(lines))
    with _report_errors(path, reader.NAME):
        try:
            return reader.NAME, reader.read(lines)
        except LayoutError:
            if not all(line.startswith("%") for line in lines[:2]):
                raise
    # An agency's header was commented out for MATLAB, and the samples were rewritten as plain columns.
    with _report_errors(path, columns.NAME):
        return columns.NAME, columns.read(lines)


@contextmanager
def _report_errors(path: Path, name: str) -> Iterator[None]:
    """Report a reader's errors as problems in this file."""
    try:
        yield
    except NoAccelerogramError as error:
        raise NoRecordError(Problem(path, str(error), error.line)) from None
    except LayoutError as error:
        message = (
            f"{error}. The file was read as {name}, and may be incomplete or in a layout that is not supported. "
            "Compare it with its source, or save its samples as a plain column"
        )
        raise InputError(Problem(path, message, error.line)) from None
    except FormatError as error:
        raise InputError(Problem(path, str(error), error.line)) from None
