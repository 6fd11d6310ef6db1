"""NumPy's element-wise functions on :mod:`~plastica.kernels.lanes` vectors.

With them, an expression that was written for arrays compiles for vectors as it is. A comparison
gives 1.0 or 0.0 in each lane.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from plastica.kernels.dynamics import tanh
from plastica.kernels.jit import inline
from plastica.kernels.lanes import (
    LANES,
    call,
    define_binary,
    inlined_overload,
    instruction,
    lanes_type,
    over_lanes,
    widen,
)

_ONES = ir.Constant(ir.VectorType(ir.DoubleType(), LANES), [1] * LANES)
_ZEROS = ir.Constant(ir.VectorType(ir.DoubleType(), LANES), [0] * LANES)


@instruction(lanes_type)
def select(builder: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    """``chosen`` in the lanes where ``condition`` is not 0, and ``otherwise`` in the rest."""
    return builder.select(builder.fcmp_unordered("!=", condition, _ZEROS), chosen, otherwise)


@inline
def _whole_power(base: Any, exponent: int) -> Any:
    """The compiler unrolls this where the exponent is a constant."""
    product = widen(1.0)
    for _ in range(abs(exponent)):
        product = product * base
    return product if exponent >= 0 else 1.0 / product


def _llvm(name: str) -> Any:
    return instruction(lanes_type)(lambda builder, *operands: call(builder, name, *operands))


def _comparison(symbol: str) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        # As in NumPy, a NaN is unequal to everything, and fails every other comparison.
        compare = builder.fcmp_unordered if symbol == "!=" else builder.fcmp_ordered
        return builder.select(compare(symbol, a, b), _ONES, _ZEROS)

    return instruction(lanes_type)(emit)


def _define_unary(function: Callable[..., Any], compiled: Any) -> None:
    @inlined_overload(function)
    def _(a: Any) -> Any:
        if not over_lanes(a):
            return None
        return lambda a: compiled(a)


@inline
def _negative(a: Any) -> Any:
    return a * -1.0


@inline
def _sign(a: Any) -> Any:
    return (a > 0.0) - (a < 0.0)


_power = _llvm("pow")
_UNARY: dict[Any, Any] = {
    abs: _llvm("fabs"),
    np.abs: _llvm("fabs"),
    np.sqrt: _llvm("sqrt"),
    np.exp: _llvm("exp"),
    np.log: _llvm("log"),
    np.tanh: tanh,
    np.sign: _sign,
    operator.neg: _negative,
}
_BINARY: dict[Any, Any] = {
    operator.lt: _comparison("<"),
    operator.le: _comparison("<="),
    operator.gt: _comparison(">"),
    operator.ge: _comparison(">="),
    operator.eq: _comparison("=="),
    operator.ne: _comparison("!="),
    operator.and_: _llvm("minimum"),  # of comparisons
    operator.or_: _llvm("maximum"),
    operator.iadd: operator.add,
    operator.isub: operator.sub,
    operator.imul: operator.mul,
    operator.itruediv: operator.truediv,
    np.minimum: _llvm("minimum"),
    np.maximum: _llvm("maximum"),
}
for _function, _compiled in _UNARY.items():
    _define_unary(_function, _compiled)
for _function, _compiled in _BINARY.items():
    define_binary(_function, _compiled)


@inlined_overload(operator.pow)
def _raised(a: Any, b: Any) -> Any:
    if not over_lanes(a, b):
        return None
    if isinstance(b, types.Integer):
        return lambda a, b: _whole_power(a, b)
    return lambda a, b: _power(widen(a), widen(b))


@inlined_overload(np.clip)
def _clipped(a: Any, low: Any, high: Any) -> Any:
    if not over_lanes(a, low, high):
        return None
    return lambda a, low, high: np.minimum(np.maximum(widen(a), low), high)


@inlined_overload(np.where)
def _where(a: Any, b: Any, c: Any) -> Any:
    if not over_lanes(a, b, c):
        return None
    return lambda a, b, c: select(widen(a), widen(b), widen(c))
