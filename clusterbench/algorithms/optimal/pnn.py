"""Pairwise nearest neighbour merging, or Ward's method, in O(n) memory.

A chain of nearest neighbours finds the same merges as always taking the cheapest, in another order.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.haste import in_haste, search_deadline
from clusterbench.algorithms.problem import Deadline, OutOfTime, Problem, Solution
from clusterbench.algorithms.scoring import objective_of
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, counting, first_lowest, load, minimum, splat, where
from clusterbench.kernels.distances import (
    SQEUCLIDEAN,
    block_distances,
    distance,
    put_point,
    to_blocks,
)

_FIRST_SLICE = 2_000_000  # merges times coordinates


class Merges(NamedTuple):
    """Each merge puts the cluster of one unit into that of another."""

    absorbed: Ints
    into: Ints
    costs: Floats


class _Clusters(NamedTuple):
    """The living clusters fill the first places."""

    centers: Floats
    blocks: Floats
    sizes: Floats
    units: Ints  # a unit of each
    chain: Ints


def pnn(problem: Problem) -> Iterator[Solution]:
    sizes, merges, deadline = np.ones(len(problem.points)), None, search_deadline(problem)
    is_sound = conditioned(problem) is problem  # for the largest k, and so for all
    for k in problem.ks:
        try:
            if merges is None or not is_sound:
                each = problem if is_sound else conditioned(replace(problem, ks=(k,)))
                merges = ward_merges(each.points, sizes, deadline)
            yield Solution(labels_after(merges, len(sizes) - k), iterations=len(sizes) - k)
        except OutOfTime:
            yield in_haste(problem, k)


def pnn_bound(problem: Problem) -> tuple[Ints, float]:
    """PNN's labels and their objective under the problem's metric, to start a search from."""
    labels = next(pnn(problem)).labels
    return labels, objective_of(problem.points, labels, problem.metric)


def ward_merges(centers: Floats, sizes: Floats, deadline: Deadline) -> Merges:
    """All n - 1 merges of weighted units, cheapest first."""
    count = len(centers)
    centers = centers - centers[0]  # merged centres then keep their digits, whatever the offset
    padded = np.pad(sizes, (0, -count % WIDTH), constant_values=1)
    clusters = _Clusters(centers, to_blocks(centers), padded, np.arange(count), np.arange(count))
    merges = Merges(
        np.empty(count - 1, np.int64), np.empty(count - 1, np.int64), np.empty(count - 1)
    )
    done = length = 0
    for size in deadline.slices(count - 1, first=1 + _FIRST_SLICE // centers.size):
        length = _merge_some(clusters, merges, done, size, length)
        done += size
    if done < count - 1:  # merges come in no useful order, so some of them are worth nothing
        raise OutOfTime
    order = np.argsort(merges.costs, kind="stable")
    return Merges(merges.absorbed[order], merges.into[order], merges.costs[order])


def labels_after(merges: Merges, steps: int) -> Ints:
    parents = np.arange(len(merges.costs) + 1)
    parents[merges.absorbed[:steps]] = merges.into[:steps]
    while not np.array_equal(parents, grandparents := parents[parents]):
        parents = grandparents
    return np.unique(parents, return_inverse=True)[1]


@inline
def merge_cost(a: Floats, size_a: float, b: Floats, size_b: float) -> float:
    """Equation 4: the rise in the sum of squares."""
    return distance(a, b, SQEUCLIDEAN) * (size_a * size_b) / (size_a + size_b)


@hot
def _merge_some(clusters: _Clusters, merges: Merges, done: int, count: int, length: int) -> int:
    """Returns the length of the chain, to go on from."""
    centers, sizes, chain = clusters.centers, clusters.sizes, clusters.chain
    for step in range(done, done + count):
        living = len(centers) - step
        if length == 0:
            chain[0], length = 0, 1
        while True:
            a = chain[length - 1]
            b, cost = _nearest(clusters, a, living)
            # In a tie the chain turns back, or it could run in a circle.
            previous = chain[max(length - 2, 0)]
            if (
                length > 1
                and merge_cost(centers[a], sizes[a], centers[previous], sizes[previous]) <= cost
            ):
                break
            chain[length] = b
            length += 1
        length -= 2
        kept, freed = min(a, previous), max(a, previous)
        merges.absorbed[step], merges.into[step] = clusters.units[freed], clusters.units[kept]
        merges.costs[step] = cost
        _merge(clusters, kept, freed, living - 1)
        for link in range(length):
            if chain[link] == living - 1:
                chain[link] = freed
    return length


@inline
def _nearest(clusters: _Clusters, a: int, living: int) -> tuple[int, float]:
    center, size = clusters.centers[a], splat(clusters.sizes[a])
    clusters.blocks[a // WIDTH, 0, a % WIDTH] = np.inf  # not its own neighbour
    best, places = splat(np.inf), splat(0.0)
    for row in range((living + WIDTH - 1) // WIDTH):
        sizes = load(clusters.sizes[row * WIDTH :])
        costs = block_distances(clusters.blocks[row], center, SQEUCLIDEAN) * (size * sizes)
        costs = costs / (size + sizes)
        places = where(costs < best, counting(row * WIDTH), places)
        best = minimum(costs, best)
    clusters.blocks[a // WIDTH, 0, a % WIDTH] = center[0]
    return first_lowest(best, places)


@inline
def _merge(clusters: _Clusters, kept: int, freed: int, last: int) -> None:
    """The last cluster moves into the place that is freed."""
    centers, sizes = clusters.centers, clusters.sizes
    sizes[kept] += sizes[freed]
    for axis in range(centers.shape[1]):
        centers[kept, axis] += (
            (centers[freed, axis] - centers[kept, axis]) * sizes[freed] / sizes[kept]
        )
        centers[freed, axis] = centers[last, axis]
    sizes[freed], clusters.units[freed] = sizes[last], clusters.units[last]
    put_point(clusters.blocks, kept, centers[kept])
    put_point(clusters.blocks, freed, centers[freed])
    clusters.blocks[last // WIDTH, 0, last % WIDTH] = np.inf
