"""An answer in one pass, for an algorithm that has none of its own when the time is up."""

import numpy as np

from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.seeding import random_centers
from clusterbench.common.arrays import Floats
from clusterbench.kernels.assignment import assign

# On a usual core, with room to spare: for a point, and for each of its coordinates and centres.
_POINT_SECONDS, _COORDINATE_SECONDS = 1e-7, 4e-10


def pass_seconds(problem: Problem) -> float:
    """About what it takes to give every point its nearest centre."""
    points = problem.points
    return len(points) * _POINT_SECONDS + points.size * problem.k * _COORDINATE_SECONDS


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
