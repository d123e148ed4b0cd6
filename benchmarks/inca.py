"""INCA beside its paper, and how it grows."""

import numpy as np

from benchmarks.common import Measurements, beside_inca_paper, peak_megabytes
from clusterbench import cluster


def measurements() -> Measurements:
    for name in ("inca_tables", "inca_tables_dgm"):
        cells = beside_inca_paper(name)
        gaps = 100 * (cells["objective"] / cells["objective_paper"] - 1)
        seconds = cells.groupby(["dataset", "metric"])["seconds"].max().sum()
        yield (
            f"{len(cells)} stored cells, {cells['solver'][0]}",
            f"median gap {gaps.median():+.4f}%, {(gaps <= 1).mean():.1%} within 1%, "
            f"{seconds:.0f} s",
        )
    cells = beside_inca_paper("inca_best")
    units = (cells["objective"] - cells["objective_paper"]) / cells["last_digit"]
    yield (
        f"{len(cells)} stored cells, auto",
        f"{(units > 1).sum()} worse, {(units < -1).sum()} better, {cells['seconds'].sum():.0f} s",
    )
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
