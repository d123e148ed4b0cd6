"""Simulated annealing for small clusters, under squared distance.

With a dozen points to a cluster, k-means stops almost anywhere, and so misjudges a change. Here
each change is followed by Hartigan's single-point moves, among the points that it disturbed.
"""

import math
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.common.tuning import tuning
from clusterbench.compiling.bundles import bundle
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.engine import TOLERANCE
from clusterbench.kernels.random import RandomState, below, uniform

_LARGEST_CHANGE = 10  # times the objective, for the digits of a trial to be trusted
_END = -1


@bundle
class State(NamedTuple):
    points: Floats  # (n, d)
    neighbours: Ints  # (n, m), nearest first
    labels: Ints  # (n,)
    means: Floats  # (k, d)
    sizes: Floats  # (k,)
    first: Ints  # (k,) each cluster's points, as a linked list
    following: Ints  # (n,)
    moves: Ints  # (most, 2) the trial's moves: the point, and the cluster that it left
    old_means: Floats  # (k, d) as before the trial
    queue: Ints  # (n,) the points to look at
    is_queued: Flags  # (n,)
    seen: Ints  # (k,) when each cluster was last looked at
    counters: Ints  # (3,) moves, looks, and distances
    values: Floats  # (3,) the objective, the lowest so far, and the trial's largest change
    best: Ints  # (n,) the labels of that
    n_close: int  # the neighbours that a point disturbs
    heat: float  # the first temperature, as a share of the objective for each point
    cooling: float  # the last, as a share of that


def neighbours_of_points(points: Floats) -> Ints:
    from scipy.spatial import KDTree

    ranks = list(range(2, min(tuning().near_points + 1, len(points)) + 1))
    return np.ascontiguousarray(KDTree(points).query(points, ranks)[1], np.int64)


def new_state(points: Floats, neighbours: Ints, labels: Ints, means: Floats) -> State:
    n, k, value = len(points), len(means), float(np.square(points - means[labels]).sum())
    first, following = np.full(k, _END), np.empty(n, np.int64)
    for point, label in enumerate(labels.tolist()):
        following[point], first[label] = first[label], point
    return State(
        points=points,
        neighbours=neighbours,
        labels=labels.copy(),
        means=means.copy(),
        sizes=np.bincount(labels).astype(float),
        first=first,
        following=following,
        moves=np.zeros((n * neighbours.shape[1] + n, 2), np.int64),
        old_means=means.copy(),
        queue=np.zeros(n, np.int64),
        is_queued=np.zeros(n, np.bool_),
        seen=np.zeros(k, np.int64),
        counters=np.zeros(3, np.int64),
        values=np.full(3, value),
        best=labels.copy(),
        n_close=min(tuning().close_points, neighbours.shape[1]),
        heat=float(tuning().heat),
        cooling=float(tuning().cooling),
    )


@hot
def anneal(
    state: State, random: RandomState, start: int, stop: int, trials: int, is_cancelled: Flags
) -> None:
    """Those of all the trials, over which it cools."""
    for trial in range(start, stop):
        if is_cancelled[0]:
            return
        temperature = (
            state.values[1] / len(state.points) * state.heat * state.cooling ** (trial / trials)
        )
        state.counters[0], state.values[2] = 0, 0.0
        point = below(random, len(state.points))
        change = (
            _shake(state, point, random) if below(random, 2) else _relocate(state, point, random)
        )
        change += _descend(state)
        # A far point that joins a cluster and leaves it again would leave only rounding.
        is_sound = state.values[2] < _LARGEST_CHANGE * state.values[0]
        is_kept = is_sound and change < -temperature * math.log(uniform(random))
        _end_trial(state, is_kept)
        state.values[0] += change if is_kept else 0.0
        if state.values[0] < state.values[1] * (1 - TOLERANCE):
            state.values[1] = state.values[0]
            for each in range(len(state.best)):
                state.best[each] = state.labels[each]


@inline
def _shake(state: State, point: int, random: RandomState) -> float:
    """The point's cluster takes a few of its neighbours. Gives the objective's change."""
    change, own = 0.0, state.labels[point]
    for _ in range(2 + below(random, 2 * state.n_close)):
        other = state.neighbours[point, below(random, state.neighbours.shape[1])]
        if state.labels[other] != own and state.sizes[state.labels[other]] > 1:
            change += _move(state, other, own)
    return change


