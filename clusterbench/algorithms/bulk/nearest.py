"""Each row's truly nearest centre, in one pass over the rows in their order.

Float32 scores rank the centres. Where rounding could have changed the winner, every centre that
came so close is measured in float64.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.bulk.rows import padded, rows_of
from clusterbench.algorithms.bulk.state import Floats32, Labels, Rows, distance_to, is_squared
from clusterbench.algorithms.bulk.thread_pool import ThreadPool, open_thread_pool
from clusterbench.algorithms.bulk.tiles import (
    FAR,
    PANEL,
    aligned_zeros,
    lengths_of,
    midst_of,
    put_center,
    put_rows,
    score_panel,
    turn,
)
from clusterbench.algorithms.problem import Deadline
from clusterbench.algorithms.work import pass_work
from clusterbench.common.arrays import Floats, Ints, Points, as_plain, unit_rows
from clusterbench.compiling.float32x16 import (
    TILE,
    Float32x16,
    add_product,
    any_less,
    apart,
    if_less,
    plus,
    read,
    spread,
    write,
)
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import COSINE, METRIC_CODES, SQEUCLIDEAN

_ROUNDING, _UNDERFLOW = 2.0**-24, 1e-30
_EUCLIDEAN = METRIC_CODES["euclidean"]
_PLAIN_SEARCH = 1e6  # coordinates times centres, below which this kernel is not worth compiling

# The two lowest scores, and the place of the lowest.
Lowest = tuple[Float32x16, Float32x16, Float32x16]


class Nearest(NamedTuple):
    labels: Labels  # (n,)
    distances: Floats  # (n,); unless they are to be measured, only as exact as float32 scores


class _Centers(NamedTuple):
    exact: Floats  # (k, width)
    origin: Floats  # (width,) in their midst
    shrink: float  # one over their typical distance from it
    offsets: Floats32  # as in `tiles`, padded to whole panels
    bases: Floats32


class _Scratch(NamedTuple):
    close: Ints  # (panels,)
    residuals: Floats32  # (TILE, width)
    tile: Floats32  # (width, TILE)
    lowest: Floats32  # (panels, TILE) each panel's lowest score
    findings: Floats32  # (4, TILE) the winner, its distance, the next score, what that must exceed


def nearest_centers(
    points: Points, centers: Floats, metric: int, threads: int = 1, measures: bool = True
) -> tuple[Ints, Floats]:
    """Each point's nearest centre and its distance, by whichever search suits their number."""
    if metric == _EUCLIDEAN:  # which ranks as its square does
        nearest, squares = nearest_centers(points, centers, SQEUCLIDEAN, threads, measures)
        return nearest, np.sqrt(squares)
    if metric != COSINE and points.size * len(centers) < _PLAIN_SEARCH:
        return two_nearest(as_plain(points), as_plain(centers), metric)[:2]
    centers = unit_rows(centers) if metric == COSINE else centers
    with open_thread_pool(threads) as pool:
        rows = rows_of(points, metric, None, pool)
        labels, distances = find_nearest(rows, centers, pool, measures=measures)
    return labels.astype(np.int64), distances / 2 if metric == COSINE else distances


