"""Calls from the engine to a law's compiled functions (its kernels), by their addresses.

The engine is therefore compiled only once. Each law is compiled separately, and only when a building uses it.
"""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from numba import types
from numba.extending import intrinsic

from quakesweep._numba.jit import jit_entry_point
from quakesweep.laws.piecewise.branch import Branch

_ROW = types.float64[::1]
_ARGUMENTS = _ROW, _ROW, types.float64, types.float64  # of every kernel: parameters, state, and two numbers
_RESULTS = {
    "branch": types.NamedUniTuple(types.float64, len(Branch._fields), Branch),
    "respond": types.UniTuple(types.float64, 2),
    "react": types.UniTuple(types.float64, 6),
    "commit_state": types.none,
}


def _caller(result: Any) -> Callable[..., Any]:
    """Return a function with which compiled code calls the kernel at an address.

    `result` is the Numba type that the kernel returns. An exception in the kernel propagates to the caller.
    """

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        """Emit the call in LLVM. `values` holds the kernel's address, then its four arguments."""
        convention = context.call_conv
        function = builder.inttoptr(values[0], convention.get_function_type(result, _ARGUMENTS).as_pointer())
        status, value = convention.call_function(builder, function, result, _ARGUMENTS, values[1:])
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)
        return value

    def typed(context: Any, address: Any, parameters: Any, state: Any, a: Any, b: Any) -> Any:
        return result(types.int64, *_ARGUMENTS), build

    return intrinsic(typed)  # type: ignore[no-any-return]


branch, respond, react, commit_state = map(_caller, _RESULTS.values())


def _owner(law: type) -> Any:
    """Return what holds a law's kernels: the class of a user's law, or the module of a built-in one."""
    return law if hasattr(law, "commit_state") else sys.modules[law.__module__]


@cache
def kernel_names(law: type) -> tuple[str, ...]:
    """Return the names of a law's two kernels. The first tells whether it is piecewise linear, smooth or coupled."""
    return tuple(name for name in _RESULTS if hasattr(_owner(law), name))


@cache  # which also keeps the machine code alive
def kernel(law: type, name: str) -> Any:
    """Compile a law's kernel. A user's kernel gets bounds checks, and is not cached on disk, as it may be edited."""
    function = getattr(_owner(law), name)
    function = getattr(function, "py_func", function)
    is_built_in = _owner(law) is not law
    compiled: Any = (jit_entry_point if is_built_in else numba.njit(boundscheck=True, error_model="numpy"))(function)
    compiled.compile(_RESULTS[name](*_ARGUMENTS))
    compiled.disable_compile()
    return compiled


@cache
def address(law: type, name: str) -> int:
    """Return the address of the machine code of a law's kernel."""
    result = kernel(law, name).overloads[_ARGUMENTS]
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))
