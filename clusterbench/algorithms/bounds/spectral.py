"""The spectral bound on the sum of squares (Zha, He, Ding, Simon and Gu, 2001).

k centres span at most k - 1 directions, so the scatter along all the others stays in the clusters.
"""

import numpy as np

from clusterbench.algorithms.problem import Deadline, Grounds
from clusterbench.common.arrays import Floats, row_blocks

MAX_DIMENSIONS = 1024
_ROUNDING = 1e-9  # of the whole scatter


def spectral_bound(points: Floats, k: int, deadline: Deadline) -> Grounds:
    """Of as many rows as there is time for: the others can only add to the cost."""
    origin, dimensions = points[0], points.shape[1]
    sums, products, count = np.zeros(dimensions), np.zeros((dimensions, dimensions)), 0
    for block in row_blocks(points):
        moved = block - origin
        sums = sums + moved.sum(axis=0)
        products = products + moved.T @ moved
        count = count + len(moved)
        if deadline.passed():
            break
    spreads = np.linalg.eigvalsh(products - np.outer(sums / count, sums))[::-1]
    return Grounds(spreads[k - 1 :].sum() - _ROUNDING * products.trace(), "spectral")
