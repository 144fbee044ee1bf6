"""A script's own working folder: a mirror of the file system that holds only what the script uses.

On the first run, each path is created in the mirror when the script accesses it. A file is a blank placeholder until it
is read, so that only the files that matter are copied. Later runs unpack the same mirror, and never see the originals.

This keeps well-behaved scripts from each other's files. It is no defence against a hostile script.
"""

import hashlib
import os
import site
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

MAX_BYTES = 64 * 2**20
# By original path: a file's contents, a placeholder's size, or None for a folder.
PackedFiles = dict[str, bytes | int | None]

_SYSTEM_FOLDERS = "/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share", "/usr/local/share", "/System", "/Library"
_CACHE_FOLDERS = "~/.cache", "~/.config", "~/.fonts", "~/.local/share/fonts", "~/.matplotlib", "~/Library/Fonts"
_WINDOWS_FOLDERS = "%SYSTEMROOT%", "%LOCALAPPDATA%/matplotlib", "%LOCALAPPDATA%/Microsoft/Windows/Fonts"
_WRITE_EVENTS = "os.mkdir", "os.remove", "os.rmdir", "os.truncate", "shutil.rmtree"


def _system_folders() -> tuple[str, ...]:
    """Return the path prefixes of Python, its installed packages and what they use. None of it belongs to the model."""
    folders = [*map(sysconfig.get_path, ("stdlib", "platstdlib")), *site.getsitepackages(), site.getusersitepackages()]
    folders += filter(None, map(os.environ.get, ("MPLCONFIGDIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME")))
    # On Windows, "/dev" would be C:\dev, where many keep their projects.
    folders += map(os.path.expandvars, _WINDOWS_FOLDERS) if sys.platform == "win32" else _SYSTEM_FOLDERS
    paths = [Path(folder).expanduser() for folder in (*folders, *_CACHE_FOLDERS)]
    return tuple(os.path.normcase(f"{form}{os.sep}") for path in paths for form in (path, path.resolve()))


