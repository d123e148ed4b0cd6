"""A countdown that stands still while kernels compile."""

import threading
import time
from collections.abc import Callable

# Even compiling must end.
_COMPILE_SECONDS = 600.0


class Watchdog:
    def __init__(self, bite: Callable[[], None]) -> None:
        self._bite = bite
        self._timer: threading.Timer | None = None
        self._left: float | None = None
        self._since = 0.0

    def start(self, seconds: float) -> None:
        self._left = seconds
        self.resume()

    def pause(self) -> None:
        if self._left is not None:
            self._left -= time.monotonic() - self._since
            self._set(max(self._left, 0) + _COMPILE_SECONDS)

    def resume(self) -> None:
        if self._left is not None:
            self._since = time.monotonic()
            self._set(self._left)

    def stop(self) -> None:
        self._left = None
        self._set(None)

    def _set(self, seconds: float | None) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = None if seconds is None else threading.Timer(seconds, self._bite)
        if self._timer is not None:
            self._timer.daemon = True
            self._timer.start()
