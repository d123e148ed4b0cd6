"""Where compiled kernels are kept."""

import contextlib
import functools
import hashlib
import logging
import os
from pathlib import Path

import llvmlite.binding
import numba

from clusterbench.common.files import cache_folder

log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parents[1]
_SHARED = ("compiling/*.py", "kernels/*.py", "common/metrics.py")


@functools.cache
def kernel_folder(package: Path) -> str:
    """A folder named after the processor and every source that the package's kernels
    may call; empty if there is none.

    Numba notices only edits to a function's own file, and ignores the bounds-check setting.
    So jitted code calls only `compiling`, `kernels` and its own package, which go into the name.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK} {_cpu()}".encode())
    shared = (file for pattern in _SHARED for file in _PACKAGE.glob(pattern))
    for source in sorted({*shared, *package.glob("*.py")}):
        digest.update(source.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder())
    folder = root / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        log.warning("%s is not writable; set NUMBA_CACHE_DIR to compile only once.", root)
        return ""
    return str(folder)


def _cpu() -> str:
    name = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    with contextlib.suppress(RuntimeError):  # not every system tells its features
        name += llvmlite.binding.get_host_cpu_features().flatten()
    return f"{name} {numba.config.CPU_FEATURES}"
