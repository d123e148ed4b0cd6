"""How functions are compiled, and a clock that leaves compiling out."""

import gc
import inspect
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from clusterbench.common.cores import require_jit
from clusterbench.compiling.cache_folder import kernel_folder
from clusterbench.compiling.internals import if_supported
from clusterbench.compiling.interrupts import HeldInterrupt

require_jit()

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)
status = logging.getLogger("clusterbench.status.compiling")

# Each is called with True when the clock stops, as for compiling, and with False when it goes on.
compile_watchers: list[Callable[[bool], None]] = []

# Numba types a constant argument as a literal, and compiles the callee once more for each value.
runtime_int = cast(Callable[[int], int], np.int64)
runtime_bool = cast(Callable[[bool], bool], np.bool_)

_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_parts, _cache = if_supported("parts", "compiler"), if_supported("cache", "cache")


def jit(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function, _nrt=True)


def hot(function: Function) -> Function:
    """Compile a function that allocates nothing, and so need not count references to arrays."""
    return _compile(function, _nrt=False)


def large(function: Function) -> Function:
    """Like `hot`, for a kernel of many short loops. Unrolling those would only slow compiling."""
    return _compile(function, unrolls=False, _nrt=False)


def inline(function: Function) -> Function:
    """Like `hot`, but pasted into its callers. It cannot be called from Python."""
    options = _OPTIONS | {"_nrt": False, "forceinline": True}
    if _parts:
        return cast(Function, _parts.new_part(function, options))
    return cast(Function, numba.jit(function, no_cpython_wrapper=True, **options))


def clock() -> float:
    """Seconds from an arbitrary start, not counting time spent compiling or loading kernels."""
    return time.perf_counter() - compiler_seconds()


def compiler_seconds() -> float:
    return _compiler_time.seconds


@contextmanager
def off_the_clock() -> Iterator[None]:
    """For other work that is none of the algorithm's."""
    started = clock()
    _compile_notice.move(1)
    try:
        yield
    finally:
        _compiler_time.seconds += clock() - started
        _compile_notice.move(-1)


def is_compiling() -> bool:
    return _compiler_time.depth > 0


def _compile(function: Function, unrolls: bool = True, **own_options: bool) -> Function:
    options = _OPTIONS | own_options
    kernel = (
        _parts.new_kernel(function, options, unrolls) if _parts else numba.jit(function, **options)
    )
    if folder := kernel_folder(Path(inspect.getfile(function)).parent):
        _keep_in(folder, kernel)
    return cast(Function, kernel)


def _keep_in(folder: str, kernel: Any) -> None:
    # Numba reads the folder once, here; restoring it leaves the user's own kernels alone.
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        if _cache:
            _cache.enable_caching(kernel)
        elif os.access(folder, os.W_OK):  # or Numba would cache beside the source, and go stale
            kernel.enable_caching()
    finally:
        numba.config.CACHE_DIR = users_folder


class _CompilerTime(event.Listener):
    """Adds up the time under Numba's re-entrant compiler lock, and pauses the collector for it.

    The compiler makes millions of objects that stay, and looking them over takes seconds.
    """

    seconds = 0.0
    depth = 0
    _interrupt = HeldInterrupt()

    def on_start(self, _: event.Event) -> None:
        self._interrupt.step_starts()
        if self.depth == 0:
            self._since, self._was_collecting = time.perf_counter(), gc.isenabled()
            gc.disable()
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        if self.depth == 0:
            if self._was_collecting:
                gc.collect(1)  # now, or it would fall on the algorithm's clock
                gc.enable()
            self.seconds += time.perf_counter() - self._since
        self._interrupt.step_ends()


class _CompileNotice(event.Listener):
    """Tells when our kernels are compiled rather than loaded from the cache."""

    _depth = _count = 0

    def on_start(self, compilation: event.Event) -> None:
        if _is_ours(compilation):
            log.info(
                "Compiling what this run needs, and caching it. Other algorithms, options and "
                "sizes of data may need more; `clusterbench warm` compiles ahead."
            )
            self._count += 1
            name = compilation.data["dispatcher"].py_func.__name__.strip("_")
            status.debug("compiling function %d, %s", self._count, name)
            self.move(1)

    def on_end(self, compilation: event.Event) -> None:
        if _is_ours(compilation):
            self.move(-1)
            if not self._depth:
                status.debug("")

    def move(self, step: int) -> None:
        was_compiling, self._depth = self._depth > 0, self._depth + step
        for watcher in compile_watchers if was_compiling != (self._depth > 0) else ():
            watcher(self._depth > 0)


def _is_ours(compilation: event.Event) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("clusterbench.")


_compiler_time, _compile_notice = _CompilerTime(), _CompileNotice()
event.register("numba:compiler_lock", _compiler_time)
event.register("numba:compile", _compile_notice)
