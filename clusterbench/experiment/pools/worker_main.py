"""The worker process. It reads pickled tasks from standard input and answers on standard output.

Messages out: ("outcome", row), ("failed", reason) and ("log", (level, text)); and for a task with a
time limit, ("started", None) and, once a user's algorithm is back, ("returned", None).
"""

import logging
import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO, Any


def main() -> None:
    # The pipes move aside, so that a user's algorithm can print, or read, without harming them.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def send(kind: str, content: Any = None) -> None:
        answers.write(pickle.dumps((kind, content)))
        answers.flush()

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send("log", (record.levelno, record.getMessage()))

    log = logging.getLogger("clusterbench")
    log.addHandler(Forward())
    log.setLevel(logging.INFO)
    log.propagate = False

    from clusterbench.experiment.perform import perform
    from clusterbench.solving.external import resolve

    def progress(_: float) -> None:
        if task.request.time_limit and task.request.algorithm.is_external:
            send("returned")

    datasets = {}
    while True:
        task, dataset, import_path = inbox.get()
        if dataset is not None:
            datasets[task.data] = dataset
        try:
            if task.request.algorithm.is_external:
                sys.path += [folder for folder in import_path if folder not in sys.path]
                resolve(task.request.algorithm.name)
            if task.request.time_limit:
                send("started")
            for outcome in perform(task, datasets[task.data], progress):
                send("outcome", outcome)
        except (Exception, SystemExit) as error:
            send("failed", f"{type(error).__name__}: {error}")


def _listen(requests: IO[bytes], inbox: queue.SimpleQueue[Any]) -> None:
    """Pass tasks on. When the pipe closes the runner is gone, so end at once, even in mid-run."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        if hasattr(os, "killpg"):
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)
