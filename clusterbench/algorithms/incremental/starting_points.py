"""Algorithm 1 of the INCA paper: where to try the next centre."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.incremental.gains import attracted, best_points, gain
from clusterbench.algorithms.incremental.tiles import Caps, Tiles
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats
from clusterbench.kernels.centers import fit_center
from clusterbench.kernels.distances import L1, LINF, distances_to


class Filters(NamedTuple):
    gamma1: float
    gamma2: float
    gamma3: float
    epsilon: float
    max_starts: int  # 0 for no limit


def gammas_for(n_points: int) -> tuple[float, float, float]:
    """Section 6, taking the middle of each range that it gives."""
    if n_points <= 200:
        return 0.4, 0.55, 1.1
    if n_points <= 2500:
        return 0.6, 0.85, 1.05
    if n_points <= 20_000:
        return 0.75, 0.875, 1.05
    return 0.91, 0.9825, 1.025


def starting_points(
    tiles: Tiles,
    caps: Caps,
    filters: Filters,
    solve_auxiliary: Callable[[Floats], Floats],
    deadline: Deadline,
) -> list[Floats]:
    """The set A4, best first. It is empty if time ran out before any was found."""
    chosen, gains = best_points(tiles, caps, filters.gamma1, deadline)
    candidates = tiles.points[chosen]
    if 0 < filters.max_starts < len(candidates):
        candidates = _spread_out(candidates, gains, filters.max_starts, tiles.metric)

    centers = [_center_of_attracted(tiles, caps, a) for a in candidates if not deadline.passed()]
    ranked = _by_gain(tiles, caps, centers)
    promising = [center for value, center in ranked if value >= filters.gamma2 * ranked[0][0]]

    solutions = [solve_auxiliary(center) for center in promising if not deadline.passed()]
    ranked = _by_gain(tiles, caps, solutions)
    before = caps.sums.sum()
    starts: list[Floats] = []
    for value, solution in ranked:
        if starts and before - value > filters.gamma3 * (before - ranked[0][0]):
            break
        if (
            not starts
            or distances_to(np.array(starts), solution, tiles.metric).min() >= filters.epsilon
        ):
            starts.append(solution)
    return starts


def _center_of_attracted(tiles: Tiles, caps: Caps, point: Floats) -> Floats:
    center, members = point.copy(), attracted(tiles, caps, point)
    if tiles.metric == LINF:  # the median is a much closer start than the point
        fit_center(tiles.points, members, L1, center)
    fit_center(tiles.points, members, tiles.metric, center)
    return center


def _by_gain(tiles: Tiles, caps: Caps, centers: list[Floats]) -> list[tuple[float, Floats]]:
    """The distinct centres with their gains, largest first."""
    distinct = {center.tobytes(): center for center in centers}.values()
    return sorted(((gain(tiles, caps, c), c) for c in distinct), key=lambda pair: -pair[0])


def _spread_out(candidates: Floats, gains: Floats, count: int, metric: int) -> Floats:
    """Cut the candidates into regions by farthest-first traversal, and keep the best of each.

    Neighbouring candidates nearly always lead to the same centre.
    """
    regions, gaps = np.zeros(len(candidates), np.int64), np.full(len(candidates), np.inf)
    seed = gains.argmax()
    for region in range(count):
        distances = distances_to(candidates, candidates[seed], metric)
        regions[distances < gaps] = region
        gaps = np.minimum(gaps, distances)
        seed = gaps.argmax()
    by_gain = np.argsort(-gains, kind="stable")
    return candidates[by_gain[np.unique(regions[by_gain], return_index=True)[1]]]
