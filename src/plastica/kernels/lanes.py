"""A SIMD vector of float64 for Numba, so that kernels are vectorised by construction.

LLVM maps it to whatever registers the processor has. Vectors support ``+ - * /`` with each other
and with scalars. Nothing here checks bounds.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.core.config import CPU_FEATURES
from numba.extending import intrinsic, lower_cast, models, overload, register_model

LANES = 8

_FEATURES = binding.get_host_cpu_features().flatten() if CPU_FEATURES is None else CPU_FEATURES
WIDE_REGISTERS = "+avx2" in _FEATURES
"""Whether a vector fits in two registers. In more, a gather costs little beside the arithmetic."""

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(64)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")

    def unify(self, context: Any, other: Any) -> Any:
        """A variable that is a vector on one path and a float on another is a vector."""
        return self if isinstance(other, types.Float) else None


lanes_type = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def instruction(result: Any) -> Callable[[Callable[..., Any]], Any]:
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

        typer.__name__ = emit.__name__
        typer.__doc__ = emit.__doc__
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


@lower_cast(types.Float, _Lanes)
def _in_every_lane(context: Any, builder: Any, kind: Any, vector_kind: Any, value: Any) -> Any:
    return _operand(context, builder, kind, value)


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


def _load(builder: Any, array: Any, start: Any) -> Any:
    return builder.load(_vector_address(builder, array, start), align=8)


def _gather(builder: Any, array: Any, indices: Any, start: Any) -> Any:
    addresses = _indexed_addresses(builder, array, indices, start)
    return _assemble(builder, [builder.load(address) for address in addresses])


def call(builder: Any, name: str, *operands: Any) -> Any:
    """Emit LLVM's function ``name`` on vectors."""
    signature = ir.FunctionType(_VECTOR, [_VECTOR] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{LANES}f64")
    return builder.call(function, operands)


@instruction(lanes_type)
def splat(builder: Any, value: Any) -> Any:
    """The float ``value`` in every lane."""
    return value


@instruction(lanes_type)
def load(builder: Any, array: Any, start: Any) -> Any:
    """``array[start : start + LANES]``"""
    return _load(builder, array, start)


@instruction(lanes_type)
def load_one(builder: Any, array: Any, index: Any) -> Any:
    """``array[index]`` in every lane, without the test for a negative index."""
    return _assemble(builder, [builder.load(builder.gep(array, [index]))] * LANES)


@instruction(types.none)
def store(builder: Any, array: Any, start: Any, vector: Any) -> None:
    """``array[start : start + LANES] = vector``"""
    builder.store(vector, _vector_address(builder, array, start), align=8)


@instruction(lanes_type)
def gather(builder: Any, array: Any, indices: Any, start: Any) -> Any:
    """``array[indices[start : start + LANES]]``, for unsigned indices."""
    return _gather(builder, array, indices, start)


@instruction(types.none)
def scatter(builder: Any, array: Any, indices: Any, start: Any, vector: Any) -> None:
    """``array[indices[start : start + LANES]] = vector``, for unsigned indices."""
    for lane, address in enumerate(_indexed_addresses(builder, array, indices, start)):
        builder.store(builder.extract_element(vector, _INDEX(lane)), address)


@instruction(lanes_type)
def load_row(builder: Any, array: Any, indices: Any, place: Any) -> Any:
    """Row ``indices[place]`` of an array with ``LANES`` columns, for unsigned indices."""
    row = builder.zext(builder.load(builder.gep(indices, [place])), _INDEX)
    return builder.load(_vector_address(builder, array, builder.mul(row, _INDEX(LANES))), align=8)


def row_readers(kind: Any, rows: Sequence[int]) -> tuple[Any, Any]:
    """:func:`load` and :func:`gather` for several ``rows`` of a table at once.

    Each takes the table and the length of its rows in place of an array, and gives the named tuple
    ``kind`` with a vector from each row.
    """
    result = types.NamedUniTuple(lanes_type, len(rows), kind)

    def beginnings(builder: Any, table: Any, length: Any) -> list[Any]:
        return [builder.gep(table, [builder.mul(length, _INDEX(row))]) for row in rows]

    @instruction(result)
    def load_rows(builder: Any, table: Any, length: Any, start: Any) -> Any:
        vectors = [_load(builder, row, start) for row in beginnings(builder, table, length)]
        return cgutils.pack_array(builder, vectors)

    @instruction(result)
    def gather_rows(builder: Any, table: Any, length: Any, indices: Any, start: Any) -> Any:
        arrays = beginnings(builder, table, length)
        vectors = [_gather(builder, row, indices, start) for row in arrays]
        return cgutils.pack_array(builder, vectors)

    return load_rows, gather_rows


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), LANES), picks)
    return builder.shuffle_vector(first, second, mask)


