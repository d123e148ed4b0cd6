"""The dynamic programs beside ckwrap and ruptures."""

import math
from functools import partial

import ckwrap
import numpy as np
import ruptures

from benchmarks.common import Measurements, dataset, peak_megabytes, points_of, timed
from clusterbench import cluster
from clusterbench.algorithms.scoring import objective_of
from clusterbench.kernels.distances import METRIC_CODES, SQEUCLIDEAN


def _compare(ours: float, theirs: float, objective: float, their_objective: float) -> str:
    same = "equal objectives" if math.isclose(objective, their_objective) else "OBJECTIVES DIFFER"
    return f"{ours:.3f} s against {theirs:.2f}: {theirs / ours:.1f}x, {same}"


def measurements() -> Measurements:
    numbers = points_of("numbers")
    for metric, peer in (("sqeuclidean", ckwrap.ckmeans), ("l1", ckwrap.ckmedians)):
        ours, result = timed(partial(cluster, numbers, 16, "convex-dp", metric=metric), 3)
        theirs, answer = timed(partial(peer, numbers.ravel(), 16), 3)
        objective = objective_of(numbers, answer.labels.astype(np.int64), METRIC_CODES[metric])
        yield (
            f"1e6 numbers, k=16, {metric}, ckwrap",
            _compare(ours, theirs, result.objective, objective),
        )
    statement = "cluster(points_of('numbers'), 16, 'convex-dp')"
    yield "1e6 numbers, k=16", f"{peak_megabytes(statement):.0f} MB"

    series = dataset("series").sampled(2000, 0, is_matrix=False).points
    ours, result = timed(lambda: cluster(series, 10, "convex-dp"), 3)
    theirs, ends = timed(lambda: ruptures.Dynp(jump=1, min_size=1).fit_predict(series, n_bkps=9))
    objective = objective_of(series, np.repeat(np.arange(10), np.diff([0, *ends])), SQEUCLIDEAN)
    yield "2000 rows x 5, k=10, ruptures", _compare(ours, theirs, result.objective, objective)

    for metric in ("sqeuclidean", "linf"):
        yield (
            f"jensen-dp, n=18, k=4, {metric}",
            f"{cluster(series[::112], 4, 'jensen-dp', metric=metric).seconds:.2f} s",
        )
