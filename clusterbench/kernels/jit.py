"""How functions are compiled and cached, and a clock that leaves compiling out."""

import functools
import hashlib
import inspect
import logging
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from clusterbench.files import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)

# Numba types a constant argument as a literal, and compiles the callee once more for each value.
runtime_int = cast(Callable[[int], int], np.int64)
runtime_bool = cast(Callable[[bool], bool], np.bool_)


def jit(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function, _nrt=True)


def hot(function: Function) -> Function:
    """Compile a function that allocates nothing, and so need not count references to arrays."""
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Like `hot`, but pasted into its callers. It cannot be called from Python."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def clock() -> float:
    """Seconds from an arbitrary start, not counting time spent compiling or loading kernels."""
    return time.perf_counter() - _compiler_time.seconds


def _compile(function: Function, **options: bool) -> Function:
    # Numba reads the folder once, here; restoring it leaves the user's own kernels alone.
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _kernel_cache(Path(inspect.getfile(function)).parent)
    try:
        return numba.njit(
            cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
        )(function)
    finally:
        numba.config.CACHE_DIR = users_folder


@functools.cache
def _kernel_cache(package: Path) -> str:
    """A writable folder, named after every source that the package's kernels may call.

    Numba notices only edits to a function's own file, and ignores the bounds-check setting.
    So jitted code calls only `kernels` and its own package, and both go into the name.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")}):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or cache_folder()
    folder = Path(root, "kernels", digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return _temporary_cache().name
    return str(folder)


@functools.cache
def _temporary_cache() -> tempfile.TemporaryDirectory[str]:
    log.warning("The cache folder is not writable; set NUMBA_CACHE_DIR to compile only once.")
    return tempfile.TemporaryDirectory(prefix="clusterbench-")


class _CompilerTime(event.Listener):
    """Adds up the time under Numba's re-entrant compiler lock."""

    seconds = 0.0
    _depth = 0

    def on_start(self, _: event.Event) -> None:
        if self._depth == 0:
            self._since = time.perf_counter()
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.perf_counter() - self._since


class _CompileNotice(event.Listener):
    """Logs each of our kernels that is compiled rather than loaded from the cache."""

    def on_start(self, compilation: event.Event) -> None:
        if str(compilation.data["dispatcher"].py_func.__module__).startswith("clusterbench."):
            log.info("Compiling the kernels. This happens once; later runs use the cache.")

    def on_end(self, _: event.Event) -> None:
        pass


_compiler_time = _CompilerTime()
event.register("numba:compiler_lock", _compiler_time)
event.register("numba:compile", _CompileNotice())
