"""How large a sample is, and which rows it has."""

import math
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Ints

_HARDLY_LARGER = 1.5  # times a sample. Such data is taken whole


class SampleRule(NamedTuple):
    """So many rows, or so many for each cluster if that is more."""

    rows: float
    rows_each: float

    def wanted(self, k: int) -> float:
        return max(self.rows, self.rows_each * k)

    def size(self, n_rows: int, k: int, most: float = math.inf) -> int:
        """`most` is what memory allows."""
        return sample_size(n_rows, min(self.wanted(k), most))

    def places(self, n_rows: int, k: int, rng: np.random.Generator) -> Ints:
        return spaced_places(n_rows, self.size(n_rows, k), rng)


def sample_size(n_rows: int, wanted: float) -> int:
    return n_rows if n_rows <= _HARDLY_LARGER * wanted else int(wanted)


def spaced_places(n_rows: int, size: int, rng: np.random.Generator) -> Ints:
    """One from each run of rows. Files often keep like rows together, which this stratifies."""
    if size == n_rows:
        return np.arange(n_rows)
    return ((np.arange(size) + rng.random(size)) * n_rows / size).astype(np.int64)
