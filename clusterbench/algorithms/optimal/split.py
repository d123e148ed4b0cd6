"""Greedy splitting, the opposite of PNN: from one cluster, always make the split that gains most.

The best split of all is hard to find. This one is the best cut across the cluster's main axis,
refined by two-means.
"""

from collections.abc import Iterator

import numpy as np

from clusterbench.algorithms.haste import in_haste, search_deadline
from clusterbench.algorithms.lloyd import lloyd
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.scoring import objective_of, scatter_of
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import new_engine


def split(problem: Problem) -> Iterator[Solution]:
    points, labels = problem.points, np.zeros(len(problem.points), np.int64)
    splits: dict[int, tuple[float, Ints]] = {}
    deadline = search_deadline(problem, passes=2)
    for k in range(1, problem.k + 1):
        if k > 1 and deadline.passed():
            found = fit_centers(points, labels, SQEUCLIDEAN)
            yield from (in_haste(problem, each, found) for each in problem.ks if each >= k)
            return
        if k > 1:
            for cluster in set(range(k - 1)) - set(splits):
                splits[cluster] = _best_split(points[labels == cluster], deadline)
            cluster = max(range(k - 1), key=lambda each: splits[each][0])
            halves = splits.pop(cluster)[1]
            labels[np.flatnonzero(labels == cluster)[halves == 1]] = k - 1
        if k in problem.ks:
            yield Solution(labels.copy(), cut_short=deadline.passed(), iterations=k - 1)
        problem.progress(k / problem.k)


def _best_split(members: Floats, deadline: Deadline) -> tuple[float, Ints]:
    """What it lowers the sum of squares by, and each member's half."""
    count, halves = len(members), np.zeros(len(members), np.int64)
    if (members == members[0]).all():
        return -np.inf, halves
    centred = members - fit_centers(members, halves, SQEUCLIDEAN)
    main_axis = np.linalg.svd(centred, full_matrices=False).Vh[0]
    order, sizes = np.argsort(centred @ main_axis, kind="stable"), np.arange(1, count)
    gains = np.square(centred[order].cumsum(axis=0)[:-1]).sum(axis=1) / (sizes * (count - sizes))
    halves[order[gains.argmax() + 1 :]] = 1
    engine = new_engine(members, SQEUCLIDEAN, fit_centers(members, halves, SQEUCLIDEAN))
    lloyd(engine, 2, deadline)
    return scatter_of(members) - objective_of(members, engine.labels, SQEUCLIDEAN), engine.labels
