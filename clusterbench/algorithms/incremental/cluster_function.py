"""The cluster function, Σ min(cap, distance to the nearest centre), and its differences.

With infinite caps it is the paper's equation 2 (times n), and with one centre its equation 3.
It is piecewise separable: a small move of one coordinate touches only the points of that centre
and those on its border. So all kd differences cost about two evaluations, not kd.
"""

import numpy as np

from clusterbench.algorithms.incremental.tiles import Caps, Tiles, box_gaps, box_spans
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import inline, jit
from clusterbench.compiling.lanes import (
    WIDTH,
    Lanes,
    first_lane,
    load,
    maximum,
    minimum,
    splat,
    sqrt,
    store,
    total,
    where,
)
from clusterbench.kernels.distances import (
    LINF,
    SQEUCLIDEAN,
    block_distances,
    distance,
    extend,
    to_length,
)

_CAP = -1.0


@jit
def cluster_function(tiles: Tiles, caps: Caps, centers: Floats) -> float:
    masks, near = np.empty(len(centers), np.int64), np.empty(len(centers), np.int64)
    return _sum_over_tiles(tiles, caps, centers, masks, near)


@jit
def cumulative_differences(tiles: Tiles, caps: Caps, centers: Floats, steps: Floats) -> Floats:
    """The change (k, d) as each coordinate in turn is raised by its centre's step, and stays."""
    k, dimensions = centers.shape
    masks, near = np.empty(k, np.int64), np.empty(k, np.int64)
    changes, scratch = np.zeros((k, dimensions, WIDTH)), np.zeros((dimensions + 1, WIDTH))
    result, moving = np.zeros((k, dimensions)), np.empty((k, dimensions))
    margin = 0.0  # a centre that trails by more than this length cannot overtake
    for step in steps:
        margin = max(margin, 2 * step * dimensions)
    for tile in range(len(tiles.means)):
        count = _near_centers(tiles, caps, centers, margin, tile, masks, near)
        for block in range(tile * tiles.depth, (tile + 1) * tiles.depth if count else 0):
            coordinates, cap = tiles.blocks[block], load(caps.values[block])
            winners, border = _winners(
                coordinates, cap, centers, near[:count], margin, tiles.metric
            )
            for j in near[:count]:
                members = (winners == splat(j)) & ~border
                if members:
                    shifted = (centers[j], steps[j])
                    _add_interior(coordinates, members, shifted, tiles.metric, scratch, changes[j])
            while border:
                point = block * WIDTH + first_lane(border)
                if point < len(tiles.points):
                    _add_border(tiles, caps, point, (centers, steps, margin), moving, result)
                border &= border - 1
        tiles.evaluations[0] += tiles.depth * WIDTH * (count + (count > 0))
    for j in range(k):
        for axis in range(dimensions):
            result[j, axis] += total(load(changes[j, axis]))
    return result


@inline
def _sum_over_tiles(tiles: Tiles, caps: Caps, centers: Floats, masks: Ints, near: Ints) -> float:
    scanned, untouched = splat(0.0), 0.0
    for tile in range(len(tiles.means)):
        count = _near_centers(tiles, caps, centers, 0.0, tile, masks, near)
        if count == 0:
            untouched += caps.sums[tile]
            continue
        for block in range(tile * tiles.depth, (tile + 1) * tiles.depth):
            best = load(caps.values[block])
            for j in near[:count]:
                best = minimum(best, block_distances(tiles.blocks[block], centers[j], tiles.metric))
            scanned += best
        tiles.evaluations[0] += tiles.depth * WIDTH * count
    return total(scanned) + untouched


@inline
def _lengths(distances: Lanes, metric: int) -> Lanes:
    return sqrt(distances) if metric == SQEUCLIDEAN else distances


@inline
def _near_centers(
    tiles: Tiles, caps: Caps, centers: Floats, margin: float, tile: int, masks: Ints, near: Ints
) -> int:
    """List the centres that come within `margin` of serving a point of the tile.

    Call it for the tiles in order: `masks` is worked out for eight at a time.
    """
    if tile % WIDTH == 0:
        lows, highs, metric = tiles.lows[tile // WIDTH], tiles.highs[tile // WIDTH], tiles.metric
        worst = load(caps.highest[tile:])
        for j in range(len(centers)):
            worst = minimum(worst, box_spans(lows, highs, centers[j], metric))
        worst = _lengths(worst, metric) + splat(margin)
        for j in range(len(centers)):
            masks[j] = (
                _lengths(box_gaps(lows, highs, centers[j], centers[j], metric), metric) <= worst
            )
    count = 0
    for j in range(len(centers)):
        near[count] = j
        count += masks[j] >> tile % WIDTH & 1
    return count


@inline
def _winners(
    block: Floats, cap: Lanes, centers: Floats, near: Ints, margin: float, metric: int
) -> tuple[Lanes, int]:
    """Who serves each point, and a mask of those for which it is a close call."""
    best, second, winners = cap, splat(np.inf), splat(_CAP)
    for j in near:
        distances = block_distances(block, centers[j], metric)
        winners = where(distances < best, splat(j), winners)
        second = minimum(second, maximum(best, distances))
        best = minimum(best, distances)
    return winners, _lengths(second, metric) - _lengths(best, metric) <= splat(margin)


@inline
def _add_interior(
    block: Floats,
    members: int,
    shifted: tuple[Floats, float],
    metric: int,
    later: Floats,
    changes: Floats,
) -> None:
    """The differences due to points that stay with one centre throughout."""
    center, step = shifted
    zero = earlier = splat(0.0)
    if metric == LINF:  # the other axes matter only to a maximum
        for axis in range(len(center) - 1, -1, -1):
            gap = splat(center[axis]) - load(block[axis])
            store(later[axis], maximum(load(later[axis + 1]), abs(gap)))
    for axis in range(len(center)):
        gap = splat(center[axis]) - load(block[axis])
        others = maximum(earlier, load(later[axis + 1])) if metric == LINF else zero
        change = extend(others, gap + splat(step), metric) - extend(others, gap, metric)
        store(changes[axis], load(changes[axis]) + where(members, change, zero))
        earlier = maximum(earlier, abs(gap + splat(step)))


@inline
def _add_border(
    tiles: Tiles,
    caps: Caps,
    row: int,
    shifts: tuple[Floats, Floats, float],
    moving: Floats,
    result: Floats,
) -> None:
    """The differences due to one point that may change centre, from the definition."""
    centers, steps, margin = shifts
    point, metric, cap = tiles.points[row], tiles.metric, caps.values[row // WIDTH, row % WIDTH]
    before = cap
    for j in range(len(centers)):
        before = min(before, distance(point, centers[j], metric))
        for axis in range(len(point)):
            moving[j, axis] = centers[j, axis]
    limit = to_length(before, metric) + margin
    for j in range(len(centers)):
        if to_length(distance(point, centers[j], metric), metric) <= limit:
            others = cap
            for other in range(len(centers)):
                if other != j:
                    others = min(others, distance(point, moving[other], metric))
            for axis in range(len(point)):
                moving[j, axis] += steps[j]
                after = min(others, distance(point, moving[j], metric))
                result[j, axis] += after - before
                before = after
