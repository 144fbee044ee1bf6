"""Engines: a `Structure` and a motion in, a `Response` out. This file is their registry."""

from collections.abc import Callable
from functools import cache
from typing import Literal

from quakesweep.engines.base import Engine
from quakesweep.engines.native.engine import NativeEngine
from quakesweep.engines.opensees.engine import OpenSeesEngine

EngineName = Literal["native", "opensees"]
ENGINES: dict[str, Callable[[], Engine]] = {"native": NativeEngine, "opensees": OpenSeesEngine}


def require_engine(name: str | None) -> None:
    """Raise ValueError unless the argument `engine` is None or an engine's name."""
    if name is not None and name not in ENGINES:
        raise ValueError(f"engine must be one of {', '.join(ENGINES)}, not {name!r}")


@cache
def get_engine(name: EngineName) -> Engine:
    """One of each in a process, so that what it has prepared serves the next run."""
    return ENGINES[name]()


def engine_versions() -> dict[str, str]:
    return {name: get_engine(name).version for name in ENGINES}


def close_opensees() -> None:
    get_engine("opensees").close()
