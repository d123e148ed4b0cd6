"""Grow clusters by splitting, and improve them by breathing.

A breath adds some clusters, lets all adjust, and removes as many again (after Fritzke's breathing
k-means). It is kept if it lowers the objective.
"""

import math
from collections.abc import Iterator

import numpy as np

from clusterbench.algorithms.bulk.clustering import NEIGHBOURS, Clustering
from clusterbench.algorithms.bulk.resizing import dissolve, split
from clusterbench.algorithms.bulk.rows import points_at
from clusterbench.algorithms.bulk.state import Rows
from clusterbench.algorithms.bulk.thread_pool import ThreadPool
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats
from clusterbench.kernels.engine import TOLERANCE

_MOMENTUM, _SWEEPS = 0.95, 4
_DECAY = 0.68  # from one breath's size to the next
# Later breaths are drawn at random: up to this share of k, with gains blurred by this much.
_DEEPEST_BREATH, _BLUR = 0.5, 0.3
# A breath is given up once this many more rounds like its last would not be enough.
_HORIZON = 5
_NOTABLE = 1e-6  # a smaller gain does not renew the patience
# After a breath that gained this share, another is made: so many at least, and on borrowed work.
_GREAT, _SHARE_OVER_BUDGET = 0.02, 0.5
# While clusters are grown, a cut that gains less than this share of the better ones must wait.
_LEAST_GAIN = 0.4
_SETTLING = 0.12  # the share of a sample's work that is kept for the end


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
        if split(clustering, min(before, k - before), np.ones(before), rng, _LEAST_GAIN):
            is_scanned = clustering.k > 2 and not clustering.deadline.passed()
            if is_scanned:
                adjust(clustering, momentum=0.0, is_rough=True)
        elif is_scanned:
            is_scanned = False
        else:
            return


def improve(
    clustering: Clustering,
    depth: float,
    until: float,
    patience: int,
    sure: int,
    rng: np.random.Generator,
) -> int:
    """Breathe until the pool's work nears `until`, or that many breaths in a row have failed."""
    pool, k, work = clustering.pool, clustering.k, until - clustering.pool.work
    breathing_ends, overdraft = until - _SETTLING * work, until + _SHARE_OVER_BUDGET * work
    breaths = idle = 0
    last, gain = (
        3 * clustering.round_work,
        1.0,
    )  # the work of the last breath, and the share that it gained
    for size, blur in _breaths(k, depth, rng):
        # Where clusters lie apart, each breath mends many, and must not be saved on.
        is_urgent = gain > _GREAT and (breaths < sure or (breaths and pool.work < overdraft))
        is_spent = pool.work + last > breathing_ends and not is_urgent
        is_done = k == 1 or clustering.value == 0 or idle >= patience
        if is_done or is_spent or clustering.deadline.passed():
            break
        began, saved = pool.work, clustering.save()
        if not _breathe(clustering, size, blur, saved.value, breathing_ends, rng):
            clustering.restore(saved)
        last, gain = pool.work - began, 1 - clustering.value / saved.value
        breaths, idle = breaths + 1, 0 if gain > _NOTABLE else idle + 1
    settle(clustering, until)
    return breaths


def _breaths(k: int, depth: float, rng: np.random.Generator) -> Iterator[tuple[int, float]]:
    """Each one's size and blur: shrinking at first, and then by chance."""
    size = depth * k
    while size > 1:
        yield math.ceil(size), 0.0
        size *= _DECAY
    while True:
        yield round(max(_DEEPEST_BREATH * k, 2) ** rng.uniform(0.3, 1)), _BLUR


def _breathe(
    clustering: Clustering,
    size: int,
    blur: float,
    best: float,
    until: float,
    rng: np.random.Generator,
) -> bool:
    """Says whether it beat `best`."""
    k = clustering.k

    def blurred() -> Floats:
        return np.exp(blur * rng.normal(size=clustering.k))

    if not split(clustering, size, blurred(), rng) or not adjust(clustering):
        return False
    dissolve(clustering, clustering.k - k, blurred())
    while clustering.k == k:
        before = clustering.value
        if not adjust(clustering):
            break
        if clustering.value < best:
            return True
        hopeless = clustering.value - _HORIZON * (before - clustering.value) >= best
        if hopeless or clustering.pool.work > until:
            break
    return False


def settle(clustering: Clustering, until: float, most: float = math.inf) -> None:
    """Move points until none wants to. Momentum ends once it overshoots, or the work runs out."""
    pool, momentum, rounds = clustering.pool, _MOMENTUM, 0
    while rounds < most and pool.work + 0.5 * clustering.round_work < until:
        saved = clustering.save()
        is_last = rounds and pool.work + 1.5 * clustering.round_work >= until
        in_time = adjust(clustering, momentum=0.0 if is_last else momentum)
        rounds += 1
        if clustering.value >= saved.value * (1 - TOLERANCE):
            if clustering.value > saved.value:
                clustering.restore(saved)
            if not momentum:
                break
            momentum = 0.0
        if not in_time:
            break


def adjust(clustering: Clustering, momentum: float = _MOMENTUM, is_rough: bool = False) -> bool:
    """One round of moves. Says whether there was time."""
    n_neighbours = min(clustering.n_neighbours, NEIGHBOURS // 2 + 1 if is_rough else clustering.k)
    if clustering.shortlist(n_neighbours, momentum):
        clustering.move(1 if is_rough else _SWEEPS, momentum)
    return not clustering.deadline.passed()
