"""Putting columns on one scale, and back."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import Floats, Points
from clusterbench.common.errors import unknown

SCALINGS = ("none", "minmax", "zscore")
_ROUNDING_STEPS = 8  # a column whose values lie within so many floats is constant


class Moments(NamedTuple):
    """Of each column, over the rows that have weight."""

    mass: float
    mean: Floats
    variance: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, points: Points, weights: Floats | None) -> Self:
        exact = np.asarray(points, np.float64)
        if weights is None:
            mass, mean, variance = len(exact), exact.mean(axis=0), exact.var(axis=0)
        else:
            exact, weights = exact[weights > 0], weights[weights > 0]
            shares = weights / (mass := weights.sum())
            variance = shares @ np.square(exact - (mean := shares @ exact))
        return cls(float(mass), mean, variance, exact.min(axis=0), exact.max(axis=0))

    def plus(self, other: Self) -> "Moments":
        """By the formula of Chan, Golub and LeVeque."""
        share, gap = other.mass / (self.mass + other.mass), other.mean - self.mean
        variance = (1 - share) * (self.variance + share * gap**2) + share * other.variance
        low, high = np.minimum(self.low, other.low), np.maximum(self.high, other.high)
        return Moments(self.mass + other.mass, self.mean + share * gap, variance, low, high)


@dataclass(frozen=True, eq=False)
class Scaling:
    kind: str
    shift: Floats  # (d,)
    factor: Floats  # (d,)

    @classmethod
    def of(cls, moments: Moments, kind: str) -> Self:
        """A constant column becomes zeros, and rounding noise stays as small as it is."""
        if kind not in SCALINGS:
            raise unknown("scale", kind, SCALINGS)
        low, high = moments.low, moments.high
        size = np.maximum(-low, high)
        is_noise = high - low <= _ROUNDING_STEPS * np.spacing(size)
        is_minmax = kind == "minmax"
        shift, spread = (
            (low, high - low) if is_minmax else (moments.mean, np.sqrt(moments.variance))
        )
        return cls(kind, shift, np.select([high == low, is_noise], [1.0, size], spread))

    def apply(self, points: Points) -> Points:
        return (points - self.shift) / self.factor

    def undo(self, points: Floats) -> Floats:
        return points * self.factor + self.shift
