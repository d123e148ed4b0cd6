"""Names for the array types in signatures."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def as_classes(names: np.ndarray | list[str]) -> Ints:
    """The names as numbers from 0."""
    return np.unique(names, return_inverse=True)[1].astype(np.int64)
