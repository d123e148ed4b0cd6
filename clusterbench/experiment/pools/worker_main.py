"""The worker process. It reads pickled tasks from standard input and answers on standard output.

A message in is a task, its data set if that is new, and a user's code with where to find it. With
no task, that code is only imported.

Messages out: ("outcome", row), ("failed", reason), ("log", (logger, level, text)) and
("compiling", whether); and for a task with a time limit, ("started", None) and, once a user's
algorithm is back, ("returned", None). A warm-up lies between ("warming", None) and "returned".
"""

import logging
import os
import pickle
import sys
import threading
from typing import IO, Any

from clusterbench.common.errors import InputError
from clusterbench.common.importing import quick_imports


def main() -> None:
    # The pipes move aside, so that a user's algorithm can print, or read, without harming them.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: _let_go(requests, answers))
    turn = threading.RLock()

    def send(kind: str, content: Any = None) -> None:
        try:
            with turn:
                answers.write(pickle.dumps((kind, content)))
                answers.flush()
        except BrokenPipeError:  # the runner is gone
            os._exit(1)

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send("log", (record.name, record.levelno, record.getMessage()))

    log = logging.getLogger("clusterbench")
    log.addHandler(Forward())
    log.setLevel(logging.INFO)
    log.propagate = False

    with quick_imports():
        from clusterbench.compiling.jit import compile_watchers, status
        from clusterbench.experiment.perform import perform, warm_up
        from clusterbench.solving.external import resolve

    status.setLevel(logging.DEBUG)
    compile_watchers.append(lambda is_compiling: send("compiling", is_compiling))

    def progress(share: float) -> None:
        if share == 1 and task.request.time_limit and task.request.algorithm.is_external:
            send("returned")

    datasets, imported = {}, set[str]()
    while True:
        try:
            task, dataset, own_code, import_path = pickle.load(requests)
        except (EOFError, pickle.UnpicklingError):  # likewise
            return
        if dataset is not None:
            datasets[task.data] = dataset
        try:
            sys.path += [folder for folder in import_path if folder not in sys.path]
            for name in (each for each in own_code if each not in imported):
                with quick_imports():
                    resolve(name)
                imported.add(name)
            if task is None:
                continue
            if task.warm_up:
                send("warming")
                warm_up(task, datasets[task.data])
                send("returned")
            if task.request.time_limit:
                send("started")
            for outcome in perform(task, datasets[task.data], progress):
                send("outcome", outcome)
        except (Exception, SystemExit) as error:
            kind = ValueError if isinstance(error, InputError) else type(error)  # the known name
            if task is not None:  # or else the runner meets the same fault, and tells of it
                send("failed", f"{kind.__name__}: {error}")


def _let_go(*pipes: IO[bytes]) -> None:
    """A forked child that kept the pipes would hide the worker's death from the runner."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    for pipe in pipes:
        os.dup2(nowhere, pipe.fileno(), inheritable=False)
    os.close(nowhere)
