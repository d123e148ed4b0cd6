"""The trial engine beside a full search that makes the same choices."""

import math
from functools import partial

from benchmarks.common import Measurements, points_of, timed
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


def measurements() -> Measurements:
    for algorithm, name, ks, iterations in WORK:
        points = points_of(name)
        full_search(points, *ks, 1, seed=0)
        ours, result = timed(partial(cluster, points, ks, algorithm, iterations=iterations), 3)
        theirs, objective = timed(partial(full_search, points, *ks, iterations, seed=0))
        same = "same result" if math.isclose(objective, result.objective) else "RESULTS DIFFER"
        micros = 1e6 / iterations
        yield (
            f"{algorithm}, {iterations} trials, {name}",
            f"{ours * micros:.0f} µs a trial against {theirs * micros:.0f}: "
            f"{theirs / ours:.1f}x, {same}",
        )
