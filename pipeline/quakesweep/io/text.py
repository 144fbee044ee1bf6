"""Reading and decoding of users' files. Every file that is read as text passes through this module."""

import codecs
import re
import stat
from pathlib import Path

from quakesweep.errors import InputError, Problem, warn
from quakesweep.io import archives

MAX_FILE_BYTES = 100_000_000
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
_BYTE_ORDER_MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_UNPACK_HINT = "Unpack it, or pack its files as a zip archive"
_UNSUPPORTED_FORMATS = {  # by their first bytes
    b"\xd0\xcf\x11\xe0": "is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV",
    b"\x1f\x8b": f"is a gzip archive. {_UNPACK_HINT}",
    b"Rar!\x1a": f"is a RAR archive. {_UNPACK_HINT}",
    b"7z\xbc\xaf": f"is a 7z archive. {_UNPACK_HINT}",
    b"\x89HDF": "is an HDF5 file, which is not read. Export its numbers as text",
    b"MATLAB 5.0 MAT": "is a MATLAB file, which is not read. Export its numbers as text",
    b"\x93NUMPY": "is a NumPy file, which is not read. Export its numbers as text",
    b"%PDF-": "is a PDF document. Give a text file",
}
# Old systems padded a file's last block. Longer padding, or padding that starts inside a line, may replace lost text.
_PADDING = re.compile(r"(?<=\n)[\0\x1a]{1,1024}\s{0,2}\Z")
_CONTROL_CHARACTER = re.compile(r"[\x01-\x08\x0e-\x19]")
_REPLACEMENTS = {
    "\r\n": "\n",
    "\r": "\n",
    "\N{NEXT LINE}": "\n",
    "\N{LINE SEPARATOR}": "\n",
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\N{ZERO WIDTH SPACE}": "",
}


class NotTextError(InputError):
    """A binary file, given where text is expected."""


def read_text(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    """Return the text of a file, with Unix line ends and ordinary spaces."""
    return decode(read_bytes(path, max_bytes), path)


def read_bytes(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return the content of a file, which may be inside a zip archive."""
    if archives.is_inside_archive(path):
        return archives.read_member(path, max_bytes)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # opening a pipe would wait for ever
            raise InputError(Problem(path, "is a folder, a pipe or a device. Give the path of a file"))
        if status.st_size > max_bytes:
            raise InputError(Problem(path, f"is larger than {max_bytes // 10**6} MB. Check the path"))
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(path, f"cannot be read ({error.strerror}). Check the path")) from None


def decode(content: bytes, path: Path, warn_on_encoding: bool = True) -> str:
    """Decode the content of a text file. Raise NotTextError if it is binary.

    Content that is not Unicode is read as Windows-1252, because single-byte encodings cannot be told apart. That
    affects only names, so a caller that reads none can turn off the warning with `warn_on_encoding`.
    """
    for signature, message in _UNSUPPORTED_FORMATS.items():
        if content.startswith(signature):
            raise NotTextError(Problem(path, message))
    encoding = _detect_encoding(content)
    try:
        text, guessed = content.decode(encoding), False
    except UnicodeDecodeError:
        if encoding != "utf-8":
            message = f"is cut short, or is not {encoding.upper()}. Compare it with its source, or save it as UTF-8"
            raise InputError(Problem(path, message)) from None
        text, guessed = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), True
    text = text[:-2000] + _PADDING.sub("", text[-2000:])
    if text[257:262] == "ustar":  # the signature in the header of a tar archive
        raise NotTextError(Problem(path, f"is a tar archive. {_UNPACK_HINT}"))
    if "\0" in text or len(_CONTROL_CHARACTER.findall(text[:1000])) > 10:
        raise NotTextError(Problem(path, "is not text, nor in a binary format that is read. Export it as UTF-8 text"))
    if guessed and warn_on_encoding:
        message = "is not valid Unicode, and was read as Windows-1252. If names look wrong, save it as UTF-8"
        warn(Problem(path, message))
    return normalise_text(text).removesuffix("\x1a")  # the end-of-file mark of DOS


def normalise_text(text: str) -> str:
    """Replace special line ends, spaces and minus signs with their ASCII forms."""
    for special, plain in _REPLACEMENTS.items():
        text = text.replace(special, plain)
    return text


def _detect_encoding(content: bytes) -> str:
    """Return the Unicode encoding that the byte order mark or the zero bytes show. The default is UTF-8."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return name
    # In UTF-16, every other byte of Latin text is zero.
    even, odd = content[0:1000:2], content[1:1000:2]
    for name, low_bytes, high_bytes in ("utf-16-le", even, odd), ("utf-16-be", odd, even):
        if high_bytes.count(0) > len(high_bytes) / 2 > 2 * low_bytes.count(0):
            return name
    return "utf-8"
