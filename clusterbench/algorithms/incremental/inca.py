"""INCA: Algorithm 2 of Ordin, Bagirov and Mohebi (2020), which adds one centre at a time."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from clusterbench.algorithms.incremental import alternating, dgm_solver
from clusterbench.algorithms.incremental.starting_points import Filters, gammas_for, starting_points
from clusterbench.algorithms.incremental.tiles import make_caps, make_tiles, tile_order
from clusterbench.algorithms.lloyd import lloyd
from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.engine import incumbent_centers, new_engine, restart


def inca(
    problem: Problem,
    solver: str,
    gamma1: float | None,
    gamma2: float | None,
    gamma3: float | None,
    epsilon: float,
    max_starts: int,
) -> Iterator[Solution]:
    metric, deadline = problem.metric, problem.deadline
    order = tile_order(problem.points)
    points = problem.points[order]
    tiles = make_tiles(points, metric)
    given = (gamma1, gamma2, gamma3)
    g1, g2, g3 = (
        b if a is None else a for a, b in zip(given, gammas_for(len(points)), strict=True)
    )

    centers = fit_centers(points, np.zeros(len(points), np.int64), metric)
    engine = new_engine(points, metric, centers, spare=problem.k)
    first_error = engine.groups.errors[0] / len(points)
    for k in range(1, problem.k + 1):
        if k > 1:
            distances = own_distances(points, centers, engine.labels, metric)
            caps = make_caps(tiles, distances)
            if solver == "dgm":
                solve_auxiliary = partial(dgm_solver.solve_auxiliary, tiles, caps, deadline)
                refine = partial(dgm_solver.refine, tiles, centers, deadline)
            else:
                solve_auxiliary = partial(alternating.solve_auxiliary, tiles, caps, deadline)
                refine = partial(alternating.refine, engine, deadline)
            filters = Filters(g1, g2, g3, epsilon * first_error / k, max_starts)
            first, *others = starting_points(tiles, caps, filters, solve_auxiliary, deadline) or [
                points[distances.argmax()]  # out of time: any valid solution will do
            ]
            solutions = [refine(first), *(refine(s) for s in others if not deadline.passed())]
            restart(engine, min(solutions, key=lambda solution: solution[0])[1])
            if not engine.groups.counts[:k].all():
                lloyd(engine, k, deadline)
            centers = incumbent_centers(engine)
        problem.progress(k / problem.k)
        if k in problem.ks:
            labels = np.empty_like(order)
            labels[order] = engine.labels
            evaluations = int(tiles.evaluations[0] + engine.evaluations[0])
            yield Solution(labels, centers, distance_evaluations=evaluations)
