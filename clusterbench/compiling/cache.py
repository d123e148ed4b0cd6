"""Where compiled kernels are kept. A fault in that cache costs a compilation, and no more."""

import contextlib
import functools
import hashlib
import inspect
import logging
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import filelock
import llvmlite.binding
import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.runtime import rtsys

from clusterbench.files import cache_folder

log = logging.getLogger(__name__)

_LOCK_SECONDS = 30
_SHARED = Path(__file__).parent, Path(__file__).parents[1] / "kernels"


def cache_for(function: Callable[..., Any]) -> Any:
    if not (folder := kernel_folder(Path(inspect.getfile(function)).parent)):
        return NullCache()
    # Numba reads the folder once, here; restoring it leaves the user's own kernels alone.
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return _SafeCache(function)
    finally:
        numba.config.CACHE_DIR = users_folder


@functools.cache
def kernel_folder(package: Path) -> str:
    """A folder named after the processor and every source that the package's kernels
    may call; empty if there is none.

    Numba notices only edits to a function's own file, and ignores the bounds-check setting.
    So jitted code calls only `compiling`, `kernels` and its own package, which go into the name.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK} {_cpu()}".encode())
    for source in sorted({file for each in (*_SHARED, package) for file in each.glob("*.py")}):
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


class _Locator(CompileResultCacheImpl._locator_classes[0]):
    """Numba's own passes over a folder that it cannot write to, as in a read-only image."""

    def ensure_cache_path(self) -> None:
        with contextlib.suppress(OSError):
            os.makedirs(self.get_cache_path(), exist_ok=True)


class _Storage(CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _SafeCache(FunctionCache):
    """Numba's own lets two processes give one file to two signatures, and dies of a torn file."""

    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that compiling needs, which takes half a second.
        rtsys.initialize(context)
        with self._locked():
            try:
                return self._load_overload(signature, context)
            except Exception:  # unpickling damaged bytes can raise anything
                with contextlib.suppress(OSError):
                    self.flush()
                return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with self._locked():
            try:
                super().save_overload(signature, compiled)
            except Exception as error:
                log.warning("Kernels could not be cached in %s: %s", self.cache_path, error)

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        lock = filelock.FileLock(Path(self.cache_path, ".lock"), timeout=_LOCK_SECONDS)
        with contextlib.suppress(OSError, NotImplementedError):  # some file systems have no locks
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
