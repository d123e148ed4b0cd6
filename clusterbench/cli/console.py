"""Notices and progress, on standard error."""

import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Quick work shows no progress at all; in a log, a line at this interval takes the bar's place.
_QUIET_SECONDS, _LOG_SECONDS = 0.5, 10.0


class _Notices(logging.Handler):
    """Prints each distinct message once."""

    def __init__(self) -> None:
        super().__init__()
        self._seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
        if text not in self._seen:
            self._seen.add(text)
            print(text, file=sys.stderr)


@contextmanager
def show_notices() -> Iterator[None]:
    log, handler = logging.getLogger("clusterbench"), _Notices()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: log.warning("%s", message)
            yield
    finally:
        log.removeHandler(handler)


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float, float], None]]:
    """Gives a function to call with the work done and the work in all."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=console,
        transient=True,
        speed_estimate_period=600,
    )
    task = bar.add_task(name, total=None)  # it pulses until there is a figure
    started = time.monotonic()
    next_update = started + (0 if console.is_terminal else _LOG_SECONDS)

    def update(done: float, total: float) -> None:
        nonlocal next_update
        if (now := time.monotonic()) < next_update or not done:
            return
        if console.is_terminal:
            bar.update(task, completed=done, total=total)
            next_update = now + 0.1
        else:
            left = (now - started) * (total - done) / done
            print(f"{name}: {done / total:.0%}, about {left:.0f} s left", file=sys.stderr)
            next_update = now + _LOG_SECONDS

    show = threading.Timer(_QUIET_SECONDS, bar.start if console.is_terminal else lambda: None)
    show.start()
    try:
        yield update
    finally:
        show.cancel()
        show.join()
        if bar.live.is_started:
            bar.stop()
