"""Work out the bound that a certificate's grounds give. This file is all that must be trusted.

It imports nothing from the search. Each function returns a number that no clustering into k or
fewer clusters can beat, whatever it is given, less an allowance for rounding.
"""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Hook = Callable[[], None]  # raises when the time is up

EPSILON = 2.0**-50  # eight times the rounding of one operation


def lengths(gaps: Floats, metric: str) -> Floats:
    """Distances, from differences whose first axis runs over the coordinates."""
    if metric == "sqeuclidean":
        return np.square(gaps).sum(axis=0)
    return np.abs(gaps).sum(axis=0) if metric == "l1" else np.abs(gaps).max(axis=0)


def distances(points: Floats, metric: str) -> Floats:
    return np.array([lengths((points - point).T, metric) for point in points])


def spectral_bound(points: Floats, k: int) -> float:
    """k centres lie in a flat of k - 1 dimensions, and no flat is nearer the points than that of
    the principal axes. For squared distance only."""
    moved = points - points[0]
    spreads = np.linalg.svd(moved - moved.mean(axis=0), compute_uv=False) ** 2
    return spreads[k - 1 :].sum() - EPSILON * (moved.size**0.5 + 100) * np.square(moved).sum()


def subset_bound(
    points: Floats,
    metric: str,
    k: int,
    upper_triangle: Floats,
    counts: Floats | None = None,
    penalties: Floats | float = 0.0,
) -> float:
    """A cluster of m points costs at least the sum of its pairs' distances over m. So a clustering
    costs at least Σ M·Z for any M up to half the distances plus the cuts' penalties, where Z is 1/m
    within a cluster. Z projects on the ones and on k - 1 more directions, which at best are M's
    lowest eigenvectors.

    Some best clustering keeps a point's copies together. `counts` has their numbers, and rows and
    columns are scaled by the roots of those, so that Z stays a projection.
    """
    n = len(points)
    if n <= k:
        return 0.0
    roots = np.ones(n) if counts is None else np.sqrt(counts)
    matrix, (i, j) = np.zeros((n, n)), np.triu_indices(n)
    matrix[i, j] = matrix[j, i] = upper_triangle
    scales = np.outer(roots, roots)
    matrix = np.minimum(matrix, distances(points, metric) / 2 * scales + penalties / scales)
    turn = np.linalg.qr(roots[:, None], mode="complete")[0]
    ones, across_ones = turn[:, 0], turn[:, 1:]
    lowest = np.linalg.eigvalsh(across_ones.T @ matrix @ across_ones)[: k - 1]
    size = k * math.hypot(*np.abs(matrix).sum(axis=0)) / n**0.5 + np.abs(penalties).max()
    return ones @ matrix @ ones + lowest.sum() - EPSILON * (roots @ roots + points.shape[1]) * size


def cut_penalties(n: int, cuts: Ints, multipliers: Ints) -> Floats:
    """A symmetric P with Σ P·Z ≤ 0 for every clustering, if no multiplier is negative.

    A cut is a point i and up to three others, padded with -1. If m of those share i's cluster,
    their Z with i add up to m·Z[i, i], and those of their pairs to at least m(m - 1)/2·Z[i, i]. And
    m ≤ 1 + m(m - 1)/2. The sums are exact, as long as the multipliers add up to less than 2⁴⁸.
    """
    penalties = np.zeros((n, n))
    for a, b in [(0, 0), *itertools.combinations(range(cuts.shape[1]), 2)]:
        is_term = (cuts[:, 0] >= 0) & (cuts[:, a] >= 0) & (cuts[:, b] >= 0)
        sign = 1 if a == 0 < b else -1
        np.add.at(penalties, (cuts[is_term, a], cuts[is_term, b]), sign * multipliers[is_term])
    return (penalties + penalties.T) / 2


def price_bound(
    points: Floats, metric: str, k: int, prices: Floats, ceiling: float, heed_limit: Hook
) -> float:
    """A centre y earns Σ max(0, price - distance to y). Any cluster costs at least its prices less
    what its centre earns. So if none earns above `ceiling`, k clusters cost at least the sum of
    all prices less k ceilings."""
    if ceiling < 0 or not none_earns_more(points, metric, prices, ceiling, heed_limit):
        return 0.0
    rounding = EPSILON * (points.shape[1] + 100) * (np.abs(prices).sum() + ceiling)
    return math.fsum(prices) - k * (ceiling + rounding)


