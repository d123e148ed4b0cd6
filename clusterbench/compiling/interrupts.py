"""Ctrl-C during compiling waits for the start of the compiler's next step, or for its end.

Raised at any other moment, it may be swallowed by one of LLVM's callbacks, or leave a lock held
that another thread then waits on for ever.
"""

import signal
import threading
from typing import Any


class HeldInterrupt:
    def __init__(self) -> None:
        self._depth, self._is_pending = 0, False
        self._handler: Any = None

    def step_starts(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        if self._depth == 0 and callable(handler := signal.getsignal(signal.SIGINT)):
            self._handler = handler
            signal.signal(signal.SIGINT, self._hold)
        elif self._depth:
            self._deliver(self._handler)
        self._depth += 1

    def step_ends(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        self._depth -= 1
        if self._depth == 0 and (handler := self._handler):
            self._handler = None
            signal.signal(signal.SIGINT, handler)
            self._deliver(handler)

    def _hold(self, *_: object) -> None:
        self._is_pending = True

    def _deliver(self, handler: Any) -> None:
        if self._is_pending:
            self._is_pending = False
            handler(signal.SIGINT, None)