def find_nearest(
    rows: Rows,
    centers: Floats,
    pool: ThreadPool,
    deadline: Deadline | None = None,
    measures: bool = False,
) -> Nearest:
    """In a tie, the first centre wins. The rows that there was no time for are left out."""
    (count, dimensions), packed = rows.values.shape, _packed(centers, rows.metric)
    found, ends = Nearest(np.empty(count, np.int32), np.empty(count)), [0]
    n_scores, width = packed.offsets.shape

    def job(start: int, stop: int) -> None:
        shapes = (TILE, width), (width, TILE), (n_scores // PANEL, TILE), (4, TILE)
        scratch = _Scratch(np.empty(n_scores, np.int64), *(aligned_zeros(*each) for each in shapes))
        ends.append(stop)
        _search(rows, packed, start, stop, measures, scratch, found)

    pool.share_rows(job, count, pass_work(1, dimensions, len(centers), rows.metric), deadline)
    pool.evaluations += count * len(centers)
    return Nearest(found.labels[: max(ends)], found.distances[: max(ends)])


def _packed(centers: Floats, metric: int) -> _Centers:
    exact = padded(centers)
    origin, unit = midst_of(exact)
    count = len(exact) + -len(exact) % PANEL
    width = exact.shape[1] + WIDTH  # a power of two would crowd the cache
    bases = np.full(count, np.inf, np.float32)
    packed = _Centers(exact, origin, 1 / unit, aligned_zeros(count, width), bases)
    _pack(packed, metric)
    return packed


@hot
def _pack(centers: _Centers, metric: int) -> None:
    for j in range(len(centers.exact)):
        offset = centers.offsets[j]
        base = put_center(centers.exact[j], centers.origin, centers.shrink, metric, offset)
        centers.bases[j] = base
        for axis in range(len(offset) if base == np.inf else 0):
            offset[axis] = 0.0


@hot
def _search(
    rows: Rows,
    centers: _Centers,
    start: int,
    stop: int,
    measures: bool,
    scratch: _Scratch,
    found: Nearest,
) -> None:
    dimensions, metric, findings = rows.values.shape[1], rows.metric, scratch.findings
    unit = 1 / centers.shrink**2 if is_squared(metric) else 1 / centers.shrink
    for first in range(start, stop, TILE):
        size = min(TILE, stop - first)
        put_rows(rows, first, size, centers.origin, centers.shrink, scratch.residuals)
        turn(scratch.residuals, dimensions, scratch.tile)
        is_sure = _score_tile(centers, dimensions, metric, scratch)
        labels, distances = found.labels[first : first + size], found.distances[first:]
        for lane in range(size):
            labels[lane], distances[lane] = findings[0, lane], findings[1, lane] * unit
        for lane in range(size if measures else 0):
            distances[lane] = distance_to(rows, first + lane, centers.exact[labels[lane]])
        close = scratch.close[: 0 if is_sure else _list_close_panels(scratch)]
        for lane in range(0 if is_sure else size):
            if not findings[2, lane] > findings[3, lane]:
                labels[lane], distances[lane] = _measure(
                    rows, centers, first + lane, lane, close, scratch
                )


@inline
def _list_close_panels(scratch: _Scratch) -> int:
    """Those that came close for any point of the tile. Returns their number."""
    count, limit = 0, read(scratch.findings, 3 * TILE)
    for panel in range(len(scratch.lowest)):
        scratch.close[count] = panel
        count += not _all_less(limit, read(scratch.lowest, panel * TILE))
    return count


@inline
def _measure(
    rows: Rows, centers: _Centers, point: int, lane: int, close: Ints, scratch: _Scratch
) -> tuple[int, float]:
    """The nearest of the centres in every panel that came close."""
    label, distance, limit = 0, np.inf, scratch.findings[3, lane]
    for panel in close:
        if not scratch.lowest[panel, lane] > limit:
            for other in range(panel * PANEL, min((panel + 1) * PANEL, len(centers.exact))):
                gap = distance_to(rows, point, centers.exact[other])
                if gap < distance:
                    label, distance = other, gap
    return label, distance


@hot
def _score_tile(centers: _Centers, dimensions: int, metric: int, scratch: _Scratch) -> bool:
    """Fills `scratch.findings`, and says whether every point has a clear winner."""
    first = second = s0 = s1 = s2 = s3 = s4 = s5 = spread(np.inf)  # s: the best panel's scores
    start = spread(0.0)
    for panel in range(len(scratch.lowest)):
        j = panel * PANEL
        a, b, c, d, e, f = score_panel(
            scratch.tile, dimensions, centers.offsets, centers.bases, j, metric
        )
        low = _least(_least(_least(a, b), _least(c, d)), _least(e, f))
        write(scratch.lowest, panel * TILE, low)
        s0, s1 = if_less(low, first, a, s0), if_less(low, first, b, s1)
        s2, s3 = if_less(low, first, c, s2), if_less(low, first, d, s3)
        s4, s5 = if_less(low, first, e, s4), if_less(low, first, f, s5)
        start = if_less(low, first, spread(j), start)
        first, second = _least(low, first), _least(if_less(first, low, low, first), second)
    lowest = _offer(_offer((s0, second, spread(0.0)), s1, 1), s2, 2)
    first, second, place = _offer(_offer(_offer(lowest, s3, 3), s4, 4), s5, 5)

    # A score is off by at most `error` times (4 |x| + 5 D), with |x| the point's distance from the
    # origin and D that from the centre: for a centre is no farther out than those two together.
    error, lengths = (dimensions + 4) * _ROUNDING, lengths_of(scratch.tile, dimensions, metric)
    distances = apart(plus(first, lengths) if is_squared(metric) else first, spread(0.0))
    extent = add_product(add_product(spread(_UNDERFLOW), spread(4), lengths), spread(5), distances)
    limit = add_product(first, spread(2 * error / max(1 - 10 * error, 0.0)), extent)
    far = (FAR**2 if is_squared(metric) else FAR) / (100 * dimensions)
    limit = if_less(extent, spread(far), limit, spread(np.inf))
    write(scratch.findings, 0, plus(start, place))
    write(scratch.findings, TILE, distances)
    write(scratch.findings, 2 * TILE, second)
    write(scratch.findings, 3 * TILE, limit)
    return _all_less(limit, second)


@inline
def _all_less(a: Float32x16, b: Float32x16) -> bool:
    """False where either is not a number."""
    return not any_less(if_less(a, b, spread(1.0), spread(0.0)), spread(1.0))


@inline
def _least(a: Float32x16, b: Float32x16) -> Float32x16:
    return if_less(a, b, a, b)


@inline
def _offer(lowest: Lowest, score: Float32x16, place: int) -> Lowest:
    first, second, at_first = lowest
    return (
        _least(score, first),
        _least(if_less(first, score, score, first), second),
        if_less(score, first, spread(place), at_first),
    )