def none_earns_more(
    points: Floats, metric: str, prices: Floats, ceiling: float, heed_limit: Hook = lambda: None
) -> bool:
    """Split the box around the points until, in each part, some bound is under the ceiling."""
    least_cost = functools.cache(lambda rows: linf_cost(points[list(rows)]))
    columns = np.ascontiguousarray(points.T)
    boxes = [(points.min(axis=0), points.max(axis=0), np.arange(len(points)))]
    while boxes:
        heed_limit()
        low, high, rows = boxes.pop()
        x = columns.take(rows, axis=1)
        most = prices[rows] - lengths(x - x.clip(low[:, None], high[:, None]), metric)
        x, rows, most = x.compress(most > 0, axis=1), rows[most > 0], most[most > 0]
        if most.sum() <= ceiling:
            continue
        # A centre only gains by moving into the box around the points that can pay it.
        low, high = x.min(axis=1).clip(low, high), x.max(axis=1).clip(low, high)
        middle, price = (low + high) / 2, prices[rows]
        least = price - lengths(np.maximum(x - low[:, None], high[:, None] - x), metric)
        gaps = x - middle[:, None]
        profit = price - lengths(gaps, metric)
        if profit.clip(0).sum() > ceiling:
            return False

        # Between `least` and `most`, max(0, profit) is at most weight · (profit + loss).
        loss = (-least).clip(0)
        weight = most / (most + loss)
        gain = most_gained(gaps, weight, low - middle, high - middle, metric)
        if (weight * (profit + loss)).sum() + gain <= ceiling:
            continue
        # Or serve the points that pay at the middle from their best centre, and allow for the rest.
        pays = profit > 0
        room = ceiling - np.where(pays, loss, most).sum()
        may_help = metric == "linf" and 0 < pays.sum() <= 1000 and profit[pays].sum() < room
        if may_help and price[pays].sum() - least_cost(tuple(rows[pays])) <= room:
            continue

        axis, cut = where_to_cut(x[:, loss > 0], price[loss > 0], x, low, high, metric)
        if not low[axis] < cut < high[axis]:
            return False
        is_cut = np.arange(len(low)) == axis
        boxes += [
            (low, np.where(is_cut, cut, high), rows),
            (np.where(is_cut, cut, low), high, rows),
        ]
    return True


def most_gained(gaps: Floats, weight: Floats, back: Floats, forth: Floats, metric: str) -> float:
    """How far a step between `back` and `forth` can lower the weighted sum of the distances. That
    is a parabola if they are squared, and else is convex, so lies above its tangent plane."""
    if metric == "sqeuclidean":
        pull = (gaps * weight).sum(axis=1)
        step = (pull / weight.sum()).clip(back, forth)
        return (step * (2 * pull - weight.sum() * step)).sum()
    slopes = np.sign(gaps)
    if metric == "linf":
        slopes *= np.arange(len(gaps))[:, None] == np.abs(gaps).argmax(axis=0)
    pull = (slopes * weight).sum(axis=1)
    return np.maximum(pull * back, pull * forth).sum()


def linf_cost(points: Floats) -> float:
    """Two points' distances to any centre add up to their own distance or more. That holds for any
    pairing; and under L∞ the longest pairing gives exactly the best centre's cost."""
    between = distances(points, "linf")
    return between[linear_sum_assignment(between, maximize=True)].sum() / 2


def where_to_cut(
    doubtful: Floats, prices: Floats, x: Floats, low: Floats, high: Floats, metric: str
) -> tuple[int, float]:
    """Any cut is sound. One at a kink of the earnings ends the search sooner."""
    axis = int((high - low).argmax())
    kinks = np.zeros((len(low), 0))
    if metric == "l1":
        kinks = np.where(np.arange(len(low))[:, None] == axis, x, np.inf)
    elif metric == "linf" and len(prices) <= 20:
        kinks = np.hstack([doubtful - prices, doubtful + prices])
    depths = np.minimum(kinks - low[:, None], high[:, None] - kinks)
    if depths.max(initial=0) > 1e-9 * (high - low)[axis]:
        best = np.unravel_index(depths.argmax(), depths.shape)
        return int(best[0]), kinks[best]
    return axis, (low[axis] + high[axis]) / 2
