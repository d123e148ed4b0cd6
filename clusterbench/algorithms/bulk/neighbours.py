"""Each centre's nearest others, which are the likely rivals for its points."""

import numpy as np

from clusterbench.algorithms.bulk.state import Floats32, Labels
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.bulk.tiles import FAR, midst_of
from clusterbench.algorithms.work import pass_work, row_work
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.float32x16 import (
    TILE,
    Float32x16,
    add_product,
    any_less,
    minus,
    read,
    spread,
    widen,
    write,
)
from clusterbench.compiling.jit import hot, inline, jit
from clusterbench.compiling.lanes import WIDTH, splat, total
from clusterbench.kernels.distances import SQEUCLIDEAN

_BLOCK = 4  # centres


def neighbours_of(centers: Floats, n_neighbours: int, pool: ThreadPool) -> Labels:
    """A row of so many nearest for each centre; or, if that is all, one row of them all."""
    k, dimensions = centers.shape
    if n_neighbours >= k:
        return np.arange(k, dtype=np.int32)[None]
    (rows, tiles), neighbours = _as_tiles(centers), np.empty((k, n_neighbours), np.int32)

    def job(start: int, stop: int) -> None:
        gaps = np.empty((_BLOCK, len(tiles) * TILE), np.float32)
        _rank(
            rows[start:stop],
            tiles,
            gaps,
            np.empty(n_neighbours, np.float32),
            neighbours[start:stop],
        )

    # Keeping the list sorted costs about as much as a row for each place in it.
    measuring = 2 * pass_work(1, dimensions, k, SQEUCLIDEAN)
    pool.share_rows(job, k, measuring + n_neighbours * row_work(n_neighbours))
    return neighbours


def typical_gaps(centers: Floats, neighbours: Labels) -> Floats:
    """For each centre, a length that is not far above the gaps to its nearest."""
    if len(neighbours) > 1:
        return _least_gaps(centers, neighbours[:, :2].astype(np.int64), np.empty(len(centers)))
    steps = np.linspace(1, len(centers) - 1, _BLOCK).astype(np.int64)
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
    tiles = np.full((-(-len(centers) // TILE), centers.shape[1], TILE), np.inf, np.float32)
    rows = np.empty(centers.shape, np.float32)
    _lay_out(centers, *midst_of(centers), rows, tiles)
    return rows, tiles


@hot
def _lay_out(centers: Floats, origin: Floats, unit: float, rows: Floats32, tiles: Floats32) -> None:
    for own in range(len(centers)):
        for axis in range(len(origin)):
            value = min(max((centers[own, axis] - origin[axis]) * (1 / unit), -FAR), FAR)
            rows[own, axis] = tiles[own // TILE, axis, own % TILE] = value


@hot
def _rank(rows: Floats32, tiles: Floats32, gaps: Floats32, kept: Floats32, nearest: Labels) -> None:
    for own in range(len(rows)):
        if own % _BLOCK == 0:
            _measure_gaps(rows, own, tiles, gaps)
        _keep_lowest(gaps[own % _BLOCK], kept, nearest[own])


@inline
def _keep_lowest(gaps: Floats32, kept: Floats32, places: Labels) -> None:
    """By insertion into a sorted list, which few gaps are low enough for."""
    last = len(kept) - 1
    for rank in range(len(kept)):
        kept[rank], places[rank] = np.inf, rank
    for start in range(0, len(gaps), TILE):
        if any_less(read(gaps, start), spread(kept[last])):
            for place in range(start, start + TILE):
                if gaps[place] < kept[last]:
                    rank = last
                    while rank and gaps[place] < kept[rank - 1]:
                        kept[rank], places[rank] = kept[rank - 1], places[rank - 1]
                        rank -= 1
                    kept[rank], places[rank] = gaps[place], place


@inline
def _measure_gaps(rows: Floats32, first: int, tiles: Floats32, gaps: Floats32) -> None:
    """Squared distances, for four rows at a time."""
    last = len(rows) - 1
    a, b = rows[first], rows[min(first + 1, last)]
    c, d = rows[min(first + 2, last)], rows[min(first + 3, last)]
    for place in range(len(tiles)):
        tile = tiles[place]
        to_a = to_b = to_c = to_d = spread(0.0)
        for axis in range(len(a)):
            x = read(tile, axis * TILE)
            to_a, to_b = _add_square(to_a, x, a[axis]), _add_square(to_b, x, b[axis])
            to_c, to_d = _add_square(to_c, x, c[axis]), _add_square(to_d, x, d[axis])
        write(gaps[0], place * TILE, to_a)
        write(gaps[1], place * TILE, to_b)
        write(gaps[2], place * TILE, to_c)
        write(gaps[3], place * TILE, to_d)


@inline
def _add_square(partial: Float32x16, x: Float32x16, value: float) -> Float32x16:
    gap = minus(x, spread(value))
    return add_product(partial, gap, gap)
