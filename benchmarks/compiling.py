"""The time to a first answer with empty caches."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.common import ROOT, Measurements, run_process

_COMMAND = [sys.executable, "-P", "-m", "clusterbench"]


def measurements() -> Measurements:
    for work, measure in {"cluster iris.csv -k 3": _iris, "a first row of dls_a1": _row}.items():
        yield work, f"{statistics.median(_cold(measure) for _ in range(3)):.1f} s"
    yield "warm", f"{_cold(lambda *where: run_process([*_COMMAND, 'warm'], *where)[0]):.0f} s"


def _cold(measure: Callable[[str, dict[str, str]], float]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return measure(folder, {"NUMBA_CACHE_DIR": folder, "PYTHONPATH": str(ROOT)})


def _iris(folder: str, settings: dict[str, str]) -> float:
    arguments = ["cluster", str(ROOT / "datasets" / "iris.csv"), "-k", "3"]
    return run_process([*_COMMAND, *arguments], folder, settings)[0]


def _row(folder: str, settings: dict[str, str]) -> float:
    rows, started = Path(folder, "results", "dls_a1", "runs.csv"), time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | settings
    with subprocess.Popen(
        [*_COMMAND, "run", "dls_a1"], cwd=folder, env=environment, **quiet
    ) as run:
        while not (rows.exists() and rows.read_text().count("\n") > 1):
            assert run.poll() is None
            time.sleep(0.02)
        run.kill()
    return time.perf_counter() - started
