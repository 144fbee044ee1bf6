"""Calls from the engine to a law's kernels, by address.

So each law is compiled alone, and only when a building has it.
"""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import types
from numba.extending import intrinsic

from quakesweep._numba.jit import jit_entry_point
from quakesweep.laws.piecewise.branch import Branch

_ROW = types.float64[::1]
_ARGUMENTS = _ROW, _ROW, types.float64, types.float64  # of every law's kernels
_compiled: list[Any] = []  # their code lives as long as these do


def _caller(result: Any) -> Callable[..., Any]:
    """A function, for kernels, of an address and the arguments."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention = context.call_conv
        function = builder.inttoptr(values[0], convention.get_function_type(result, _ARGUMENTS).as_pointer())
        return convention.call_function(builder, function, result, _ARGUMENTS, values[1:])[1]

    def typed(context: Any, address: Any, parameters: Any, state: Any, a: Any, b: Any) -> Any:
        return result(types.int64, *_ARGUMENTS), build

    return intrinsic(typed)  # type: ignore[no-any-return]


_RESULTS = {
    "branch": types.NamedUniTuple(types.float64, len(Branch._fields), Branch),
    "respond": types.UniTuple(types.float64, 2),
    "react": types.UniTuple(types.float64, 6),
    "commit_state": types.none,
}
branch, respond, react, commit_state = map(_caller, _RESULTS.values())


@cache
def address(law: type, name: str) -> int:
    """Of the kernel of this name in a law's file."""
    compiled: Any = jit_entry_point(getattr(sys.modules[law.__module__], name).py_func)
    compiled.compile(_RESULTS[name](*_ARGUMENTS))
    _compiled.append(result := compiled.overloads[_ARGUMENTS])
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))
