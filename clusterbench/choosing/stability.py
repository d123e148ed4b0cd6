"""How well clusters repeat when the rows are drawn again, and the choice of k by that.

Random halves of the rows are clustered, and each half's centres then label all of them.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.auto.auto import auto
from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.bulk.sampling import spaced_places
from clusterbench.algorithms.problem import Problem
from clusterbench.algorithms.scoring import adjusted_rand_index, contingency
from clusterbench.choosing.choice import CLOSE_CALL, FAIRLY_CLEAR, Choice
from clusterbench.choosing.evidence.weighing import weigh_evidence
from clusterbench.choosing.silhouette import Silhouette
from clusterbench.common.arrays import Floats, Ints, as_plain
from clusterbench.kernels.centers import fit_centers

# Where no range is given, the most segments: at least, at most, and one for so many rows.
_LOWEST_TOP, _HIGHEST_TOP, _ROWS_FOR_A_SEGMENT = 4, 12, 30
_SAMPLE, _SAMPLE_PER_CLUSTER = 2000, 60
_SPLITS_TO_CHOOSE, _SPLITS_TO_REPORT, _EFFORT = 4, 2, 0.1
_POWER_OF_STABILITY, _POWER_OF_K = 0.75, 0.375
# As shares of the best score: what the evidence's k needs to win, and to be clear.
_SUPPORTED, _WELL_SUPPORTED = 0.5, 0.6
_FAIR_LEAD = 1.05  # times the runner-up's score
_SAME_GROUPS = 0.5  # an adjusted Rand index


class Stability(NamedTuple):
    whole: float  # the adjusted Rand index with the halves' clusterings
    by_cluster: list[float]  # each one's Jaccard index with its best match (Hennig, 2007)


def stability_of(problem: Problem, labels: Ints) -> Stability | None:
    """None if the time runs out. A negative label marks a row that takes no part."""
    k, members = int(labels.max()) + 1, np.flatnonzero(labels >= 0)
    rows = members[_sample(len(members), k, problem.rng)]
    # A cluster too rare for the sample must still be judged.
    rows = np.union1d(rows, members[np.unique(labels[members], return_index=True)[1]])
    own = labels[rows]
    repeats = _repeats(problem, as_plain(problem.points[rows]), k, _SPLITS_TO_REPORT)
    if problem.deadline.passed():
        return None
    whole = np.mean([adjusted_rand_index(own, each) for each in repeats])
    return Stability(
        float(whole), np.mean([_jaccards(own, each) for each in repeats], axis=0).tolist()
    )


def choose_by_stability(problem: Problem) -> Choice:
    """From 2 up. If no range was given, up to a few, and the k of the evidence however high.

    Stability alone favours two clusters, and is high for any k where the points lie along a line.
    So the score also has the silhouette in it, and a mild favour for more clusters.
    """
    evidence = weigh_evidence(replace(problem, ks=(1, problem.k)))
    found = evidence.k if evidence.groups and evidence.clarity != CLOSE_CALL else None
    top = max(len(problem.points) // 4, 2, problem.k_min)  # so that each half has rows to join
    if problem.is_open:
        top = min(top, max(len(problem.points) // _ROWS_FOR_A_SEGMENT, _LOWEST_TOP), _HIGHEST_TOP)
    scores, partitions = _scores(problem, min(top, problem.k), found)
    if not scores:
        return Choice(problem.k_min, None, CLOSE_CALL, {}, are_segments=problem.k_min > 1)
    k, groups = max(scores, key=scores.__getitem__), None
    best = scores[k]
    if evidence.groups and found in scores and scores[evidence.k] >= _SUPPORTED * best:
        # Categories, which the evidence does not see, may have made other clusters.
        rows, own = evidence.groups
        labels = nearest_centers(problem.points[rows], partitions[evidence.k], problem.metric)[0]
        if adjusted_rand_index(labels, own) >= _SAME_GROUPS:
            k, groups = evidence.k, evidence.groups
    runner_up = max(scores.keys() - {k}, key=scores.__getitem__, default=None)
    if groups:
        clarity = evidence.clarity if scores[k] >= _WELL_SUPPORTED * best else FAIRLY_CLEAR
    else:  # no number of segments is the true one, so none is clear
        is_close = runner_up and best <= _FAIR_LEAD * scores[runner_up]
        clarity = CLOSE_CALL if is_close else FAIRLY_CLEAR
    by_k = {each: -score for each, score in scores.items()}
    if groups:
        return Choice(k, runner_up, clarity, by_k, groups=groups)
    return Choice(k, runner_up, clarity, by_k, _why_segments(evidence, found), are_segments=True)


def _scores(
    problem: Problem, top: int, found: int | None
) -> tuple[dict[int, float], dict[int, Floats]]:
    """For each k, ascending: its score, and its centres."""
    ks = {*range(max(problem.k_min, 2), top + 1), *filter(None, [found])}
    points = as_plain(problem.points[_sample(len(problem.points), max(ks, default=1), problem.rng)])
    silhouette, centers = Silhouette(points, problem.metric), {}
    scores: dict[int, float] = {}
    for k in sorted(each for each in ks if each >= problem.k_min):
        if scores and problem.deadline.passed():
            break
        centers[k] = _centers(problem, points, k)
        repeats = _repeats(problem, points, k, _SPLITS_TO_CHOOSE)
        agreement = np.mean(
            [adjusted_rand_index(*pair) for pair in itertools.combinations(repeats, 2)]
        )
        width = 1 - silhouette(nearest_centers(points, centers[k], problem.metric)[0])
        scores[k] = max(float(agreement), 0) ** _POWER_OF_STABILITY * max(width, 0) * k**_POWER_OF_K
    return scores, centers


def _why_segments(evidence: Choice, found: int | None) -> str:
    if found:
        return f"These are segments. The numbers alone may fall into {found} separate groups."
    if not evidence.by_k:
        return "With so few different numbers, separate groups cannot be told from segments."
    return (
        "No separate groups were found, so these are segments: one useful way to divide the rows."
    )


def _sample(n_points: int, k: int, rng: np.random.Generator) -> Ints:
    size = max(_SAMPLE, _SAMPLE_PER_CLUSTER * k)
    return spaced_places(n_points, size, rng) if n_points > size else np.arange(n_points)


def _repeats(problem: Problem, points: Floats, k: int, splits: int) -> list[Ints]:
    orders = (problem.rng.permutation(len(points)) for _ in range(splits))
    halves = (half for order in orders for half in np.array_split(order, 2))
    each = (_centers(problem, points[half], k) for half in halves)
    return [nearest_centers(points, centers, problem.metric)[0] for centers in each]


def _centers(problem: Problem, points: Floats, k: int) -> Floats:
    """k of them, or as many as there are different points."""
    sums = points @ np.sqrt(np.arange(2, points.shape[1] + 2))  # quicker to tell apart than rows
    ks = (min(k, len(np.unique(sums))),)
    quiet = Problem(points, problem.metric, ks, "", None, problem.rng, problem.deadline)
    solution = auto(quiet, _EFFORT)
    if solution.centers is None:
        return fit_centers(points, solution.labels, problem.metric)
    return solution.centers


def _jaccards(labels: Ints, others: Ints) -> Floats:
    shared = contingency(labels, others)
    either = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
    return np.asarray((shared / np.maximum(either, 1)).max(axis=1))
