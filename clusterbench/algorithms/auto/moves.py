"""Aimed changes to a converged solution, each followed by k-means while it may still win."""

import numpy as np

from clusterbench.algorithms.auto.aim import Aim
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import inline, runtime_int
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import cost, improves, iterate
from clusterbench.kernels.random import RandomState, below, first_above, uniform
from clusterbench.kernels.trial import Engine, add_center, count_alive, kill


@inline
def swap(engine: Engine, aim: Aim, random: RandomState) -> None:
    """Move one of the less useful centres to where the error is."""
    kill(engine.trial, aim.dispensable[int(len(aim.dispensable) * uniform(random) ** 2)])
    add_center(engine, engine.points[first_above(aim.need, uniform(random) * aim.need[-1])])


@inline
def nudge(engine: Engine, aim: Aim, random: RandomState) -> None:
    """Move a centre part of the way to one of its points, which also crosses plateaus of ties."""
    point = below(random, len(engine.points))
    cluster, share = aim.labels[point], uniform(random)
    center, moved = engine.groups.anchors[cluster], aim.scratch[0, : engine.points.shape[1]]
    for axis in range(len(center)):
        moved[axis] = center[axis] + share * (engine.points[point, axis] - center[axis])
    kill(engine.trial, cluster)
    add_center(engine, moved)


@inline
def graft(engine: Engine, aim: Aim, random: RandomState) -> None:
    """Replace the centres nearest to a random place with as many from another solution."""
    donor, k = aim.donors[below(random, len(aim.donors))], len(aim.dispensable)
    place = engine.points[below(random, len(engine.points))]
    ours, theirs = aim.scratch[0, :k], aim.scratch[1, :k]
    for cluster in range(k):
        ours[cluster] = distance(engine.groups.anchors[cluster], place, SQEUCLIDEAN)
        theirs[cluster] = distance(donor[cluster], place, SQEUCLIDEAN)
    for _ in range(2 + below(random, k - 1)):
        kill(engine.trial, _take_lowest(ours))
        add_center(engine, donor[_take_lowest(theirs)])


@inline
def _take_lowest(values: Floats) -> int:
    lowest = 0
    for index in range(len(values)):
        lowest = index if values[index] < values[lowest] else lowest
    values[lowest] = np.inf
    return lowest


@inline
def overtakes(engine: Engine, best: float, horizon: float) -> bool:
    """Whether k-means takes the trial below `best`."""
    previous = np.inf
    while True:
        moved = iterate(engine, runtime_int(1))
        if count_alive(engine.trial) < engine.groups.size[0]:
            return False
        value = cost(engine)
        if improves(value, best):
            return True
        if not moved or not improves(value - horizon * (previous - value), best):
            return False
        previous = value
