"""Local peaks of the earnings. In more than a few dimensions, boxes find them too slowly."""

import numpy as np

from clusterbench.algorithms.bounds.kd_tree import BlockKdTree
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import jit
from clusterbench.kernels.centers import fit_center
from clusterbench.kernels.distances import distance

_MAX_STEPS = 20


def climb(
    tree: BlockKdTree,
    prices: Floats,
    starts: Floats,
    lows: Floats,
    highs: Floats,
    deadline: Deadline,
) -> tuple[Floats, Floats]:
    """The peak above each start, within that start's box, and what it earns."""
    peaks, earnings, done = starts.copy(), np.full(len(starts), -np.inf), 0
    for size in deadline.slices(len(starts), 1 + 10**5 // tree.points.size):
        some = slice(done, done := done + size)
        _climb(tree, prices, peaks[some], lows[some], highs[some], earnings[some])
    return peaks, earnings


@jit
def _climb(
    tree: BlockKdTree, prices: Floats, peaks: Floats, lows: Floats, highs: Floats, earnings: Floats
) -> None:
    """Take the points that pay, move to their best centre, and so on while that earns more."""
    members, center = np.empty(len(tree.points), np.int64), np.empty(peaks.shape[1])
    for index in range(len(peaks)):
        for axis in range(len(center)):
            center[axis] = peaks[index, axis]
        for _ in range(_MAX_STEPS):
            count, earned = 0, 0.0
            for row in range(len(members)):
                profit = prices[row] - distance(tree.points[row], center, tree.metric)
                members[count] = row
                count, earned = count + (profit > 0), earned + max(profit, 0.0)
            if earned <= earnings[index]:
                break
            earnings[index] = earned
            for axis in range(len(center)):
                peaks[index, axis] = center[axis]
            if count:
                fit_center(tree.points, members[:count], tree.metric, center)
            for axis in range(len(center)):
                center[axis] = min(max(center[axis], lows[index, axis]), highs[index, axis])
