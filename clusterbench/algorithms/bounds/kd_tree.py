"""The points as the price bound sees them: in blocks of eight near ones, under a k-d tree.

With a price on each point, a centre y *earns* Σ max(0, price - distance(y, point)).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH
from clusterbench.kernels.distances import L1, LINF, SQEUCLIDEAN, to_blocks

Blocks = NDArray[np.uint32]  # unsigned, which spares each look-up a test

_TURN = np.array([[0.5, 0.5], [0.5, -0.5]])


class BlockKdTree(NamedTuple):
    points: Floats  # (n, d), moved by `Frame`, in the order of the tree
    metric: int
    blocks: Floats  # (blocks, d, 8), the last one filled up with copies
    lows: Floats  # (nodes, d) boxes. Node 1 is the root, and node j has 2j and 2j + 1 below it
    highs: Floats


class BlockLists(NamedTuple):
    """The blocks that may pay each of some centres: `blocks[ends[j]:ends[j + 1]]`."""

    centers: Floats
    ends: Ints
    blocks: Blocks


class Frame:
    """Coordinates in which distances are the same, and the search is easier.

    An offset is removed where that is exact. In the plane, a turn by 45° makes L∞ into L1.
    """

    def __init__(self, points: Floats, metric: int) -> None:
        low, high = points.min(axis=0), points.max(axis=0)
        self._origin = np.where(high - low <= np.minimum(abs(low), abs(high)), low, 0.0)
        self._is_turned = metric == LINF and points.shape[1] == 2
        self.metric = L1 if metric == LINF and points.shape[1] <= 2 else metric
        extent = np.abs(points - self._origin).max()
        # The most that rounding in the turn can change a clustering's cost.
        self.error = 2 * len(points) * np.spacing(extent) if self._is_turned else 0.0

    def into(self, points: Floats) -> Floats:
        return (points - self._origin) @ _TURN if self._is_turned else points - self._origin

    def out_of(self, points: Floats) -> Floats:
        return (2 * points @ _TURN if self._is_turned else points) + self._origin


def build_tree(points: Floats, metric: int) -> tuple[BlockKdTree, Ints]:
    """Also gives the row that each of the tree's points came from."""
    n_points, dimensions = points.shape
    leaves, rows = _leaves(n_points, WIDTH), tree_order(points, WIDTH)
    ordered = points[rows]
    blocks = to_blocks(ordered[np.minimum(np.arange(n_points + -n_points % WIDTH), n_points - 1)])
    lows, highs = (np.full((2 * leaves, dimensions), far) for far in (np.inf, -np.inf))
    lows[leaves:][: len(blocks)], highs[leaves:][: len(blocks)] = blocks.min(2), blocks.max(2)
    return BlockKdTree(ordered, metric, blocks, _up(lows, np.minimum), _up(highs, np.maximum)), rows


def tree_order(points: Floats, leaf: int) -> Ints:
    """The rows, halved across the widest axis down to `leaf` rows. The last leaves stay empty."""
    size = leaf * _leaves(len(points), leaf)
    padded = np.vstack([points, np.full(points.shape[1], np.nan)])
    rows = np.minimum(np.arange(size), len(points))
    while size > leaf:
        groups = rows[: -(-len(points) // size) * size].reshape(-1, size)
        values = padded[groups]
        widest = (np.nanmax(values, axis=1) - np.nanmin(values, axis=1)).argmax(axis=1)
        order = np.argsort(values[np.arange(len(groups)), :, widest], axis=1, kind="stable")
        groups[:] = np.take_along_axis(groups, order, axis=1)
        size //= 2
    return rows[: len(points)]


def list_blocks(tree: BlockKdTree, centers: Floats, prices: Floats) -> BlockLists:
    """`prices` (blocks * 8,) are the highest that the lists must serve."""
    dearest = np.full(len(tree.lows), -np.inf)
    dearest[len(dearest) // 2 :][: len(tree.blocks)] = prices.reshape(-1, WIDTH).max(axis=1)
    dearest, ends = _up(dearest, np.maximum), np.zeros(len(centers) + 1, np.int64)
    _fill_lists(tree, dearest, centers, ends, np.empty(0, np.uint32))
    blocks = np.empty(ends[-1], np.uint32)
    _fill_lists(tree, dearest, centers, ends, blocks)
    return BlockLists(centers, ends, blocks)


def _leaves(n_points: int, leaf: int) -> int:
    return 1 << ((n_points - 1) // leaf).bit_length()


def _up(nodes: Floats, join: np.ufunc) -> Floats:
    """Fill in the tree from its leaves."""
    first = len(nodes) // 2
    while first > 1:
        below = nodes[first : 2 * first]
        nodes[first // 2 : first] = join(below[::2], below[1::2])
        first //= 2
    return nodes


@hot
def _fill_lists(
    tree: BlockKdTree, dearest: Floats, centers: Floats, ends: Ints, out: Blocks
) -> None:
    """With an empty `out` it only counts."""
    leaves, count = len(dearest) // 2, 0
    for index in range(len(centers)):
        node = 1
        while node:
            gap = _gap(centers[index], tree.lows[node], tree.highs[node], tree.metric)
            if gap < dearest[node]:
                if node < leaves:
                    node *= 2
                    continue
                if len(out):
                    out[count] = node - leaves
                count += 1
            while node & 1:
                node >>= 1
            node += node > 0
        ends[index + 1] = count


@inline
def _gap(point: Floats, low: Floats, high: Floats, metric: int) -> float:
    result = 0.0
    for axis in range(len(point)):
        result = extended(
            result, max(low[axis] - point[axis], point[axis] - high[axis], 0.0), metric
        )
    return result


@inline
def extended(partial: float, length: float, metric: int) -> float:
    """A distance over some axes, extended by a length on one more."""
    if metric == SQEUCLIDEAN:
        return partial + length * length
    return partial + length if metric == L1 else max(partial, length)
