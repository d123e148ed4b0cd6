"""Weighted units with a dissimilarity, and whether it is pyramidal for their order."""

from typing import NamedTuple, Self

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.metrics import BY_CODE
from clusterbench.kernels.distances import distances_to


class Units(NamedTuple):
    values: Floats  # points (n, d), or dissimilarities (n, n)
    metric: int
    weights: Floats

    @classmethod
    def of(cls, problem: Problem) -> Self:
        weights = np.ones(len(problem.points)) if problem.weights is None else problem.weights
        return cls(problem.points, problem.metric, weights)

    def take(self, rows: Ints) -> "Units":
        values = self.values[np.ix_(rows, rows)] if self.is_matrix else self.values[rows]
        return Units(values, self.metric, self.weights[rows])

    @property
    def is_matrix(self) -> bool:
        return BY_CODE[self.metric].is_matrix

    def up_to(self, unit: int) -> Floats:
        """The dissimilarities between a unit and the units from the first to itself."""
        if self.is_matrix:
            return self.values[unit, : unit + 1]
        return distances_to(self.values[: unit + 1], self.values[unit], self.metric)


def find_violation(units: Units) -> tuple[int, int, int] | None:
    """Units x < y < z with d(x, z) below d(x, y) or d(y, z); None if d is pyramidal.

    It is enough to try the y next to x and the y next to z.
    """
    if not units.is_matrix and units.values.shape[1] == 1:
        steps = np.diff(units.values[:, 0])
        if (steps >= 0).all() or (steps <= 0).all():
            return None
    previous = units.up_to(0)
    for z in range(1, len(units.values)):
        current = units.up_to(z)
        if (wrong := current[:-1] < current[1:]).any():
            return int(wrong.argmax()), int(wrong.argmax()) + 1, z
        if (wrong := current[:-1] < previous).any():
            return int(wrong.argmax()), z - 1, z
        previous = current
    return None
