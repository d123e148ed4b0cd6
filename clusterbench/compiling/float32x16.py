"""Sixteen float32 values at once, and the ways between them and `Lanes`. For jitted code only."""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from clusterbench.compiling.emitting import I32, Emitter, broadcast, call, lowering, shuffle
from clusterbench.compiling.lanes import LANES, WIDTH

TILE = 16

Float32x16 = Any

_VECTOR, _HALF = ir.VectorType(ir.FloatType(), TILE), ir.VectorType(ir.FloatType(), WIDTH)


class _Float32x16Type(types.Type):
    def __init__(self) -> None:
        super().__init__("Float32x16")


@register_model(_Float32x16Type)
class _Float32x16Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_float32x16 = _Float32x16Type()


def _emits(result: Any, emit: Emitter, *kinds: Any) -> tuple[Any, Any]:
    return result(*kinds), lowering(emit)


def _address(builder: Any, array: Any, start: Any, kind: Any, count: int = 0) -> Any:
    """Of a vector in a contiguous array, counting its items from the first."""
    if config.BOUNDSCHECK:
        last = builder.add(start, start.type((count or kind.count) - 1))
        with builder.if_then(builder.icmp_unsigned(">=", last, array.nitems)):
            call(builder, "llvm.trap", ir.VoidType())
    return builder.bitcast(builder.gep(array.data, [start]), kind.as_pointer())


@intrinsic
def read(_: Any, array: Any, start: Any) -> Any:
    """Sixteen float32 values from the `start`-th item of a contiguous array on."""
    return _emits(
        _float32x16, lambda b, a, i: b.load(_address(b, a, i, _VECTOR), align=4), array, types.int64
    )


@intrinsic
def write(_: Any, array: Any, start: Any, values: Any) -> Any:
    def emit(builder: Any, array: Any, start: Any, values: Any) -> None:
        builder.store(values, _address(builder, array, start, _VECTOR), align=4)

    return _emits(types.none, emit, array, types.int64, _float32x16)


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """The value in all sixteen places."""
    return _emits(_float32x16, lambda builder, x: broadcast(builder, x, TILE), types.float32)


@intrinsic
def add_product(_: Any, total: Any, a: Any, b: Any) -> Any:
    def emit(builder: Any, total: Any, a: Any, b: Any) -> Any:
        return call(builder, f"llvm.fmuladd.v{TILE}f32", _VECTOR, a, b, total)

    return _emits(_float32x16, emit, *[_float32x16] * 3)


@intrinsic
def plus(_: Any, a: Any, b: Any) -> Any:
    return _emits(_float32x16, lambda builder, a, b: builder.fadd(a, b), _float32x16, _float32x16)


@intrinsic
def minus(_: Any, a: Any, b: Any) -> Any:
    return _emits(_float32x16, lambda builder, a, b: builder.fsub(a, b), _float32x16, _float32x16)


@intrinsic
def apart(_: Any, a: Any, b: Any) -> Any:
    """|a - b|."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        return call(builder, f"llvm.fabs.v{TILE}f32", _VECTOR, builder.fsub(a, b))

    return _emits(_float32x16, emit, _float32x16, _float32x16)


@intrinsic
def if_less(_: Any, a: Any, b: Any, chosen: Any, other: Any) -> Any:
    """`chosen` where a < b, and `other` elsewhere."""

    def emit(builder: Any, a: Any, b: Any, chosen: Any, other: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", a, b), chosen, other)

    return _emits(_float32x16, emit, *[_float32x16] * 4)


@intrinsic
def any_less(_: Any, a: Any, b: Any) -> Any:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(TILE))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return _emits(types.boolean, emit, _float32x16, _float32x16)


@intrinsic
def widen(_: Any, row: Any, start: Any) -> Any:
    """Eight values of a float32 or float64 row as `Lanes`, with zeros past its end."""

    def emit(builder: Any, array: Any, start: Any) -> Any:
        bits = row.dtype.bitwidth
        kind = ir.VectorType(ir.FloatType() if bits == 32 else ir.DoubleType(), WIDTH)
        address, left = _address(builder, array, start, kind, 1), builder.sub(array.nitems, start)
        values = cgutils.alloca_once(builder, kind)
        is_whole = builder.icmp_signed(">=", left, left.type(WIDTH))
        with builder.if_else(is_whole, likely=True) as (whole, part):
            with whole:
                builder.store(builder.load(address, align=bits // 8), values)
            with part:
                places = ir.VectorType(I32, WIDTH)
                counts = broadcast(builder, builder.trunc(left, I32), WIDTH)
                mask = builder.icmp_signed("<", places(list(range(WIDTH))), counts)
                name = f"llvm.masked.load.v{WIDTH}f{bits}"
                loaded = call(builder, name, kind, address, I32(bits // 8), mask, kind(None))
                builder.store(loaded, values)
        return builder.fpext(builder.load(values), ir.VectorType(ir.DoubleType(), WIDTH))

    return _emits(LANES, emit, row, types.int64)


@intrinsic
def narrow(_: Any, row: Any, start: Any, lanes: Any) -> Any:
    """Store `Lanes` as eight float32 values."""

    def emit(builder: Any, row: Any, start: Any, lanes: Any) -> None:
        builder.store(builder.fptrunc(lanes, _HALF), _address(builder, row, start, _HALF), align=4)

    return _emits(types.none, emit, row, types.int64, LANES)


@intrinsic
def transpose(_: Any, source: Any, first: Any, stride: Any, target: Any, place: Any) -> Any:
    """Turn an 8 × 8 block: its rows lie `stride` items apart, and those in `target` TILE apart."""

    def emit(builder: Any, source: Any, first: Any, stride: Any, target: Any, place: Any) -> None:
        starts = (builder.add(first, builder.mul(stride, stride.type(i))) for i in range(WIDTH))
        rows = [builder.load(_address(builder, source, each, _HALF), align=4) for each in starts]
        # Each step swaps one bit of the row's number with one of the column's.
        steps = [
            (1, [0, 8, 1, 9, 4, 12, 5, 13], 2),
            (2, [0, 1, 8, 9, 4, 5, 12, 13], 2),
            (4, [0, 1, 2, 3, 8, 9, 10, 11], 4),
        ]
        for bit, low, shift in steps:
            for i in (i for i in range(WIDTH) if not i & bit):
                pair, high = (rows[i], rows[i | bit]), [each + shift for each in low]
                rows[i], rows[i | bit] = (shuffle(builder, *pair, each) for each in (low, high))
        for column, row in zip((0, 2, 1, 3, 4, 6, 5, 7), rows, strict=True):
            start = builder.add(place, place.type(column * TILE))
            builder.store(row, _address(builder, target, start, _HALF), align=4)

    return _emits(types.none, emit, source, types.int64, types.int64, target, types.int64)


@intrinsic
def prefetch(_: Any, row: Any, start: Any) -> Any:
    """Start to bring an item's cache line in."""

    def emit(builder: Any, row: Any, start: Any) -> None:
        address = builder.bitcast(builder.gep(row.data, [start]), cgutils.voidptr_t)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), address, I32(0), I32(3), I32(1))

    return _emits(types.none, emit, row, types.int64)
