"""The merge paper's polynomial variants, which search the tree only `depth` merges ahead."""

import numpy as np

from clusterbench.algorithms.conditioning import conditioned
from clusterbench.algorithms.optimal.merge_tree import SIMPLE, search_merges
from clusterbench.algorithms.optimal.nearest_tree import search_by_nearest
from clusterbench.algorithms.optimal.pnn import labels_after, ward_merges
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.common.arrays import Ints
from clusterbench.kernels.centers import fit_centers


def piecewise(problem: Problem, depth: int, score: str) -> Solution:
    """Make the best `depth` merges, and repeat."""
    return _merge_in_stages(problem, depth, score, whole_path=True)


def lookahead(problem: Problem, depth: int, score: str) -> Solution:
    """Make the first of the best `depth` merges, and repeat."""
    return _merge_in_stages(problem, depth, score, whole_path=False)


def _merge_in_stages(problem: Problem, depth: int, score: str, whole_path: bool) -> Solution:
    problem = conditioned(problem)
    points, metric = problem.points - problem.points[0], problem.metric
    labels, nodes, finished = np.arange(len(points)), 0, True
    while (left := labels.max() + 1 - problem.k) > 0:
        centers, sizes = fit_centers(points, labels, metric), np.bincount(labels).astype(float)
        greedy = ward_merges(centers, sizes, Deadline())
        if problem.deadline.passed():
            return Solution(labels_after(greedy, left)[labels], nodes=nodes)
        steps = min(depth, left)
        first = labels_after(greedy, steps), greedy.costs[:steps].sum()
        if score == "nearest":
            found = search_by_nearest(points, labels, first[0], problem.deadline)
        else:
            found = search_merges(centers, sizes, metric, first, SIMPLE, problem.deadline)
        nodes, finished = nodes + found.nodes, finished and found.finished
        # Once the search reaches k, looking again could only find the same.
        labels = (found.labels if whole_path or steps == left else _first_merge(found.labels))[
            labels
        ]
        problem.progress(1 - left / (len(points) - problem.k))
    optimal = finished and score == "merges" and depth >= len(points) - problem.k
    return Solution(labels, optimal=optimal, nodes=nodes)


def _first_merge(target: Ints) -> Ints:
    """The labels after the first merge on the tree's path to `target`."""
    head = np.flatnonzero(np.bincount(target)[target] > 1)[0]
    labels = np.arange(len(target))
    labels[np.flatnonzero(target == target[head])[1]] = head
    return np.unique(labels, return_inverse=True)[1]
