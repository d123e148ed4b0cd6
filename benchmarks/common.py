"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from benchmarks.large_data import gaussians
from clusterbench.common.arrays import Floats
from clusterbench.data import catalog
from clusterbench.data.dataset import Dataset
from clusterbench.data.sources import Locator

if TYPE_CHECKING:
    import pandas as pd

Answer = TypeVar("Answer")
Measurements = Iterator[tuple[str, str]]  # the work, and its figures

ROOT = Path(__file__).parents[1]


def dataset(name: str) -> Dataset:
    return catalog.load(name, Locator.from_environment())


def points_of(name: str) -> Floats:
    return dataset(name).points


def million_points() -> Floats:
    """200 overlapping Gaussian clusters in ten dimensions."""
    return gaussians(10**6, 10, 200)


def plane_points(size: int) -> Floats:
    return gaussians(size, 2, 30, spread=5)


def timed(work: Callable[[], Answer], repeats: int = 1) -> tuple[float, Answer]:
    """The shortest time of a few, and the answer."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    return min(times), answer


def run_process(command: list[str], folder: str, settings: dict[str, str]) -> tuple[float, float]:
    """Its seconds, and on Linux its peak megabytes."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, env=os.environ | settings, **quiet)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    assert process.returncode == 0, command
    return time.perf_counter() - started, usage.ru_maxrss / 1000


def peak_megabytes(statement: str) -> float:
    """Of a whole new process, on Linux. The kernels must be in the cache already."""
    script = (
        "from benchmarks.common import million_points, plane_points, points_of\n"
        "from clusterbench import cluster\n"
        f"{statement}\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    return int(subprocess.check_output([sys.executable, "-c", script])) / 1000


def beside_inca_paper(name: str) -> "pd.DataFrame":
    """The committed runs of a config, joined to the paper's Tables 2-5."""
    import pandas as pd  # here, to keep it out of `peak_megabytes`

    runs = pd.read_csv(ROOT / "results" / "paper" / name / "runs.csv")
    paper = pd.read_csv(ROOT / "configs" / "published" / "inca_tables2-5.csv")
    return runs.merge(paper, on=["dataset", "metric", "k"], suffixes=("", "_paper"))
