"""The non-redundant search tree of merges: Figure 4 of the merge paper.

Clusters are built one at a time, each from its lowest unit, the *head*, by adding units in rising
order (conditions 1 to 4). So every clustering is reached by exactly one path.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.optimal.pnn import merge_cost
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.centers import fit_error
from clusterbench.kernels.distances import SQEUCLIDEAN, distance

BOUNDS = ("none", "simple", "strong")
NONE, SIMPLE, STRONG = range(3)


class BestMerges(NamedTuple):
    labels: Ints
    finished: bool
    nodes: int
    leaves: int


class _Units(NamedTuple):
    centers: Floats  # (m, d)
    sizes: Floats  # (m,), all 1 unless the metric is squared Euclidean
    metric: int
    pair_costs: Floats  # (m, m)
    cheapest: Floats  # (m,) of each unit's pairs with later ones


class _Path(NamedTuple):
    """Entry t is the t-th merge, and the cluster it makes. Entry 0 is the root."""

    heads: Ints
    lasts: Ints  # the unit added
    ranks: Ints  # the head's place among the clusters, from 1
    totals: Floats  # the cost of all merges so far
    errors: Floats  # the part of that which is in this cluster
    sizes: Floats
    centers: Floats
    absorbed: Flags  # (m,)
    members: Ints  # scratch


class _Search(NamedTuple):
    bound: int
    best: Floats  # (1,)
    best_heads: Ints  # (m,) the head of each unit's cluster
    counts: Ints  # the depth, nodes and leaves


def search_merges(
    centers: Floats,
    sizes: Floats,
    metric: int,
    first: tuple[Ints, float],
    bound: int,
    deadline: Deadline,
) -> BestMerges:
    """The cheapest merging of the units into as many clusters as `first` (labels, cost) has."""
    (count, dimensions), (labels, cost) = centers.shape, first
    steps = count - (labels.max() + 1)
    if steps == 0:
        return BestMerges(labels, True, 0, 1)
    units = _Units(centers - centers[0], sizes, metric, np.empty((count, count)), np.empty(count))
    _price_pairs(units)
    path = _Path(
        heads=np.zeros(steps + 1, np.int64),
        lasts=np.zeros(steps + 1, np.int64),
        ranks=np.ones(steps + 1, np.int64),
        totals=np.zeros(steps + 1),
        errors=np.zeros(steps + 1),
        sizes=np.full(steps + 1, sizes[0]),
        centers=np.zeros((steps + 1, dimensions)),
        absorbed=np.zeros(count, np.bool_),
        members=np.zeros(count, np.int64),
    )
    search = _Search(bound, np.array([cost]), labels.copy(), np.array([1, 0, 0]))
    finished = any(_explore(units, path, search, size) for size in deadline.slices(first=100))
    labels = np.unique(search.best_heads, return_inverse=True)[1]
    return BestMerges(labels, finished, int(search.counts[1]), int(search.counts[2]))


@hot
def _price_pairs(units: _Units) -> None:
    centers, sizes = units.centers, units.sizes
    for a in range(len(centers)):
        units.cheapest[a] = np.inf
        for b in range(a + 1, len(centers)):
            if units.metric == SQEUCLIDEAN:
                cost = merge_cost(centers[a], sizes[a], centers[b], sizes[b])
            else:
                cost = distance(centers[a], centers[b], units.metric)
            units.pair_costs[a, b] = cost
            units.cheapest[a] = min(units.cheapest[a], cost)


@hot
def _explore(units: _Units, path: _Path, search: _Search, budget: int) -> bool:
    """Go on depth first for `budget` moves. Says whether the whole tree is done."""
    steps, t = len(path.heads) - 1, search.counts[0]
    while t > 0 and budget > 0:
        budget -= 1
        if not _next_merge(units, path, search, t):
            t -= 1
            path.absorbed[path.lasts[t]] = False
            continue
        cost = _apply_merge(units, path, t)
        search.counts[1] += 1
        ahead = (steps - t) * cost if search.bound == STRONG else 0.0
        if search.bound != NONE and path.totals[t] + ahead >= search.best[0]:
            continue
        if t < steps:
            path.absorbed[path.lasts[t]] = True
            t += 1
            path.heads[t], path.lasts[t] = path.heads[t - 1], path.lasts[t - 1]
            path.ranks[t] = path.ranks[t - 1]
        else:
            search.counts[2] += 1
            if path.totals[t] < search.best[0]:
                _record(path, search)
    search.counts[0] = t
    return t == 0


@inline
def _next_merge(units: _Units, path: _Path, search: _Search, t: int) -> bool:
    """Advance merge t to its next sibling, if it has one."""
    count = len(path.absorbed)
    k = count - (len(path.heads) - 1)
    head, last, rank = path.heads[t], path.lasts[t], path.ranks[t]
    # The k-th cluster must take all that is left, so it may not skip a unit.
    tried = last != (path.lasts[t - 1] if head == path.heads[t - 1] else head)
    last = count if rank == k and tried else _next_free(path, last)
    while last >= count:
        head, rank = _next_free(path, head), rank + 1
        if rank > k or head >= count:  # condition 5
            return False
        if search.bound == NONE or path.totals[t - 1] + units.cheapest[head] < search.best[0]:
            last = _next_free(path, head)
    path.heads[t], path.lasts[t], path.ranks[t] = head, last, rank
    return True


@inline
def _next_free(path: _Path, unit: int) -> int:
    unit += 1
    while unit < len(path.absorbed) and path.absorbed[unit]:
        unit += 1
    return unit


@inline
def _apply_merge(units: _Units, path: _Path, t: int) -> float:
    """Fill in the cluster that merge t makes, and return the merge's cost."""
    head, last = path.heads[t], path.lasts[t]
    grows = t > 1 and head == path.heads[t - 1]
    before = path.centers[t - 1] if grows else units.centers[head]
    size, error = (path.sizes[t - 1], path.errors[t - 1]) if grows else (units.sizes[head], 0.0)
    path.sizes[t] = size + units.sizes[last]
    share = units.sizes[last] / path.sizes[t] if units.metric == SQEUCLIDEAN else 0.0
    for axis in range(len(before)):
        path.centers[t, axis] = before[axis] + share * (units.centers[last, axis] - before[axis])
    if not grows:
        cost = units.pair_costs[head, last]
    elif units.metric == SQEUCLIDEAN:
        cost = merge_cost(before, size, units.centers[last], units.sizes[last])
    else:
        members = path.members[: int(path.sizes[t])]
        members[0] = head
        for back in range(1, len(members)):
            members[back] = path.lasts[t + 1 - back]
        cost = fit_error(units.centers, members, units.metric, path.centers[t]) - error
    path.errors[t], path.totals[t] = error + cost, path.totals[t - 1] + cost
    return cost


@inline
def _record(path: _Path, search: _Search) -> None:
    search.best[0] = path.totals[-1]
    for unit in range(len(search.best_heads)):
        search.best_heads[unit] = unit
    for t in range(1, len(path.heads)):
        search.best_heads[path.lasts[t]] = path.heads[t]
