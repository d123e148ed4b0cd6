"""A scikit-learn estimator over `cluster()`. It needs the `sklearn` extra."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.bulk.lloyd import nearest_centers
from clusterbench.api import cluster
from clusterbench.arrays import Floats, Ints, all_distances
from clusterbench.cores import default_threads
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.solving.validation import as_points

try:
    from sklearn.base import (
        BaseEstimator,
        ClassNamePrefixFeaturesOutMixin,
        ClusterMixin,
        TransformerMixin,
    )
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError("clusterbench.Clusterer needs scikit-learn 1.6 or later.") from error

_FLOATS = [np.float64, np.float32]


class Clusterer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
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
        init: ArrayLike | None = None,
        threads: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.algorithm = algorithm
        self.metric = metric
        self.criterion = criterion
        self.params = params
        self.random_state = random_state
        self.init = init
        self.threads = threads

    def fit(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> Self:
        """A row of weight 0 takes no part, and gets the label of its nearest centre."""
        fewest = self.n_clusters if isinstance(self.n_clusters, int) else 1
        points = validate_data(self, X, dtype=_FLOATS, ensure_min_samples=max(fewest, 1))
        weights = _checked_weights(sample_weight, len(points))
        left_out = weights is not None and not weights.all()
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        given: dict[str, Any] = {"init": self.init, "threads": self.threads}
        given["weights"] = None if weights is None else weights[weights > 0]
        self.result_ = cluster(
            points[weights > 0] if weights is not None and left_out else points,
            self.n_clusters,
            self.algorithm,
            metric=self.metric,
            criterion=self.criterion,
            seed=int(seed),
            **given | (self.params or {}),
        )
        self.cluster_centers_, self.inertia_ = self.result_.centers, self.result_.objective
        self.n_clusters_ = self._n_features_out = self.result_.k
        self.labels_ = self.predict(X) if left_out else self.result_.labels
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """The nearest centre of each row."""
        return self._nearest(X)[0]

    def transform(self, X: ArrayLike) -> Floats:
        """Each row's distance to each centre. As in `KMeans`, a Euclidean one is not squared."""
        metric = "euclidean" if self.metric == "sqeuclidean" else self.metric
        return all_distances(*self._checked(X), metric)

    def score(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> float:
        """Minus the sum of the rows' distances to their nearest centres."""
        distances = self._nearest(X)[1]
        weights = _checked_weights(sample_weight, len(distances))
        return -float(distances.sum() if weights is None else distances @ weights)

    def _nearest(self, X: ArrayLike) -> tuple[Ints, Floats]:
        threads = self.threads or default_threads()
        return nearest_centers(*self._checked(X), METRIC_CODES[self.metric], threads)

    def _checked(self, X: ArrayLike) -> tuple[Floats, Floats]:
        check_is_fitted(self)
        if self.cluster_centers_ is None:
            raise ValueError("a clustering of a dissimilarity matrix has no centres to predict by.")
        points = validate_data(self, X, dtype=_FLOATS, reset=False)
        return as_points(points, self.metric, in_place=True), self.cluster_centers_


def _checked_weights(sample_weight: ArrayLike | None, count: int) -> Floats | None:
    """None where all are 1, so that the result is then the unweighted one."""
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight, np.float64)
    weights = np.full(count, weights) if weights.ndim == 0 else weights
    if weights.shape != (count,) or not (weights >= 0).all() or not weights.any():
        raise ValueError(
            f"sample_weight must be {count} numbers from zero up, and not all zero weights."
        )
    return None if (weights == 1).all() else weights
