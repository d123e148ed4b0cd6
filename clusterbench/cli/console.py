"""What reaches the terminal: text, and on standard error notices and progress."""

import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from clusterbench.common.text import printable_lines
from clusterbench.common.wording import OPTIONS, wording

_QUIET_SECONDS = 0.5  # quicker work shows no progress at all
_COMPILER = "clusterbench.compiling.jit"
_PACE_SECONDS = 2.0  # a shorter while says too little


def echo(text: str, err: bool = False, nl: bool = True) -> None:
    """For all that may quote a user's file, whose control codes could rewrite the screen."""
    click.echo(printable_lines(text), err=err, nl=nl)


class _Notices(logging.Handler):
    """Prints each distinct message once."""

    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.seen: dict[str, str] = {}  # with the name of its logger

    def emit(self, record: logging.LogRecord) -> None:
        text = ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
        text = printable_lines(text)
        if text not in self.seen:
            self.seen[text] = record.name
            print(text, file=sys.stderr, flush=True)


@contextmanager
def show_notices() -> Iterator[None]:
    log, handler = logging.getLogger("clusterbench"), _Notices()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(), wording.set_to(OPTIONS):
            warnings.showwarning = lambda message, *_, **__: log.warning("%s", message)
            yield
    finally:
        log.removeHandler(handler)


def notices_about_data() -> list[str]:
    handlers = logging.getLogger("clusterbench").handlers
    seen = (pair for each in handlers if isinstance(each, _Notices) for pair in each.seen.items())
    return [text for text, logger in seen if logger != _COMPILER]


def spoken(seconds: float) -> str:
    """Such as `0.4 s`, `35 s`, `4 min 10 s` or `2 h 5 min`."""
    if seconds < 59.5:
        return f"{seconds:.1f} s" if seconds < 9.95 else f"{seconds:.0f} s"
    if seconds < 3599.5:
        (large, small), units = divmod(round(seconds), 60), ("min", "s")
    else:
        (large, small), units = divmod(round(seconds / 60), 60), ("h", "min")
    return f"{large} {units[0]}" + (f" {small} {units[1]}" if small else "")


class Forecast(logging.Handler):
    """The time left, by the pace since the first progress after any notice of compiling."""

    def __init__(self) -> None:
        super().__init__()
        self._first: tuple[float, float] | None = None

    def emit(self, record: logging.LogRecord) -> None:
        self._first = None

    def left(self, now: float, done: float, total: float) -> str:
        since, done_before = self._first = self._first or (now, done)
        if now < since + _PACE_SECONDS or done <= done_before:
            return ""
        seconds = (now - since) * (total - done) / (done - done_before)
        step = 1 if seconds < 120 else 60
        return f"about {spoken(step * max(round(seconds / step), 1)).replace('.0', '')} left"


class _Status(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(record.getMessage())


@contextmanager
def _status_to(show: Callable[[str], None]) -> Iterator[None]:
    """Work with no end in sight logs how it stands, in place of a share."""
    log, handler = logging.getLogger("clusterbench.status"), _Status(show)
    log.addHandler(handler)
    log.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        log.setLevel(logging.NOTSET)
        log.removeHandler(handler)


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float, float], None]]:
    """Gives a function to call with the work done and the work in all. Only a terminal shows it."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda done, total: None
        return
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[left]}"),
        console=console,
        transient=True,
    )
    task = bar.add_task(name, total=None, left="")  # it pulses until there is a figure
    next_update = time.monotonic()
    forecast, compiler = Forecast(), logging.getLogger(_COMPILER)
    compiler.addHandler(forecast)

    def update(done: float, total: float) -> None:
        if done:
            left = forecast.left(time.monotonic(), done, total)
            tell(completed=done, total=total, left=left)

    def tell(**fields: Any) -> None:
        nonlocal next_update
        if (now := time.monotonic()) >= next_update:
            bar.update(task, **fields)
            next_update = now + (0.1 if "completed" in fields else 0)  # a status may be the last

    show = threading.Timer(_QUIET_SECONDS, bar.start)
    show.start()
    try:
        with _status_to(lambda text: tell(left=text)):
            yield update
    finally:
        compiler.removeHandler(forecast)
        show.cancel()
        show.join()
        if bar.live.is_started:
            bar.stop()
