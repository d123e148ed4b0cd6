"""Global k-means, plain and fast (Likas, Vlassis and Verbeek, 2003).

Each k starts from the centres for k - 1, and one of the points.
"""

from collections.abc import Callable, Iterator

import numpy as np

from clusterbench.algorithms.haste import in_haste, search_deadline
from clusterbench.algorithms.incremental.gains import best_points
from clusterbench.algorithms.incremental.tiles import make_caps, make_tiles, tile_order
from clusterbench.algorithms.lloyd import engine_solution, lloyd, settle
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.engine import TOLERANCE, cost, incumbent_centers, new_engine
from clusterbench.kernels.trial import Engine, add_center, reset

# Takes the engine and the new k, and gives the point at which the new centre starts.
Choose = Callable[[Engine, int, Deadline], int]

_TIED = 1 - 1e-9  # a gain of this share of the greatest differs from it only by rounding


def global_kmeans(problem: Problem) -> Iterator[Solution]:
    """K-means is run from every point. In a tie, the first wins."""
    points = problem.points
    distinct = np.sort(np.unique(points, axis=0, return_index=True)[1]).tolist()

    def best_start(engine: Engine, k: int, deadline: Deadline) -> int:
        best, lowest = distinct[0], np.inf
        for place in distinct:
            add_center(engine, points[place])
            settle(engine, k, deadline)
            if (value := cost(engine)) < lowest * (1 - TOLERANCE):
                best, lowest = place, value
            reset(engine)
            if deadline.passed():
                break
        return best

    return _grow(problem, best_start)


def fast_global_kmeans(problem: Problem) -> Iterator[Solution]:
    """K-means is run only from the point that lowers the objective most before anything moves."""
    order = tile_order(problem.points)
    tiles = make_tiles(problem.points[order], problem.metric)

    def greatest_gain(engine: Engine, k: int, deadline: Deadline) -> int:
        centers = incumbent_centers(engine)
        distances = own_distances(problem.points, centers, engine.labels, problem.metric)
        places, _ = best_points(tiles, make_caps(tiles, distances[order]), _TIED, deadline)
        engine.evaluations[0] += tiles.evaluations[0] + len(order)
        tiles.evaluations[0] = 0
        return int(order[places].min() if len(places) else distances.argmax())

    return _grow(problem, greatest_gain)


def _grow(problem: Problem, choose: Choose) -> Iterator[Solution]:
    points, deadline, steps = problem.points, search_deadline(problem, passes=2), 0
    center = fit_centers(points, np.zeros(len(points), np.int64), problem.metric)
    engine = new_engine(points, problem.metric, center, spare=problem.k + 1)
    for k in range(1, problem.k + 1):
        if k > 1 and deadline.passed():
            found = incumbent_centers(engine)
            yield from (in_haste(problem, each, found) for each in problem.ks if each >= k)
            return
        if k > 1:
            add_center(engine, points[choose(engine, k, deadline)])
            steps += lloyd(engine, k, deadline)
        problem.progress(k / problem.k)
        if k in problem.ks:
            solution = engine_solution(engine, steps)
            solution.cut_short = deadline.passed()
            yield solution
