"""Coarser copies of the points, on which rough prices are found eight times as fast."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from clusterbench.algorithms.bounds.kd_tree import BlockKdTree, build_tree
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.lanes import WIDTH

_FEWEST_IN_A_CLUSTER = 150
_NEIGHBOURS = 6


class Level(NamedTuple):
    tree: BlockKdTree
    rows: Ints  # for each of its points, a row of the data at or near it
    sizes: Floats  # of each point's cluster, in points of this level
    weight: int  # the rows that a point stands for


def levels_of(points: Floats, metric: int, labels: Ints) -> list[Level]:
    """The points themselves, and then the means of each level's blocks."""
    tree, rows = build_tree(points, metric)
    sizes = np.bincount(labels).astype(np.float64)
    levels = [Level(tree, rows, sizes[labels[rows]], 1)]
    while len(tree.blocks) > _FEWEST_IN_A_CLUSTER * len(sizes):
        tree, blocks = build_tree(tree.blocks.mean(axis=2), metric)
        rows, weight = rows[WIDTH * blocks], WIDTH * levels[-1].weight
        levels.append(Level(tree, rows, np.maximum(sizes[labels[rows]] / weight, 1), weight))
    return levels


def carried_down(prices: Floats, coarse: Level, fine: Level) -> Floats:
    """Each point's price is a smooth mean of the nearest coarse ones."""
    lengths, near = KDTree(coarse.tree.points).query(fine.tree.points, _NEIGHBOURS)
    weights = np.exp(-3 * np.square(lengths / np.maximum(lengths[:, -1:], 1e-300)))
    return np.average(prices[near], axis=1, weights=weights)
