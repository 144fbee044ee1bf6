"""Runs the OpenSeesPy commands that arrive on standard input. This is a script, and imports nothing of quakesweep."""

import ctypes
import importlib
import importlib.util
import os
import pickle
import platform
import socket
import stat
import sys
from contextlib import suppress
from pathlib import Path, PurePath
from types import ModuleType


def import_opensees() -> ModuleType:
    """Import OpenSeesPy. If that fails on Linux, load the libraries that its wheel carries and try again."""
    try:
        return importlib.import_module("openseespy.opensees")
    except RuntimeError:
        # The Linux wheel for Python 3.11 carries a BLAS, but looks for one only on the system.
        package = importlib.util.find_spec("openseespylinux")
        if package is None or package.origin is None:
            raise
        for pattern in ("libquadmath*", "libgfortran*", "libblas*"):
            for library in (Path(package.origin).parent / "lib").glob(pattern):
                ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
        return importlib.import_module("openseespy.opensees")


def describe_import_error(error: BaseException) -> str:
    """Return one line that says why OpenSeesPy cannot be imported, and what to do.

    OpenSeesPy hides the first error, which names what is missing, behind one of its own.
    """
    if isinstance(error, ModuleNotFoundError) and error.name == "openseespy":
        remedy = platform_advice() or "Install it with 'pip install openseespy'"
        return f"OpenSeesPy is not installed. {remedy}"
    while error.__context__:
        error = error.__context__
    cause = " ".join(str(error).split())
    remedy = platform_advice() or "Supply what it lacks, or reinstall it"
    return f"OpenSeesPy is installed, but cannot load: {cause}. {remedy}"


def platform_advice() -> str | None:
    """Return what to do on a platform for which OpenSeesPy has no usable binary, or None on any other."""
    system, machine = platform.system(), platform.machine().lower()
    python, (libc, version) = tuple(map(int, platform.python_version_tuple()[:2])), platform.libc_ver()
    if machine not in (("arm64",) if system == "Darwin" else ("x86_64", "amd64")):
        return f"It has no build for {'macOS' if system == 'Darwin' else system} on {machine}. Use another machine"
    if system == "Windows" and python != (3, 12):
        return "On Windows it needs Python 3.12. Install quakesweep with that version"
    if system == "Darwin" and python < (3, 12):
        return "On macOS it needs Python 3.12 or later. Install quakesweep with such a version"
    if libc == "glibc" and tuple(map(int, version.split(".")[:2])) < (2, 29) and python >= (3, 12):
        return f"With Python 3.12 or later it needs glibc 2.29, and this system has {version}. Use Python 3.11"
    return None


def relative_path(path: Path) -> str:
    """Return a path as seen from the working folder.

    On Windows, OpenSees reads a file name in the system's code page, and so cannot open one with an accent. The
    temporary folder has the user's name in it, and a relative path leaves that out.
    """
    try:
        return os.path.relpath(path)
    except ValueError:  # a script has moved to another drive
        return str(path)


def stop_listening() -> None:
    """Close the ports that MPI opens on every network interface when OpenSeesPy is imported.

    A single process has no use for them. MPI keeps polling its port, so the port is replaced by a pipe on which nothing
    ever arrives.
    """
    silent, _ = os.pipe()
    for descriptor in range(3, 256):  # 0 to 2 are the standard streams
        with suppress(OSError):
            if stat.S_ISSOCK(os.fstat(descriptor).st_mode):
                with socket.socket(fileno=os.dup(descriptor)) as port:
                    if port.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN):
                        os.dup2(silent, descriptor)


def load_host(opensees: ModuleType, package: Path, folder: Path) -> object:
    """Import a package and return its `Host`. It is imported under a private name, so that it hides no user module."""
    spec = importlib.util.spec_from_file_location("_quakesweep_host", package / "__init__.py")
    assert spec
    assert spec.loader
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.Host(opensees, folder)


def serve() -> None:
    """Read pickled lists of commands, and reply with the pickled list of their results, until the input ends."""
    requests, replies = os.fdopen(os.dup(sys.stdin.fileno()), "rb"), os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())  # a user's script may read it, or close it
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever OpenSees prints goes to the log
    try:
        opensees = import_opensees()
    except Exception as error:
        sys.exit(describe_import_error(error))
    stop_listening()
    folder, *host = map(Path, sys.argv[1:])
    os.chdir(folder)
    target = load_host(opensees, host[0], folder) if host else opensees

    def execute(name: str, *arguments: object) -> object:
        if name == "recorder":
            arguments = tuple(relative_path(folder / arg) if isinstance(arg, PurePath) else arg for arg in arguments)
        return getattr(target, name)(*arguments)

    while True:
        try:
            commands = pickle.load(requests)
        except EOFError:
            return
        pickle.dump([execute(*command) for command in commands], replies)
        replies.flush()


if __name__ == "__main__":
    serve()
