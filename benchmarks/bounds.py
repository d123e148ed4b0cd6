"""The gaps of `make tables-bounds`'s runs, and how time and memory grow."""

from functools import partial

import numpy as np
import pandas as pd

from benchmarks.common import ROOT, Measurements, peak_megabytes, points_of, timed
from benchmarks.large_data import gaussians
from clusterbench import cluster
from clusterbench.certificates.checker import price_bound

_PLANE = ["u1060", "pcb3038", "d15112", "pla85900"]


def measurements() -> Measurements:
    theirs = pd.read_csv(ROOT / "configs" / "published" / "sudoso_aloise.csv")
    runs = _committed("bounds_sudoso_aloise").merge(theirs, on=["dataset", "k"], suffixes=("", "_"))
    is_small = runs["dataset"].isin(["pr299", "fl417", "ali535", "gr666"])
    yield "Sudoso and Aloise, small", _summary(runs[is_small])
    for name, each in runs[~is_small].groupby("dataset", sort=False):
        above = (each["gap"] - each["root_gap_percent"]).max()
        yield f"Sudoso and Aloise, {name}", f"{_summary(each)}; {above:+.3f} points on their root"

    runs = _committed("bounds_inca")
    yield "INCA, the plane", _summary(runs[runs["dataset"].isin(_PLANE)])
    for name in _PLANE:
        yield f"INCA, {name}", _summary(runs[runs["dataset"] == name])
    small = runs[runs["dataset"].isin(["bavaria1", "bavaria2", "iris"])]
    yield "INCA, Bavaria and Iris, L1 and L∞", _summary(small[small["metric"] != "sqeuclidean"])

    runs = _committed("bounds_many_dimensions")
    for (name, _), each in runs.groupby(["dataset", runs["k"] >= 30], sort=False):
        yield f"{name}, k={each['k'].min()} to {each['k'].max()}", _summary(each)
    for size, dimensions, k, spread in ((600, 12, 6, 1), (300, 50, 5, 0.4)):
        result = cluster(gaussians(size, dimensions, k, spread), k, "exact", time_limit=10)
        gap = 100 * (1 - result.lower_bound / result.objective)
        yield f"{size} x {dimensions}, k={k}, for 10 s", f"{gap:.4f}%"

    cluster(points_of("d15112"), 10, "exact", gap=0.01)  # compile
    for size in (10**4, 10**5, 10**6):
        work = f"cluster(plane_points({size}), 10, 'exact', gap=1e-3)"
        seconds, megabytes = timed(partial(peak_megabytes, work))
        yield f"{size} points in 30 blobs, k=10, to 0.1%", f"{seconds:.1f} s, {megabytes:.0f} MB"
    work = "cluster(points_of('pla85900'), 25, 'exact', time_limit=90)"
    yield "pla85900, k=25", f"{peak_megabytes(work):.0f} MB"

    points = points_of("d15112")
    grounds = cluster(points, 10, "exact", method="root", gap=1e-4).grounds
    seconds, lower_bound = timed(
        partial(price_bound, points, "sqeuclidean", 10, **grounds.values, heed_limit=lambda: None)
    )
    assert lower_bound >= grounds.lower_bound
    yield "checking a certificate of d15112, k=10", f"{seconds:.1f} s"


def _committed(name: str) -> pd.DataFrame:
    runs = pd.read_csv(ROOT / "results" / "paper" / name / "runs.csv")
    return runs.assign(gap=100 * (1 - runs["lower_bound"] / runs["objective"]))


def _summary(runs: pd.DataFrame) -> str:
    gaps, seconds = runs["gap"], runs["seconds"]
    return (
        f"{runs['optimal'].sum()} of {len(runs)} proven; gap median {np.median(gaps):.4f}%, worst "
        f"{gaps.max():.4f}%; mean {seconds.mean():.1f} s, longest {seconds.max():.1f} s"
    )
