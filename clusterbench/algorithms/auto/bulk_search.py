"""What `Search` does for a ladder over k, on large or wide data."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from clusterbench.algorithms.auto.breathing import adjust, grow, improve, one_cluster
from clusterbench.algorithms.auto.search import Candidate
from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.resizing import dissolve
from clusterbench.algorithms.bulk.rows import rows_of
from clusterbench.algorithms.bulk.thread_pool import open_thread_pool
from clusterbench.algorithms.problem import Problem
from clusterbench.common.tuning import tuning


class BulkSearch:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def sketch(self, k: int, start: Candidate | None, steps: int) -> Candidate:
        """One round of moves does the work of those steps of k-means."""
        with self._clustering(start) as clustering:
            if clustering.k > k and adjust(clustering):
                dissolve(clustering, 1)
            grow(clustering, k, self._problem.rng)
            if k > 1:
                adjust(clustering)
        return _candidate(clustering)

    def refine(self, start: Candidate, work: float) -> Candidate:
        with self._clustering(start) as clustering:
            until = clustering.pool.work + work
            improve(clustering, tuning().first_breath, until, 2, True, self._problem.rng)
        return _candidate(clustering)

    @contextmanager
    def _clustering(self, start: Candidate | None) -> Iterator[Clustering]:
        problem = self._problem
        with open_thread_pool(problem.threads) as pool:
            rows = rows_of(problem.points, problem.metric, problem.weights, pool)
            if start is None:
                yield one_cluster(rows, pool, problem.deadline)
            else:
                clustering = Clustering(rows, start.centers, pool, problem.deadline)
                clustering.members.labels[:] = start.labels
                clustering.recount()
                yield clustering


def _candidate(clustering: Clustering) -> Candidate:
    labels = clustering.members.labels.astype(np.int64)
    return Candidate(clustering.value, clustering.centers, labels)
