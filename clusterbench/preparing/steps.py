"""How one column is prepared. The constants are explained in docs/guides/preparing.md."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from clusterbench.common.arrays import Floats

LIMIT = 3.5  # standard deviations
_SKEWED = 1.0
_CATEGORY_STEP = 1.1  # between having a level and not, in standard deviations of a number
_TAIL, _WILD = 0.02, 5  # a value is wild so many times the range between the tails beyond them
_LARGEST = 1e150  # whose square is still a float


@dataclass(frozen=True)
class Numbers:
    """Unskewed, standardised and limited, and a missing value is the mean."""

    side: int  # of the long tail: 1, -1, or 0 for no logarithm
    origin: float  # the short end
    unit: float
    mean: float
    spread: float  # 0 for a column that tells nothing
    fill: float

    width = 1

    @classmethod
    def of(cls, values: Floats, weights: Floats | None) -> Self:
        counts = ~np.isnan(values) if weights is None else ~np.isnan(values) & (weights > 0)
        values = values[counts].clip(-_LARGEST, _LARGEST)
        weights = None if weights is None else weights[counts]
        if not len(values) or (low := values.min()) == (high := values.max()):
            return cls(0, 0.0, 1.0, 0.0, 0.0, 0.0)
        if is_flag(values):  # and so a category
            mean = float(np.average(values, weights=weights))
            return cls(0, 0.0, 1.0, mean, float(high - low) / _CATEGORY_STEP, 0.0)
        is_tame = _are_tame(values, weights)
        tame, tame_weights = values[is_tame], None if weights is None else weights[is_tame]
        logarithm = cls(*_logarithm_for(tame, tame_weights), 0.0, 1.0, 0.0)
        moments = _moments(logarithm.standardised(tame), tame_weights)
        unfilled = cls(logarithm.side, logarithm.origin, logarithm.unit, *moments, 0.0)
        fill = float(np.average(unfilled.apply(values)[:, 0], weights=weights))
        return cls(logarithm.side, logarithm.origin, logarithm.unit, *moments, fill)

    def standardised(self, values: Floats) -> Floats:
        """With its missing values and outliers."""
        if not self.spread:
            return np.zeros(len(values))
        values = values.clip(-_LARGEST, _LARGEST)
        if self.side:
            # Below the short end, where new values may lie, the curve goes on straight.
            beyond = self.side * (values - self.origin) / self.unit
            values = self.side * (np.log1p(beyond.clip(0)) + beyond.clip(max=0))
        return (values - self.mean) / self.spread

    def apply(self, values: Floats) -> Floats:
        """(n, 1)"""
        limited = self.standardised(values).clip(-LIMIT, LIMIT)
        return np.where(np.isnan(limited), self.fill, limited)[:, None]


@dataclass(frozen=True, eq=False)
class Categories:
    """A column for each level, or one for two levels. A missing value gets their means."""

    shares: Floats

    @classmethod
    def of(cls, values: Floats, weights: Floats | None, n_levels: int) -> Self:
        is_filled = ~np.isnan(values)
        weights = None if weights is None else weights[is_filled]
        masses = np.bincount(values[is_filled].astype(np.int64), weights, n_levels)
        return cls(masses / (masses.sum() or 1))

    @property
    def width(self) -> int:
        return 1 if len(self.shares) <= 2 else len(self.shares)

    def apply(self, values: Floats) -> Floats:
        """(n, width)"""
        count = len(self.shares)
        encodings = np.vstack([np.eye(count), self.shares]) if count else np.zeros((1, 1))
        places = np.where(np.isnan(values), count, values).astype(np.int64)
        return (_CATEGORY_STEP * encodings[:, : self.width])[places]


def is_flag(values: Floats) -> bool:
    """Whether they are all one of two."""
    return bool(((values == values.min()) | (values == values.max())).all())


def _are_tame(values: Floats, weights: Floats | None) -> np.ndarray:
    """A few wild values, such as 99999 for "unknown", must not set the scale of the rest."""
    low, high = -_quantile(-values, weights, 1 - _TAIL), _quantile(values, weights, 1 - _TAIL)
    margin = _WILD * (high - low) or np.inf
    return (values >= low - margin) & (values <= high + margin)


def _logarithm_for(values: Floats, weights: Floats | None) -> tuple[int, float, float]:
    """The side, origin and unit of `Numbers`."""
    mean, spread = _moments(values, weights)
    scores = (values - mean) / (spread or 1)
    skewness = np.average(scores * scores * scores, weights=weights)
    if abs(skewness) <= _SKEWED:
        return 0, 0.0, 1.0
    side, origin = (1, values.min()) if skewness > 0 else (-1, values.max())
    beyond = side * (values - origin)
    unit = _quantile(beyond[beyond > 0], None if weights is None else weights[beyond > 0], 0.5)
    return side, float(origin), unit


def _moments(values: Floats, weights: Floats | None) -> tuple[float, float]:
    mean = float(np.average(values, weights=weights))
    return mean, float(np.average(np.square(values - mean), weights=weights)) ** 0.5


def _quantile(values: Floats, weights: Floats | None, share: float) -> float:
    return float(np.quantile(values, share, method="inverted_cdf", weights=weights))
