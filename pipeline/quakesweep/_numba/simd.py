"""Eight numbers at once, inside kernels.

The engine's rows are short, so a loop that the compiler vectorises spends most of its time getting started. These
operations are LLVM's own vector instructions, which it splits to fit any processor.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from quakesweep.arrays import Floats

WIDTH = 8
_BYTES = 8 * WIDTH
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ("contract", "nsz", "nnan")

Lanes = Any  # what the functions below give and take. Lanes add, subtract, multiply and divide.


def padded(size: int) -> int:
    return -(-size // WIDTH) * WIDTH


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no load straddles two."""
    size = int(np.multiply.reduce(shape))
    memory = np.zeros(size + WIDTH)
    start = -memory.__array_interface__["data"][0] % _BYTES // memory.itemsize
    return memory[start : start + size].reshape(shape)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _instruction(result: Any, build: Callable[..., Any]) -> Callable[..., Any]:
    """A function of two sets of lanes. `build` takes LLVM's builder, then those."""

    def typed(context: Any, a: Any, b: Any) -> Any:
        return result(a, b), lambda context, builder, signature, values: build(builder, *values)

    return intrinsic(typed)  # type: ignore[no-any-return]


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def load(context: Any, array: Any, start: Any) -> Any:
    """From a place in a contiguous array, counted as if that were flat."""
    return _LANES(array, start), lambda *call: call[1].load(_address(*call), align=8, typ=_VECTOR)


@intrinsic  # type: ignore[untyped-decorator]
def store(context: Any, array: Any, start: Any, lanes: Any) -> Any:
    def build(*call: Any) -> None:
        call[1].store(call[3][2], _address(*call), align=8)

    return types.void(array, start, lanes), build


@intrinsic  # type: ignore[untyped-decorator]
def broadcast(context: Any, number: Any) -> Any:
    """One number in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = context.cast(builder, values[0], signature.args[0], types.float64)
        first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _LANES(number), build


def _pick(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _above(builder: Any, a: Any, b: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH)), ir.IntType(64))


larger = _instruction(_LANES, _pick(">"))
smaller = _instruction(_LANES, _pick("<"))
above = _instruction(types.int64, _above)  # a bit for each lane in which the first exceeds the second


@intrinsic  # type: ignore[untyped-decorator]
def where_above(context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _LANES(a, b, then, otherwise), build


def _reduction(combine: Callable[..., Any]) -> Callable[..., Any]:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, half = values[0], WIDTH
        while half := half // 2:
            order = ir.VectorType(ir.IntType(32), WIDTH)([(lane + half) % WIDTH for lane in range(WIDTH)])
            lanes = combine(builder, lanes, builder.shuffle_vector(lanes, lanes, order))
        return builder.extract_element(lanes, ir.IntType(32)(0))

    return intrinsic(lambda context, lanes: (types.float64(lanes), build))  # type: ignore[no-any-return]


total = _reduction(lambda builder, a, b: builder.fadd(a, b))
largest = _reduction(_pick(">"))


def _function(name: str) -> Callable[..., Any]:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), values)

    return intrinsic(lambda context, lanes: (_LANES(lanes), build))  # type: ignore[no-any-return]


size = _function("fabs")


def _define(operation: Callable[..., Any], name: str) -> None:
    instruction = _instruction(_LANES, lambda builder, a, b: getattr(builder, name)(a, b, flags=_FLAGS))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba wants the same signature as the implementation's
        return (lambda a, b: instruction(a, b)) if a == b == _LANES else None

    overload(operation, jit_options={"forceinline": True})(choose)


for _name, _instruction_name in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _define(getattr(operator, _name), _instruction_name)
    _define(getattr(operator, f"i{_name}"), _instruction_name)
