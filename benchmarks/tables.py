"""How well `prepare=True` finds the classes of real tables, beside the usual recipes.

CLUSTERBENCH_TABLES names a folder of CSV files. Those with a column `class` have true classes.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from kmodes.kmodes import KModes
from kmodes.kprototypes import KPrototypes
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_mutual_info_score, silhouette_score

from benchmarks.common import Rows, timed
from benchmarks.workloads import own_tables
from clusterbench import InputError, cluster
from clusterbench.common.arrays import Floats, Ints

_SEEDS, _MOST_LEVELS = range(10), 30

Method = Callable[[pd.DataFrame, int | None], Ints]  # None is for k to be chosen


def _parts(table: pd.DataFrame) -> tuple[Floats, pd.DataFrame]:
    """The numbers, filled with their means and standardised, and the categories."""
    numbers = table.select_dtypes("number").dropna(axis=1, how="all")
    numbers = numbers.fillna(numbers.mean())
    texts = table.select_dtypes(exclude="number")
    standardised = (numbers - numbers.mean()) / numbers.std(ddof=0).replace(0, 1)
    return standardised.to_numpy(), texts.loc[:, texts.nunique() <= _MOST_LEVELS]


def _recipe(table: pd.DataFrame, k: int | None) -> Ints:
    numbers, texts = _parts(table)
    points = np.hstack([numbers, pd.get_dummies(texts, dtype=float)]) if texts.size else numbers
    ks = [k] if k else range(2, 13)
    each = [KMeans(count, n_init=10, random_state=0).fit_predict(points) for count in ks]
    return max(each, key=lambda labels: 0 if k else silhouette_score(points, labels))


def _prototypes(table: pd.DataFrame, k: int | None) -> Ints:
    """Or k-modes, or k-means, for a table that has only one kind of column."""
    numbers, texts = _parts(table)
    if not texts.size:
        return _recipe(table, k)
    codes = np.column_stack([pd.factorize(texts[name])[0] for name in texts])
    if not numbers.size:
        return KModes(k, n_init=1, random_state=0).fit_predict(codes)
    places = list(range(numbers.shape[1], numbers.shape[1] + codes.shape[1]))
    model = KPrototypes(k, n_init=3, random_state=0)
    return model.fit_predict(np.hstack([numbers, codes]), categorical=places)


def _ours(seed: int, table: pd.DataFrame, k: int | None) -> Ints:
    return cluster(table, k or "auto", prepare=True, seed=seed).labels


def _mean_agreement(method: Method, tables: list[pd.DataFrame], is_told_k: bool) -> float:
    scores = []
    for table in tables:
        classes = table["class"].astype(str)
        labels = method(table.drop(columns="class"), classes.nunique() if is_told_k else None)
        scores.append(adjusted_mutual_info_score(classes, labels))
    return float(np.mean(scores))


def _agreeing(tables: list[pd.DataFrame], prepare: bool) -> list[float]:
    """For each choice that is called clear, the share of the other seeds that make it too."""
    shares = []
    for table in (each.drop(columns="class", errors="ignore") for each in tables):
        if not prepare:
            table = table.select_dtypes("number").dropna(axis=1, how="all").dropna()
        try:
            results = [cluster(table, prepare=prepare, seed=seed) for seed in _SEEDS]
        except InputError:  # nothing is left of it
            continue
        counts = Counter(each.k for each in results)
        shares += [(counts[r.k] - 1) / (len(_SEEDS) - 1) for r in results if r.clarity == "clear"]
    return shares


def _customers(n_rows: int, n_columns: int) -> pd.DataFrame:
    """Five segments in skewed numbers with gaps; a fifth of the columns are categories."""
    rng = np.random.default_rng(0)
    segments, columns = rng.integers(5, size=n_rows), {}
    for place in range(n_columns):
        values = rng.normal(size=5)[segments] + 0.6 * rng.normal(size=n_rows)
        if place % 5 == 4:
            columns[f"c{place}"] = pd.cut(values, 6, labels=list("abcdef"))
        else:
            columns[f"x{place}"] = np.where(rng.random(n_rows) < 0.02, np.nan, np.exp(values))
    return pd.DataFrame(columns)


def classes() -> Rows:
    tables = [table for table in own_tables() if "class" in table]
    methods: dict[str, Method] = {
        f"`prepare=True`, seed {seed}": partial(_ours, seed) for seed in range(3)
    }
    for name, method in (methods | {"The usual recipe": _recipe}).items():
        chosen, told = (_mean_agreement(method, tables, is_told_k) for is_told_k in (False, True))
        yield {
            f"On {len(tables)} tables": name,
            "k chosen": f"{chosen:.3f}",
            "True k": f"{told:.3f}",
        }
    told = _mean_agreement(_prototypes, tables, True)
    yield {f"On {len(tables)} tables": "kmodes' k-prototypes", "True k": f"{told:.3f}"}


def clear_choices() -> Rows:
    for prepare in (False, True):
        shares = _agreeing(tables := own_tables(), prepare)
        yield {
            f"On {len(tables)} tables, with ten seeds": f"`prepare={prepare}`",
            "Choices called clear": len(shares),
            "Other seeds that make them too": f"{np.mean(shares):.1%}",
        }


def times() -> Rows:
    cluster(_customers(30_000, 30), prepare=True)  # compile, or load the cache
    for shape in ((5000, 30), (10**6, 20)):
        seconds = timed(partial(cluster, _customers(*shape), prepare=True, threads=1))[0]
        yield {
            "A generated table, with k chosen": "{:,} × {}".format(*shape),
            "Seconds": f"{seconds:.1f}",
        }


TABLES = [classes, clear_choices, times]