@inline
def _relocate(state: State, point: int, random: RandomState) -> float:
    """Some cluster hands its points to others, and starts again from this one."""
    other = below(random, len(state.points))
    if _rise(state, other, state.labels[other], 0.0) > _rise(
        state, point, state.labels[point], 0.0
    ):
        point = other
    if state.sizes[state.labels[point]] < 2:
        return 0.0
    near = state.neighbours[point, below(random, state.neighbours.shape[1])]
    cluster = state.labels[near] if below(random, 2) else below(random, len(state.sizes))
    change = 0.0 if state.labels[point] == cluster else _move(state, point, cluster)
    member = state.first[cluster]
    while member != _END:
        leaving, member = member, state.following[member]
        heir = _best_rival(state, leaving)[0]
        if leaving != point and heir != _END:
            change += _move(state, leaving, heir)
    return change


@inline
def _descend(state: State) -> float:
    """Move points until none wants to, looking only around the clusters that changed."""
    change, handled = 0.0, 0
    while handled < state.counters[0]:
        count = 0
        state.counters[1] += 1
        for move in range(handled, state.counters[0]):
            count = _disturb(state, state.moves[move, 1], count)
            count = _disturb(state, state.labels[state.moves[move, 0]], count)
        handled = state.counters[0]
        for point in state.queue[:count]:
            state.is_queued[point], own = False, state.labels[point]
            if state.sizes[own] > 1 and state.counters[0] < len(state.moves):
                rival, rise = _best_rival(state, point)
                if rise < _rise(state, point, own, -1.0) * (1 - TOLERANCE):
                    change += _move(state, point, rival)
    return change


@hot
def _disturb(state: State, cluster: int, count: int) -> int:
    """Queue its points and their close neighbours, once in a sweep. Gives the queue's length."""
    member = _END if state.seen[cluster] == state.counters[1] else state.first[cluster]
    state.seen[cluster] = state.counters[1]
    while member != _END:
        for rank in range(-1, state.n_close):
            point = member if rank < 0 else state.neighbours[member, rank]
            if not state.is_queued[point]:
                state.is_queued[point], state.queue[count] = True, point
                count += 1
        member = state.following[member]
    return count


@hot
def _best_rival(state: State, point: int) -> tuple[int, float]:
    """The neighbouring cluster that is cheapest to join, and what that costs."""
    state.counters[1] += 1
    state.seen[state.labels[point]] = look = state.counters[1]
    best, lowest = _END, np.inf
    for neighbour in state.neighbours[point]:
        cluster = state.labels[np.uint64(neighbour)]
        if state.seen[np.uint64(cluster)] != look:
            state.seen[cluster] = look
            rise = _rise(state, point, cluster, 1.0)
            if rise < lowest:
                best, lowest = cluster, rise
    return best, lowest


@inline
def _rise(state: State, point: int, cluster: int, joining: float) -> float:
    """The size of the change in the cluster's error as the point joins (1) or leaves (-1)."""
    size = state.sizes[cluster]
    state.counters[2] += 1
    return (
        distance(state.points[point], state.means[cluster], SQEUCLIDEAN) * size / (size + joining)
    )


@hot
def _move(state: State, point: int, new: int) -> float:
    old, row = state.labels[point], state.points[point]
    change = _rise(state, point, new, 1.0) - _rise(state, point, old, -1.0)
    state.moves[state.counters[0], 0], state.moves[state.counters[0], 1] = point, old
    state.counters[0] += 1
    state.values[2] = max(state.values[2], abs(change))
    _relink(state, point, new)
    for axis in range(len(row)):
        state.means[old, axis] -= (row[axis] - state.means[old, axis]) / state.sizes[old]
        state.means[new, axis] += (row[axis] - state.means[new, axis]) / state.sizes[new]
    return change


@hot
def _relink(state: State, point: int, new: int) -> None:
    old, following = state.labels[point], state.following
    if state.first[old] == point:
        state.first[old] = following[point]
    else:
        before = state.first[old]
        while following[before] != point:
            before = following[before]
        following[before] = following[point]
    following[point], state.first[new], state.labels[point] = state.first[new], point, new
    state.sizes[old] -= 1
    state.sizes[new] += 1


@inline
def _end_trial(state: State, is_kept: bool) -> None:
    """Means are copied rather than moved back, so that a far point leaves no rounding behind."""
    source, target = (state.means, state.old_means) if is_kept else (state.old_means, state.means)
    for move in range(state.counters[0] - 1, -1, -1):
        point, old = state.moves[move, 0], state.moves[move, 1]
        new = state.labels[point]
        for axis in range(source.shape[1]):
            target[old, axis], target[new, axis] = source[old, axis], source[new, axis]
        if not is_kept:
            _relink(state, point, old)
