"""How much of the machine to use."""

import os


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    """The runner, like joblib, holds its workers to one through the variable."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(limit), available_cores()) or 1 if limit.isdecimal() else available_cores()
