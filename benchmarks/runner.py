"""What the command line costs beside the algorithms."""

import json
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.common import Rows, run_process


def _command(*arguments: object) -> float:
    return run_process([sys.executable, "-m", "clusterbench", *map(str, arguments)], ".", {})[0]


_BARE_LOOP = """
import sklearn.cluster, sklearn.datasets
points = sklearn.datasets.load_iris().data
for seed in range(2000):
    sklearn.cluster.KMeans(3, random_state=seed).fit_predict(points)
"""


def _beside_a_bare_loop(folder: Path) -> str:
    """Both with one thread, start-up included; the means of five, taken in turn."""
    config = folder / "plugged.yaml"
    config.write_text("{algorithm: 'sklearn.cluster:KMeans', dataset: iris, k: 3, repeats: 2000}")
    one_thread = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    times = [
        (
            _command("run", config, "--jobs", 1, "--force", "--out", folder),
            run_process([sys.executable, "-c", _BARE_LOOP], ".", one_thread)[0],
        )
        for _ in range(5)
    ]
    ours, bare = map(statistics.mean, zip(*times, strict=True))
    return f"{ours:.1f} s, {bare:.1f} s"


def commands() -> Rows:
    for work, time in _commands():
        yield {"Work": work, "Time": time}


def _commands() -> Iterator[tuple[str, str]]:
    yield "`--help`", f"{min(_command('--help') for _ in range(5)):.2f} s"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _command("run", "dls_a1", "--repeats", 1, "--out", folder)  # compile
        one, two = (
            _command("run", "dls_a1", "--jobs", jobs, "--force", "--out", folder) for jobs in (1, 2)
        )
        yield "`dls_a1`, on one worker and on two", f"{one:.0f} s, {two:.0f} s"

        config = folder / "tiny.yaml"
        config.write_text(f"{{algorithm: random, dataset: iris, k: {list(range(2, 12))}}}")
        _command("run", config, "--out", folder)
        for runs in (10**4, 10**5):
            wall = _command(
                "run", config, "--repeats", runs // 10, "--jobs", 1, "--force", "--out", folder
            )
            solving = pd.read_csv(folder / "tiny" / "runs.csv")["seconds"].sum()
            yield (
                f"Overhead for each of {runs:,} runs, on one worker",
                f"{1000 * (wall - solving) / runs:.2f} ms",
            )
        yield "A report of 100,000 rows", f"{_command('report', folder / 'tiny'):.1f} s"
        rival = folder / "rival.yaml"
        rival.write_text(config.read_text("utf-8").replace("random", "kmeans"))
        _command("run", rival, "--repeats", 100, "--out", folder)
        comparing = _command("compare", folder / "tiny", folder / "rival", "-o", folder / "a.html")
        yield "Comparing those with a second method, figures included", f"{comparing:.1f} s"
        yield (
            "2000 runs of scikit-learn's `KMeans` on Iris, on one worker and in a bare loop",
            _beside_a_bare_loop(folder),
        )
        iterations = {"iterations": list(range(1, 201))}
        sets = ["iris", "outliers", "breast_cancer", "uniform", "spiral", "nested"]
        many = {"algorithm": "kmeans", "dataset": sets, "sample": 100, "k": 5, "params": iterations}
        (folder / "many.yaml").write_text(json.dumps(many))
        _command("run", folder / "many.yaml", "--out", folder)
        text, csv = (_command("compare", folder / "many", "--format", f) for f in ("text", "csv"))
        yield "Comparing 200 methods on six sets, as text and as CSV", f"{text:.1f} s, {csv:.1f} s"


TABLES = [commands]
