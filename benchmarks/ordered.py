"""The dynamic programs beside ckwrap and ruptures."""

import math
from functools import partial

import ckwrap
import numpy as np
import ruptures

from benchmarks.common import Rows, dataset, peak_megabytes, points_of, timed
from clusterbench import cluster
from clusterbench.algorithms.scoring import objective_of
from clusterbench.kernels.distances import METRIC_CODES, SQEUCLIDEAN


def _row(work: str, ours: float, peer: str = "") -> dict[str, object]:
    return {"Work": work, "Seconds": f"{ours:.2g}", "Peer": peer}


def peers() -> Rows:
    numbers = points_of("numbers")
    for metric, peer in (("sqeuclidean", "ckmeans"), ("l1", "ckmedians")):
        ours, result = timed(partial(cluster, numbers, 16, "convex-dp", metric=metric), 3)
        theirs, answer = timed(partial(getattr(ckwrap, peer), numbers.ravel(), 16), 3)
        objective = objective_of(numbers, answer.labels.astype(np.int64), METRIC_CODES[metric])
        assert math.isclose(objective, result.objective)
        peak = peak_megabytes(f"cluster(points_of('numbers'), 16, 'convex-dp', metric='{metric}')")
        work = f"10⁶ numbers, k=16, `{metric}`, in {peak:.0f} MB for the whole process"
        yield _row(work, ours, f"ckwrap's `{peer}`: {theirs:.2g}")

    series = dataset("series").sampled(2000, 0, is_matrix=False).points
    ours, result = timed(lambda: cluster(series, 10, "convex-dp"), 3)
    theirs, ends = timed(lambda: ruptures.Dynp(jump=1, min_size=1).fit_predict(series, n_bkps=9))
    objective = objective_of(series, np.repeat(np.arange(10), np.diff([0, *ends])), SQEUCLIDEAN)
    assert math.isclose(objective, result.objective)
    peer = f"ruptures' `Dynp`, `jump=1, min_size=1`: {theirs:.0f}"
    yield _row("2,000 rows × 5 columns, k=10", ours, peer)

    for metric in ("sqeuclidean", "linf"):
        seconds = cluster(series[::112], 4, "jensen-dp", metric=metric).seconds
        yield _row(f"`jensen-dp`, 18 points, k=4, `{metric}`", seconds)


TABLES = [peers]
