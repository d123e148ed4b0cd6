"""Solve an instance, and give each result its model."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points, all_distances
from clusterbench.common.cores import limited_threads
from clusterbench.common.wording import warn_caller
from clusterbench.preparing.averages import averages_of
from clusterbench.solving.entry import EVIDENCE
from clusterbench.solving.instance import Instance
from clusterbench.solving.model import Model, nearest, reach_of
from clusterbench.solving.request import SEED, THREADS
from clusterbench.solving.result import Origin, Result
from clusterbench.solving.solve import second_opinion, solve, with_stability

_MOST_MATCHED = 2000  # centres, by an assignment that takes cubic time


def fit(
    instance: Instance,
    seed: int,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> list[Result]:
    """One result, or one for each k of an algorithm that gives them all from one run."""
    request, seed = instance.request, SEED.check("seed", seed)
    points, weights = _rows_that_count(instance)
    with instance.table.blamed(), limited_threads(THREADS.check("threads", threads)) as threads:
        settings = weights, progress, instance.init, threads, instance.measurements
        results = list(solve(points, request, seed, *settings))
        if request.chooses_k and not request.own_k:
            results = [with_stability(results[0], points, request, seed)]
            _warn_about_k(instance, seed, results[0])
        results = [_finished(result, instance, points, threads) for result in results]
    for result in results:
        instance.table.check_count(result.labels)
    return [replace(result, origin=Origin(instance, seed)) for result in results]


def _rows_that_count(instance: Instance) -> tuple[Points, Floats | None]:
    """A row of weight 0 takes no part, and weights that are all 1 are none."""
    points, weights = instance.points, instance.weights
    if weights is not None and not weights.all():
        points, weights = points[weights > 0], weights[weights > 0]
    return points, None if weights is None or (weights == 1).all() else weights


def _finished(result: Result, instance: Instance, solved: Points, threads: int) -> Result:
    """With a label for every row, and its centres in the data's own units."""
    labels, centers, metric = result.labels, result.centers, instance.request.metric
    if centers is None:
        return result
    # K-means keeps its centres in order by itself, whereas `auto` moves them about.
    if instance.init is not None and instance.request.algorithm.name == "auto":
        numbers = _numbers_by(instance.init, centers, metric)
        labels, centers = numbers[labels], centers[np.argsort(numbers)]
    reach = reach_of(solved, centers, labels, metric)
    if instance.weights is not None and len(solved) < len(instance.points):
        counts, solved_labels = instance.weights > 0, labels
        labels = np.empty(len(counts), np.int64)
        labels[counts] = solved_labels
        labels[~counts] = nearest(instance.points[~counts], centers, metric, threads)[0]
    return with_model(replace(result, labels=labels, centers=centers), instance, reach)


def with_model(result: Result, instance: Instance, reach: float) -> Result:
    """`result` has a label for each of the instance's points, and its centres in scaled units."""
    assert result.centers is not None
    averages, metric = None, instance.request.metric
    if instance.table.levels is not None:
        each = averages_of(instance.table, result.labels, instance.weights)
        averages = np.column_stack([average.by_cluster for average in each])
    model = Model(instance.schema, metric, instance.scaling, result.centers.copy(), reach, averages)
    return replace(result, centers=model.centers.copy(), model=model)


def _numbers_by(init: Floats, centers: Floats, metric: str) -> Ints:
    """For each centre the number of a first centre, so that the pairs lie as close as can be."""
    numbers = nearest(centers, init, metric, 1)[0]
    if len(np.unique(numbers)) == len(init):
        return numbers
    from scipy.optimize import linear_sum_assignment

    is_open = np.ones(len(centers), np.bool_)
    if len(centers) > _MOST_MATCHED:  # two that are each other's nearest are then a pair
        is_open = nearest(init, centers, metric, 1)[0][numbers] != np.arange(len(centers))
    free = np.setdiff1d(np.arange(len(init)), numbers[~is_open])
    costs = all_distances(centers[is_open], init[free], metric)
    numbers[is_open] = free[linear_sum_assignment(costs)[1]]
    return numbers


def _warn_about_k(instance: Instance, seed: int, result: Result) -> None:
    request, wording = instance.request, instance.table.source.wording
    # Below 2 there is nothing to divide.
    if result.k == request.ks[1] > 1 or result.k == request.ks[0] > 2:
        warn_caller(
            f"k={result.k} is at the edge of the range {request.ks[0]}..{request.ks[1]}; "
            "a better k may lie outside it."
        )
    left = request.time_limit and request.time_limit - result.seconds
    if request.wants_second_opinion and (left is None or left > 0):
        wider = replace(request, ks=(1, request.ks[1]), criterion=EVIDENCE, time_limit=left)
        if (k := second_opinion(instance.points, wider, seed)) == 1:
            warn_caller(
                f"the F-test chose k={result.k}, but the evidence finds no separate groups, so "
                f"these are segments. {wording.prepare} looks for those that repeat best."
            )
        elif k not in (None, result.k):
            warn_caller(
                f"the F-test chose k={result.k}, but the evidence favours k={k}. Leave k out for "
                "the evidence to choose."
            )
