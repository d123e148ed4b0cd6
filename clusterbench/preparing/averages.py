"""Each cluster's averages in a prepared table's own units: means, and shares of the levels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.preparing.table import Table


class Average(NamedTuple):
    """Over the cells that are filled. A cluster with none has that of all rows."""

    dimension: int
    level: str | None  # of which this is the share; None for a mean
    by_cluster: Floats
    overall: float


def averages_of(table: Table, labels: Ints, weights: Floats | None) -> Iterator[Average]:
    k, levels = int(labels.max()) + 1, table.levels or {}
    for dimension, values in enumerate(table.points.T):
        if dimension not in levels:
            yield Average(dimension, None, *means_of(values, labels, weights))
            continue
        is_filled, count = ~np.isnan(values), len(levels[dimension])
        cells = values[is_filled].astype(np.int64) * k + labels[is_filled]
        masses = np.bincount(cells, None if weights is None else weights[is_filled], count * k)
        totals = masses.reshape(count, k).sum(axis=0)
        for level, own in zip(levels[dimension], masses.reshape(count, k), strict=True):
            yield Average(dimension, level, *_ratios(own, totals))


def means_of(values: Floats, labels: Ints, weights: Floats | None) -> tuple[Floats, float]:
    """Of each cluster, and of all rows."""
    is_filled = ~np.isnan(values)
    masses = is_filled if weights is None else weights * is_filled
    sums = np.bincount(labels, np.where(is_filled, values, 0.0) * masses)
    return _ratios(sums, np.bincount(labels, masses))


def average_names(names: list[str], levels: dict[int, list[str]]) -> list[str]:
    """In the order of `averages_of`, such as `age` and `region=North`."""
    return [
        each
        for dimension, name in enumerate(names)
        for each in (
            [f"{name}={level}" for level in levels[dimension]] if dimension in levels else [name]
        )
    ]


def _ratios(sums: np.ndarray, masses: np.ndarray) -> tuple[Floats, float]:
    overall = float(sums.sum() / (masses.sum() or 1))
    return np.divide(sums, masses, np.full(len(sums), overall), where=masses > 0), overall
