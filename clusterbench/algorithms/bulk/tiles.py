"""Sixteen points against six centres at a time, in float32. Both searches are built on this.

Points and centres are taken relative to an origin, in float64, before they are rounded. So a
score's error is a share of their distance from that origin, whatever the data's offset.
"""

import numpy as np

from clusterbench.algorithms.bulk.state import Floats32, Rows, is_squared, scale_of
from clusterbench.common.arrays import Floats
from clusterbench.compiling.float32x16 import (
    TILE,
    Float32x16,
    add_product,
    apart,
    if_less,
    narrow,
    plus,
    read,
    spread,
    transpose,
    widen,
)
from clusterbench.compiling.jit import inline
from clusterbench.compiling.lanes import WIDTH, splat, total
from clusterbench.kernels.distances import L1

# Six sums of sixteen fill the registers of AVX2.
PANEL = 6
# In units of a typical gap, float32 holds lengths up to this, and their squares.
FAR = 1e15

Six = tuple[Float32x16, Float32x16, Float32x16, Float32x16, Float32x16, Float32x16]


def aligned_zeros(*shape: int) -> Floats32:
    """They start on a cache line."""
    size = shape[0] * (shape[1] if len(shape) > 1 else 1)
    room = np.zeros(size + TILE, np.float32)
    skip = -room.ctypes.data // room.itemsize % TILE
    return room[skip : skip + size].reshape(shape)


def midst_of(centers: Floats) -> tuple[Floats, float]:
    """A place among the centres, and their typical distance from it. Outliers sway neither."""
    some = centers[:: 1 + len(centers) // TILE]
    origin = np.sort(some, axis=0)[len(some) // 2]
    lengths = np.sort(np.abs(some - origin).max(axis=1))
    return origin, float(lengths[(len(some) - 1) // 2] or lengths[-1] or 1.0)


@inline
def put_center(
    center: Floats, origin: Floats, shrink: float, metric: int, offset: Floats32
) -> float:
    """Fill `offset`, its factors in a score. Returns the score's constant part; inf if too far."""
    stretch, partial = splat(-2.0 if is_squared(metric) else 1.0), splat(0.0)
    for axis in range(0, len(origin), WIDTH):
        gap = (widen(center, axis) - widen(origin, axis)) * splat(shrink)
        partial += gap * gap
        narrow(offset, axis, gap * stretch)
    square = total(partial)
    return np.inf if not square < FAR**2 else square if is_squared(metric) else 0.0


@inline
def put_rows(
    rows: Rows, first: int, size: int, origin: Floats, shrink: float, residuals: Floats32
) -> None:
    for lane in range(size):
        row, scale = rows.values[np.uint64(first + lane)], splat(scale_of(rows, first + lane))
        for axis in range(0, len(row), WIDTH):
            gap = widen(row, axis) * scale - widen(origin, axis)
            narrow(residuals[lane], axis, gap * splat(shrink))


@inline
def turn(residuals: Floats32, dimensions: int, tile: Floats32) -> None:
    """From a row for each point to a row for each axis."""
    stride = residuals.shape[1]
    for axis in range(0, dimensions, WIDTH):
        for lane in range(0, TILE, WIDTH):
            transpose(residuals, lane * stride + axis, stride, tile, axis * TILE + lane)


@inline
def lengths_of(tile: Floats32, dimensions: int, metric: int) -> Float32x16:
    """The points' distances from the origin."""
    partial = spread(0.0)
    for axis in range(dimensions):
        x = read(tile, axis * TILE)
        partial = (
            add_product(partial, x, x) if is_squared(metric) else _extend(partial, x, 0, metric)
        )
    return partial


@inline
def score_panel(
    tile: Floats32, dimensions: int, offsets: Floats32, bases: Floats32, j: int, metric: int
) -> Six:
    """Against the centres from the j-th on. A squared distance lacks the point's own square."""
    o0, o1, o2 = offsets[j], offsets[j + 1], offsets[j + 2]
    o3, o4, o5 = offsets[j + 3], offsets[j + 4], offsets[j + 5]
    s0, s1, s2 = spread(bases[j]), spread(bases[j + 1]), spread(bases[j + 2])
    s3, s4, s5 = spread(bases[j + 3]), spread(bases[j + 4]), spread(bases[j + 5])
    for axis in range(dimensions):
        x = read(tile, axis * TILE)
        s0, s1 = _extend(s0, x, o0[axis], metric), _extend(s1, x, o1[axis], metric)
        s2, s3 = _extend(s2, x, o2[axis], metric), _extend(s3, x, o3[axis], metric)
        s4, s5 = _extend(s4, x, o4[axis], metric), _extend(s5, x, o5[axis], metric)
    return s0, s1, s2, s3, s4, s5


@inline
def _extend(partial: Float32x16, x: Float32x16, offset: float, metric: int) -> Float32x16:
    if is_squared(metric):
        return add_product(partial, x, spread(offset))
    gap = apart(x, spread(offset))
    return plus(partial, gap) if metric == L1 else if_less(partial, gap, gap, partial)
