"""How much of the machine to use, and how, as the environment has it."""

import contextlib
import functools
import math
import os
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from clusterbench.common.errors import InputError
from clusterbench.common.parameters import Parameter

_THREADS = Parameter(int, low=1, high=1024)
_VERSION_1_FILES = ("cpu.cfs_quota_us", "cpu.cfs_period_us")


def available_cores() -> int:
    return min(_visible_cores(), cpu_quota() or _visible_cores())


def _visible_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def cpu_quota(root: Path = Path("/")) -> int | None:
    """In cores, rounded up: the least that Linux allows this process's control group, or one above
    it. A container sees all of its host's cores, and is held to fewer in this way."""
    groups = {Path()}
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, own = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                groups |= {Path(own.lstrip("/")), *Path(own.lstrip("/")).parents}
    quotas = []
    for group in groups:
        version_2, version_1 = root / "sys/fs/cgroup" / group, root / "sys/fs/cgroup/cpu" / group
        for files in ([version_2 / "cpu.max"], [version_1 / name for name in _VERSION_1_FILES]):
            with contextlib.suppress(OSError, ValueError):  # with no quota it says `max`, or -1
                quota, period = (int(word) for file in files for word in file.read_text().split())
                quotas += [math.ceil(quota / period)] if quota > 0 else []
    return min(quotas, default=None)


def default_threads() -> int:
    """The runner, like joblib, holds its workers to one through the variable."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(limit), available_cores()) or 1 if limit.isdecimal() else available_cores()


@contextlib.contextmanager
def limited_threads(threads: int | None) -> Iterator[int]:
    """Holds BLAS, OpenMP, Dask and Arrow to that many, or to the CPU quota. Gives the number."""
    if threads is None and available_cores() == _visible_cores():
        yield default_threads()
        return
    threads = _THREADS.check("threads", threads) or default_threads()
    with contextlib.ExitStack() as pools:
        pools.enter_context(_thread_pools().limit(limits=threads))
        if dask := sys.modules.get("dask"):
            pools.enter_context(dask.config.set(num_workers=threads))
        if arrow := sys.modules.get("pyarrow"):
            pools.callback(arrow.set_cpu_count, arrow.cpu_count())
            arrow.set_cpu_count(threads)
        yield threads


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    import_module("scipy.linalg")  # it has a BLAS of its own, and only a loaded one is found
    return ThreadpoolController()


def require_jit() -> None:
    if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but the kernels use SIMD types that exist only when "
            "compiled. Unset it. To debug a kernel, use print() in it and NUMBA_BOUNDSCHECK=1."
        )
