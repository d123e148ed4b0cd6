"""Eight floats at once: an explicit SIMD value for jitted code.

The engine's loops run over a few dozen points, too few for the auto-vectoriser to pay off.
`Lanes` is one LLVM vector, which becomes AVX, SSE or NEON registers as the machine allows.
It has `+ - * /` and `abs`. A comparison gives an integer with one bit for each lane.
Nothing here can be called from Python: each definition is the recipe for its machine code.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from clusterbench.compiling.emitting import I32, Emitter, broadcast, call, lowering, shuffle
from clusterbench.compiling.jit import inline

WIDTH = 8

Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


LANES = _LanesType()
_mask = types.int64
_row = types.float64[::1]


def _builtin(signature: Any, *functions: Any) -> Callable[[Emitter], Any]:
    """Compile calls of `functions`, or else of the decorated name, to what it emits."""

    def register(emit: Emitter) -> Any:
        for function in functions or [emit]:
            fields = {"key": function, "cases": [signature]}
            infer_global(function, types.Function(type("Template", (ConcreteTemplate,), fields)))
            lower_builtin(function, *signature.args)(lowering(emit))
        return emit

    return register


def _address(builder: Any, row: Any) -> Any:
    if config.BOUNDSCHECK:
        cgutils.do_boundscheck(
            cpu_target.target_context, builder, row.nitems.type(WIDTH - 1), row.nitems
        )
    return builder.bitcast(row.data, _VECTOR.as_pointer())


def _call(builder: Any, name: str, vector: Any) -> Any:
    return call(builder, f"llvm.{name}.v{WIDTH}f64", _VECTOR, vector)


def _fold(builder: Any, vector: Any, combine: Emitter) -> Any:
    for step in (4, 2, 1):
        partners = [lane ^ step for lane in range(WIDTH)]
        vector = combine(vector, shuffle(builder, vector, vector, partners))
    return builder.extract_element(vector, I32(0))


@_builtin(LANES(_row))
def load(builder: Any, row: Any) -> Any:
    """`load(row)`: the first eight values of a contiguous array."""
    return builder.load(_address(builder, row), align=8)


@_builtin(types.none(_row, LANES))
def store(builder: Any, row: Any, lanes: Any) -> None:
    """`store(row, lanes)`: overwrite the first eight values of a contiguous array."""
    builder.store(lanes, _address(builder, row), align=8)


@_builtin(LANES(types.float64))
def splat(builder: Any, value: Any) -> Any:
    """`splat(value)`: the value in every lane."""
    return broadcast(builder, value, WIDTH)


@_builtin(LANES(types.float64))
def counting(builder: Any, first: Any) -> Any:
    """`counting(first)`: first, first + 1, and so on."""
    return builder.fadd(splat(builder, first), _VECTOR([float(lane) for lane in range(WIDTH)]))


@_builtin(LANES(_mask, LANES, LANES))
def where(builder: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`where(mask, a, b)`: a in the lanes whose bit is set, b in the rest."""
    bits = builder.trunc(mask, ir.IntType(WIDTH))
    return builder.select(builder.bitcast(bits, ir.VectorType(ir.IntType(1), WIDTH)), chosen, other)


@_builtin(LANES(LANES, LANES))
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_builtin(LANES(LANES, LANES))
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_builtin(LANES(LANES))
def sqrt(builder: Any, lanes: Any) -> Any:
    return _call(builder, "sqrt", lanes)


@_builtin(types.float64(LANES))
def total(builder: Any, lanes: Any) -> Any:
    """`total(lanes)`: their sum."""
    return _fold(builder, lanes, builder.fadd)


@_builtin(types.float64(LANES))
def lowest(builder: Any, lanes: Any) -> Any:
    """`lowest(lanes)`: their minimum."""
    return _fold(builder, lanes, lambda a, b: minimum(builder, a, b))


@_builtin(types.int64(_mask))
def first_lane(builder: Any, mask: Any) -> Any:
    """`first_lane(mask)`: the position of the lowest set bit. `mask &= mask - 1` clears it."""
    return builder.cttz(mask, cgutils.true_bit)


def _define_arithmetic(instruction: str, *functions: Any) -> None:
    _builtin(LANES(LANES, LANES), *functions)(
        lambda builder, a, b: getattr(builder, instruction)(a, b)
    )


def _define_comparison(sign: str, function: Any) -> None:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(sign, a, b), ir.IntType(WIDTH))
        return builder.zext(bits, ir.IntType(64))

    _builtin(_mask(LANES, LANES), function)(emit)


_builtin(LANES(LANES), abs)(lambda builder, lanes: _call(builder, "fabs", lanes))
_define_arithmetic("fadd", operator.add, operator.iadd)
_define_arithmetic("fsub", operator.sub, operator.isub)
_define_arithmetic("fmul", operator.mul)
_define_arithmetic("fdiv", operator.truediv)
_define_comparison("<", operator.lt)
_define_comparison("<=", operator.le)
_define_comparison("==", operator.eq)
_define_comparison("!=", operator.ne)


@inline
def first_lowest(values: Lanes, places: Lanes) -> tuple[int, float]:
    """The smallest of the places that have the lowest value, and that value."""
    value = lowest(values)
    return int(lowest(where(values == splat(value), places, splat(math.inf)))), value
