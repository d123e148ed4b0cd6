"""Greedy k-means++: each new centre is the best of a few points drawn by their distance."""

import math

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot
from clusterbench.compiling.lanes import WIDTH, load, minimum, splat, store, total
from clusterbench.kernels.distances import block_distances
from clusterbench.kernels.random import first_above


def grow(
    points: Floats,
    blocks: Floats,
    metric: int,
    distances: Floats,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """`count` more centres, given the points (also as blocks) and their distances to the others."""
    padded = np.zeros((len(blocks), WIDTH))
    padded.reshape(-1)[: len(points)] = distances
    chosen = np.empty(count, np.int64)
    draws = rng.random((count, 3 + int(math.log(count))))
    _choose(points, blocks, metric, padded, draws, np.empty(len(blocks)), chosen)
    return points[chosen]


@hot
def _choose(
    points: Floats,
    blocks: Floats,
    metric: int,
    distances: Floats,
    draws: Floats,
    running: Floats,
    chosen: Ints,
) -> None:
    for turn in range(len(chosen)):
        whole = 0.0
        for block in range(len(blocks)):
            running[block] = whole = whole + total(load(distances[block]))
        best = np.inf
        for draw in draws[turn]:
            candidate = min(_point_at(distances, running, draw * whole), len(points) - 1)
            left = splat(0.0)
            for block in range(len(blocks)):
                left += minimum(
                    block_distances(blocks[block], points[candidate], metric),
                    load(distances[block]),
                )
            if total(left) < best:
                chosen[turn], best = candidate, total(left)
        for block in range(len(blocks)):
            new = block_distances(blocks[block], points[chosen[turn]], metric)
            store(distances[block], minimum(new, load(distances[block])))


@hot
def _point_at(distances: Floats, running: Floats, level: float) -> int:
    block = first_above(running, level)
    level -= running[block - 1] if block else 0.0
    lane = 0
    while lane < WIDTH - 1 and level >= distances[block, lane]:
        level -= distances[block, lane]
        lane += 1
    return block * WIDTH + lane
