"""INCA beside its paper, and how it grows."""

import numpy as np

from benchmarks.common import Measurements, beside_inca_paper, peak_megabytes
from clusterbench import cluster

_CELL = ["dataset", "metric", "k"]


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
