"""A SIMD vector of float64 for Numba, so that kernels are vectorised by construction.

LLVM maps it to whatever registers the processor has. Vectors support ``+ - * /`` with each other
and with scalars. Nothing here checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 8

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(64)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _instruction(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Turn ``emit(builder, *operands)`` into an intrinsic that returns the type ``result``.

    ``emit`` gets an array as its data pointer, an integer as int64 and a float as a vector.
    """

    def decorate(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = cgutils.unpack_tuple(builder, arguments[0])
            operands = [
                _operand(context, builder, kind, value)
                for kind, value in zip(signature.args[0], values, strict=True)
            ]
            value = emit(builder, *operands)
            return context.get_dummy_value() if value is None else value

        def typer(context: Any, *arguments: Any) -> Any:
            if any(isinstance(kind, types.Array) and kind.layout != "C" for kind in arguments):
                return None
            return result(types.StarArgTuple.from_types(arguments)), generate

        typer.__name__, typer.__doc__ = emit.__name__, emit.__doc__
        return intrinsic(typer)

    return decorate


def _operand(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    if isinstance(kind, types.Integer):
        return context.cast(builder, value, kind, types.int64)
    if isinstance(kind, types.Float):
        return _assemble(builder, [context.cast(builder, value, kind, types.float64)] * LANES)
    return value


def _assemble(builder: Any, scalars: list[Any]) -> Any:
    vector = ir.Constant(_VECTOR, ir.Undefined)
    for lane, scalar in enumerate(scalars):
        vector = builder.insert_element(vector, scalar, _INDEX(lane))
    return vector


def _vector_address(builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(array, [start]), _VECTOR.as_pointer())


def _indexed_addresses(builder: Any, array: Any, indices: Any, start: Any) -> list[Any]:
    """Indices are read 64 bits at a time (little-endian), since loads are what limits a gather."""
    narrow = indices.type.pointee
    words = builder.bitcast(builder.gep(indices, [start]), _INDEX.as_pointer())
    addresses = []
    for position in range(LANES * narrow.width // 64):
        word = builder.load(builder.gep(words, [_INDEX(position)]), align=narrow.width // 8)
        for shift in range(0, 64, narrow.width):
            index = builder.trunc(builder.lshr(word, _INDEX(shift)), narrow)
            addresses.append(builder.gep(array, [builder.zext(index, _INDEX)]))
    return addresses


def _call(builder: Any, name: str, *operands: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{LANES}f64")
    return builder.call(function, operands)


@_instruction(_lanes)
def splat(builder: Any, value: Any) -> Any:
    """The float ``value`` in every lane."""
    return value


@_instruction(_lanes)
def load(builder: Any, array: Any, start: Any) -> Any:
    """``array[start : start + LANES]``"""
    return builder.load(_vector_address(builder, array, start), align=8)


@_instruction(_lanes)
def load_one(builder: Any, array: Any, index: Any) -> Any:
    """``array[index]`` in every lane, without the test for a negative index."""
    return _assemble(builder, [builder.load(builder.gep(array, [index]))] * LANES)


@_instruction(types.none)
def store(builder: Any, array: Any, start: Any, vector: Any) -> None:
    """``array[start : start + LANES] = vector``"""
    builder.store(vector, _vector_address(builder, array, start), align=8)


@_instruction(_lanes)
def gather(builder: Any, array: Any, indices: Any, start: Any) -> Any:
    """``array[indices[start : start + LANES]]``, for unsigned indices."""
    addresses = _indexed_addresses(builder, array, indices, start)
    return _assemble(builder, [builder.load(address) for address in addresses])


@_instruction(types.none)
def scatter(builder: Any, array: Any, indices: Any, start: Any, vector: Any) -> None:
    """``array[indices[start : start + LANES]] = vector``, for unsigned indices."""
    for lane, address in enumerate(_indexed_addresses(builder, array, indices, start)):
        builder.store(builder.extract_element(vector, _INDEX(lane)), address)


@_instruction(_lanes)
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """``a * b + c``, in one instruction where the processor has one."""
    return _call(builder, "fmuladd", a, b, c)


@_instruction(_lanes)
def clip(builder: Any, vector: Any, low: Any, high: Any) -> Any:
    """Limit each lane to ``[low, high]``. NaN stays NaN."""
    vector = builder.select(builder.fcmp_ordered("<", vector, low), low, vector)
    return builder.select(builder.fcmp_ordered(">", vector, high), high, vector)


@_instruction(_lanes)
def sqrt(builder: Any, vector: Any) -> Any:
    """The square root of each lane."""
    return _call(builder, "sqrt", vector)


def _define_operator(python_operator: Any, opcode: str) -> None:
    instruction = _instruction(_lanes)(lambda builder, a, b: getattr(builder, opcode)(a, b))

    @overload(python_operator, jit_options={"forceinline": True}, strict=False)
    def _(a: Any, b: Any) -> Any:
        if _lanes in (a, b) and all(isinstance(kind, _Lanes | types.Float) for kind in (a, b)):
            return lambda a, b: instruction(a, b)
        return None


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
