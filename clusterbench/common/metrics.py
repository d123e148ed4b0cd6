"""What each metric is. Code asks a record what it needs to know, and never for the name."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Metric:
    """A row's *length* is the norm of its gap from a centre. Its *cost*, which the objective adds
    up, is `factor * length ** power`."""

    name: str
    code: int  # by which kernels know it
    scipy_name: str  # of its costs
    order: float = 2  # of the norm
    power: int = 1
    factor: float = 1
    has_means: bool = False  # a centre is a mean, and so can be added up from parts
    takes_weights: bool = True
    is_directional: bool = False  # each row counts as its unit vector
    is_matrix: bool = False  # the data is (n, n) dissimilarities, and has no centres
    has_centers: bool = True  # the best place for one can be found; or else centres are medoids
    aliases: tuple[str, ...] = ()  # what papers call it, or the sum of its costs

    @property
    def is_sum_of_squares(self) -> bool:
        return self.power == 2 and not self.is_directional

    @property
    def with_centers(self) -> "Metric":
        """Of points: a metric that has centres, and by which the same one is the nearest."""
        return self if self.has_centers else SQUARES


SQUARES = Metric(
    "sqeuclidean",
    0,
    "sqeuclidean",
    power=2,
    has_means=True,
    aliases=("MSE", "SSE", "L2", "squared Euclidean"),
)
_ALL = (
    SQUARES,
    Metric("l1", 1, "cityblock", order=1, aliases=("Manhattan", "city block")),
    Metric(
        "linf", 2, "chebyshev", order=math.inf, takes_weights=False, aliases=("L∞", "Chebyshev")
    ),
    Metric("precomputed", 3, "", is_matrix=True, has_centers=False),
    # Half the squared gap between unit vectors is their cosine distance.
    Metric("cosine", 4, "cosine", power=2, factor=0.5, has_means=True, is_directional=True),
    Metric("euclidean", 5, "euclidean", has_centers=False),
)
METRICS = {metric.name: metric for metric in _ALL}
METRIC_ALIASES = {alias: metric.name for metric in _ALL for alias in metric.aliases}
BY_CODE = {metric.code: metric for metric in _ALL}
