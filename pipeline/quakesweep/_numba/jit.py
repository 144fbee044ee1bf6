"""How kernels are compiled, and where their machine code is kept."""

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

# Kernels allocate nothing, so they do without reference counting, which would cost more than their sums.
_INTERNAL = {"no_cpython_wrapper": True}
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy", "fastmath": {"contract", "nsz", "nnan"}}


def jit_inline(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call. It is inlined into them."""
    return cast(_Function, numba.njit(function, forceinline=True, **_INTERNAL, **_OPTIONS))


def jit_inline_ir(function: _Function) -> _Function:
    """The same for one that calls much. It is never compiled alone, which would compile all that it calls again."""
    return cast(_Function, numba.njit(function, inline="always", **_INTERNAL, **_OPTIONS))


def jit_noinline(function: _Function) -> _Function:
    """The same for a function that is long or seldom called. It is not inlined, which keeps compiling short."""
    return cast(_Function, numba.njit(function, **_INTERNAL, **_OPTIONS))


def jit_entry_point(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep its machine code between runs."""
    users_choice = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = str(_cache_folder()), f"{__name__}.{_Locator.__name__}"
    try:
        return cast(_Function, numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = users_choice


class _Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    """numba keeps code apart by where its source is installed. Here all copies of the same kernels share theirs."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return Path(py_file).parent.name


def _kernel_sources() -> list[Path]:
    marks = re.compile(r"@(jit_|intrinsic)|numba.extending|ROW_SIZE")
    return [path for path in _PACKAGE.rglob("*.py") if marks.search(path.read_text(encoding="utf-8"))]


def _hash_sources(sources: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()[:16]


@cache
def _cache_folder() -> Path:
    """One for each version of the kernels and each kind of processor.

    numba misses edits to a kernel in another file, and machines that share a folder can overwrite each other's code.
    """
    processor = numba.config.CPU_NAME or llvm.get_host_cpu_name(), numba.config.CPU_FEATURES or get_host_cpu_features()
    name = f"{_hash_sources(_kernel_sources())}-{zlib.crc32(repr((processor, numba.__version__)).encode()):08x}"
    folder = Path(os.environ.get(_CACHE_VARIABLE) or platformdirs.user_cache_dir("quakesweep"), name)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if os.access(folder, os.W_OK):
        return folder
    # Workers inherit the variable, so they still share what this process compiles.
    os.environ[_CACHE_VARIABLE] = private = tempfile.mkdtemp(prefix="quakesweep-")
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return Path(private, name)
