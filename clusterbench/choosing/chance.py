"""Whether a division is any better than the same columns give when they are unrelated."""

import itertools
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.choosing.ladder import Ladder
from clusterbench.common.arrays import Floats, Ints, as_measured, as_plain, n_unlike_rows
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.distances import SQEUCLIDEAN

NO_BETTER_THAN_CHANCE = (
    "No division is better than chance: the same columns, each shuffled, divide as well."
)
# After so many shuffles: the value that Student's t passes by chance once in 200 times.
_SURE = {3: 9.925, 9: 3.355}
_LEAST_SPREAD = 0.003  # of the objective. Shuffling hardly changes that of a grid of clusters


def beats_chance(problem: Problem, rows: Ints, k: int) -> bool | None:
    """By the objective for those rows. None if the time runs out."""
    metric, rng = BY_CODE[problem.metric], problem.rng
    points = as_measured(as_plain(problem.points[rows]), metric)
    if metric.is_directional:  # a shuffled row may have no direction
        problem = replace(problem, metric=SQEUCLIDEAN)
    own = _objective(problem, points, k)
    shuffles = (shuffled(points, problem.origins, rng) for _ in itertools.count())
    others: list[float] = []
    for count, sure in _SURE.items():
        others += [_objective(problem, next(shuffles), k) for _ in range(count - len(others))]
        spread = max(np.std(others, ddof=1), _LEAST_SPREAD * own) * np.sqrt(1 + 1 / count)
        if problem.deadline.passed():
            return None
        if np.mean(others) - own > sure * spread:
            return True
    return False


def _objective(problem: Problem, points: Floats, k: int) -> float:
    k = min(k, n_unlike_rows(points))
    return Ladder(replace(problem, points=points, ks=(k,), weights=None)).refine(k).value


def shuffled(points: Floats, origins: Ints | None, rng: np.random.Generator) -> Floats:
    """The values that stand for one column of categories stay together."""
    if origins is None:
        return rng.permuted(points, axis=0)
    orders = np.column_stack([rng.permutation(len(points)) for _ in range(origins.max() + 1)])
    return np.take_along_axis(points, orders[:, origins], axis=0)
