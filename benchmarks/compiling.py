"""The time to a first answer with empty caches."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import ROOT, Rows, run_process
from benchmarks.large_data import embeddings

_COMMAND = [sys.executable, "-P", "-m", "clusterbench"]
_IRIS = str(ROOT / "datasets" / "iris.csv")
_FIRST_COMMANDS = {
    "`cluster iris.csv -k 3`": [_IRIS, "-k", "3"],
    "With k chosen": [_IRIS],
    "With `--prepare --report`": [_IRIS, "--prepare", "--report", "clusters.html"],
    "With `-k 3 --algorithm exact`": [_IRIS, "-k", "3", "--algorithm", "exact"],
    "20,000 × 64 embeddings, `-k 50`": ["wide.npy", "-k", "50"],
    "The same with k chosen": ["wide.npy"],
}


def first_answers() -> Rows:
    for work, arguments in _FIRST_COMMANDS.items():
        first, again = _cold(partial(_twice, arguments))
        yield {"Command": work, "First": f"{first:.1f}", "Again": f"{again:.1f}"}


def on_two_cores() -> Rows:
    yield {"Command": "The first row of `run dls_a1`", "Seconds": f"{_cold(_row):.1f}"}
    seconds = _cold(lambda *where: run_process([*_COMMAND, "warm"], *where)[0])
    yield {"Command": "`warm`", "Seconds": f"{seconds:.0f}"}


TABLES = [first_answers, on_two_cores]


def _cold(measure: Callable[[str, dict[str, str]], Any]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        return measure(folder, {"NUMBA_CACHE_DIR": folder, "PYTHONPATH": str(ROOT)})


def _twice(arguments: list[str], folder: str, settings: dict[str, str]) -> list[float]:
    np.save(Path(folder, "wide.npy"), embeddings(20_000, 64))
    return [run_process([*_COMMAND, "cluster", *arguments], folder, settings)[0] for _ in range(2)]


def _row(folder: str, settings: dict[str, str]) -> float:
    rows, started = Path(folder, "results", "dls_a1", "runs.csv"), time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | settings
    with subprocess.Popen(
        [*_COMMAND, "run", "dls_a1"], cwd=folder, env=environment, **quiet
    ) as run:
        while not (rows.exists() and rows.read_text("utf-8").count("\n") > 1):
            assert run.poll() is None
            time.sleep(0.02)
        run.kill()
    return time.perf_counter() - started
