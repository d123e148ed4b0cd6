"""An answer in one pass, for an algorithm that has none of its own when the time is up."""

import numpy as np

from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.algorithms.work import PACE, pass_work
from clusterbench.common.arrays import Floats
from clusterbench.kernels.assignment import assign

_SLOWER = 12  # a plain search in float64, with room to spare, against the bulk kernels'


def pass_seconds(problem: Problem) -> float:
    """About what it takes to give every point its nearest centre."""
    n_points, dimensions = problem.points.shape
    return _SLOWER * pass_work(n_points, dimensions, problem.k, problem.metric) / PACE


def search_deadline(problem: Problem, passes: float = 1) -> Deadline:
    """Before the limit, by the time of so many passes."""
    return problem.deadline.another(problem.deadline.left() - passes * pass_seconds(problem))


def in_haste(problem: Problem, k: int, found: Floats | None = None) -> Solution:
    """The centres that were found, and random points for the rest of the k."""
    found = problem.points[:0] if found is None else found
    centers = np.vstack([found, random_centers(problem.points, k - len(found), problem.rng)])
    return Solution(
        assign(problem.points, centers, problem.metric),
        cut_short=True,
        remark=f"The time ran out, so {k - len(found)} of the {k} centres are random points.",
    )
