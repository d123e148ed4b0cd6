"""Grow clusters by splitting, and improve them by breathing.

A breath adds some clusters, lets all adjust, and removes as many again (after Fritzke's breathing
k-means). It is kept if it lowers the objective.
"""

import math
from collections.abc import Iterator

import numpy as np

from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.resizing import dissolve, split
from clusterbench.algorithms.bulk.rows import points_at
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Ints
from clusterbench.common.tuning import tuning
from clusterbench.kernels.engine import TOLERANCE


def one_cluster(rows: Rows, pool: ThreadPool, deadline: Deadline) -> Clustering:
    clustering = Clustering(rows, points_at(rows, np.zeros(1, np.int64)), pool, deadline)
    clustering.refit()
    return clustering


def grow(clustering: Clustering, k: int, rng: np.random.Generator) -> None:
    """Up to k clusters, or to as many as there are distinct points."""
    is_scanned = False  # and so has the distances that find an outlier, at least roughly
    while clustering.k < k:
        if not is_scanned:
            clustering.measure()
        before = clustering.k
        if split(clustering, min(before, k - before), rng, tuning().least_cut):
            is_scanned = clustering.k > 2 and not clustering.deadline.passed()
            if is_scanned:
                adjust(clustering, has_momentum=False, is_rough=True)
        elif is_scanned:
            is_scanned = False
        else:
            return


def improve(
    clustering: Clustering,
    depth: float,
    until: float,
    patience: float,
    is_urgent: bool,
    rng: np.random.Generator,
) -> int:
    """Breathe until the pool's work nears `until`, or that many breaths in a row have failed.

    Where clusters lie apart the first breath mends many, so if it `is_urgent` it is made
    whatever the budget.
    """
    pool, tuned = clustering.pool, tuning()
    breaths, idle, last_work = 0, 0, 2 * clustering.round_work
    for size in _breaths(clustering.k, depth, rng):
        is_spent = pool.work + last_work > until and (breaths > 0 or not is_urgent)
        is_done = clustering.k == 1 or clustering.value == 0 or idle >= patience
        if is_done or is_spent or clustering.deadline.passed():
            break
        began, gain = pool.work, breathe(clustering, size, until, rng)
        last_work = pool.work - began
        breaths, idle = breaths + 1, 0 if gain > tuned.least_gain else idle + 1
    settle(clustering, until)
    return breaths


def _breaths(k: int, depth: float, rng: np.random.Generator) -> Iterator[int]:
    """Each one's size: shrinking at first, and then by chance, up to half of k."""
    size = depth * k
    while size > 1:
        yield math.ceil(size)
        size *= tuning().breath_decay
    while True:
        yield round(max(k / 2, 2) ** math.sqrt(rng.random()))


def breathe(
    clustering: Clustering,
    size: int,
    until: float,
    rng: np.random.Generator,
    among: Ints | None = None,
) -> float:
    """Gives the share of the objective that it gains. If that is none, it is undone."""
    k, saved = clustering.k, clustering.save()
    if split(clustering, size, rng, among=among) and adjust(clustering):
        dissolve(clustering, clustering.k - k)
        before = clustering.value
        while clustering.k == k and adjust(clustering):
            if clustering.value < saved.value:
                return 1 - clustering.value / saved.value
            hope = clustering.value - tuning().horizon / 2 * (before - clustering.value)
            if hope >= saved.value or clustering.pool.work > until:
                break
            before = clustering.value
    clustering.restore(saved)
    return 0.0


def settle(clustering: Clustering, until: float, most: float = math.inf) -> None:
    """Move points until none wants to. Momentum ends once it overshoots, or the work runs out."""
    pool, has_momentum, rounds = clustering.pool, True, 0
    while rounds < most and (left := round((until - pool.work) / clustering.round_work)) > 0:
        saved = clustering.save()
        in_time = adjust(clustering, has_momentum and (left > 1 or not rounds))
        rounds += 1
        if clustering.value >= saved.value * (1 - TOLERANCE):
            if clustering.value > saved.value:
                clustering.restore(saved)
            if not has_momentum:
                break
            has_momentum = False
        if not in_time:
            break


def adjust(clustering: Clustering, has_momentum: bool = True, is_rough: bool = False) -> bool:
    """One round of moves. Says whether there was time."""
    tuned = tuning()
    momentum = tuned.momentum if has_momentum else 0.0
    most = tuned.neighbours // 2 + 1 if is_rough else clustering.k
    if clustering.shortlist(min(clustering.n_neighbours, most), momentum):
        clustering.move(1 if is_rough else tuned.sweeps, momentum)
    return not clustering.deadline.passed()