@instruction(types.none)
def store_columns(
    builder: Any, array: Any, starts: Any, offset: Any, rows: Any, first: Any
) -> None:
    """Store column k of the square at ``rows[first:]`` from ``array[starts[k] + offset]`` on."""
    places = [builder.add(first, _INDEX(row * LANES)) for row in range(LANES)]
    square = [builder.load(_vector_address(builder, rows, place), align=8) for place in places]
    size = 1
    while size < LANES:  # to transpose, exchange the off-diagonal blocks of each size
        # A shuffle numbers the lanes of its first vector from 0, and of its second from LANES.
        for_upper = [lane + LANES - size if lane & size else lane for lane in range(LANES)]
        for_lower = [pick + size for pick in for_upper]
        for row in range(LANES):
            if not row & size:
                upper = square[row]
                lower = square[row + size]
                square[row] = _shuffle(builder, upper, lower, for_upper)
                square[row + size] = _shuffle(builder, upper, lower, for_lower)
        size *= 2
    for lane, column in enumerate(square):
        start = builder.add(builder.load(builder.gep(starts, [_INDEX(lane)])), offset)
        builder.store(column, _vector_address(builder, array, start), align=8)


@instruction(lanes_type)
def multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """``a * b + c``, in one instruction where the processor has one."""
    return call(builder, "fmuladd", a, b, c)


@instruction(lanes_type)
def clip(builder: Any, vector: Any, low: Any, high: Any) -> Any:
    """Limit each lane to ``[low, high]``. NaN stays NaN."""
    vector = builder.select(builder.fcmp_ordered("<", vector, low), low, vector)
    return builder.select(builder.fcmp_ordered(">", vector, high), high, vector)


@instruction(lanes_type)
def above(builder: Any, vector: Any, limit: Any) -> Any:
    """1 in the lanes that are greater than ``limit``, and 0 in the rest."""
    return builder.uitofp(builder.fcmp_ordered(">", vector, limit), _VECTOR)


@instruction(lanes_type)
def sqrt(builder: Any, vector: Any) -> Any:
    """The square root of each lane."""
    return call(builder, "sqrt", vector)


def over_lanes(*kinds: Any) -> bool:
    """Whether these Numba types are vectors and real numbers, with at least one vector."""
    allowed = _Lanes | types.Float | types.Integer | types.Boolean
    return lanes_type in kinds and all(isinstance(kind, allowed) for kind in kinds)


def widen(value: Any) -> Any:
    """In compiled code: a vector as it is, or a number in every lane."""
    raise NotImplementedError


def inlined_overload(function: Callable[..., Any]) -> Any:
    """A decorator that tells Numba how to compile ``function`` for more types.

    The decorated function gets the arguments' types. It returns the code for them, or None if they
    are not its business.
    """
    return overload(function, jit_options={"forceinline": True}, strict=False)


@inlined_overload(widen)
def _widen(value: Any) -> Any:
    if value == lanes_type:
        return lambda value: value
    if over_lanes(value, lanes_type):
        return lambda value: splat(value * 1.0)
    return None


def define_binary(function: Callable[..., Any], compiled: Any) -> None:
    """Compile ``function`` of two vectors, or of a vector and a number, as ``compiled``."""

    @inlined_overload(function)
    def _(a: Any, b: Any) -> Any:
        if not over_lanes(a, b):
            return None
        return lambda a, b: compiled(widen(a), widen(b))


def _define_operator(python_operator: Any, opcode: str) -> None:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        return getattr(builder, opcode)(a, b)

    define_binary(python_operator, instruction(lanes_type)(emit))


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
