"""The trial engine beside a full search that makes the same choices."""

import math
from functools import partial

from benchmarks.common import Rows, points_of, timed
from benchmarks.full_search import full_search
from clusterbench import cluster

WORK = [
    ("rls", "a3", (50, 50), 5000),
    ("rls", "a1", (20, 20), 5000),
    ("rls", "s4", (15, 15), 5000),
    ("rls", "birch1", (100, 100), 5000),
    ("dls", "a3", (2, 75), 2000),
    ("dls", "d15", (2, 75), 2000),
]


def trials() -> Rows:
    for algorithm, name, ks, iterations in WORK:
        points = points_of(name)
        full_search(points, *ks, 1, seed=0)
        ours, result = timed(partial(cluster, points, ks, algorithm, iterations=iterations), 3)
        theirs, objective = timed(partial(full_search, points, *ks, iterations, seed=0))
        assert math.isclose(objective, result.objective)
        yield {
            "Work": f"`{algorithm}`, {iterations} trials, {name}",
            "Engine": f"{1e6 * ours / iterations:,.0f}",
            "Full search": f"{1e6 * theirs / iterations:,.0f}",
            "Ratio": f"{theirs / ours:.1f}",
        }


TABLES = [trials]
