"""From a solution to a label for every row, and a model for new ones."""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Ints, Points, own_lengths
from clusterbench.common.errors import check_count
from clusterbench.common.metrics import Metric
from clusterbench.preparing.averages import averages_of
from clusterbench.solving.assessing import Assessment
from clusterbench.solving.instance import Instance
from clusterbench.solving.model import Model
from clusterbench.solving.scored import ScoredSolution, with_rows_aside

# A row is far if its distance is so many times that within which this share of the first rows lay.
_FAR_FACTOR, _USUAL_SHARE = 1.5, 0.99
_FEWEST_SAMPLED, _SAMPLED_VALUES = 1000, 100_000


class Origin(NamedTuple):
    """What a result is made from. It keeps the data alive, to describe and to draw it."""

    instance: Instance
    assessment: Assessment
    shown: ScoredSolution  # with a label for each of the instance's points
    whole: ScoredSolution  # for each row that was not dropped; the same, unless those are a sample
    dropped: Ints  # the places of the others
    model: Model | None  # None for a dissimilarity matrix


def label_in_memory(instance: Instance, problem: Problem, assessment: Assessment) -> Origin:
    solution, table, model = assessment.solution, instance.table, None
    if table.weights is not None and len(problem.points) < len(instance.points):
        solution, _ = with_rows_aside(solution, instance.points, table.weights == 0, problem)
    if solution.centers is not None:
        reach = reach_of(problem.points, assessment.solution, instance.request.metric)
        model = model_of(instance, solution, reach)
    dropped = np.flatnonzero(~table.kept)
    check_count(table.source.name, table.source.n_rows, len(dropped), len(solution.labels))
    return Origin(instance, assessment, solution, solution, dropped, model)


def model_of(instance: Instance, shown: ScoredSolution, reach: float) -> Model:
    assert shown.centers is not None
    encoder, table, metric = instance.encoder, instance.table, instance.request.metric
    if encoder.preparation:
        averages = averages_of(table, shown.labels, table.weights)
        centers = np.column_stack([average.by_cluster for average in averages])
    else:
        centers = encoder.unscaled(shown.centers, metric).copy()
    return Model(encoder, metric.name, shown.centers.copy(), centers, reach)


def reach_of(points: Points, solution: ScoredSolution, metric: Metric) -> float:
    assert solution.centers is not None
    step = 1 + len(points) // max(_FEWEST_SAMPLED, _SAMPLED_VALUES // points.shape[1])
    lengths = np.sort(
        own_lengths(points[::step], solution.centers, solution.labels[::step], metric)
    )
    return _FAR_FACTOR * float(lengths[int(_USUAL_SHARE * len(lengths))])
