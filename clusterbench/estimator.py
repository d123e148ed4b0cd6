"""A scikit-learn estimator over `cluster()`. It needs the `sklearn` extra."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.api import cluster
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.metrics import METRICS
from clusterbench.reading.frames.frame_source import column_names, is_frame
from clusterbench.reading.opening import is_outside_memory
from clusterbench.solving.matrix_model import MatrixModel
from clusterbench.solving.model import Model
from clusterbench.solving.names import metric_name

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

_PASSED_ON = ("init", "threads", "scale", "time_limit", "scheduler", "missing", "categorical")
_ARRAYS: dict[str, Any] = {"dtype": [np.float64, np.float32], "accept_sparse": True}


class Clusterer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Any of clusterbench's algorithms as a scikit-learn estimator, used like `KMeans`.

    It needs the `sklearn` extra. It works in pipelines and grid searches, and gives the labels that
    `cluster()` gives for the same data and options. `X` is anything that `cluster()` takes.

    ```python
    from sklearn.datasets import load_iris
    from clusterbench import Clusterer

    X = load_iris().data
    model = Clusterer(3, scale="zscore", random_state=0).fit(X)
    print(model.labels_, model.cluster_centers_, model.predict(X[:5]))
    ```

    Args:
        n_clusters: The number of clusters; or a range such as `(2, 30)`, or "auto", to choose it.
        algorithm: A name from `clusterbench list algorithms`.
        metric: The distance: `sqeuclidean`, `l1`, `linf` or `cosine`; for `medoids` also
            `euclidean`. With `precomputed`, `X` has each row's dissimilarities to the fitted rows.
        criterion: What chooses the number of clusters, as in `cluster()`.
        params: The algorithm's own parameters, such as `{"effort": 10}`.
        random_state: A whole number is the seed. None or a `RandomState` draws one.
        init: The (k, d) centres that `auto` or `kmeans` starts from. Unlike that of `KMeans`, it
            cannot be a method's name.
        threads: The most threads to use. By default all cores.
        scale: `zscore` or `minmax`, to put the columns on one scale.
        time_limit: Seconds, or text such as `10m`. At the limit the best so far is kept.
        prepare: Scale, unskew, limit, encode and fill each column as it needs.
        scheduler: The address of a Dask cluster that makes the passes over the data.
        missing: Numbers and words that mean "missing", such as `[-999]`.
        categorical: Columns of a table whose numbers are codes.

    Attributes:
        labels_: (n,), each row's cluster.
        cluster_centers_: (k, d), in the data's own units. Of a table, d counts the values that were
            clustered, which `result_.model.columns` names: an ID or text is left out, a vector
            has several, and with `prepare` each level of a category has one.
        medoid_indices_: (k,), the rows that are medoids, or None.
        n_clusters_: The number of clusters, given or chosen.
        inertia_: The objective. With `scale` or `prepare` it is in scaled units, as `score` and
            `transform` are.
        result_: The whole `Result`.
        n_features_in_: The number of columns that `fit` was given, clustered or not.
        feature_names_in_: Their names, if it was given a table whose names are all text.
    """

    # For one that was pickled before it had them.
    missing: Sequence[Any] | None = None
    categorical: Sequence[Any] | None = None

    def __init__(
        self,
        n_clusters: int | tuple[int, int] | str = 8,
        *,
        algorithm: str = "auto",
        metric: str = "sqeuclidean",
        criterion: str | None = None,
        params: dict[str, Any] | None = None,
        random_state: Any = None,
        init: ArrayLike | None = None,
        threads: int | None = None,
        scale: str | None = None,
        time_limit: float | str | None = None,
        prepare: bool = False,
        scheduler: str | None = None,
        missing: Sequence[Any] | None = None,
        categorical: Sequence[Any] | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.algorithm = algorithm
        self.metric = metric
        self.criterion = criterion
        self.params = params
        self.random_state = random_state
        self.init = init
        self.threads = threads
        self.scale = scale
        self.time_limit = time_limit
        self.prepare = prepare
        self.scheduler = scheduler
        self.missing = missing
        self.categorical = categorical

    def fit(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> Self:
        """Cluster `X`. `sample_weight` is the `weights` of `cluster()`, and `y` is ignored."""
        if is_frame(X):
            self._note_columns(column_names(X))
        elif not is_outside_memory(X):
            fewest = self.n_clusters if isinstance(self.n_clusters, int) else 1
            X = self._validated(X, ensure_min_samples=max(fewest, 1))
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        given = {name: getattr(self, name) for name in _PASSED_ON}
        given["prepare"] = self.prepare or None
        given["weights"] = (
            sample_weight if is_outside_memory(X) else _checked_weights(sample_weight, X)
        )
        self.result_ = cluster(
            X,
            self.n_clusters,
            self.algorithm,
            metric=self.metric,
            criterion=self.criterion,
            seed=int(seed),
            **given | (self.params or {}),
        )
        if is_outside_memory(X) and self.result_.origin:
            source = self.result_.origin.instance.table.source
            self._note_columns(list(source.headings))
        self.labels_, self.inertia_ = self.result_.labels, self.result_.objective
        self.cluster_centers_, self.medoid_indices_ = self.result_.centers, self.result_.medoids
        self.n_clusters_ = self._n_features_out = self.result_.k
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """The nearest centre of each row."""
        return self._model().predict(self._rows(X), self.threads)

    def transform(self, X: ArrayLike) -> Floats:
        """Each row's distance to each centre. As in `KMeans`, a Euclidean one is not squared."""
        return self._model().distances(self._rows(X))

    def score(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> float:
        """Minus the sum of the rows' distances to their nearest centres."""
        distances = self._model().nearest(self._rows(X), self.threads)[1]
        weights = _checked_weights(sample_weight, distances)
        return -float(distances.sum() if weights is None else distances @ weights)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        metric = METRICS.get(str(metric_name(self.metric)))
        tags.input_tags.sparse, tags.input_tags.pairwise = True, bool(metric and metric.is_matrix)
        tags.input_tags.allow_nan = bool(self.prepare)
        return tags

    def _model(self) -> Model | MatrixModel:
        check_is_fitted(self)
        return self.result_.required_model()

    def _note_columns(self, names: list[Any]) -> None:
        """What scikit-learn would note. Its own check would refuse a column of text."""
        self.n_features_in_ = len(names)
        if all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.array(names, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _rows(self, X: ArrayLike) -> ArrayLike:
        if is_frame(X) or is_outside_memory(X):
            return X
        if (columns := self._model().columns) is None:
            return self._validated(X, reset=False)
        # An array may still have those columns of the fitted table that were left out.
        names = getattr(self, "feature_names_in_", range(self.n_features_in_))
        places = {str(name).strip(): place for place, name in enumerate(names)}
        if (
            isinstance(X, np.ndarray)
            and X.shape[1:] == (len(names),)
            and set(columns) <= set(places)
        ):
            return X[:, [places[str(each)] for each in columns]]
        return X

    def _validated(self, X: ArrayLike, **options: Any) -> ArrayLike:
        """Times stay as they came, so that their unit is known."""
        finite = "allow-nan" if self.prepare else True
        checked = validate_data(self, X, ensure_all_finite=finite, **_ARRAYS, **options)
        return X if isinstance(X, np.ndarray) and X.dtype.kind in "Mm" else checked


def _checked_weights(sample_weight: ArrayLike | None, rows: Any) -> Floats | None:
    """None where all are 1, as scikit-learn's tools may give those to any estimator."""
    if sample_weight is None:
        return None
    weights, count = np.asarray(sample_weight, np.float64), rows.shape[0]
    weights = np.full(count, weights) if weights.ndim == 0 else weights
    if weights.shape != (count,) or not (weights >= 0).all() or not weights.any():
        raise ValueError(
            f"sample_weight must be {count} numbers from zero up, and not all zero weights."
        )
    return None if (weights == 1).all() else weights
