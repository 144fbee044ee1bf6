"""Files inside zip archives, named as if the archive were a folder: `download.zip/RSN1_STA000.AT2`.

Members are unpacked in memory, one at a time, so nothing is ever written to disk.
"""

import io
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from quakesweep.errors import InputError, Problem

_MAX_MEMBERS = 10_000
_MAX_TOTAL_BYTES = 2_000_000_000  # after unpacking
_MAX_NESTED_BYTES = 100_000_000  # the size of an archive inside another
_MAX_DEPTH = 3  # levels of nested archives; downloads from CESMD have two
_OFFICE_FILE_MARKERS = {"[Content_Types].xml", "mimetype"}  # workbooks are zip files too
_UNPACK_HINT = "Unpack it, and give the files that are needed"
_PathParts = tuple[str, ...]


class _ZipMember(NamedTuple):
    """A file inside a zip archive."""

    parts: _PathParts  # the parts of its path inside the outermost archive
    archive: zipfile.ZipFile
    info: zipfile.ZipInfo


def is_archive(path: Path) -> bool:
    """Tell whether a file on disk is a zip archive of other files, by its content."""
    if not os.path.isfile(path):  # noqa: PTH113  # pathlib raises if the name is too long
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return _OFFICE_FILE_MARKERS.isdisjoint(archive.namelist())
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def is_inside_archive(path: Path) -> bool:
    """Tell whether a path leads into a zip archive."""
    return any(map(is_archive, path.parents))


def is_archive_path(path: Path) -> bool:
    """Tell whether a path is that of a zip archive, or leads into one."""
    return is_archive(path) or is_inside_archive(path)


def list_members(path: Path) -> list[Path]:
    """List the files under a path, at any depth and in order. Hidden files are left out.

    The path is an archive's, or leads inside one to a file, a folder or an inner archive. The part inside may have the
    wildcards `*` and `?`, and its letter case does not matter.
    """
    with _open_archive(path) as (outermost, members):
        return sorted(outermost.joinpath(*member.parts) for member in members)


def files_matching(folder: Path, pattern: str) -> list[Path]:
    """List the files of one folder, on disk or inside an archive, whose names match a pattern in any letter case."""
    if is_archive_path(folder):
        return [path for path in list_members(folder / pattern) if path.parent == folder]
    return sorted(path for path in folder.iterdir() if _matches(path.name, _normalise_name(pattern)) and path.is_file())


def read_member(path: Path, max_bytes: int) -> bytes:
    """Return the content of a file inside an archive. Raise InputError if it would unpack to over `max_bytes`."""
    with _open_archive(path) as (outermost, members):
        member = next((file for file in members if outermost.joinpath(*file.parts) == path), None)
        if member is None:
            raise InputError(Problem(path, "the archive holds no such file. Check the path"))
        return _unpack(member, outermost, max_bytes)


@contextmanager
def _open_archive(path: Path) -> Iterator[tuple[Path, Iterator[_ZipMember]]]:
    """Yield the archive on disk that a path leads to, and its members under that path."""
    outermost = next(filter(is_archive, (path, *path.parents)))
    try:
        with zipfile.ZipFile(outermost) as archive:
            yield outermost, _MemberSearch(outermost, path.relative_to(outermost).parts).members(archive, (), 1)
    except (OSError, EOFError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error) as error:
        message = f"the archive cannot be unpacked ({error}). Unpack it with another program, and give its files"
        raise InputError(Problem(path, message)) from None


class _MemberSearch:
    """A search for the files under a path. It limits their total number and size, including those of inner archives."""

    def __init__(self, outermost: Path, pattern_parts: _PathParts) -> None:
        self._outermost, self._pattern_parts = outermost, tuple(map(_normalise_name, pattern_parts))
        self._count = self._size = 0

    def members(self, archive: zipfile.ZipFile, prefix: _PathParts, depth: int) -> Iterator[_ZipMember]:
        """Yield the matching files of an archive and of the archives inside it. `prefix` is the path of this one.

        `depth` is 1 for the archive on disk, 2 for an archive inside it, and so on.
        """
        self._count += len(archive.infolist())
        self._size += sum(info.file_size for info in archive.infolist())
        if self._count > _MAX_MEMBERS:
            raise self._error(f"it holds over {_MAX_MEMBERS:,} files")
        if self._size > _MAX_TOTAL_BYTES:
            raise self._error(f"it would unpack to over {_MAX_TOTAL_BYTES // 10**6:,} MB")
        for member in self._files(archive, prefix):
            is_inner_archive = member.parts[-1].lower().endswith(".zip")
            if not all(map(_matches, member.parts, self._pattern_parts)):
                continue
            if is_inner_archive and depth == _MAX_DEPTH:
                raise self._error(f"it has archives inside archives, over {_MAX_DEPTH} deep")
            if is_inner_archive:
                inner = zipfile.ZipFile(io.BytesIO(_unpack(member, self._outermost, _MAX_NESTED_BYTES)))
                yield from self.members(inner, member.parts, depth + 1)
            elif len(member.parts) >= len(self._pattern_parts):
                yield member

    def _files(self, archive: zipfile.ZipFile, prefix: _PathParts) -> Iterator[_ZipMember]:
        """Yield the files of one archive, without folders and hidden files."""
        seen = set()
        for info in archive.infolist():
            parts = tuple(part for part in re.split(r"[/\\:]", info.filename) if part.strip("."))
            if not parts or info.filename[-1] in "/\\" or any(part.startswith((".", "__MACOSX")) for part in parts):
                continue
            if parts in seen:
                raise self._error(f"it holds two files called {'/'.join(parts)}")
            seen.add(parts)
            yield _ZipMember((*prefix, *parts), archive, info)

    def _error(self, cause: str) -> InputError:
        return InputError(Problem(self._outermost, f"{cause}. {_UNPACK_HINT}"))


def _unpack(member: _ZipMember, outermost: Path, max_bytes: int) -> bytes:
    """Return the content of a member. Raise InputError if it is encrypted, too large or not compressed by deflate."""
    path, info = outermost.joinpath(*member.parts), member.info
    if info.flag_bits & 1:  # this bit marks an encrypted file
        raise InputError(Problem(path, f"the archive has a password. {_UNPACK_HINT}"))
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # only these unpack to a bounded size
        raise InputError(Problem(path, f"the archive is compressed by a method other than deflate. {_UNPACK_HINT}"))
    if info.file_size > max_bytes:
        raise InputError(Problem(path, f"would unpack to over {max_bytes // 10**6} MB. Check the path"))
    with member.archive.open(info) as file:
        return file.read(max_bytes + 1)


def _matches(name: str, pattern: str) -> bool:
    """Tell whether a name equals or matches a pattern. The pattern must already be normalised."""
    return _normalise_name(name) == pattern or fnmatchcase(_normalise_name(name), pattern)


def _normalise_name(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
