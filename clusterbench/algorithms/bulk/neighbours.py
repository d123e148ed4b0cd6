"""Each centre's nearest others, which are the likely rivals for its points."""

import numpy as np

from clusterbench.algorithms.bulk.crew import Crew
from clusterbench.algorithms.bulk.singles import (
    TILE,
    Singles,
    add_product,
    any_less,
    minus,
    read,
    spread,
    widen,
    write,
)
from clusterbench.algorithms.bulk.state import Floats32, Labels
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.jit import hot, inline, jit
from clusterbench.kernels.lanes import WIDTH, splat, total


def neighbours_of(centers: Floats, reach: int, crew: Crew) -> Labels:
    """A row of the `reach` nearest for each centre; or, if that is all, one row of them all."""
    k, dimensions = centers.shape
    if reach >= k:
        return np.arange(k, dtype=np.int32)[None]
    (rows, tiles), neighbours = _as_tiles(centers), np.empty((k, reach), np.int32)

    def job(start: int, stop: int) -> None:
        gaps, kept = np.empty((4, len(tiles) * TILE), np.float32), np.empty(reach, np.float32)
        _find_nearest(rows, tiles, start, stop, gaps, kept, neighbours)

    crew.share(job, np.full(k, k * (0.4 * dimensions + 5) + 3e4))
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
    moved = centers - some[len(some) // 2]
    lengths = np.abs(moved).max(axis=1)
    typical = np.sort(lengths)[len(lengths) // 2] or lengths.max() or 1.0
    rows = np.full((len(centers) + -len(centers) % TILE, centers.shape[1]), np.inf, np.float32)
    rows[: len(centers)] = np.clip(moved / typical, -1e15, 1e15)
    return rows[: len(centers)], rows.reshape(-1, TILE, rows.shape[1]).transpose(0, 2, 1).copy()


@hot
def _find_nearest(
    rows: Floats32,
    tiles: Floats32,
    start: int,
    stop: int,
    gaps: Floats32,
    kept: Floats32,
    neighbours: Labels,
) -> None:
    """Four centres at a time."""
    for first in range(start, stop, 4):
        a, b = rows[first], rows[min(first + 1, stop - 1)]
        c, d = rows[min(first + 2, stop - 1)], rows[min(first + 3, stop - 1)]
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
        for own in range(first, min(first + 4, stop)):
            _take_lowest(gaps[own - first], kept, neighbours[own])


@inline
def _take_lowest(values: Floats32, kept: Floats32, places: Labels) -> None:
    """In rising order. Few of the later values get in, so sixteen are turned down at once."""
    last = len(kept) - 1
    for rank in range(len(kept)):
        kept[rank], places[rank] = np.inf, 0
    for first in range(0, len(values), TILE):
        if any_less(read(values, first), spread(kept[last])):
            for place in range(first, first + TILE):
                rank = last
                if values[place] < kept[last]:
                    while rank and values[place] < kept[rank - 1]:
                        kept[rank], places[rank] = kept[rank - 1], places[rank - 1]
                        rank -= 1
                    kept[rank], places[rank] = values[place], place


@inline
def _add_square(partial: Singles, x: Singles, value: float) -> Singles:
    gap = minus(x, spread(value))
    return add_product(partial, gap, gap)
