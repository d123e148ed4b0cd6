"""Find each point's nearest rivals among its centre's neighbours, sixteen points at a time.

The origin of the scores is the cluster's own centre. So their error is a share of the cluster's
size, however far apart the clusters lie.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.bulk.state import (
    NOBODY,
    RIVALS,
    Clusters,
    Floats32,
    Labels,
    Members,
    Rows,
    error_change,
    fetch,
    fetch_member,
    fold,
    grow,
    is_squared,
    rows_ahead,
    saving_of,
    scale_of,
    weight_of,
)
from clusterbench.algorithms.bulk.tiles import PANEL, aligned_zeros, put_center, score_panel, turn
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.float32x16 import (
    TILE,
    Float32x16,
    add_product,
    any_less,
    if_less,
    narrow,
    plus,
    read,
    spread,
    widen,
    write,
)
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, splat

# Three scores, and three places.
Best = tuple[Float32x16, Float32x16, Float32x16, Float32x16, Float32x16, Float32x16]


class Scratch(NamedTuple):
    candidates: Labels  # (m,)
    offsets: Floats32  # (m, width) from the own centre
    bases: Floats32  # (m,) a score's constant part
    factors: Floats32  # (m,) a small cluster is cheaper to join
    residuals: Floats32  # (TILE, width) the points less the own centre
    tile: Floats32  # (width, TILE) the same, turned
    own: Floats32  # (TILE,) their distances
    best: Floats32  # (2 * RIVALS, TILE)


def new_scratch(n_candidates: int, width: int) -> Scratch:
    count, width = n_candidates + PANEL, width + WIDTH  # a power of two would crowd the cache
    shapes = ((count, width), (count,), (count,), (TILE, width), (width, TILE), (TILE,))
    arrays = (aligned_zeros(*shape) for shape in (*shapes, (2 * RIVALS, TILE)))
    return Scratch(np.zeros(count, np.int32), *arrays)


@hot
def scan(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    order: Labels,
    chunks: Ints,
    neighbours: Labels,
    units: Floats,
    scratch: Scratch,
) -> None:
    """Each chunk is a cluster, and a span of `order` that holds some of its points.

    `neighbours` has a row for each cluster, or one for all, and `units` a typical gap to them.
    """
    for chunk in range(len(chunks)):
        own, start, stop = chunks[chunk, 0], chunks[chunk, 1], chunks[chunk, 2]
        shrink = 1 / units[own]
        listed = neighbours[own if len(neighbours) > 1 else 0]
        count = _pack(rows.metric, clusters, own, listed, shrink, scratch)
        unit = units[own] ** 2 if is_squared(rows.metric) else units[own]
        for first in range(start, stop, TILE):
            size = min(TILE, stop - first)
            _load_tile(rows, clusters.centers[own], members, order, first, size, shrink, scratch)
            _score_tile(rows.metric, rows.values.shape[1], count, scratch)
            for lane in range(size):
                _shortlist(rows, clusters, members, order[first + lane], own, lane, unit, scratch)


@inline
def _pack(
    metric: int, clusters: Clusters, own: int, listed: Labels, shrink: float, scratch: Scratch
) -> int:
    """Returns the number of candidates, padded to whole panels with some that never win."""
    origin, count = clusters.centers[own], 0
    for other in listed:
        base = put_center(clusters.centers[other], origin, shrink, metric, scratch.offsets[count])
        if other != own and base < np.inf:
            size = clusters.counts[other]
            scratch.candidates[count], scratch.bases[count] = other, base
            scratch.factors[count] = size / (size + 1) if is_squared(metric) else 1.0
            count += 1
    while count % PANEL:
        scratch.bases[count], scratch.factors[count] = np.inf, 1.0
        count += 1
    return count


@inline
def _load_tile(
    rows: Rows,
    origin: Floats,
    members: Members,
    order: Labels,
    first: int,
    size: int,
    shrink: float,
    scratch: Scratch,
) -> None:
    ahead = rows_ahead(rows)
    for lane in range(size):
        coming = order[min(first + lane + ahead, len(order) - 1)]
        fetch(rows, coming)
        fetch_member(members, coming)
        point, residual = order[first + lane], scratch.residuals[lane]
        row, scale, partial = rows.values[point], splat(scale_of(rows, point)), splat(0.0)
        for axis in range(0, len(row), WIDTH):
            gap = widen(row, axis) * scale - widen(origin, axis)
            partial = grow(partial, gap, rows.metric)
            narrow(residual, axis, gap * splat(shrink))
        distance = members.distances[point] = fold(partial, rows.metric)
        scratch.own[lane] = distance * shrink * shrink if is_squared(rows.metric) else 0.0
    turn(scratch.residuals, len(origin), scratch.tile)


@hot
def _score_tile(metric: int, dimensions: int, count: int, scratch: Scratch) -> None:
    far, nobody = spread(np.inf), spread(NOBODY)
    best = (far, far, far, nobody, nobody, nobody)
    own, offsets, bases = read(scratch.own, 0), scratch.offsets, scratch.bases
    for j in range(0, count, PANEL):
        s0, s1, s2, s3, s4, s5 = score_panel(scratch.tile, dimensions, offsets, bases, j, metric)
        best = _offer(_offer(best, s0, own, j, scratch), s1, own, j + 1, scratch)
        best = _offer(_offer(best, s2, own, j + 2, scratch), s3, own, j + 3, scratch)
        best = _offer(_offer(best, s4, own, j + 4, scratch), s5, own, j + 5, scratch)
    for rank in range(2 * RIVALS):
        write(scratch.best, rank * TILE, best[rank])


@inline
def _offer(best: Best, partial: Float32x16, own: Float32x16, place: int, scratch: Scratch) -> Best:
    """Insert one candidate among each point's three lowest."""
    score = add_product(spread(0.0), plus(partial, own), spread(scratch.factors[place]))
    first, second, third, at_first, at_second, at_third = best
    if not any_less(score, third):
        return best
    here = spread(place)
    return (
        if_less(score, first, score, first),
        if_less(score, first, first, if_less(score, second, score, second)),
        if_less(score, second, second, if_less(score, third, score, third)),
        if_less(score, first, here, at_first),
        if_less(score, first, at_first, if_less(score, second, here, at_second)),
        if_less(score, second, at_second, if_less(score, third, here, at_third)),
    )


@inline
def _rival_at(scratch: Scratch, rank: int, lane: int) -> int:
    place = int(scratch.best[RIVALS + rank, lane])
    return NOBODY if place == NOBODY else scratch.candidates[place]


@inline
def _shortlist(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    point: int,
    own: int,
    lane: int,
    unit: float,
    scratch: Scratch,
) -> None:
    for rank in range(RIVALS):
        members.rivals[point, rank] = _rival_at(scratch, rank, lane)
    joining, rival = np.inf, members.rivals[point, 0]
    if rival != NOBODY:
        factor = scratch.factors[int(scratch.best[RIVALS, lane])]
        distance = max(scratch.best[0, lane] / factor, 0.0) * unit
        joining = error_change(
            distance, clusters.masses[rival], weight_of(rows, point), rows.metric
        )
    saving = saving_of(rows, clusters, point, own, members.distances[point])
    members.joining[point] = joining
    members.gain_ratios[point] = saving / joining if saving else 0.0
