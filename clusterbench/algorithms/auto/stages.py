"""The search on large or wide data: breathing, on ever larger samples of its rows."""

import math

import numpy as np

from clusterbench.algorithms.auto.breathing import breathe, grow, improve, one_cluster, settle
from clusterbench.algorithms.auto.budget import Budget, takes_all_rows
from clusterbench.algorithms.auto.diffuse import diffuse_start
from clusterbench.algorithms.auto.far_rows import FarRows, far_cost
from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.labelling import around
from clusterbench.algorithms.bulk.rows import costs_of, rows_at, rows_of
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Problem
from clusterbench.algorithms.work import PACE, pass_work
from clusterbench.common.arrays import Floats
from clusterbench.common.samples import spaced_places
from clusterbench.common.tuning import tuning


def in_stages(problem: Problem, budget: Budget, pool: ThreadPool) -> tuple[Floats, int]:
    """The centres, and the number of breaths."""
    rows = rows_of(problem.points, problem.metric, problem.weights, pool)
    rng, deadline = problem.rng, problem.deadline
    sizes, depth, breaths = _sizes(problem), tuning().first_breath, 0
    until, clustering = pool.work, _first_clustering(problem, _sample(rows, sizes[0], rng), pool)
    is_diffuse = clustering.is_diffuse
    claims = np.minimum(sizes, 2 * tuning().modest_sample.rows_each * problem.k)
    for size, share in zip(sizes, claims / claims.sum(), strict=True):
        # What a stage leaves unspent goes to the next.
        until += share * budget.work(is_diffuse)
        if size > sizes[0]:
            labelling = pass_work(size, clustering.d, problem.k, problem.metric)
            if deadline.left() < labelling / PACE:
                break
            clustering = around(_sample(rows, size, rng), clustering.centers, pool, deadline)
            clustering.is_diffuse = is_diffuse
            clustering.recount()
            until, depth = until + labelling, tuning().first_breath / 2
        if clustering.k > 1:
            _fit_far_rows(clustering, rng)
            settle(clustering, until, most=1 + (is_diffuse and size == sizes[0]))
        grow(clustering, problem.k, rng)
        patience = budget.patience * math.sqrt(sizes[-1] / size)  # cheap on a small sample
        is_urgent = size == sizes[0] and not is_diffuse
        breaths += improve(clustering, depth, until, patience, is_urgent, rng)
    return clustering.centers, breaths


def _sizes(problem: Problem) -> list[int]:
    """Of the samples, ascending."""
    sizes, tuned = [len(problem.points)], tuning()
    least = int(tuned.least_sample.wanted(problem.k))
    if takes_all_rows(problem) or tuned.sample_step <= 1:
        return sizes
    # A step of less than half the usual one saves little work, and starts from a poor sample.
    while sizes[0] > least * max(tuned.sample_step / 2, 1):
        sizes.insert(0, max(int(sizes[0] / tuned.sample_step), least))
    return sizes


def _sample(rows: Rows, size: int, rng: np.random.Generator) -> Rows:
    n_rows = len(rows.values)
    return rows if size == n_rows else rows_at(rows, spaced_places(n_rows, size, rng))


def _first_clustering(problem: Problem, rows: Rows, pool: ThreadPool) -> Clustering:
    if problem.init is None:
        return diffuse_start(rows, problem, pool) or one_cluster(rows, pool, problem.deadline)
    clustering = around(rows, problem.init, pool, problem.deadline)
    clustering.recount()
    return clustering


def _fit_far_rows(clustering: Clustering, rng: np.random.Generator) -> None:
    """One breath that cuts just the clusters that they lie in, whatever the budget."""
    # By distance alone, as a sample that was drawn by cost gives its far rows the least weight.
    distances, labels = clustering.members.distances, clustering.members.labels
    far = FarRows.among(distances, labels, far_cost(distances))
    costs = costs_of(clustering.rows, distances)
    far = far._replace(costs=costs[far.places])
    which = far.lacking_centers(costs.sum(), np.zeros(clustering.k), clustering.d)
    if len(which) and clustering.value:
        breathe(clustering, len(which), math.inf, rng, among=which)
