"""Medoids on the OR-Library's problems, on large matrices beside FasterPAM, and on many points."""

from collections.abc import Iterator
from functools import partial

import kmedoids
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.common import ROOT, Rows, excess, peak_megabytes, points_of, timed
from benchmarks.workloads import embedding_sets
from clusterbench import cluster
from clusterbench.common.arrays import Floats, Ints

_STARTS, _LOW_EFFORT = 10, 0.01


def _fasterpam(matrix: Floats, k: int, seed: int) -> Ints:
    """It reads columns, so the transposed view is its fastest."""
    return kmedoids.fasterpam(matrix.T, k, random_state=seed, n_cpu=1).medoids


def _ours(matrix: Floats, k: int, seed: int, algorithm: str = "auto", **options: float) -> Ints:
    return cluster(matrix, k, algorithm, metric="precomputed", seed=seed, **options).medoids


def _objective(matrix: Floats, medoids: Ints) -> float:
    return float(matrix[:, medoids].min(axis=1).sum(dtype=np.float64))


def or_library() -> Rows:
    optima = pd.read_csv(ROOT / "configs" / "published" / "p_median.csv")
    problems = [(points_of(name), k, optimum) for name, k, optimum in optima.to_numpy()]
    cluster(*problems[1][:2], "exact", metric="precomputed")  # compile, or load the cache
    for name, algorithm in (("`auto`", "auto"), ("`exact`, 60 s each", "exact")):
        solve = partial(cluster, algorithm=algorithm, metric="precomputed", time_limit=60)
        runs = [(*timed(partial(solve, matrix, k)), optimum) for matrix, k, optimum in problems]
        yield {
            "Of 40": name,
            "Optima": sum(result.objective == optimum for _, result, optimum in runs),
            "Proven": sum(result.optimal for _, result, _ in runs),
            "Seconds in all": f"{sum(seconds for seconds, *_ in runs):.1f}",
        }
    seconds, best = timed(
        lambda: [
            min(_objective(matrix, _fasterpam(matrix, k, seed)) for seed in range(_STARTS))
            for matrix, k, _ in problems
        ]
    )
    counts = {"Optima": int((optima.objective == best).sum()), "Proven": 0}
    yield {"Of 40": "FasterPAM, ten starts", **counts, "Seconds in all": f"{seconds:.1f}"}


def _matrices() -> Iterator[tuple[str, Floats]]:
    """None of them is in a workload of the tuning."""
    sets = {
        "u2152, Euclidean": (points_of("u2152"), "euclidean"),
        "clinc's embeddings, cosine": (embedding_sets()["clinc"][0], "cosine"),
        "page_blocks, L1": (points_of("page_blocks"), "cityblock"),
        "letter, Euclidean": (points_of("letter")[:10_000], "euclidean"),
    }
    for name, (points, metric) in sets.items():
        matrix = cdist(points, points, metric).astype(np.float32).clip(0)
        np.fill_diagonal(matrix, 0)
        yield f"{name}, {len(points):,} rows", matrix


def beside_fasterpam() -> Rows:
    rows = list(_beside_fasterpam())
    means = np.mean([ratios for *_, ratios in rows], axis=0)
    for name, k, seconds, (value, time, brief_value, brief_time) in [
        *rows,
        ("Mean", "", "", means),
    ]:
        yield {
            "Matrix": name,
            "k": k,
            "Ten starts": seconds,
            "Ours, against their best": excess(value, 1),
            "Its time": f"{time:.2f}×",
            "`effort=0.01`, against one start": excess(brief_value, 1),
            "That time": f"{brief_time:.2f}×",
        }


def _beside_fasterpam() -> Iterator[tuple[str, int, str, list[float]]]:
    """With our objective and time over theirs: by default, and at a low effort."""
    for name, matrix in _matrices():
        _ours(matrix[:99, :99].copy(), 5, 0)
        for k in (10, 50, 200):
            theirs, brief = [], []
            for seed in range(_STARTS):  # in turn, so that both meet the same load
                theirs.append(timed(partial(_fasterpam, matrix, k, seed)))
                brief.append(timed(partial(_ours, matrix, k, seed, effort=_LOW_EFFORT)))
            seconds, found = timed(partial(_ours, matrix, k, 0))
            values, own = ([_objective(matrix, m) for _, m in runs] for runs in (theirs, brief))
            ten_starts = sum(each for each, _ in theirs)
            best = _objective(matrix, found) / min(values), seconds / ten_starts
            low = np.mean(own) / np.mean(values), sum(each for each, _ in brief) / ten_starts
            yield name, k, f"{ten_starts:.1f} s", [*best, *low]


def many_points() -> Rows:
    for name, k, metric in (("birch1", 100, "euclidean"), ("skin", 20, "l1")):
        points = points_of(name)
        cluster(points[::10], k, "medoids", metric=metric)
        seconds, _ = timed(partial(cluster, points, k, "medoids", metric=metric))
        megabytes = peak_megabytes(
            f"cluster(points_of({name!r}), {k}, 'medoids', metric={metric!r})"
        )
        row = {"Points": f"{name}, {len(points):,} rows, k={k}, `{metric}`"}
        yield row | {"Seconds": f"{seconds:.1f}", "Megabytes": f"{megabytes:.0f}"}


TABLES = [or_library, beside_fasterpam, many_points]
