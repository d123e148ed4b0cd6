"""What the benchmarks share."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from benchmarks.large_data import gaussians
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import clock
from clusterbench.data import catalog
from clusterbench.data.dataset import Dataset
from clusterbench.data.sources import Locator

if TYPE_CHECKING:
    import pandas as pd

Answer = TypeVar("Answer")
Rows = Iterator[dict[str, object]]  # of a table; each has its cells by column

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
    """The shortest time of a few, without loading kernels, and the answer."""
    times = []
    for _ in range(repeats):
        started = clock()
        answer = work()
        times.append(clock() - started)
    return min(times), answer


def excess(value: float, reference: float, digits: int = 3) -> str:
    return f"{100 * (value / reference - 1):+z.{digits}f}%"


# A child's peak memory is at least its parent's, so a small process stands in between.
_MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000)
"""


def run_process(command: list[str], folder: str, settings: dict[str, str]) -> tuple[float, float]:
    """Its seconds, and on Linux its peak megabytes."""
    measured = [sys.executable, "-c", _MEASURE, *command]
    output = subprocess.check_output(measured, cwd=folder, env=os.environ | settings)
    seconds, megabytes = map(float, output.split())
    return seconds, megabytes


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
