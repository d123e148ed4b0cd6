"""The gaps of `make tables-bounds`'s runs, and how time and memory grow."""

from functools import partial

import pandas as pd

from benchmarks.common import ROOT, Rows, peak_megabytes, points_of, timed
from benchmarks.large_data import gaussians
from clusterbench import cluster
from clusterbench.certificates.checker import price_bound


def plane() -> Rows:
    runs = _committed("bounds_sudoso_aloise")
    for names in (["pr299", "fl417", "ali535", "gr666"], ["u1060", "u2152", "fl3795"], ["rl5934"]):
        yield _summary(f"Sudoso and Aloise: {', '.join(names)}", runs[runs["dataset"].isin(names)])
    runs = _committed("bounds_inca")
    for name in ("u1060", "pcb3038", "d15112", "pla85900"):
        yield _summary(f"INCA: {name}", runs[runs["dataset"] == name])
    small = runs[runs["dataset"].isin(["bavaria1", "bavaria2", "iris"])]
    yield _summary(
        "INCA: Bavaria and Iris, under L1 and L∞", small[small["metric"] != "sqeuclidean"]
    )


def many_dimensions() -> Rows:
    runs = _committed("bounds_many_dimensions")
    for (name, _), each in runs.groupby(["dataset", runs["k"] >= 30], sort=False):
        ks = " to ".join(map(str, sorted({each["k"].min(), each["k"].max()})))
        yield _summary(f"{name}, k={ks}", each)


def growth() -> Rows:
    for size, dimensions, k, spread in ((600, 12, 6, 1), (300, 50, 5, 0.4)):
        result = cluster(gaussians(size, dimensions, k, spread), k, "exact", time_limit=10)
        gap = 100 * (1 - result.lower_bound / result.objective)
        work = f"Overlapping Gaussians, {size} × {dimensions}, k={k}, for 10 s"
        yield {"Work": work, "Outcome": f"a gap of {gap:.4f}%"}

    cluster(points_of("d15112"), 10, "exact", gap=0.01)  # compile
    for size in (10**4, 10**5, 10**6):
        statement = f"cluster(plane_points({size}), 10, 'exact', gap=1e-3)"
        seconds, megabytes = timed(partial(peak_megabytes, statement))
        work = f"{size:,} points in 30 blobs in the plane, k=10, to 0.1%"
        yield {"Work": work, "Outcome": f"{seconds:.1f} s, {megabytes:.0f} MB"}
    megabytes = peak_megabytes("cluster(points_of('pla85900'), 25, 'exact', time_limit=90)")
    yield {"Work": "pla85900, k=25, for 90 s", "Outcome": f"{megabytes:.0f} MB"}

    points = points_of("d15112")
    grounds = cluster(points, 10, "exact", method="root", gap=1e-4).grounds
    seconds, lower_bound = timed(
        partial(price_bound, points, "sqeuclidean", 10, **grounds.values, heed_limit=lambda: None)
    )
    assert lower_bound >= grounds.lower_bound
    yield {"Work": "Checking a certificate of d15112, k=10", "Outcome": f"{seconds:.1f} s"}


def _committed(name: str) -> pd.DataFrame:
    runs = pd.read_csv(ROOT / "results" / "paper" / name / "runs.csv")
    return runs.assign(gap=100 * (1 - runs["lower_bound"] / runs["objective"]))


def _summary(instances: str, runs: pd.DataFrame) -> dict[str, object]:
    return {
        "Instances": instances,
        "Proven": f"{runs['optimal'].sum()} of {len(runs)}",
        "Worst gap": f"{runs['gap'].max():.2f}%",
        "Mean seconds": f"{runs['seconds'].mean():.1f}",
        "Longest": f"{runs['seconds'].max():.1f}",
    }


TABLES = [plane, many_dimensions, growth]
