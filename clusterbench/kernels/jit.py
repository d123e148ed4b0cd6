"""How functions are compiled, and a clock that leaves compiling out."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from clusterbench.kernels.cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)

# Each is called with True when compiling starts, and with False when it ends.
compile_watchers: list[Callable[[bool], None]] = []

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
    kernel = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    kernel._cache = cache_for(function)
    return kernel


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
    """Tells when our kernels are compiled rather than loaded from the cache."""

    _depth = 0

    def on_start(self, compilation: event.Event) -> None:
        if _is_ours(compilation):
            log.info("Compiling the kernels. This happens once; later runs use the cache.")
            self._move(1)

    def on_end(self, compilation: event.Event) -> None:
        if _is_ours(compilation):
            self._move(-1)

    def _move(self, step: int) -> None:
        was_compiling, self._depth = self._depth > 0, self._depth + step
        for watcher in compile_watchers if was_compiling != (self._depth > 0) else ():
            watcher(self._depth > 0)


def _is_ours(compilation: event.Event) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("clusterbench.")


_compiler_time = _CompilerTime()
event.register("numba:compiler_lock", _compiler_time)
event.register("numba:compile", _CompileNotice())
