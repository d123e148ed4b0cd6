"""Find the cluster that is most underpriced: the subproblem of column generation.

With a price on each point, a centre y earns Σ max(0, price - |point - y|²): the prices of the
points it takes, less their sum of squares. Its best place is found by splitting boxes.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.problem import Deadline
from clusterbench.arrays import Flags, Floats, Ints
from clusterbench.kernels.distances import SQEUCLIDEAN, distance
from clusterbench.kernels.jit import hot, inline, jit

_MAX_DEPTH = 1000
_MAX_CLIMB = 100


class _Boxes(NamedTuple):
    lows: Floats  # (_MAX_DEPTH, d), a stack
    highs: Floats
    size: Ints  # (1,)
    weights: Floats  # (n,) scratch
    peak: Floats  # (d,) scratch
    best: Floats  # (d,) the best centre so far
    earnings: Floats  # what that earns, and the most that any discarded box could


@jit
def climb(points: Floats, prices: Floats, starts: Floats) -> Flags:
    """From each start, take the points that pay and move to their mean. Gives the clusters."""
    clusters = np.zeros((len(starts), len(points)), np.bool_)
    center, sums = np.empty(points.shape[1]), np.empty(points.shape[1])
    for start in range(len(starts)):
        for axis in range(len(center)):
            center[axis] = starts[start, axis]
        for _ in range(_MAX_CLIMB):
            if not _take_and_move(points, prices, center, clusters[start], sums):
                break
    return clusters


@inline
def _take_and_move(
    points: Floats, prices: Floats, center: Floats, members: Flags, sums: Floats
) -> bool:
    size, changed = 0, False
    for axis in range(len(center)):
        sums[axis] = 0.0
    for point in range(len(points)):
        pays = distance(points[point], center, SQEUCLIDEAN) < prices[point]
        changed |= pays != members[point]
        members[point] = pays
        if pays:
            size += 1
            for axis in range(len(center)):
                sums[axis] += points[point, axis]
    for axis in range(len(center) if size else 0):
        center[axis] = sums[axis] / size
    return changed


def best_earnings(
    points: Floats, prices: Floats, enough: float, deadline: Deadline, max_boxes: float
) -> tuple[Floats, float] | None:
    """The best centre and a bound on what any earns; None if the boxes or the time ran out.

    Boxes that cannot earn more than `enough` are not split.
    """
    dimensions = points.shape[1]
    boxes = _Boxes(
        lows=np.zeros((_MAX_DEPTH, dimensions)),
        highs=np.zeros((_MAX_DEPTH, dimensions)),
        size=np.ones(1, np.int64),
        weights=np.zeros(len(points)),
        peak=np.zeros(dimensions),
        best=points[0].copy(),
        earnings=np.zeros(2),
    )
    boxes.lows[0], boxes.highs[0] = points.min(axis=0), points.max(axis=0)
    if any(
        _split_boxes(points, prices, enough, boxes, n) for n in deadline.slices(max_boxes, 1000)
    ):
        return boxes.best, float(boxes.earnings.max())
    return None


@hot
def _split_boxes(points: Floats, prices: Floats, enough: float, boxes: _Boxes, budget: int) -> bool:
    top = boxes.size[0] - 1
    while top >= 0 and budget > 0:
        budget -= 1
        low, high = boxes.lows[top], boxes.highs[top]
        bound, at_peak = _bound(points, prices, low, high, boxes.weights, boxes.peak)
        if at_peak > boxes.earnings[0]:
            boxes.earnings[0] = at_peak
            for axis in range(len(low)):
                boxes.best[axis] = boxes.peak[axis]
        if bound <= max(enough, boxes.earnings[0] * (1 + 1e-10)) or top + 1 == _MAX_DEPTH:
            boxes.earnings[1] = max(boxes.earnings[1], bound)
            top -= 1
            continue
        widest = 0
        for axis in range(len(low)):
            boxes.lows[top + 1, axis], boxes.highs[top + 1, axis] = low[axis], high[axis]
            if high[axis] - low[axis] > high[widest] - low[widest]:
                widest = axis
        low[widest] = boxes.highs[top + 1, widest] = (low[widest] + high[widest]) / 2
        top += 1
    boxes.size[0] = top + 1
    return top < 0


@inline
def _bound(
    points: Floats, prices: Floats, low: Floats, high: Floats, weights: Floats, peak: Floats
) -> tuple[float, float]:
    """The most that a centre in the box can earn, and what the likeliest one, `peak`, does.

    Over the range that a point's profit has in the box, max(0, profit) lies below its chord. The
    sum of the chords is a concave quadratic, whose top is a weighted mean, clipped to the box.
    """
    bound = total_weight = earned = 0.0
    for axis in range(len(peak)):
        peak[axis] = 0.0
    for point in range(len(points)):
        most = least = prices[point]
        for axis in range(len(peak)):
            below, above = low[axis] - points[point, axis], points[point, axis] - high[axis]
            most -= max(below, above, 0.0) ** 2
            least -= min(below, above) ** 2
        weight = weights[point] = 0.0 if most <= 0 else 1.0 if least >= 0 else most / (most - least)
        if weight:
            bound -= weight * min(least, 0.0)
            total_weight += weight
            for axis in range(len(peak)):
                peak[axis] += weight * points[point, axis]
    if total_weight == 0:
        return 0.0, 0.0
    for axis in range(len(peak)):
        peak[axis] = min(max(peak[axis] / total_weight, low[axis]), high[axis])
    for point in range(len(points)):
        if weights[point]:
            profit = prices[point] - distance(points[point], peak, SQEUCLIDEAN)
            bound += weights[point] * profit
            earned += max(profit, 0.0)
    return bound, earned
