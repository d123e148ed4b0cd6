"""Each point's nearest centre, by the kernel that suits the size."""

from clusterbench.arrays import Floats, Ints, Points, as_plain
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import COSINE

# In coordinates times centres. Below it the bulk scan saves less than it takes to load or compile.
_LARGE = 1e7


def nearest(points: Points, centers: Floats, metric: int, threads: int = 1) -> tuple[Ints, Floats]:
    """The labels, and the distances."""
    if metric != COSINE and points.size * len(centers) < _LARGE:
        return two_nearest(as_plain(points), as_plain(centers), metric)[:2]
    from clusterbench.algorithms.bulk.lloyd import nearest_centers

    return nearest_centers(points, centers, metric, threads)
