"""How well clusters repeat when the rows are drawn again, and the choice of k by that.

Random halves of the rows are clustered, and each half's centres then label all of them.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.algorithms.problem import Problem
from clusterbench.algorithms.scoring import adjusted_rand_index, contingency
from clusterbench.choosing.chance import NO_BETTER_THAN_CHANCE, beats_chance
from clusterbench.choosing.choice import CLOSE_CALL, FAIRLY_CLEAR, Choice
from clusterbench.choosing.evidence.weighing import weigh_evidence
from clusterbench.choosing.ladder import Ladder
from clusterbench.choosing.silhouette import Silhouette
from clusterbench.common.arrays import Floats, Ints, as_plain, n_unlike_rows
from clusterbench.common.tuning import tuning

_FEWEST_ROWS = 4  # in a cluster, so that each half has some to join
_LOWEST_TOP = 4  # of the k that are tried
_SAME_GROUPS = 0.5  # an adjusted Rand index


class Stability(NamedTuple):
    whole: float  # the adjusted Rand index with the halves' clusterings
    by_cluster: list[float]  # each one's Jaccard index with its best match (Hennig, 2007)


def stability_of(problem: Problem, labels: Ints) -> Stability | None:
    """None if the time runs out. A negative label marks a row that takes no part."""
    k, members = int(labels.max()) + 1, np.flatnonzero(labels >= 0)
    rows = members[tuning().brief_sample.places(len(members), k, problem.rng)]
    # A cluster too rare for the sample must still be judged.
    rows = np.union1d(rows, members[np.unique(labels[members], return_index=True)[1]])
    own, points = labels[rows], as_plain(problem.points[rows])
    halves = (next(_centers(problem, half, [k])) for half in _halves(points, 2, problem.rng))
    repeats = [_labels(problem, points, centers) for centers in halves]
    if problem.deadline.passed():
        return None
    whole = np.mean([adjusted_rand_index(own, each) for each in repeats])
    by_cluster = np.mean([_jaccards(own, each) for each in repeats], axis=0)
    return Stability(float(whole), by_cluster.tolist())


def choose_by_stability(problem: Problem) -> Choice:
    """From 2 up. If no range was given, up to a few, and the k of the evidence however high.

    Stability alone favours two clusters, and is high for any k where the points lie along a line.
    So the score also has the silhouette in it, and a mild favour for more clusters.
    """
    evidence = weigh_evidence(replace(problem, ks=(1, problem.k)))
    found = evidence.k if evidence.groups and evidence.clarity != CLOSE_CALL else None
    members, tuned = np.delete(np.arange(len(problem.points)), evidence.outliers), tuning()
    top = max(len(members) // _FEWEST_ROWS, 2, problem.k_min)
    if problem.is_open:
        top = min(top, max(int(len(members) / tuned.segment_rows), _LOWEST_TOP), tuned.few_clusters)
    ks = {*range(2, min(top, problem.k) + 1), *filter(None, [found])} - {*range(problem.k_min)}
    if not ks:
        return Choice(problem.k_min, None, CLOSE_CALL, {}, are_segments=problem.k_min > 1)
    sample = members[tuned.brief_sample.places(len(members), max(ks), problem.rng)]
    scores, partitions = _scores(problem, as_plain(problem.points[sample]), sorted(ks))
    k, groups = max(scores, key=scores.__getitem__), None
    best = scores[k]
    if evidence.groups and found in scores and scores[evidence.k] >= best / 2:
        # Categories, which the evidence does not see, may have made other clusters.
        rows, own = evidence.groups
        labels = _labels(problem, problem.points[rows], partitions[evidence.k])
        if adjusted_rand_index(labels, own) >= _SAME_GROUPS:
            k, groups = evidence.k, evidence.groups
    runner_up = max(scores.keys() - {k}, key=scores.__getitem__, default=None)
    is_real = None
    if groups:
        clarity = evidence.clarity if scores[k] >= tuned.clear_support * best else FAIRLY_CLEAR
    else:  # no number of segments is the true one, so none is clear
        is_real = beats_chance(problem, sample, k)
        is_close = runner_up and best <= (1 + tuned.segment_lead) * scores[runner_up]
        clarity = FAIRLY_CLEAR if is_real and not is_close else CLOSE_CALL
    by_k = {each: -score for each, score in scores.items()}
    remark = "" if groups else _why_segments(evidence, found)
    is_real = is_real or None if found else is_real  # shuffling keeps the groups of one column
    if is_real is False:
        remark = f"{NO_BETTER_THAN_CHANCE} These segments are only one way to divide the rows."
    outliers = evidence.outliers
    return Choice(k, runner_up, clarity, by_k, remark, groups, outliers, not groups, is_real)


def _scores(
    problem: Problem, points: Floats, ks: list[int]
) -> tuple[dict[int, float], dict[int, Floats]]:
    """For each k, ascending: its score, and its centres."""
    silhouette, centers, tuned = Silhouette(points, problem.metric), {}, tuning()
    scores: dict[int, float] = {}
    halves = _halves(points, tuned.halvings, problem.rng)
    ladders = [_centers(problem, each, ks) for each in (points, *halves)]
    for k, (own, *others) in zip(ks, zip(*ladders, strict=True), strict=True):
        centers[k], repeats = own, [_labels(problem, points, each) for each in others]
        pairs = itertools.combinations(repeats, 2)
        agreement = np.mean([adjusted_rand_index(*pair) for pair in pairs])
        width = 1 - silhouette(_labels(problem, points, own))
        scores[k] = (max(float(agreement), 0) * k**0.5) ** tuned.stability_power * max(width, 0)
        if problem.deadline.passed():
            break
    return scores, centers


def _why_segments(evidence: Choice, found: int | None) -> str:
    if found:
        return f"These are segments. The numbers alone may fall into {found} separate groups."
    if not evidence.by_k:
        return "With so few different numbers, separate groups cannot be told from segments."
    return (
        "No separate groups were found, so these are segments: one useful way to divide the rows."
    )


def _halves(points: Floats, halvings: int, rng: np.random.Generator) -> list[Floats]:
    orders = (rng.permutation(len(points)) for _ in range(halvings))
    return [points[half] for order in orders for half in np.array_split(order, 2)]


def _centers(problem: Problem, points: Floats, ks: list[int]) -> Iterator[Floats]:
    """For each k, so many, or as many as there are different points."""
    most = min(ks[-1], n_unlike_rows(points))
    ladder = Ladder(replace(problem, points=points, ks=(most,), weights=None))
    return (ladder.refine(min(k, most)).centers for k in ks)


def _labels(problem: Problem, points: Floats, centers: Floats) -> Ints:
    return nearest_centers(points, centers, problem.metric)[0]


def _jaccards(labels: Ints, others: Ints) -> Floats:
    shared = contingency(labels, others)
    either = shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared
    return np.asarray((shared / np.maximum(either, 1)).max(axis=1))
