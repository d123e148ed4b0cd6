"""INCA beside its paper, and how it grows."""

import time
from unittest import mock

import numpy as np

from benchmarks.common import Measurements, beside_inca_paper, peak_megabytes
from clusterbench import cluster, load_dataset
from clusterbench.algorithms.incremental import dgm_solver
from clusterbench.algorithms.incremental.tiles import make_tiles, tile_order
from clusterbench.algorithms.problem import Deadline
from clusterbench.kernels.distances import METRIC_CODES

_CELL = ["dataset", "metric", "k"]


def _convex_gaps() -> Measurements:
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
        started = time.process_time()
        with mock.patch.object(dgm_solver, "_STATIONARY", share):
            gaps = [
                100 * (dgm_solver.refine(tiles, means[:-1], Deadline(), means[-1])[0] / optimum - 1)
                for tiles, means, optimum in problems
            ]
        seconds = time.process_time() - started
        yield f"dgm on convex problems, δ={share}", f"{max(gaps):.3f}% above, in {seconds:.2f} s"


def measurements() -> Measurements:
    best = beside_inca_paper("inca_best").set_index(_CELL)["objective"]
    for name in ("inca_tables_dgm", "inca_tables", "inca_best"):
        cells = beside_inca_paper(name).set_index(_CELL)
        ours, theirs = cells["objective"], cells["objective_paper"]
        units, gaps = (ours - theirs) / cells["last_digit"], 100 * (ours / theirs - 1)
        seconds = cells["seconds"]
        if name != "inca_best":  # one run serves every k, and its seconds are cumulative
            seconds = seconds.groupby(["dataset", "metric"]).max()
        yield f"{name}: {len(cells)} stored cells", f"{seconds.sum():.0f} s"
        counts = (units < -1).sum(), (units.abs() <= 1).sum(), (units > 1).sum()
        yield "  better than the paper; equal; worse", "{}; {}; {}".format(*counts)
        yield "  within 1% of the paper, or better", f"{(gaps <= 1).sum()}"
        yield "  within 1% of auto", f"{(ours / best <= 1.01).sum()}"
        yield "  median gap; worst", f"{gaps.median():+.3f}%; {gaps.max():+.2f}%"
    yield from _convex_gaps()
    for metric in ("sqeuclidean", "l1"):
        points = np.random.default_rng(0).random((10**6, 2))
        times = [
            cluster(points[:n], 10, "inca", metric=metric).seconds for n in (10**5, 300_000, 10**6)
        ]
        yield (
            f"1e5, 3e5, 1e6 uniform points, k=10, {metric}",
            ", ".join(f"{t:.1f} s" for t in times),
        )
    statement = "cluster(points_of('pla85900'), 25, 'inca')"
    yield "pla85900, k=25", f"{peak_megabytes(statement):.0f} MB"
