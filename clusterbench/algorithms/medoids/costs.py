"""What each row would cost with each candidate as its medoid, a block of candidates at a time."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import (
    Floats,
    Ints,
    Points,
    as_measured,
    as_plain,
    read_only,
    row_blocks,
)
from clusterbench.common.metrics import Metric
from clusterbench.compiling.float32x16 import prefetch
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, store
from clusterbench.kernels.distances import L1, LINF, SQEUCLIDEAN, block_distances, to_blocks

HELD_ROWS = 4000  # points whose matrix is worked out once; it takes 128 MB
_WIDEST_BLOCK, _BLOCK_VALUES = 256, 2**23
_AHEAD, _LINE_BYTES = 4, 64
_BY_ORDER = {1: L1, 2: SQEUCLIDEAN, np.inf: LINF}


class Block(NamedTuple):
    """The columns of `values` from `start` on are those of the candidates."""

    values: Points  # (n, any), not weighted
    start: int
    candidates: Ints


class Costs:
    """Of a matrix, whose entry [i, j] is from row i to the medoid j; or of points."""

    def __init__(self, data: Points, metric: Metric, weights: Floats | None) -> None:
        self.n, self._metric = len(data), metric
        self.weights = np.ones(self.n) if weights is None else as_plain(weights)
        self.points = None if metric.is_matrix else as_plain(as_measured(data, metric))
        self._takes_roots = not metric.is_matrix and metric.order == 2 and metric.power == 1
        self._matrix = data if metric.is_matrix else None
        if self._matrix is None and self.n <= HELD_ROWS:
            self._matrix = self.to(np.arange(self.n))

    def among(self, rows: Ints, weights: Floats) -> Self:
        data = self.to(rows)[rows] if self.points is None else self.points[rows]
        return type(self)(data, self._metric, weights)

    def only_to(self, candidates: Ints) -> Self:
        """With their costs held side by side. It numbers those candidates from 0."""
        narrow = copy(self)
        narrow._matrix = self.to(candidates)
        return narrow

    def to(self, candidates: Ints) -> Points:
        """(n, candidates)"""
        if self._matrix is not None:
            return self._matrix.take(candidates, axis=1)
        assert self.points is not None
        metric, others = self._metric, to_blocks(self.points[candidates], 0.0)
        values = np.empty((self.n, len(others) * WIDTH))
        _fill_distances(self.points, others, _BY_ORDER[metric.order], values)
        if self._takes_roots:
            np.sqrt(values, out=values)
        if metric.factor != 1:
            values *= metric.factor
        return np.ascontiguousarray(values[:, : len(candidates)])

    def blocks(self, candidates: Ints) -> Iterator[Block]:
        """The candidates rise."""
        for start in range(0, len(candidates), self.block_width):
            own = candidates[start : start + self.block_width]
            if self._matrix is not None and own[-1] - own[0] == len(own) - 1:
                yield Block(read_only(self._matrix), int(own[0]), own)
            else:
                yield Block(read_only(self.to(own)), 0, own)

    def count_blocks(self, candidates: Ints) -> int:
        return -(-len(candidates) // self.block_width)

    @property
    def block_width(self) -> int:
        return min(_WIDEST_BLOCK, max(_BLOCK_VALUES // self.n // WIDTH, 1) * WIDTH)

    @cached_property
    def are_whole(self) -> bool:
        """Then so is every objective, and a bound may be rounded up."""
        metric, values = self._metric, self._matrix if self.points is None else self.points
        if metric.is_directional or self._takes_roots:
            return False
        assert values is not None
        return all((each == each.round()).all() for each in (self.weights, *row_blocks(values)))


@inline
def look_ahead(values: Points, row: int, start: int, width: int) -> None:
    """The processor does not foresee the jump to a later row's part of a block, so it is told."""
    later = values[min(row + _AHEAD, len(values) - 1)]
    for place in range(start, start + width, _LINE_BYTES // values.itemsize):
        prefetch(later, place)


@hot
def _fill_distances(points: Floats, blocks: Floats, metric: int, out: Floats) -> None:
    for row in range(len(points)):
        for block in range(len(blocks)):
            store(out[row, block * WIDTH :], block_distances(blocks[block], points[row], metric))
