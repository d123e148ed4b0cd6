"""A cache of compiled kernels in which a fault costs a compilation, and no more."""

import contextlib
import functools
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filelock
import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

from clusterbench.common.files import has_locks
from clusterbench.compiling.internals import require

log = logging.getLogger(__name__)

_LOCK_SECONDS = 30

_has_locks = functools.cache(has_locks)


def check_numba() -> None:
    require(FunctionCache, "_impl_class", "_load_overload", "flush", "cache_path")
    require(CompileResultCacheImpl._locator_classes[0], "ensure_cache_path", "get_cache_path")
    require(rtsys, "initialize")
    require(numba.njit(lambda: None), "_cache")


def enable_caching(kernel: Any) -> None:
    kernel._cache = _SafeCache(kernel.py_func)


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
            for load in (self._load_overload, super().load_overload):
                with contextlib.suppress(Exception):  # unpickling damaged bytes can raise anything
                    return load(signature, context)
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
        with contextlib.suppress(OSError):
            if _has_locks(Path(self.cache_path)):
                lock.acquire()
        try:
            yield
        finally:
            lock.release()
