"""A large CSV file in and out, beside pandas with scikit-learn. Then a wide one, as of genes."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import Rows, run_process

_PEER = """
import pandas, sklearn.cluster
frame = pandas.read_csv("big.csv")
frame["cluster"] = sklearn.cluster.KMeans(8, random_state=0).fit_predict(frame.iloc[:, 1:])
frame.to_csv("out.csv", index=False)
"""


def wide() -> Rows:
    command = [sys.executable, "-m", "clusterbench", "cluster", "wide.csv", "--report", "page.html"]
    for width in (5000, 20_000, 80_000):
        rng = np.random.default_rng(0)
        points = rng.normal(0, 0.5, (3, width))[np.arange(60) % 3] + rng.normal(size=(60, width))
        frame = pd.DataFrame(points.round(4), [f"sample {i}" for i in range(60)]).add_prefix("gene")
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(Path(folder, "wide.csv"), index_label="name")
            del frame, points
            runs = [run_process(command, folder, {"OMP_NUM_THREADS": "1"}) for _ in range(3)]
        yield {"Columns": f"{width:,}", **_cost(runs)}


def long() -> Rows:
    rng, size = np.random.default_rng(0), 10**6
    points = rng.normal(0, 4, (8, 10))[rng.integers(8, size=size)] + rng.normal(size=(size, 10))
    frame = pd.DataFrame(points.round(6), [f"item {i}" for i in range(size)]).add_prefix("x")
    ours = "clusterbench cluster big.csv -k 8 -o out.csv"
    commands = {
        f"`{ours}`": ["-m", *ours.split()],
        "pandas with scikit-learn's `KMeans`": ["-c", _PEER],
    }
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(Path(folder, "big.csv"), index_label="name")
        del frame, points
        limits = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        for name, arguments in commands.items():
            runs = [run_process([sys.executable, *arguments], folder, limits) for _ in range(3)]
            yield {"On one thread": name, **_cost(runs)}


def _cost(runs: list[tuple[float, float]]) -> dict[str, str]:
    seconds, megabytes = min(runs)
    return {"Seconds": f"{seconds:.1f}", "Megabytes": f"{megabytes:.0f}"}


TABLES = [long, wide]
