"""Decorators that compile functions (kernels) with Numba, and the folder in which their machine code is cached."""

import atexit
import hashlib
import os
import re
import shutil
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import binding as llvm
from numba.core.caching import UserProvidedCacheLocator
from numba.core.codegen import get_host_cpu_features

_CACHE_VARIABLE = "QUAKESWEEP_CACHE"
_PACKAGE = Path(__file__).parents[1]
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (`_nrt`) is off. It would cost more than their arithmetic.
_INTERNAL = {"no_cpython_wrapper": True}
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy", "fastmath": {"contract", "nsz", "nnan"}}


def jit_inline(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call. LLVM inlines it into them."""
    return cast(_Function, numba.njit(function, forceinline=True, **_INTERNAL, **_OPTIONS))


def jit_inline_ir(function: _Function) -> _Function:
    """Compile an internal function by inlining it in Numba's intermediate representation (IR).

    Use it for functions with large call trees. The function is never compiled alone, so its callees compile only once.
    """
    return cast(_Function, numba.njit(function, inline="always", **_INTERNAL, **_OPTIONS))


def jit_noinline(function: _Function) -> _Function:
    """Compile an internal function that is long or seldom called. It is not inlined, which shortens compilation."""
    return cast(_Function, numba.njit(function, **_INTERNAL, **_OPTIONS))


def jit_entry_point(function: _Function) -> _Function:
    """Compile a function that Python calls, and cache its machine code between runs."""
    user_settings = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = str(_cache_folder()), f"{__name__}.{_Locator.__name__}"
    try:
        return cast(_Function, numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = user_settings


class _Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    """A cache locator that lets all installed copies of the same kernels share their machine code.

    By default, Numba keeps a separate cache for each place where the source is installed.
    """

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(py_file).parent.name


def _kernel_sources() -> list[Path]:
    """Return the package's source files that can affect the compiled code."""
    markers = re.compile(r"@(jit_|intrinsic)|numba.extending|ROW_SIZE")
    return [path for path in _PACKAGE.rglob("*.py") if markers.search(path.read_text(encoding="utf-8"))]


@cache
def _cache_folder() -> Path:
    """Return the cache folder for this version of the kernels and this kind of processor.

    Numba does not detect edits to a kernel in another file, and machines that share a folder can overwrite each other's
    code. If the usual folder is not writable, a temporary one is used.
    """
    processor = numba.config.CPU_NAME or llvm.get_host_cpu_name(), numba.config.CPU_FEATURES or get_host_cpu_features()
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_kernel_sources()))).hexdigest()[:16]
    name = f"{digest}-{zlib.crc32(repr((processor, numba.__version__)).encode()):08x}"
    folder = Path(os.environ.get(_CACHE_VARIABLE) or platformdirs.user_cache_dir("quakesweep"), name)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if os.access(folder, os.W_OK):
        return folder
    # Workers inherit the variable, so they still share what this process compiles.
    os.environ[_CACHE_VARIABLE] = temporary = tempfile.mkdtemp(prefix="quakesweep-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    return Path(temporary, name)
