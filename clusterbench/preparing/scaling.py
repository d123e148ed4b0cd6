"""Putting columns on one scale, and back."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from clusterbench.arrays import Floats, Points
from clusterbench.errors import unknown

SCALINGS = ("none", "minmax", "zscore")
_ROUNDING_STEPS = 8  # a column whose values lie within so many floats is constant


@dataclass(frozen=True, eq=False)
class Scaling:
    kind: str
    shift: Floats  # (d,)
    factor: Floats  # (d,)

    @classmethod
    def of(cls, points: Points, kind: str | None, weights: Floats | None = None) -> Self:
        """A constant column becomes zeros, and rounding noise stays as small as it is.

        Weights count as repeated rows.
        """
        if kind in (None, "none"):
            return cls("none", np.zeros(points.shape[1]), np.ones(points.shape[1]))
        if kind not in SCALINGS:
            raise unknown("scale", kind, SCALINGS)
        exact = np.asarray(points, np.float64)
        if weights is not None:
            exact, weights = exact[weights > 0], weights[weights > 0]
        low, high = exact.min(axis=0), exact.max(axis=0)
        size = np.maximum(-low, high)
        is_noise = high - low <= _ROUNDING_STEPS * np.spacing(size)
        shift, spread = (low, high - low) if kind == "minmax" else _moments(exact, weights)
        return cls(kind, shift, np.select([high == low, is_noise], [1.0, size], spread))

    def apply(self, points: Points) -> Points:
        return points if self.kind == "none" else (points - self.shift) / self.factor

    def undo(self, points: Floats) -> Floats:
        return points if self.kind == "none" else points * self.factor + self.shift


def _moments(points: Floats, weights: Floats | None) -> tuple[Floats, Floats]:
    """Each column's mean and standard deviation."""
    if weights is None:
        return points.mean(axis=0), points.std(axis=0)
    shares = weights / weights.sum()
    mean = shares @ points
    return mean, np.sqrt(shares @ np.square(points - mean))
