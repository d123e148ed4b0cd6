"""Where a converged solution has centres to spare, and where it lacks them."""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.bundles import bundle
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, minimum, splat, store
from clusterbench.kernels.distances import block_distances, distance, to_length
from clusterbench.kernels.groups import PADDING, SAFETY
from clusterbench.kernels.trial import Engine, metric_of


@bundle
class Aim(NamedTuple):
    dispensable: Ints  # (k,) the clusters, cheapest to remove first
    need: Floats  # (n,) running sum of each point's distance times its cluster's error
    labels: Ints  # (n,)
    second: Floats  # (n,) the distance to the second nearest centre
    donors: Floats  # (solutions, k, d) other good solutions to take parts of
    scratch: Floats  # (2, max(k, d, 16))


def new_aim(n_points: int, donors: Floats) -> Aim:
    _, k, dimensions = donors.shape
    (need, second), labels = np.empty((2, n_points)), np.empty(n_points, np.int64)
    scratch = np.empty((2, max(k, dimensions, 2 * WIDTH)))
    return Aim(np.empty(k, np.int64), need, labels, second, donors, scratch)


@hot
def take_aim(engine: Engine, aim: Aim) -> None:
    """At the incumbent."""
    errors, utilities, order = engine.groups.errors, engine.values, aim.dispensable
    for group in range(len(order)):
        utilities[group], rank = _utility(engine, aim, group), group
        while rank and utilities[group] < utilities[order[rank - 1]]:
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = group
    whole = need = 0.0
    for group in range(len(order)):
        whole += errors[group]
    for point in range(len(aim.need)):
        aim.need[point] = need = need + aim.need[point] * (errors[aim.labels[point]] / whole)


@inline
def _utility(engine: Engine, aim: Aim, group: int) -> float:
    """The objective's rise without the centre. Its points' distances go to `need`."""
    groups, metric, k = engine.groups, metric_of(engine), len(aim.dispensable)
    gaps, lanes, rivals = aim.scratch[0], aim.scratch[1], engine.indices
    least = np.inf
    for other in range(k):
        gap = to_length(distance(groups.anchors[group], groups.anchors[other], metric), metric)
        gaps[other] = np.inf if other == group else gap
        least = min(least, gaps[other])
    # No centre beyond the nearest one by twice a point's radius can be its second nearest.
    count, utility = 0, 0.0
    for other in range(k):
        rivals[count] = other
        count += gaps[other] <= (least + 2 * groups.radii[group]) * SAFETY
    for block in range(groups.first_block[group], groups.first_block[group + 1]):
        points, second = groups.blocks[block], splat(np.inf)
        for other in rivals[:count]:
            if gaps[other] <= (least + 2 * groups.block_radii[block]) * SAFETY:
                second = minimum(second, block_distances(points, groups.anchors[other], metric))
                engine.evaluations[0] += WIDTH
        store(lanes, block_distances(points, groups.anchors[group], metric))
        store(lanes[WIDTH:], second)
        for lane in range(WIDTH):
            point = groups.ids[block * WIDTH + lane]
            if point != PADDING:
                aim.labels[point], aim.need[point] = group, lanes[lane]
                aim.second[point] = lanes[WIDTH + lane]
                utility += aim.second[point] - lanes[lane]
    engine.evaluations[0] += groups.counts[group]
    return utility
