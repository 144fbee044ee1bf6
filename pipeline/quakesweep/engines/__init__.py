"""The registry of engines. An engine takes a `Structure` and a ground motion, and computes the response."""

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
    """Return this process's only instance of an engine, so that later runs reuse what it has prepared."""
    return ENGINES[name]()


def engine_versions() -> dict[str, str]:
    return {name: get_engine(name).version for name in ENGINES}


def close_opensees() -> None:
    get_engine("opensees").close()
