"""Aimed changes to a converged solution, each followed by k-means while it may still win."""

import numpy as np

from clusterbench.algorithms.auto.aim import Aim
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import inline, runtime_int
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import cost, improves, iterate
from clusterbench.kernels.random import RandomState, below, first_above, uniform
from clusterbench.kernels.trial import Engine, add_center, count_alive, kill, reset

# A trial is given up once this many more steps like its last would not be enough.
_HORIZON = 10
_MAX_STEPS = 40
_GRAFT_SHARE, _NUDGE_SHARE, _OUTLIER_SHARE = 0.5, 0.2, 0.1


@inline
def try_move(engine: Engine, aim: Aim, random: RandomState, best: float) -> bool:
    """Says whether the trial beats `best`; if so, it is left in the engine."""
    if len(aim.donors) and uniform(random) < _GRAFT_SHARE:
        _graft(engine, aim, random)
    elif uniform(random) < _NUDGE_SHARE:
        _nudge(engine, aim, random)
    else:
        _swap(engine, aim, random)
    if _overtakes(engine, best):
        return True
    reset(engine)
    return False


@inline
def _swap(engine: Engine, aim: Aim, random: RandomState) -> None:
    """Move one or a few of the least useful centres to where the error is."""
    k = len(aim.dispensable)
    for _ in range(1 + int(3 * uniform(random) ** 3)):
        cluster = aim.dispensable[int(k * uniform(random) ** 2)]
        if engine.trial.alive[cluster]:
            kill(engine.trial, cluster)
            weights = aim.remoteness if uniform(random) < _OUTLIER_SHARE else aim.need
            add_center(engine, engine.points[first_above(weights, uniform(random) * weights[-1])])


@inline
def _nudge(engine: Engine, aim: Aim, random: RandomState) -> None:
    """Move a centre part of the way to one of its points, which also crosses plateaus of ties."""
    point = below(random, len(engine.points))
    cluster, share = aim.labels[point], uniform(random)
    center, moved = engine.groups.anchors[cluster], aim.scratch[0, : engine.points.shape[1]]
    for axis in range(len(center)):
        moved[axis] = center[axis] + share * (engine.points[point, axis] - center[axis])
    kill(engine.trial, cluster)
    add_center(engine, moved)


@inline
def _graft(engine: Engine, aim: Aim, random: RandomState) -> None:
    """Replace the centres nearest to a random place with as many from another solution."""
    donor, k = aim.donors[below(random, len(aim.donors))], len(aim.dispensable)
    place = engine.points[below(random, len(engine.points))]
    ours, theirs = aim.scratch[0, :k], aim.scratch[1, :k]
    for cluster in range(k):
        ours[cluster] = distance(engine.groups.anchors[cluster], place, SQEUCLIDEAN)
        theirs[cluster] = distance(donor[cluster], place, SQEUCLIDEAN)
    for _ in range(2 + int(0.7 * (k - 1) * uniform(random))):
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
def _overtakes(engine: Engine, best: float) -> bool:
    previous = np.inf
    for _ in range(_MAX_STEPS):
        moved = iterate(engine, runtime_int(1))
        if count_alive(engine.trial) < engine.groups.size[0]:
            break
        value = cost(engine)
        if improves(value, best):
            return True
        if not moved or value - _HORIZON * (previous - value) >= best * (1 - 1e-9):
            break
        previous = value
    return False
