"""The best clustering of ordered units into intervals, and when that is the best of all."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.haste import in_haste, search_deadline
from clusterbench.algorithms.ordered.fisher import fisher, trace_back
from clusterbench.algorithms.ordered.interval_errors import interval_errors
from clusterbench.algorithms.ordered.sorted_column import best_breaks
from clusterbench.algorithms.ordered.units import Units, find_violation
from clusterbench.algorithms.problem import OutOfTime, Problem, Solution
from clusterbench.common.errors import InputError


def convex_dp(problem: Problem, order: str | None) -> Iterator[Solution]:
    units, criterion = Units.of(problem), problem.criterion
    is_column = not units.is_matrix and units.values.shape[1] == 1
    if order == "sorted" and units.is_matrix:
        raise InputError("a dissimilarity matrix cannot be sorted. Use order: given.")
    if is_column and order != "given" and criterion == "SR":
        yield from _solve_column(problem)
        return

    rows = np.arange(len(units.values))
    if order == "sorted" or (order is None and is_column):
        rows = np.lexsort(units.values.T[::-1])
        units = units.take(rows)
    starts, covered = fisher(problem, interval_errors(units, criterion[1:]), criterion[0] == "S")
    if covered < len(rows):
        doubt = f"The time ran out after {covered} units; the rest joined the last interval."
    elif criterion not in ("SM", "MM", "SR"):
        doubt = f"No theorem promises that intervals are best under {criterion}."
    elif violation := find_violation(units):
        x, y, z = rows[list(violation)]
        doubt = (
            f"The dissimilarity is not pyramidal: unit {y} lies between units {x} and {z} (from "
            "0), but is farther from one of them than they are from each other."
        )
    elif criterion == "SR" and not (is_column or units.is_matrix):
        doubt = "Theorem 3 needs the centres, too, to be pyramidal with the units."
    else:
        doubt = ""  # Theorem 1 or Theorem 3 applies
    for k in problem.ks:
        labels = np.empty_like(rows)
        labels[rows] = trace_back(starts, k, covered)
        yield Solution(labels, optimal=not doubt, remark=doubt)


def _solve_column(problem: Problem) -> Iterator[Solution]:
    breaks = best_breaks(replace(problem, deadline=search_deadline(problem)))
    for place in range(len(problem.ks)):
        try:
            yield Solution(next(breaks), optimal=True)
        except OutOfTime:
            yield from (in_haste(problem, k) for k in problem.ks[place:])
            return
