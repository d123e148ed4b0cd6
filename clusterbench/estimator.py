"""A scikit-learn estimator over `cluster()`. It needs the `sklearn` extra."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.api import cluster
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.assignment import two_nearest
from clusterbench.kernels.distances import METRIC_CODES

try:
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError("clusterbench.Clusterer needs scikit-learn 1.6 or later.") from error


class Clusterer(ClusterMixin, BaseEstimator):
    """Any of clusterbench's algorithms, used like `KMeans`.

    The arguments are those of `cluster()`: `n_clusters` is its k, a number or a range, and
    `params` holds the algorithm's own parameters. Fitting sets `labels_`, `cluster_centers_`,
    `n_clusters_`, `inertia_` (the objective) and `result_`.
    """

    def __init__(
        self,
        n_clusters: int | tuple[int, int] = 8,
        *,
        algorithm: str = "auto",
        metric: str = "sqeuclidean",
        criterion: str | None = None,
        params: dict[str, Any] | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.algorithm = algorithm
        self.metric = metric
        self.criterion = criterion
        self.params = params
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: None = None) -> Self:
        fewest = self.n_clusters if isinstance(self.n_clusters, int) else 1
        points = validate_data(self, X, dtype=np.float64, ensure_min_samples=max(fewest, 1))
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        self.result_ = cluster(
            points,
            self.n_clusters,
            self.algorithm,
            metric=self.metric,
            criterion=self.criterion,
            seed=int(seed),
            **(self.params or {}),
        )
        self.labels_, self.cluster_centers_ = self.result_.labels, self.result_.centers
        self.n_clusters_, self.inertia_ = self.result_.k, self.result_.objective
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """The nearest centre of each row."""
        return self._nearest(X)[0]

    def score(self, X: ArrayLike, y: None = None) -> float:
        """Minus the sum of the rows' distances to their nearest centres."""
        return -float(self._nearest(X)[1].sum())

    def _nearest(self, X: ArrayLike) -> tuple[Ints, Floats]:
        check_is_fitted(self)
        if self.cluster_centers_ is None:
            raise ValueError("a clustering of a dissimilarity matrix has no centres to predict by.")
        points = validate_data(self, X, dtype=np.float64, order="C", copy=True, reset=False)
        centers = np.array(self.cluster_centers_, order="C")
        return two_nearest(points, centers, METRIC_CODES[self.metric])[:2]
