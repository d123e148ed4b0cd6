"""INCA: Algorithm 2 of Ordin, Bagirov and Mohebi (2020), which adds one centre at a time."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from clusterbench.algorithms.haste import in_haste, search_deadline
from clusterbench.algorithms.incremental import alternating, dgm_solver
from clusterbench.algorithms.incremental.starting_points import Filters, gammas_for, starting_points
from clusterbench.algorithms.incremental.tiles import Tiles, make_caps, make_tiles, tile_order
from clusterbench.algorithms.lloyd import lloyd
from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.engine import incumbent_centers, new_engine, restart
from clusterbench.kernels.trial import Engine


def inca(
    problem: Problem,
    solver: str,
    gamma1: float | None,
    gamma2: float | None,
    gamma3: float | None,
    epsilon: float,
    max_starts: int,
) -> Iterator[Solution]:
    deadline = search_deadline(problem, passes=2)  # a step that has begun must end
    if deadline.passed():
        yield from (in_haste(problem, k) for k in problem.ks)
        return
    order = tile_order(problem.points)
    points, metric = problem.points[order], problem.metric
    tiles = make_tiles(points, metric)
    pairs = zip((gamma1, gamma2, gamma3), gammas_for(len(points)), strict=True)
    gamma1, gamma2, gamma3 = (usual if given is None else given for given, usual in pairs)

    center = fit_centers(points, np.zeros(len(points), np.int64), metric)
    engine = new_engine(points, metric, center, spare=problem.k)
    first_error = engine.groups.errors[0] / len(points)
    for k in range(1, problem.k + 1):
        if k > 1 and deadline.passed():
            found = incumbent_centers(engine)
            yield from (in_haste(problem, each, found) for each in problem.ks if each >= k)
            return
        if k > 1:
            filters = Filters(gamma1, gamma2, gamma3, epsilon * first_error / k, max_starts)
            _add_center(engine, tiles, solver, filters, deadline)
        problem.progress(k / problem.k)
        if k in problem.ks:
            labels = np.empty_like(order)
            labels[order] = engine.labels
            evaluations = int(tiles.evaluations[0] + engine.evaluations[0])
            centers, was_hurried = incumbent_centers(engine), deadline.passed()
            yield Solution(labels, centers, cut_short=was_hurried, distance_evaluations=evaluations)


def _add_center(
    engine: Engine, tiles: Tiles, solver: str, filters: Filters, deadline: Deadline
) -> None:
    """Steps 3 to 6: refine all centres from each starting point, and keep the best."""
    centers = incumbent_centers(engine)
    distances = own_distances(tiles.points, centers, engine.labels, tiles.metric)
    caps = make_caps(tiles, distances)
    if solver == "dgm":
        solve_auxiliary = partial(dgm_solver.solve_auxiliary, tiles, caps, deadline)
        refine = partial(dgm_solver.refine, tiles, centers, deadline)
    else:
        solve_auxiliary = partial(alternating.solve_auxiliary, tiles, caps, deadline)
        refine = partial(alternating.refine, engine, deadline)

    starts = starting_points(tiles, caps, filters, solve_auxiliary, deadline)
    # Out of time there may be none, and then any valid solution will do.
    solutions = [refine(starts[0] if starts else tiles.points[distances.argmax()])]
    solutions += [refine(start) for start in starts[1:] if not deadline.passed()]
    restart(engine, min(solutions, key=lambda solution: solution[0])[1])
    if not engine.groups.counts[: len(centers) + 1].all():
        lloyd(engine, len(centers) + 1, deadline)
