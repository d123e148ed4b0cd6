"""How much of the machine to use, and how, as the environment has it."""

import os

from clusterbench.errors import InputError


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    """The runner, like joblib, holds its workers to one through the variable."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return min(int(limit), available_cores()) or 1 if limit.isdecimal() else available_cores()


def require_jit() -> None:
    if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but the kernels use SIMD types that exist only when "
            "compiled. Unset it. To debug a kernel, use print() in it and NUMBA_BOUNDSCHECK=1."
        )
