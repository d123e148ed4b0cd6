"""Far rows: too few for an even sample to do them justice, yet costly enough to matter."""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning


class FarRows(NamedTuple):
    places: Ints  # ascending
    costs: Floats
    labels: Ints

    @classmethod
    def among(cls, costs: Floats, labels: np.ndarray, far_cost: float) -> "FarRows":
        places = np.flatnonzero(costs > far_cost)
        return cls(places, costs[places], labels[places].astype(np.int64))

    def lacking_centers(self, objective: float, expected: Floats, dimensions: int) -> Ints:
        """The clusters in which they cost more than `expected`, by what one more centre would save.

        In a round cluster that is about one axis's share of its cost.
        """
        k = len(expected)
        saving = (objective - self.costs.sum()) / k / dimensions
        return np.flatnonzero(np.bincount(self.labels, self.costs, k) - expected > saving)

    def are_outliers(self, objective: float, k: int) -> bool:
        """For a k that was chosen. They are, if together they cost as much as a cluster."""
        return bool(self.costs.sum() > (objective - self.costs.sum()) / k)

    def draw(self, unit: float, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """A row for each `unit` of cost, but none twice: the places, and what each stands for."""
        chances = np.minimum(self.costs, unit) / unit if unit else np.ones(len(self.costs))
        is_drawn = np.diff(np.floor(np.cumsum(chances) + rng.random()), prepend=0) > 0
        return self.places[is_drawn], 1 / chances[is_drawn]


def usual_cost(costs: Floats) -> float:
    """Their mean, with the highest few brought down to the next."""
    rank = int((1 - tuning().unusual_share) * (len(costs) - 1))
    return float(np.minimum(costs, np.partition(costs, rank)[rank]).mean())


def far_cost(costs: Floats, groups: Ints | None = None) -> float:
    """A row that costs more is far. Of `groups`, even the widest must not count as far."""
    usual = usual_cost(costs)
    if groups is not None:
        usual = max(usual, *(float(np.median(costs[groups == g])) for g in np.unique(groups)))
    return tuning().far_factor * usual
