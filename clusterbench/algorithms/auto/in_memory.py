"""Passes over rows that are all in memory."""

import math

import numpy as np

from clusterbench.algorithms.auto.refining import FullPass
from clusterbench.algorithms.bulk.labelling import hurried_work, label_rows
from clusterbench.algorithms.bulk.rows import costs_of, own_distances, rows_at, rows_of
from clusterbench.algorithms.bulk.scoring import bulk_centers
from clusterbench.algorithms.bulk.thread_pool import LARGEST_SLICE, ThreadPool
from clusterbench.algorithms.bulk.totals import Totals
from clusterbench.algorithms.problem import Problem
from clusterbench.algorithms.work import PACE, pass_work
from clusterbench.common.arrays import Floats, Ints, Points
from clusterbench.common.metrics import BY_CODE


class RowsInMemory:
    def __init__(self, problem: Problem, pool: ThreadPool) -> None:
        self._problem, self._pool, self._metric = problem, pool, BY_CODE[problem.metric]
        self._rows = rows_of(problem.points, problem.metric, problem.weights, pool)
        shape = *problem.points.shape, problem.k, problem.metric
        # The nearest centres are not given up if they take only a moment.
        left = problem.deadline.left() - hurried_work(*shape) / PACE
        is_brief = pass_work(*shape) <= LARGEST_SLICE
        self._deadline = problem.deadline.another(None if is_brief else left)
        self.n_rows = len(problem.points)
        self.is_exact = True  # in the last pass, each row got its very nearest centre

    def full_pass(self, centers: Floats, far_cost: float, sums_up_to: float | None) -> FullPass:
        rows, has_means = self._rows, self._metric.has_means
        nearest, self.is_exact = label_rows(rows, centers, self._pool, self._deadline)
        # Float32 scores err in proportion to a row's length, which can make a row seem far.
        far = np.flatnonzero(costs_of(rows, nearest.distances) > far_cost)
        far_rows, labels = rows_at(rows, far), nearest.labels[far]
        nearest.distances[far] = own_distances(far_rows, centers, labels, self._pool)
        summed = sums_up_to if has_means else None
        found = FullPass.of_block(rows, centers, nearest, far_cost, summed)
        if sums_up_to is None or not self.is_exact or not found.sizes.all():
            return found
        if has_means:
            return found._replace(labels=None)
        # Medians do not add up over blocks, but here all rows are one.
        shifts = bulk_centers(rows, nearest.labels, self._pool) - centers
        totals = Totals(shifts * found.sizes[:, None], found.sizes.astype(float))
        return found._replace(labels=None, totals=totals)

    def are_all_on(self, centers: Floats, labels: Ints) -> bool:
        """Whether every row lies on its centre. The first few mostly show that it is not so."""
        return not any(
            own_distances(self._rows, centers, some.astype(np.int32), self._pool).any()
            for some in (labels[: math.isqrt(len(labels))], labels)
        )

    def rows_at(self, places: Ints) -> tuple[Points, Floats | None]:
        points, weights = self._problem.points, self._problem.weights
        if len(places) == len(points) and (np.diff(places) > 0).all():
            return points, weights
        return points.take(places, axis=0), None if weights is None else weights[places]
