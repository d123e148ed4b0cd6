"""The generalised Fisher algorithm: the best clustering into intervals, for any error and join."""

import numpy as np

from clusterbench.algorithms.ordered.interval_errors import Columns
from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.errors import TooLarge
from clusterbench.compiling.jit import hot
from clusterbench.compiling.lanes import (
    WIDTH,
    counting,
    first_lowest,
    load,
    maximum,
    minimum,
    splat,
    where,
)

MAX_TABLE = 3 * 10**8


def new_starts(k: int, n_units: int) -> Ints:
    """starts[s, i]: where the last interval starts when the first i units form s + 1 of them."""
    if k * n_units > MAX_TABLE:
        raise TooLarge(
            f"k times the number of units is {k * n_units:,}, and the table holds {MAX_TABLE:,}. "
            "Ask for fewer clusters, or take a sample."
        )
    return np.zeros((k, n_units + 1), np.int32)


def fisher(problem: Problem, errors: Columns, by_sum: bool) -> tuple[Ints, int]:
    """The table of starts, and the number of units it covers: all, unless time ran out."""
    n_units = len(problem.points)
    starts = new_starts(problem.k, n_units)
    best, padded = np.full((problem.k, n_units + WIDTH), np.inf), np.full(n_units + WIDTH, np.inf)
    for count, column in enumerate(errors, start=1):
        padded[:count] = column
        _extend(best, starts, padded, count, by_sum)
        problem.progress((count / n_units) ** 2)
        if count >= problem.k and problem.deadline.passed():
            break
    return starts, count


@hot
def _extend(best: Floats, starts: Ints, errors: Floats, count: int, by_sum: bool) -> None:
    """best[s, count] = min over j of best[s - 1, j] joined with the error of [j, count)."""
    best[0, count] = errors[0]
    for s in range(1, min(len(best), count)):
        lowest, places = splat(np.inf), splat(0.0)
        for j in range(s, count, WIDTH):
            before, last = load(best[s - 1, j:]), load(errors[j:])
            joined = before + last if by_sum else maximum(before, last)
            places = where(joined < lowest, counting(j), places)
            lowest = minimum(joined, lowest)
        starts[s, count], best[s, count] = first_lowest(lowest, places)


def trace_back(starts: Ints, k: int, covered: int) -> Ints:
    """The labels of the units in order. Those past `covered` join the last interval."""
    edges, end = [starts.shape[1] - 1], covered
    for s in range(k - 1, -1, -1):
        edges.append(end := int(starts[s, end]))
    return np.repeat(np.arange(k), np.diff(edges[::-1]))
