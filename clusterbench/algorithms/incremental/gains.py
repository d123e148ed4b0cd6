"""Equation 12: how far the objective falls if a centre is added at a place and nothing moves."""

import numpy as np

from clusterbench.algorithms.incremental.tiles import Caps, Tiles, box_gaps, box_spans
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline, jit
from clusterbench.compiling.lanes import WIDTH, first_lane, load, maximum, splat, total
from clusterbench.kernels.distances import SQEUCLIDEAN, block_distances, distance
from clusterbench.kernels.groups import SAFETY


@hot
def gain(tiles: Tiles, caps: Caps, center: Floats) -> float:
    metric, scanned, enclosed = tiles.metric, splat(0.0), 0.0
    for row in range(len(tiles.lows)):
        lows, highs, first = tiles.lows[row], tiles.highs[row], row * WIDTH
        near = box_gaps(lows, highs, center, center, metric) < load(caps.highest[first:])
        if not near:
            continue
        spans = box_spans(lows, highs, center, metric)
        while near:
            lane = first_lane(near)
            near &= near - 1
            tile = first + lane
            if metric == SQEUCLIDEAN and (spans <= splat(caps.lowest[tile])) >> lane & 1:
                # All of the tile is attracted, so its mean and scatter stand for its points.
                to_mean = tiles.depth * WIDTH * distance(tiles.means[tile], center, metric)
                enclosed += caps.sums[tile] - tiles.scatters[tile] - to_mean
                continue
            for block in range(tile * tiles.depth, (tile + 1) * tiles.depth):
                distances = block_distances(tiles.blocks[block], center, metric)
                scanned += maximum(load(caps.values[block]) - distances, splat(0.0))
            tiles.evaluations[0] += tiles.depth * WIDTH
    return total(scanned) + enclosed


@jit
def attracted(tiles: Tiles, caps: Caps, center: Floats) -> Ints:
    """The set B2: the points that are nearer to `center` than to their own centres."""
    members = np.empty(len(tiles.points), np.int64)
    return members[: _list_attracted(tiles, caps, center, members)]


@inline
def _list_attracted(tiles: Tiles, caps: Caps, center: Floats, members: Ints) -> int:
    count = 0
    for row in range(len(tiles.lows)):
        gaps = box_gaps(tiles.lows[row], tiles.highs[row], center, center, tiles.metric)
        near = gaps < load(caps.highest[row * WIDTH :])
        while near:
            tile = row * WIDTH + first_lane(near)
            near &= near - 1
            for block in range(tile * tiles.depth, (tile + 1) * tiles.depth):
                distances = block_distances(tiles.blocks[block], center, tiles.metric)
                nearer = distances < load(caps.values[block])
                while nearer:
                    members[count] = block * WIDTH + first_lane(nearer)
                    count += 1
                    nearer &= nearer - 1
            tiles.evaluations[0] += tiles.depth * WIDTH
    return count


def best_points(tiles: Tiles, caps: Caps, share: float, deadline: Deadline) -> tuple[Ints, Floats]:
    """Equation 14: the points whose gain is at least `share` of the largest, with their gains.

    Tiles are tried in order of a bound on the gain of any point in them, and then their blocks
    likewise. What a bound rules out is never evaluated, so the answer is that of trying all.
    """
    n_tiles = len(tiles.means)
    bounds, gains = np.zeros(n_tiles), np.zeros(len(tiles.points))
    done = 0
    for size in deadline.slices(n_tiles):
        _bound_tiles(tiles, caps, done, done + size, bounds)
        done += size
    queue, done, best = np.argsort(-bounds, kind="stable"), 0, 0.0
    for size in deadline.slices(n_tiles):
        best = _try_tiles(tiles, caps, queue[done : done + size], bounds, share, best, gains)
        done += size
    chosen = np.flatnonzero((gains >= share * best) & (gains > 0))
    return chosen, gains[chosen]


@jit
def _bound_tiles(tiles: Tiles, caps: Caps, start: int, stop: int, bounds: Floats) -> None:
    box, size = np.empty((2, tiles.points.shape[1])), tiles.depth * WIDTH
    for tile in range(start, stop):
        bounds[tile] = _gain_bound(tiles, caps, tiles.points[tile * size : (tile + 1) * size], box)


@jit
def _try_tiles(
    tiles: Tiles, caps: Caps, queue: Ints, bounds: Floats, share: float, best: float, gains: Floats
) -> float:
    box, size = np.empty((2, tiles.points.shape[1])), tiles.depth * WIDTH
    for tile in queue:
        if bounds[tile] < share * best:
            break
        for first in range(tile * size, min((tile + 1) * size, len(gains)), WIDTH):
            candidates = tiles.points[first : first + WIDTH]
            if _gain_bound(tiles, caps, candidates, box) >= share * best:
                for lane in range(len(candidates)):
                    gains[first + lane] = gain(tiles, caps, candidates[lane])
                    best = max(best, gains[first + lane])
    return best


@hot
def _gain_bound(tiles: Tiles, caps: Caps, candidates: Floats, box: Floats) -> float:
    """The gain if every point were served from the nearest corner of the candidates' box."""
    low, high, metric = box[0], box[1], tiles.metric
    for axis in range(len(low)):
        low[axis], high[axis] = np.inf, -np.inf
        for candidate in range(len(candidates)):
            low[axis] = min(low[axis], candidates[candidate, axis])
            high[axis] = max(high[axis], candidates[candidate, axis])
    bound = splat(0.0)
    for row in range(len(tiles.lows)):
        gaps = box_gaps(tiles.lows[row], tiles.highs[row], low, high, metric)
        near = gaps < load(caps.highest[row * WIDTH :])
        while near:
            tile = row * WIDTH + first_lane(near)
            near &= near - 1
            for block in range(tile * tiles.depth, (tile + 1) * tiles.depth):
                distances = box_gaps(tiles.blocks[block], tiles.blocks[block], low, high, metric)
                bound += maximum(load(caps.values[block]) - distances, splat(0.0))
            tiles.evaluations[0] += tiles.depth * WIDTH
    return total(bound) * SAFETY
