"""The Python interface."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.ordered.units import Units, find_violation
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import SQUARES
from clusterbench.common.parameters import AUTO_K, Parameter
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.preparing.checks import as_points
from clusterbench.preparing.dissimilarities import check_symmetric
from clusterbench.reading.opening import as_source
from clusterbench.reading.options import ReadOptions
from clusterbench.solving.model import load_model as load_model
from clusterbench.solving.pipeline import cluster_data
from clusterbench.solving.request import (
    check_metric,
    find_algorithm,
    is_auto,
    make_request,
    takes_parameter,
)
from clusterbench.solving.result import Result
from clusterbench.solving.settings import Settings


def cluster(
    points: Any,
    k: int | tuple[int, int] | str = AUTO_K,
    algorithm: str = "auto",
    *,
    metric: str = "sqeuclidean",
    criterion: str | None = None,
    seed: int = 0,
    weights: ArrayLike | None = None,
    time_limit: float | str | None = None,
    progress: Callable[[float], None] | None = None,
    init: ArrayLike | None = None,
    threads: int | None = None,
    scale: str | None = None,
    columns: Sequence[Any] | None = None,
    exclude: Sequence[Any] | None = None,
    prepare: bool | None = None,
    scheduler: str | None = None,
    missing: Sequence[Any] | None = None,
    categorical: Sequence[Any] | None = None,
    **params: Any,
) -> Result:
    """Cluster the rows of `points`, and return a `Result`.

    Args:
        points: An array of shape (n, d), or (n,) for one column, which is clustered as it is. Or a
            pandas, polars or Arrow table, whose columns are chosen as a file's are, with notices
            through `warnings`. Or the path of a file or of a folder of Parquet files, or a Dask
            array or DataFrame; those may be larger than memory. A SciPy sparse matrix is made
            dense, if that takes at most 1 GiB. Values may be as large as 1e100.
        k: The number of clusters, or a range `(2, 75)`, both ends included, to choose it from.
            By default the evidence chooses, and may say 1; with `prepare`, stability does, and
            for embeddings the neighbours do. No cluster is ever empty, so a k above the number of
            distinct rows is an error, and the top of a range is cut to that number.
        algorithm: A name from `clusterbench list algorithms`.
        metric: The distance: `sqeuclidean`, `l1`, `linf` or `cosine`; for `medoids` also
            `euclidean`. With `precomputed`, `points` are dissimilarities: an (n, n) matrix, one
            triangle of it, or SciPy's condensed vector. `auto` and `exact` then find medoids.
        criterion: What chooses k: `evidence`, `stability`, `neighbours`, `f-test`, `dbi`, `wb`,
            `silhouette`, or your own as `module:function`. For `convex-dp` and `jensen-dp`, what
            they minimise.
        seed: The same seed gives the same result.
        weights: (n,), how many times each row counts. A row of weight 0 takes no part, and gets the
            label of its nearest centre. `convex-dp` and `jensen-dp` take weights. So do `auto` and
            `kmeans`, with a given k and any metric but `linf`; and `medoids`, with a given k. A
            table's column that equals the weights is left out.
        time_limit: Seconds, or text such as `10m`. At the limit the best so far is returned.
        progress: Called now and then with the share of the work that is done.
        init: The (k, d) centres that `auto` or `kmeans` starts from. `auto` ends no worse than
            they are. A table's columns go by name.
        threads: The most threads to use, BLAS's included. By default `OMP_NUM_THREADS`, or all
            cores that a container's quota allows. No result depends on it.
        scale: `zscore` or `minmax`. Centres stay in the data's units; the objective is scaled.
        columns: The columns of a table to cluster. By default those with numbers, less any that
            is an identifier.
        exclude: Columns of a table to leave out.
        prepare: Scale, unskew, limit, encode and fill each column as it needs. Categories are then
            clustered too, and `centers` has means and shares in the data's units.
        scheduler: The address of a Dask cluster, whose workers then make the passes over the data.
            A Dask collection otherwise goes to the current Dask client, if there is one.
        missing: Numbers and words that mean "missing", such as `[-999, "unknown"]`, in any column.
            The model remembers them.
        categorical: Columns of a table whose numbers are codes. They are categories with
            `prepare`, and are left out without it.
        **params: The algorithm's own parameters.

    Raises:
        InputError: A `ValueError`, for any bad input.
    """
    ours: dict[str, Any] = {"scale": scale, "columns": columns, "exclude": exclude}
    ours |= {"prepare": prepare, "init": init, "threads": threads, "scheduler": scheduler}
    ours |= {"missing": missing, "categorical": categorical}
    if (entry := find_algorithm(algorithm)).is_external:  # which may have parameters of these names
        theirs = [n for n in ours if n in ("init", "threads") or takes_parameter(entry, n)]
        params |= {name: value for name in theirs if (value := ours.pop(name)) is not None}
    if isinstance(ours.get("init"), str):
        raise InputError(
            f"init must be the first centres, as a (k, d) array or table, not {init!r}. Leave it "
            "out: auto chooses its own start, and kmeans starts from random rows."
        )
    first_centers = None if ours.get("init") is None else as_source(init, "init")
    if is_auto(k) and first_centers:
        k = first_centers.n_rows
    options = _options(ours)
    request = make_request(
        algorithm, k, _unless_default(metric), criterion, params, time_limit, options.prepare
    )
    passed_on = {name: ours.get(name) for name in ("scale", "threads", "scheduler")}
    settings = Settings(
        options, weights=weights, init=first_centers, seed=seed, progress=progress, **passed_on
    )
    return cluster_data(points, request, settings)[0]


def cluster_each(
    points: ArrayLike,
    ks: Iterable[int],
    algorithm: str,
    *,
    metric: str = "sqeuclidean",
    criterion: str | None = None,
    seed: int = 0,
    weights: ArrayLike | None = None,
    time_limit: float | str | None = None,
    scale: str | None = None,
    columns: Sequence[Any] | None = None,
    exclude: Sequence[Any] | None = None,
    prepare: bool | None = None,
    missing: Sequence[Any] | None = None,
    categorical: Sequence[Any] | None = None,
    **params: Any,
) -> list[Result]:
    """Like `cluster`, with a result for each of `ks` in ascending order, from a single run.

    For the algorithms that pass every k on their way, such as `inca`, `pnn` and `convex-dp`.
    """
    requests = [
        make_request(algorithm, k, _unless_default(metric), criterion, params, time_limit)
        for k in ks
    ]
    if not requests:
        raise InputError("ks is empty. Give at least one number of clusters.")
    if any(request.chooses_k for request in requests):
        raise InputError("ks must be whole numbers. To have k chosen, call cluster().")
    if not requests[0].gives_each:
        raise InputError(f"{algorithm} needs a run for each k: call cluster() for each.")
    request = requests[0].for_each(each.ks[0] for each in requests)
    lists = {"columns": columns, "exclude": exclude, "missing": missing, "categorical": categorical}
    options = _options(lists | {"prepare": prepare})
    return cluster_data(points, request, Settings(options, scale, weights, seed=seed))


def pyramidal_violation(
    points: ArrayLike, metric: str = "sqeuclidean"
) -> tuple[int, int, int] | None:
    """Three rows that show that the distances are not pyramidal in row order; None if they are.

    The rows are x < y < z, where d(x, z) is below d(x, y) or d(y, z).
    """
    checked = as_points(points, known := check_metric(find_algorithm("convex-dp"), metric))
    if known.is_matrix:
        check_symmetric(checked)
    return find_violation(Units(checked, METRIC_CODES[known.name], np.ones(len(checked))))


def _unless_default(metric: str) -> str | None:
    """A criterion such as L1 may then name another."""
    return None if isinstance(metric, str) and metric == SQUARES.name else metric


def _options(given: dict[str, Any]) -> ReadOptions:
    """Each list is None, one item, or several."""

    def texts(name: str) -> tuple[str, ...]:
        items: Any = given.get(name)
        if name == "missing" and isinstance(items, Mapping):
            raise InputError("missing= is one list for all columns, such as [-999].")
        is_several = np.iterable(items) and not isinstance(items, str)
        return () if items is None else tuple(map(str, items if is_several else [items]))

    return ReadOptions(
        None if given.get("columns") is None else texts("columns"),
        exclude=texts("exclude"),
        missing=texts("missing"),
        categorical=texts("categorical"),
        prepare=bool(Parameter(bool).check("prepare", given.get("prepare"))),
    )
