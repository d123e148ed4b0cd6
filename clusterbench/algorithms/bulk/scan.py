"""Find each point's nearest rivals among its centre's neighbours, sixteen points at a time.

Points and centres are taken relative to the cluster's own centre, in float64, before they are
rounded to float32. So a product's error is a share of the cluster's size, whatever the offset and
however far apart the clusters lie.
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
    distance_to,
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
from clusterbench.arrays import Floats, Ints
from clusterbench.compiling.float32x16 import (
    TILE,
    Float32x16,
    add_product,
    any_less,
    apart,
    if_less,
    narrow,
    plus,
    read,
    spread,
    transpose,
    widen,
    write,
)
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, splat, total
from clusterbench.kernels.distances import L1

# Six sums of sixteen fill the registers of AVX2.
PANEL = 6
# In units of a typical gap, float32 holds lengths up to this, and their squares.
_FAR = 1e15
_ROUNDING = 2.0**-24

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
    arrays = (_aligned(shape) for shape in (*shapes, (2 * RIVALS, TILE)))
    return Scratch(np.zeros(count, np.int32), *arrays)


def _aligned(shape: tuple[int, ...]) -> Floats32:
    size = shape[0] * (shape[1] if len(shape) > 1 else 1)
    room = np.zeros(size + TILE, np.float32)
    skip = -room.ctypes.data % 64 // 4
    return room[skip : skip + size].reshape(shape)


@hot
def scan(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    order: Labels,
    chunks: Ints,
    neighbours: Labels,
    units: Floats,
    decide: bool,
    scratch: Scratch,
) -> None:
    """Each chunk is a cluster, and a span of `order` that holds some of its points.

    `neighbours` has a row for each cluster, or one for all, and `units` a typical gap to them. With
    `decide`, each point takes the label of the truly nearest, and only its distance is kept.
    """
    for chunk in range(len(chunks)):
        own, start, stop = chunks[chunk, 0], chunks[chunk, 1], chunks[chunk, 2]
        shrink = 1 / units[own]
        listed = neighbours[own if len(neighbours) > 1 else 0]
        count = _pack(rows.metric, clusters, own, listed, shrink, decide, scratch)
        unit = units[own] ** 2 if is_squared(rows.metric) else units[own]
        for first in range(start, stop, TILE):
            size = min(TILE, stop - first)
            _load_tile(rows, clusters.centers[own], members, order, first, size, shrink, scratch)
            _score_tile(rows.metric, rows.values.shape[1], count, scratch)
            for lane in range(size):
                point = order[first + lane]
                if decide:
                    _decide(rows, clusters, members, point, lane, listed, unit, scratch)
                else:
                    _shortlist(rows, clusters, members, point, own, lane, unit, scratch)


@inline
def _pack(
    metric: int,
    clusters: Clusters,
    own: int,
    listed: Labels,
    shrink: float,
    decide: bool,
    scratch: Scratch,
) -> int:
    """Returns the number of candidates, padded to whole panels with some that never win."""
    origin, count, squared = clusters.centers[own], 0, is_squared(metric)
    stretch = splat(-2.0 if squared else 1.0)
    for other in listed:
        if other == own:
            continue
        center, offset, partial = clusters.centers[other], scratch.offsets[count], splat(0.0)
        for axis in range(0, len(origin), WIDTH):
            gap = (widen(center, axis) - widen(origin, axis)) * splat(shrink)
            partial += gap * gap
            narrow(offset, axis, gap * stretch)
        square = total(partial)
        if square < _FAR**2:
            size = clusters.counts[other]
            scratch.candidates[count], scratch.bases[count] = other, square if squared else 0.0
            scratch.factors[count] = size / (size + 1) if squared and not decide else 1.0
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
    stride = scratch.residuals.shape[1]
    for axis in range(0, len(origin), WIDTH):
        for lane in range(0, TILE, WIDTH):
            source, target = lane * stride + axis, axis * TILE + lane
            transpose(scratch.residuals, source, stride, scratch.tile, target)


@hot
def _score_tile(metric: int, dimensions: int, count: int, scratch: Scratch) -> None:
    far, nobody = spread(np.inf), spread(NOBODY)
    best = (far, far, far, nobody, nobody, nobody)
    own, offsets, bases = read(scratch.own, 0), scratch.offsets, scratch.bases
    for j in range(0, count, PANEL):
        o0, o1, o2 = offsets[j], offsets[j + 1], offsets[j + 2]
        o3, o4, o5 = offsets[j + 3], offsets[j + 4], offsets[j + 5]
        s0, s1, s2 = spread(bases[j]), spread(bases[j + 1]), spread(bases[j + 2])
        s3, s4, s5 = spread(bases[j + 3]), spread(bases[j + 4]), spread(bases[j + 5])
        for axis in range(dimensions):
            x = read(scratch.tile, axis * TILE)
            s0, s1 = _extend(s0, x, o0[axis], metric), _extend(s1, x, o1[axis], metric)
            s2, s3 = _extend(s2, x, o2[axis], metric), _extend(s3, x, o3[axis], metric)
            s4, s5 = _extend(s4, x, o4[axis], metric), _extend(s5, x, o5[axis], metric)
        best = _offer(_offer(best, s0, own, j, scratch), s1, own, j + 1, scratch)
        best = _offer(_offer(best, s2, own, j + 2, scratch), s3, own, j + 3, scratch)
        best = _offer(_offer(best, s4, own, j + 4, scratch), s5, own, j + 5, scratch)
    for rank in range(2 * RIVALS):
        write(scratch.best, rank * TILE, best[rank])


@inline
def _extend(partial: Float32x16, x: Float32x16, offset: float, metric: int) -> Float32x16:
    if is_squared(metric):
        return add_product(partial, x, spread(offset))
    gap = apart(x, spread(offset))
    return plus(partial, gap) if metric == L1 else if_less(partial, gap, gap, partial)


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
    members.joining[point], members.gain_ratios[point] = (
        joining,
        saving / joining if saving else 0.0,
    )


@inline
def _decide(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    point: int,
    lane: int,
    listed: Labels,
    unit: float,
    scratch: Scratch,
) -> None:
    """Measure every candidate that rounding could have hidden. In a tie, the first centre wins."""
    nearest, distance = members.labels[point], members.distances[point]
    # A centre that beats the own lies within twice the point's length of it. So the terms of its
    # score add up to at most nine times the point's distance.
    slack = 9 * (rows.values.shape[1] + 8) * _ROUNDING * distance
    is_sure, limit = False, _FAR**2 if is_squared(rows.metric) else _FAR
    for rank in range(RIVALS if 9 * distance < limit * unit else 0):
        is_sure = scratch.best[rank, lane] * unit > distance + slack
        if is_sure:
            break
        rival = _rival_at(scratch, rank, lane)
        gap = distance_to(rows, point, clusters.centers[rival])
        if gap < distance or (gap == distance and rival < nearest):
            nearest, distance = rival, gap
    for place in range(0 if is_sure else len(listed)):
        gap = distance_to(rows, point, clusters.centers[listed[place]])
        if gap < distance or (gap == distance and listed[place] < nearest):
            nearest, distance = listed[place], gap
    members.labels[point], members.distances[point] = nearest, distance
