"""INCA beside its paper, and how it grows."""

from unittest import mock

import numpy as np

from benchmarks.common import Rows, beside_inca_paper, peak_megabytes
from clusterbench import cluster, load_dataset
from clusterbench.algorithms.incremental import dgm_solver
from clusterbench.algorithms.incremental.tiles import make_tiles, tile_order
from clusterbench.algorithms.problem import Deadline
from clusterbench.compiling.jit import clock
from clusterbench.kernels.distances import METRIC_CODES

_CELL = ["dataset", "metric", "k"]


def tolerance() -> Rows:
    """Clusters moved so far apart that the best centres under L1 are their medians."""
    problems = []
    for name, k in (("segmentation", 15), ("breast_cancer", 10), ("iris", 8), ("page_blocks", 10)):
        points = load_dataset(name).points.copy()
        labels = cluster(points, k, "kmeans", metric="l1").labels
        points[:, 0] += labels * 10 * np.ptp(points, axis=0).sum()
        members = [points[labels == each] for each in range(k)]
        optimum = sum(np.abs(each - np.median(each, axis=0)).sum() for each in members)
        tiles = make_tiles(points[tile_order(points)], METRIC_CODES["l1"])
        problems.append((tiles, np.array([each.mean(axis=0) for each in members]), optimum))
    for share in (0.1, 0.03, 0.01):
        started = clock()
        with mock.patch.object(dgm_solver, "_STATIONARY", share):
            gaps = [
                100 * (dgm_solver.refine(tiles, means[:-1], Deadline(), means[-1])[0] / optimum - 1)
                for tiles, means, optimum in problems
            ]
        seconds = clock() - started
        yield {"δ": share, "The worst gap": f"{max(gaps):.3f}%", "Seconds": f"{seconds:.2f}"}


def cells() -> Rows:
    best = beside_inca_paper("inca_best").set_index(_CELL)["objective"]
    for name in ("inca_tables_dgm", "inca_tables", "inca_best"):
        runs = beside_inca_paper(name).set_index(_CELL)
        ours, theirs = runs["objective"], runs["objective_paper"]
        units, gaps = (ours - theirs) / runs["last_digit"], 100 * (ours / theirs - 1)
        seconds = runs["seconds"]
        if name != "inca_best":  # one run serves every k, and its seconds are cumulative
            seconds = seconds.groupby(["dataset", "metric"]).max()
        yield {
            "Config": f"`{name}`",
            "Better than the paper": (units < -1).sum(),
            "Equal": (units.abs() <= 1).sum(),
            "Worse": (units > 1).sum(),
            "Within 1%, or better": (gaps <= 1).sum(),
            "Within 1% of `auto`": (ours / best <= 1.01).sum(),
            "Worst gap": f"{gaps.max():+.2f}%",
            "Seconds": f"{seconds.sum():.0f}",
        }


def growth() -> Rows:
    points = np.random.default_rng(0).random((10**6, 2))
    for metric in ("sqeuclidean", "l1"):
        seconds = {
            n: cluster(points[:n], 10, "inca", metric=metric).seconds
            for n in (10**5, 300_000, 10**6)
        }
        megabytes = peak_megabytes(f"cluster(points_of('pla85900'), 25, 'inca', metric='{metric}')")
        times = {f"{n:,} points": f"{each:.1f} s" for n, each in seconds.items()}
        yield {"Metric": f"`{metric}`", **times, "pla85900, k=25": f"{megabytes:.0f} MB"}


TABLES = [cells, tolerance, growth]
