"""SIMD (single instruction, multiple data) arithmetic for kernels, on vectors of eight floats.

The engine's rows are short, so a loop that the compiler vectorises spends most of its time on set-up. These operations
are LLVM's own vector instructions, which it splits to fit any processor.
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
_LLVM_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ("contract", "nsz", "nnan")

SimdVector = Any  # a vector of WIDTH floats. The operators +, -, * and / act element by element


def padded_size(size: int) -> int:
    """Round a size up to a multiple of the vector width."""
    return -(-size // WIDTH) * WIDTH


def aligned_zeros(*shape: int) -> Floats:
    """Return an array of zeros that starts on a cache line, so that no vector load spans two lines."""
    size = int(np.multiply.reduce(shape))
    buffer = np.zeros(size + WIDTH)
    start = -buffer.__array_interface__["data"][0] % _BYTES // buffer.itemsize
    return buffer[start : start + size].reshape(shape)


class _SimdType(types.Type):  # type: ignore[misc]
    """Numba's type for a SIMD vector."""

    def __init__(self) -> None:
        super().__init__("SimdVector")


_SIMD_TYPE = _SimdType()


@register_model(_SimdType)
class _SimdModel(models.PrimitiveModel):  # type: ignore[misc]
    """The data model that tells Numba to represent a SIMD vector as an LLVM vector."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _LLVM_VECTOR)


def _binary_intrinsic(result: Any, build: Callable[..., Any]) -> Callable[..., Any]:
    """Return a compiled function of two vectors, whose result has the Numba type `result`.

    `build` takes LLVM's builder and the two vectors, and emits the instructions.
    """

    def typed(context: Any, a: Any, b: Any) -> Any:
        return result(a, b), lambda context, builder, signature, values: build(builder, *values)

    return intrinsic(typed)  # type: ignore[no-any-return]


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Emit the vector pointer for a call whose first two arguments are an array and a flat index."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    index = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [index]), _LLVM_VECTOR.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def load(context: Any, array: Any, start: Any) -> Any:
    """Load a vector from a contiguous array, beginning at the flat index `start`."""
    # `call` is (context, builder, signature, values), so call[1] is LLVM's builder.
    return _SIMD_TYPE(array, start), lambda *call: call[1].load(_address(*call), align=8, typ=_LLVM_VECTOR)


@intrinsic  # type: ignore[untyped-decorator]
def store(context: Any, array: Any, start: Any, vector: Any) -> Any:
    """Store a vector in a contiguous array, beginning at the flat index `start`."""

    def build(*call: Any) -> None:
        # `call` is (context, builder, signature, values), so call[3][2] is the vector.
        call[1].store(call[3][2], _address(*call), align=8)

    return types.void(array, start, vector), build


@intrinsic  # type: ignore[untyped-decorator]
def broadcast(context: Any, number: Any) -> Any:
    """Return a vector with the same number in every element."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = context.cast(builder, values[0], signature.args[0], types.float64)
        first = builder.insert_element(_LLVM_VECTOR(None), value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _SIMD_TYPE(number), build


def _select_by(comparison: str) -> Callable[..., Any]:
    """Return an emitter that takes each element from `a` where the comparison holds, and otherwise from `b`."""
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _greater(builder: Any, a: Any, b: Any) -> Any:
    """Emit an integer whose bit i is 1 where a[i] > b[i]."""
    return builder.zext(builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH)), ir.IntType(64))


maximum = _binary_intrinsic(_SIMD_TYPE, _select_by(">"))
minimum = _binary_intrinsic(_SIMD_TYPE, _select_by("<"))
greater = _binary_intrinsic(types.int64, _greater)  # a bit mask of the elements in which a > b


@intrinsic  # type: ignore[untyped-decorator]
def where_greater(context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Return the elements of `then` where a > b, and those of `otherwise` elsewhere."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _SIMD_TYPE(a, b, then, otherwise), build


def _reduction(combine: Callable[..., Any]) -> Callable[..., Any]:
    """Return a compiled function that reduces a vector to one float, by combining its elements in pairs."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, half = values[0], WIDTH
        while half := half // 2:
            order = ir.VectorType(ir.IntType(32), WIDTH)([(lane + half) % WIDTH for lane in range(WIDTH)])
            vector = combine(builder, vector, builder.shuffle_vector(vector, vector, order))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return intrinsic(lambda context, vector: (types.float64(vector), build))  # type: ignore[no-any-return]


reduce_sum = _reduction(lambda builder, a, b: builder.fadd(a, b))
reduce_max = _reduction(_select_by(">"))


def _unary_intrinsic(name: str) -> Callable[..., Any]:
    """Return a compiled function that applies the named LLVM intrinsic to each element of a vector."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_LLVM_VECTOR, [_LLVM_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), values)

    return intrinsic(lambda context, vector: (_SIMD_TYPE(vector), build))  # type: ignore[no-any-return]


absolute = _unary_intrinsic("fabs")


def _overload_operator(operation: Callable[..., Any], name: str) -> None:
    """Make a Python operator on two vectors compile to the named LLVM instruction."""
    instruction = _binary_intrinsic(_SIMD_TYPE, lambda builder, a, b: getattr(builder, name)(a, b, flags=_FLAGS))

    # Numba requires the same signature as the implementation's, so this function has no annotations.
    def choose(a, b):  # type: ignore[no-untyped-def]
        return (lambda a, b: instruction(a, b)) if a == b == _SIMD_TYPE else None

    overload(operation, jit_options={"forceinline": True})(choose)


for _name, _instruction_name in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _overload_operator(getattr(operator, _name), _instruction_name)
    _overload_operator(getattr(operator, f"i{_name}"), _instruction_name)