class FileMirror:
    """The mirror under `folder`. It is filled from `packed`, or by tracing the script if that is None."""

    def __init__(self, folder: Path, script: Path, packed: PackedFiles | None) -> None:
        self._root, self._anchor, self._tracing = folder / "files", script.anchor, packed is None
        self._system_prefixes = (*_system_folders(), os.path.normcase(f"{folder}{os.sep}"))
        self.script = self._mirror_path(script)
        self._packed: PackedFiles = {}
        self._external_files: dict[str, str] = {}  # hashes of files read by an absolute path
        self._entries: dict[Path, int | None] = {}  # by mirrored path: a file's size, or None for a folder
        self._seen: set[Path] = set()
        self._placeholders: set[Path] = set()
        self._active = False
        self.script.parent.mkdir(parents=True)
        for path, entry in (packed or {}).items():
            _create(self._mirror_path(Path(path)), entry)

    @contextmanager
    def activate(self) -> Iterator[None]:
        """Move to the script's folder in the mirror, and track file access inside this block."""
        os.chdir(self.script.parent)
        sys.addaudithook(self._audit_hook)
        if self._tracing:
            self._patch_stat_functions()
        modules, self._active = set(sys.modules), True
        try:
            yield
            for name in sys.modules.keys() - modules:  # Python never opens the source of a cached module
                self.track_access(getattr(sys.modules[name], "__dict__", {}).get("__file__"), reads=True)
        finally:
            self._active = False

    def results(self) -> dict[str, Any]:
        """Return the packed files, and the hashes of the files that were read outside the mirror."""
        return {"packed": self._packed, "outside": self._external_files}

    def contains(self, path: str) -> bool:
        """Return whether a path is inside the mirror."""
        return os.path.normcase(path).startswith(os.path.normcase(self._root))

    def is_system_path(self, path: str) -> bool:
        return not self.contains(path) and os.path.normcase(path + os.sep).startswith(self._system_prefixes)

    def restore_paths(self, text: str) -> str:
        """Return a text with every path in the mirror replaced by the original path."""
        return text.replace(f"{self._root}{os.sep}", self._anchor)

    def track_access(self, name: Any, *, reads: bool = False, writes: bool = False, lists: Any = None) -> None:
        """Prepare the mirror for an access to a path. Call it before the path is used.

        `lists` is "all" when a folder is listed, or "modules" when only an import looks into it.
        """
        if not self._active or not isinstance(name, str | bytes | os.PathLike):
            return
        if os.fsdecode(name).lower() == os.devnull:  # on Windows it looks like a file in the working folder
            return
        self._active = False  # so that the file operations below are not tracked too
        try:
            unresolved = Path.cwd() / os.fsdecode(name)
            path = Path(os.path.normpath(unresolved))
            if not self.contains(str(path)):
                self._track_outside(path, reads, writes)
            elif self._tracing:
                for prefix in (*reversed(unresolved.parents), unresolved):
                    self._add_entry(Path(os.path.normpath(prefix)))
                self._track_inside(path, reads, writes, lists)
        finally:
            self._active = True

    def _track_inside(self, path: Path, reads: bool, writes: bool, lists: str | None) -> None:
        """Copy a file into the mirror when it is first read, and add a folder's entries when it is listed."""
        original = self._original_path(path)
        if path in self._placeholders and (reads or writes) and path.is_file():
            packed_bytes = sum(len(data) for data in self._packed.values() if isinstance(data, bytes))
            if reads and packed_bytes + original.stat().st_size > MAX_BYTES:
                raise SystemExit(f"with {original}, the model's files pass {MAX_BYTES >> 20} MB. Read less")
            self._placeholders.remove(path)
            self._packed[str(original)] = contents = original.read_bytes() if reads else 0
            _create(path, contents)
        if lists and original.is_dir():
            for entry in original.iterdir():
                if lists == "all" or entry.suffix in ("", ".py", ".pyc", ".so", ".pyd"):
                    self._add_entry(path / entry.name, keep=lists == "all")

    def _track_outside(self, path: Path, reads: bool, writes: bool) -> None:
        """Refuse to write outside the mirror, and hash a file that is read there. System paths are exempt."""
        if self.is_system_path(str(path)) or "__pycache__" in path.parts:
            return
        if writes:
            raise PermissionError(f"every run would write to {path} at once. Give the script a relative path")
        # `Path.is_file` would raise an error on a name that is too long.
        if reads and str(path) not in self._external_files and os.path.isfile(path):  # noqa: PTH113
            with path.open("rb") as file:
                self._external_files[str(path)] = hashlib.file_digest(file, "sha256").hexdigest()

    def _add_entry(self, path: Path, keep: bool = True) -> None:
        """Create a folder or a placeholder in the mirror, if the original exists. With `keep`, also pack it."""
        if not self.contains(str(path)) or "__pycache__" in path.parts:
            return
        original = self._original_path(path)
        if path not in self._seen:
            self._seen.add(path)
            with suppress(OSError, ValueError):
                entry = None if original.is_dir() else original.stat().st_size
                if not path.exists():
                    _create(path, entry)
                    self._placeholders |= set() if entry is None else {path}
                self._entries[path] = entry
        if keep and path in self._entries:
            self._packed.setdefault(str(original), self._entries[path])

    def _audit_hook(self, event: str, arguments: tuple[Any, ...]) -> None:
        """Track the file access that one of Python's audit events announces."""
        if event == "open":
            name, _, flags = arguments
            reads = not flags & (os.O_WRONLY | os.O_TRUNC)
            self.track_access(name, reads=reads, writes=bool(flags & (os.O_WRONLY | os.O_RDWR)))
        elif event in ("os.listdir", "os.scandir"):
            importing = sys._getframe(1).f_code.co_filename.startswith("<frozen importlib")
            self.track_access("." if arguments[0] is None else arguments[0], lists="modules" if importing else "all")
        elif event == "os.rename":
            self.track_access(arguments[0], reads=True, writes=True)
            self.track_access(arguments[1], writes=True)
        elif event == "_winapi.CopyFile2":  # with which `shutil` copies on Windows, without opening either file
            self.track_access(arguments[0], reads=True)
            self.track_access(arguments[1], writes=True)
        elif event in _WRITE_EVENTS:
            # A name that is relative to an open folder is not one in the working folder.
            if event == "os.truncate" or arguments[-1] in (None, -1):
                self.track_access(arguments[0], writes=True)
        elif event == "os.chdir":
            self.track_access(arguments[0])
        elif event in ("import", "ctypes.dlopen", "sqlite3.connect"):
            self.track_access(arguments[event == "import"], reads=True)  # an import's file is its second argument

    def _patch_stat_functions(self) -> None:
        """Wrap the functions that ask whether a file exists, because they raise no audit event."""

        def watched(probe: Callable[..., Any]) -> Callable[..., Any]:
            """Return `probe` wrapped so that it first tracks the path that it is given."""

            def probing(*arguments: Any, **options: Any) -> Any:
                self.track_access(arguments[0] if arguments else options.get("path"))
                return probe(*arguments, **options)

            return probing

        for name in "stat", "lstat", "access":
            vars(os)[name] = vars(sys.modules[os.name])[name] = watched(getattr(os, name))
        # On Windows these do not go through `os.stat`: `realpath` never does, and the others not from Python 3.12.
        for name in "exists", "lexists", "isfile", "isdir", "islink", "realpath":
            vars(os.path)[name] = watched(getattr(os.path, name))

    def _mirror_path(self, original: Path) -> Path:
        return self._root.joinpath(*original.parts[1:])

    def _original_path(self, mirrored: Path) -> Path:
        return self._anchor / mirrored.relative_to(self._root)


def _create(path: Path, entry: bytes | int | None) -> None:
    """Create a file with these bytes, a blank file of this size, or a folder for None."""
    (path if entry is None else path.parent).mkdir(parents=True, exist_ok=True)
    if entry is not None:
        with path.open("wb") as file:
            file.write(entry) if isinstance(entry, bytes) else file.truncate(entry)
