"""Whether points are embeddings, whose single values mean nothing to a reader."""

import numpy as np

from clusterbench.common.metrics import Metric
from clusterbench.common.parameters import FEWEST_VALUES
from clusterbench.preparing.table import Table

_ROUNDING = 0.01  # of a length, as half floats and printed digits leave it
_ROWS, _NEARLY_ALL = 200, 0.95  # an empty text may have a vector of zeros


def are_embeddings(table: Table, metric: Metric) -> bool:
    """Many values that are all of vectors, have length 1, or are compared by direction."""
    points, are_vectors = table.points, [c in table.source.vector_lengths for c in table.columns]
    if points.shape[1] < FEWEST_VALUES or metric.is_matrix or table.levels:
        return False
    if any(are_vectors) or metric.is_directional:
        return all(are_vectors) or not any(are_vectors)
    with np.errstate(over="ignore"):
        lengths = np.linalg.norm(points[:: 1 + len(points) // _ROWS].astype(np.float64), axis=1)
    return bool(np.mean(np.abs(lengths - 1) <= _ROUNDING) >= _NEARLY_ALL)
