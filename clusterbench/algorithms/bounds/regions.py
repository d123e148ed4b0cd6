"""What a branch says of the centres: boxes that hold none, and boxes that hold at least one."""

from typing import NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints

_Piece = tuple[Floats, Floats, bool]  # low, high, and whether it lies in the box


class Regions(NamedTuple):
    """Where centres may lie, cut into cells that are each inside or outside every wanted box."""

    lows: Floats  # (cells, d)
    highs: Floats
    inside: Floats  # (cells, wanted boxes), 0 or 1

    @classmethod
    def anywhere(cls, points: Floats) -> Self:
        """Each cluster has a best centre in the box around the points."""
        return cls(points.min(axis=0)[None], points.max(axis=0)[None], np.zeros((1, 0)))

    def branches(self, low: Floats, high: Floats) -> tuple["Regions", "Regions"]:
        """With no centre inside the box, and with one or more in it or on its surface."""
        pieces = [
            (*piece, cell)
            for cell in range(len(self.lows))
            for piece in _cut(self.lows[cell], self.highs[cell], low, high)
        ]
        lows, highs, within, cells = map(np.array, zip(*pieces, strict=True))
        return (
            Regions(lows[~within], highs[~within], self.inside[cells[~within]]),
            Regions(lows, highs, np.column_stack([self.inside[cells], within])),
        )

    def place(self, centers: Floats) -> tuple[Floats, Ints]:
        """The centres that lie in a cell, with that cell. One on a border comes once for each.
        A cell's corner is added, so that there is always one."""
        centers = np.vstack([centers, self.lows[0]])
        holds = (self.lows <= centers[:, None]) & (centers[:, None] <= self.highs)
        rows, cells = np.nonzero(holds.all(axis=2))
        return centers[rows], cells


def _cut(low: Floats, high: Floats, box_low: Floats, box_high: Floats) -> list[_Piece]:
    if (low > box_high).any() or (high < box_low).any():
        return [(low, high, False)]
    pieces, low, high = [], low.copy(), high.copy()
    for axis in range(len(low)):
        on_axis = np.arange(len(low)) == axis
        if low[axis] < box_low[axis]:
            pieces.append((low.copy(), np.where(on_axis, box_low, high), False))
            low[axis] = box_low[axis]
        if high[axis] > box_high[axis]:
            pieces.append((np.where(on_axis, box_high, low), high.copy(), False))
            high[axis] = box_high[axis]
    return [*pieces, (low, high, True)]
