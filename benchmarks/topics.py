"""Choosing k for embeddings beside UMAP with HDBSCAN, naming the clusters, and tables of noise.

CLUSTERBENCH_EMBEDDINGS names a folder with the sets that it was tuned on, and
CLUSTERBENCH_NEW_EMBEDDINGS one with those that embedding_sets.py makes.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import HDBSCAN
from sklearn.metrics import adjusted_mutual_info_score, pairwise_distances_argmin

from benchmarks import large_data as large
from benchmarks.common import Rows, timed
from benchmarks.workloads import embedding_sets
from clusterbench import cluster
from clusterbench.common.arrays import Floats, Ints, unit_rows

_SEEDS, _NOISE_SEEDS = range(10, 15), range(1000, 1040)


def _recipe(points: Floats, seed: int) -> Ints:
    """With BERTopic's settings. A row of noise goes to the cluster whose mean is nearest."""
    from umap import UMAP

    mapped = UMAP(15, 5, "cosine", min_dist=0, random_state=seed).fit_transform(points)
    labels, points = HDBSCAN(10).fit_predict(mapped), unit_rows(points)
    means = [points[labels == each].mean(axis=0) for each in range(labels.max() + 1)]
    return np.where(labels < 0, pairwise_distances_argmin(points, means, metric="cosine"), labels)


def _compared(variable: str) -> Rows:
    totals = []
    for name, (points, classes) in embedding_sets(variable).items():
        table, k = pd.DataFrame({"embedding": list(points)}), classes.max() + 1
        ways: dict[str, list[Ints]] = {
            "k chosen": [cluster(table, seed=seed).labels for seed in _SEEDS],
            "UMAP with HDBSCAN": [_recipe(points, seed) for seed in _SEEDS[:2]],
            "The true k": [cluster(table, k, seed=seed).labels for seed in _SEEDS],
        }
        means = [
            np.mean([adjusted_mutual_info_score(classes, e) for e in w]) for w in ways.values()
        ]
        ks = [f" ({np.median([e.max() + 1 for e in w]):.0f})" for w in ways.values()]
        totals.append(means)
        yield {"Set": name} | {w: f"{m:.2f}{n}" for w, m, n in zip(ways, means, ks, strict=True)}
    yield {"Set": "Mean"} | {w: f"{m:.3f}" for w, m in zip(ways, np.mean(totals, 0), strict=True)}


def tuned() -> Rows:
    return _compared("CLUSTERBENCH_EMBEDDINGS")


def unseen() -> Rows:
    return _compared("CLUSTERBENCH_NEW_EMBEDDINGS")


def times() -> Rows:
    sets = {name: points for name, (points, _) in embedding_sets().items()}
    sets["WordLlama's 32,000 tokens"] = large.token_embeddings()
    sets["Generated, 100,000 × 384"] = large.embeddings(100_000, 384)
    for name, points in sets.items():
        one, _ = timed(partial(cluster, points, 100, threads=1), 4)
        seconds, result = timed(partial(cluster, points, threads=1), 2)
        searched = min(cluster(points, threads=1).seconds for _ in range(2))
        at_its_k = min(cluster(points, result.k, threads=1).seconds for _ in range(2))
        row = {"Set": name, "k": result.k, "One run at k=100": f"{one:.2f} s"}
        row["Choosing, in such runs"] = f"{(searched - at_its_k) / one:.1f}"
        yield row | {"With the clustering and its stability": f"{seconds / one:.1f}"}


def naming() -> Rows:
    rng, count = np.random.default_rng(0), 10**6
    groups = rng.integers(100, size=count)
    words = np.char.add("w", (rng.zipf(1.3, (count, 9)) % 50_000).astype(str)).tolist()
    texts = [f"topic{group} {' '.join(own)}" for group, own in zip(groups, words, strict=True)]
    points = rng.normal(0, 9, (100, 8))[groups] + rng.normal(size=(count, 8))
    result = cluster(pd.DataFrame(points).assign(text=texts), 100, threads=1)
    yield {"Texts": f"{count:,}", "Seconds for `describe()`": f"{timed(result.describe, 2)[0]:.1f}"}


def _unit_vectors(rng: np.random.Generator, n: int, d: int) -> Floats:
    return unit_rows(rng.normal(size=(n, 32 * d)))


def _cloud(rng: np.random.Generator, n: int, d: int) -> Floats:
    """Its axes shorten as those of embeddings do, and its columns are related."""
    spreads = np.arange(1, 32 * d + 1) ** -rng.uniform(0.3, 0.7)
    turn = np.linalg.qr(rng.normal(size=(32 * d, 32 * d))).Q
    return unit_rows(rng.normal(size=(n, 32 * d)) * spreads @ turn)


_NOISE: dict[str, Callable[[np.random.Generator, int, int], Any]] = {
    "Normal": lambda rng, n, d: rng.normal(size=(n, d)),
    "Uniform": lambda rng, n, d: rng.random((n, d)),
    "Skewed": lambda rng, n, d: rng.lognormal(size=(n, d)),
    "Ratings from 1 to 5": lambda rng, n, d: rng.integers(1, 6, (n, d)),
    "Numbers and categories": lambda rng, n, d: pd.DataFrame(rng.normal(size=(n, d))).assign(
        a=rng.choice([*"abcd"], n), b=rng.choice([*"xy"], n)
    ),
    "Random unit vectors": _unit_vectors,
    "Skewed unit vectors": lambda rng, n, d: unit_rows(rng.lognormal(size=(n, 32 * d))),
    "Unit vectors in one long cloud": _cloud,
}


def _as_table(values: Any) -> Any:
    """Wide rows are a column of vectors, as in a file of embeddings."""
    return pd.DataFrame({"embedding": list(values)}) if values.shape[1] >= 64 else values


def noise() -> Rows:
    """Divisions that are called clear or fairly clear."""
    for name, make in _NOISE.items():
        counts = {"As they are": 0, "Prepared": 0}
        for seed in _NOISE_SEEDS:
            rng = np.random.default_rng(seed)
            table = make(rng, rng.choice([150, 400, 1000, 3000]), rng.choice([2, 3, 6, 12]))
            for way in counts:
                result = cluster(_as_table(table), prepare=way == "Prepared", seed=seed, threads=1)
                counts[way] += result.k > 1 and result.clarity in ("clear", "fairly clear")
        yield {"Columns": name} | {way: f"{n} of {len(_NOISE_SEEDS)}" for way, n in counts.items()}


TABLES = [tuned, unseen, times, naming, noise]
