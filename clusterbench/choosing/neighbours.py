"""Choose k for embeddings, by how many of a row's nearest neighbours share its cluster.

Topics have no dips in density between them that a few axes would show, but their rows are nearest
to one another. A larger cluster is asked for more neighbours, so no k is favoured as such.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.choosing.chance import NO_BETTER_THAN_CHANCE, shuffled
from clusterbench.choosing.choice import CLOSE_CALL, FAIRLY_CLEAR, Choice
from clusterbench.choosing.evidence.weighing import weigh_evidence
from clusterbench.choosing.ladder import Ladder
from clusterbench.common.arrays import Ints, Points, as_measured, n_unlike_rows
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.parameters import FEWEST_ROWS, FEWEST_VALUES
from clusterbench.common.samples import sample_size, spaced_places
from clusterbench.common.text import listed
from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import SQEUCLIDEAN

_LEVEL_RATIO, _MOST_LEVELS = 2.5, 3  # the k of two levels are at least so many times apart
_SEPARATE = 0.95  # a score from which the clusters may have dips between them
_FINE = 2  # times the fewest neighbours: the rows of a small cluster
_MOST = 0.5  # of a row's neighbours are in its topic, if the choice is fairly clear
_TIE = 1e-3  # in score. The larger k wins, since groups that are apart score fully when merged too
_SEGMENTS = "No topics stand out from one smooth cloud of rows, so these are segments."


class Neighbours:
    """Scores partitions of the same points: 1 if all neighbours share their row's cluster, and 0
    if no more do than any other rows."""

    def __init__(self, points: Points, rows: Ints) -> None:
        """Only the neighbours of those rows are counted."""
        tuned, n_rows = tuning(), len(points)
        count = min(max(int(tuned.neighbour_share * n_rows), tuned.fewest_neighbours), n_rows - 1)
        self._rows, self._nearest = rows, _nearest_rows(points, rows, count)

    def __call__(self, labels: Ints) -> float:
        tuned, own = tuning(), labels[self._rows]
        mates = np.bincount(labels)[own] - 1
        wanted = (tuned.neighbour_share * mates).astype(np.int64)
        wanted = np.minimum(np.maximum(wanted, tuned.fewest_neighbours), self._nearest.shape[1])
        are_mates = labels.take(self._nearest[:, : wanted.max()]) == own[:, None]
        are_mates &= np.arange(wanted.max()) < wanted[:, None]
        share, by_chance = np.mean(are_mates.sum(axis=1) / wanted), mates.mean() / (len(labels) - 1)
        return float((share - by_chance) / (1 - by_chance)) if by_chance < 1 else 0.0


def _nearest_rows(points: Points, rows: Ints, count: int) -> np.ndarray:
    """(rows, count), the nearest first. The points are float32.

    Floats from 0 up are in the order of their bits. So a row's place replaces the last bits of its
    distance, and a plain sort does the rest, several times faster than `argsort`.
    """
    squares, places = np.einsum("ij,ij->i", points, points), np.arange(len(points), dtype=np.uint32)
    place_bits = np.uint32(2 ** len(points).bit_length() - 1)
    nearest = np.empty((len(rows), count), np.uint32)
    for start in range(0, len(rows), step := 1 + 2**18 // len(points)):
        some = rows[start : start + step]
        lengths = np.abs(squares[some, None] + squares - (2 * points[some]) @ points.T)
        lengths[np.arange(len(some)), some] = np.inf
        keys = (lengths.view(np.uint32) << np.uint32(1)) & ~place_bits | places
        keys.sort()
        nearest[start : start + step] = keys[:, :count] & place_bits
    return nearest


def choose_by_neighbours(problem: Problem) -> Choice:
    tuned, rng, (n_rows, width) = tuning(), problem.rng, problem.points.shape
    if n_rows < FEWEST_ROWS or width < FEWEST_VALUES:  # there, any cut keeps neighbours together
        raise InputError(
            f"the neighbours need at least {FEWEST_ROWS} rows of {FEWEST_VALUES} values, and there "
            f"are {n_rows} of {width}. Leave the criterion out."
        )
    sample = problem.points[_some_of(n_rows, tuned.topic_sample, rng)]
    sample = as_measured(sample, BY_CODE[problem.metric])
    points = _on_main_axes(sample, rng)
    top = max(int(len(points) / tuned.topic_rows), 2, problem.k_min)
    if (top := min(top, problem.k, n_unlike_rows(points))) < max(problem.k_min, 2):
        return Choice(problem.k_min, None, CLOSE_CALL, {})
    seen = replace(problem, points=points, metric=SQEUCLIDEAN, ks=(max(problem.k_min, 2), top))
    scores = _scores(seen)
    by_k, levels = {k: 1 - scores[k] for k in sorted(scores)}, _levels(scores)
    if scores[levels[0]] >= _SEPARATE and levels[0] <= tuned.most_axes:
        near = problem.k_min, min(2 * levels[0], problem.k)
        evidence = weigh_evidence(replace(problem, ks=near))
        is_near = evidence.k * (1 + tuned.topic_rung) >= levels[0]
        if evidence.groups and evidence.clarity != CLOSE_CALL and is_near:
            return replace(evidence, by_k=by_k)
    if problem.deadline.passed():
        return Choice(levels[0], None, CLOSE_CALL, by_k)

    def leads(k: int, rival: Points) -> bool:
        return scores[k] >= _score_at(seen, rival, k) + tuned.topic_lead

    # One long axis is enough for a few clusters to score well, and may hide many small ones.
    cloud = _smooth_cloud(points, rng)
    finer = {k: score for k, score in scores.items() if k >= _LEVEL_RATIO**2 * levels[0]}
    tries = [levels, *([_levels(finer)] if finer else [])]
    topics = next((ks for ks in tries if leads(ks[0], cloud)), None)
    k, *others = topics or levels[:1]
    runner_up = others[0] if others else min(by_k.keys() - {k}, key=by_k.__getitem__, default=None)
    choice = Choice(k, runner_up, CLOSE_CALL, by_k, beats_chance=True)
    if not leads(k, _on_main_axes(_with_lengths_of(sample, shuffled(sample, None, rng)), rng)):
        choice = replace(choice, remark=NO_BETTER_THAN_CHANCE, beats_chance=False)
        is_one = problem.k_min == 1
        return replace(choice, k=1, runner_up=k) if is_one else replace(choice, are_segments=True)
    if not topics:
        return replace(choice, remark=_SEGMENTS, are_segments=True)
    if others:
        named = listed([f"k={each}" for each in sorted(others)])
        remark = f"Topics may nest: {named} {'are' if others[1:] else 'is'} about as good."
        return replace(choice, remark=remark, other_ks=tuple(sorted(others)))
    if k == top:
        remark = f"More than {top} clusters were not tried, as they would have too few rows."
        return replace(choice, remark=remark if top < problem.k else "")
    return replace(choice, clarity=FAIRLY_CLEAR if scores[k] >= _MOST else CLOSE_CALL)


def _some_of(n_rows: int, wanted: int, rng: np.random.Generator) -> Ints:
    return spaced_places(n_rows, sample_size(n_rows, wanted), rng)


def _smooth_cloud(points: Points, rng: np.random.Generator) -> Points:
    """With the same covariance, and the same distances from the mean, but random directions."""
    centered = points - points.mean(axis=0)
    variances = np.linalg.eigvalsh(centered.T @ centered).clip(0)
    cloud = rng.standard_normal(points.shape, np.float32) * np.sqrt(variances)
    return _with_lengths_of(centered, cloud)


def _with_lengths_of(points: Points, others: Points) -> Points:
    """Where lengths vary, the short rows are neighbours to all, which lowers any score."""
    lengths, own = (np.sqrt(np.einsum("ij,ij->i", each, each)) for each in (points, others))
    return np.asarray(others * (lengths / np.where(own > 0, own, 1))[:, None])


def _score_at(problem: Problem, points: Points, k: int) -> float:
    """Roughly, of other points."""
    k, tuned = min(k, n_unlike_rows(points)), tuning()
    labels = Ladder(replace(problem, points=points, ks=(k,)), tuned.topic_effort).refine(k).labels
    return Neighbours(points, _some_of(len(points), tuned.scored_rows // 4, problem.rng))(labels)


def _on_main_axes(sample: Points, rng: np.random.Generator) -> Points:
    """As float32. Two rounds of subspace iteration find the axes well enough, at any width."""
    points = sample - np.median(sample[:: 1 + len(sample) // 50], axis=0)
    points /= max(points.max(), -points.min()) or 1
    points = points.astype(np.float32, copy=False)
    if points.shape[1] <= (count := tuning().topic_axes):
        return points
    axes = rng.standard_normal((points.shape[1], count), np.float32)
    for _ in range(2):
        axes = np.linalg.qr(points.T @ (points @ axes)).Q
    return np.asarray(points @ axes)


def _scores(problem: Problem) -> dict[int, float]:
    """For some k of its range."""
    score_of = Neighbours(
        problem.points, _some_of(len(problem.points), tuning().scored_rows, problem.rng)
    )
    ladder, rungs, scores = (
        Ladder(problem, tuning().topic_effort),
        list(_rungs(*problem.ks)),
        dict[int, float](),
    )

    def wanted() -> Iterator[int]:
        """Each level; and around the best, the rungs and then what lies between them."""
        best, *others = _levels(scores)
        yield best
        for beside in (
            min((k for k in scores if k > best), default=best),
            max((k for k in scores if k < best), default=best),
        ):
            yield beside
            is_worth = (
                scores[best] >= _SEPARATE or abs(beside - best) > tuning().topic_rung * best / 3
            )
            yield (best + beside + 1) // 2 if is_worth else best
        yield from others

    def may_win(k: int) -> bool:
        """Once clusters are as small as a row's neighbours are few, a falling score stays so."""
        is_fine = k * _FINE * tuning().fewest_neighbours > len(problem.points)
        return not (
            is_fine and scores and scores[max(scores)] < max(scores.values()) - tuning().level_gap
        )

    for done, (found, _) in enumerate(ladder.climb(itertools.takewhile(may_win, rungs), wanted)):
        k = len(found.centers)
        if problem.k_min <= k and found.value <= ladder.rungs[k].value:
            scores[k] = score_of(ladder.rungs[k].labels)
        problem.progress(min(done / len(rungs), 1) / 2)
    return scores or {problem.k_min: 0.0}


def _rungs(k: int, top: int) -> Iterator[int]:
    while k < top:
        yield k
        k = max(k + 1, round(k * (1 + tuning().topic_rung)))
    yield top


def _levels(scores: dict[int, float]) -> list[int]:
    """The best k, and any far from it that are about as good."""
    best = max(scores.values())
    levels = [max(k for k in scores if scores[k] >= best - _TIE)]
    for k in sorted(scores, key=scores.__getitem__, reverse=True):
        is_apart = all(abs(math.log(k / each)) >= math.log(_LEVEL_RATIO) for each in levels)
        if is_apart and scores[k] >= best - tuning().level_gap and best < _SEPARATE:
            levels.append(k)
    return levels[:_MOST_LEVELS]
