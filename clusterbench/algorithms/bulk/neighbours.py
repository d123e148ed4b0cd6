"""Each centre's nearest others, which are the likely rivals for its points."""

import numpy as np

from clusterbench.algorithms.bulk.state import Floats32, Labels
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.arrays import Floats, Ints
from clusterbench.compiling.float32x16 import (
    TILE,
    Float32x16,
    add_product,
    minus,
    read,
    spread,
    widen,
    write,
)
from clusterbench.compiling.jit import hot, inline, jit
from clusterbench.compiling.lanes import WIDTH, splat, total

_BLOCK = 64  # centres


def neighbours_of(centers: Floats, n_neighbours: int, pool: ThreadPool) -> Labels:
    """A row of so many nearest for each centre; or, if that is all, one row of them all."""
    k, dimensions = centers.shape
    if n_neighbours >= k:
        return np.arange(k, dtype=np.int32)[None]
    (rows, tiles), neighbours = _as_tiles(centers), np.empty((k, n_neighbours), np.int32)

    # With a centre's number in the low bits of its gap, a sort of integers ranks them all.
    numbers = np.arange(k, dtype=np.int32)
    mask = 2 ** (k - 1).bit_length() - 1

    def job(start: int, stop: int) -> None:
        for first in range(start, stop, _BLOCK):
            some = rows[first : min(first + _BLOCK, stop)]
            gaps = np.empty((len(some), len(tiles) * TILE), np.float32)
            _measure_gaps(some, tiles, gaps)
            bits = gaps.view(np.int32)[:, :k]
            keys = (bits & ~mask if k <= 2**14 else bits.astype(np.int64) << 32) | numbers
            keys.partition(n_neighbours)
            neighbours[first : first + len(some)] = np.sort(keys[:, :n_neighbours]) & mask

    pool.share(job, np.full(k, k * (0.4 * dimensions + 15) + 5e3))
    return neighbours


def typical_gaps(centers: Floats, neighbours: Labels) -> Floats:
    """For each centre, a length that is not far above the gaps to its nearest."""
    if len(neighbours) > 1:
        return _least_gaps(centers, neighbours[:, :2].astype(np.int64), np.empty(len(centers)))
    steps = np.linspace(1, len(centers) - 1, 4).astype(np.int64)
    others = (np.arange(len(centers))[:, None] + steps) % len(centers)
    return _least_gaps(centers, others, np.empty(len(centers)))


@jit
def _least_gaps(centers: Floats, others: Ints, gaps: Floats) -> Floats:
    for own in range(len(centers)):
        least = np.inf
        for other in others[own]:
            partial = splat(0.0)
            for axis in range(0, centers.shape[1], WIDTH):
                partial += abs(widen(centers[own], axis) - widen(centers[other], axis))
            least = min(least, total(partial) or np.inf)
        gaps[own] = least if least < np.inf else 1.0
    return gaps


def _as_tiles(centers: Floats) -> tuple[Floats32, Floats32]:
    """The centres in float32: as rows, and as tiles (k / 16, d, 16) padded with infinity.

    Rounding may misrank them, which costs a search some moves, but never decides anything.
    """
    some = np.sort(centers[:: 1 + len(centers) // 8], axis=0)
    lengths = np.sort(np.abs(some - some[len(some) // 2]).max(axis=1))
    tiles = np.full((-(-len(centers) // TILE), centers.shape[1], TILE), np.inf, np.float32)
    rows, unit = np.empty(centers.shape, np.float32), lengths[len(some) // 2] or lengths[-1] or 1.0
    _lay_out(centers, some[len(some) // 2], unit, rows, tiles)
    return rows, tiles


@hot
def _lay_out(centers: Floats, origin: Floats, unit: float, rows: Floats32, tiles: Floats32) -> None:
    for own in range(len(centers)):
        for axis in range(len(origin)):
            value = min(max((centers[own, axis] - origin[axis]) * (1 / unit), -1e15), 1e15)
            rows[own, axis] = tiles[own // TILE, axis, own % TILE] = value


@hot
def _measure_gaps(rows: Floats32, tiles: Floats32, gaps: Floats32) -> None:
    """Squared distances, for four rows at a time."""
    last = len(rows) - 1
    for a in range(0, len(rows), 4):
        b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
        row_a, row_b, row_c, row_d = rows[a], rows[b], rows[c], rows[d]
        for place in range(len(tiles)):
            tile = tiles[place]
            to_a = to_b = to_c = to_d = spread(0.0)
            for axis in range(len(row_a)):
                x = read(tile, axis * TILE)
                to_a, to_b = _add_square(to_a, x, row_a[axis]), _add_square(to_b, x, row_b[axis])
                to_c, to_d = _add_square(to_c, x, row_c[axis]), _add_square(to_d, x, row_d[axis])
            write(gaps[a], place * TILE, to_a)
            write(gaps[b], place * TILE, to_b)
            write(gaps[c], place * TILE, to_c)
            write(gaps[d], place * TILE, to_d)


@inline
def _add_square(partial: Float32x16, x: Float32x16, value: float) -> Float32x16:
    gap = minus(x, spread(value))
    return add_product(partial, gap, gap)
