"""Run tasks on a dask.distributed cluster, whose workers may come and go.

Each Dask thread keeps a worker process of its own, so that crashes and time limits are handled as
they are locally.
"""

import contextlib
import itertools
import logging
import pickle
import queue
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import clusterbench
from clusterbench.data.dataset import Dataset
from clusterbench.errors import InputError
from clusterbench.experiment.plan import Task
from clusterbench.results import Row, as_text

log = logging.getLogger(__name__)

_CONNECT_SECONDS, _CLOSE_SECONDS, _QUIET_SECONDS = 10, 1, 2
# Enough queued tasks to keep a large cluster busy, without a million futures at once.
_TASKS_IN_FLIGHT = 1024
# Dask gives a task up after a few deaths of its worker, which are seldom the task's doing.
_ATTEMPTS = 4


class DaskPool:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask. Install it: pip install '.[dask]'") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}). Check the address."
            ) from None
        self._address = address
        self._data: dict[str, Any] = {}
        self._pending: dict[Any, tuple[Task, int]] = {}

    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]:
        """Rows in the order that they finish."""
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def submit(task: Task, attempt: int = 1) -> None:
            job = pickle.dumps((task, self._client.id, sys.path))
            data = self._on_cluster(datasets[task.data])
            future = self._client.submit(_remote("perform"), job, data, pure=False)
            self._pending[future] = task, attempt
            future.add_done_callback(finished.put)

        for task in itertools.islice(tasks, _TASKS_IN_FLIGHT):
            submit(task)
        while self._pending:
            future = self._next(finished)
            task, attempt = self._pending.pop(future)
            try:
                answer = future.result()
            except Exception as error:
                self._check_scheduler()
                if attempt < _ATTEMPTS:
                    submit(task, attempt + 1)
                    continue
                reason = as_text(f"Dask lost the run: {type(error).__name__}: {error}")[:500]
                answer = [row | {"status": "error", "error": reason} for row in task.rows]
            if isinstance(answer, str):
                raise InputError(answer)
            yield from answer
            for task in itertools.islice(tasks, 1):
                submit(task)

    def close(self) -> None:
        """Cancel what waits, and end what runs. A cluster that is silent is not waited for."""

        def clear_up() -> None:
            with contextlib.suppress(Exception), contextlib.closing(self._client) as client:
                client.cancel(list(self._pending))
                client.run(_remote("close"), client.id)

        thread = threading.Thread(target=clear_up, daemon=True)
        thread.start()
        thread.join(_CLOSE_SECONDS)

    def _next(self, finished: queue.SimpleQueue[Any]) -> Any:
        while True:
            with contextlib.suppress(queue.Empty):
                return finished.get(timeout=_QUIET_SECONDS)
            self._check_scheduler()
            with contextlib.suppress(OSError):
                if not self._client.nthreads():
                    log.warning("Waiting for Dask workers: %s has none.", self._address)

    def _check_scheduler(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(0, "the Dask scheduler is gone")

    def _on_cluster(self, dataset: Dataset) -> Any:
        """As a task, which the scheduler keeps. Scattered data would die with its workers."""
        future = self._data.get(dataset.checksum)
        if future is None or future.status in ("error", "cancelled"):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = self._client.submit(bytes, pickle.dumps(dataset), pure=False)
            self._data[dataset.checksum] = future
        return future


def _remote(name: str) -> Callable[..., Any]:
    """A function of `dask_side`, in a form that a machine without clusterbench can still load."""
    wanted = clusterbench.__version__

    def call(*arguments: Any) -> Any:
        import importlib
        import socket

        try:
            found = importlib.import_module("clusterbench").__version__
            if found == wanted:
                side = importlib.import_module("clusterbench.experiment.pools.dask_side")
            else:
                fault = f"has clusterbench {found}"
        except (ImportError, AttributeError) as error:
            found, fault = None, f"cannot import clusterbench ({error})"
        if found == wanted:
            return getattr(side, name)(*arguments)
        return (
            f"a Dask worker on {socket.gethostname()} {fault}. Install clusterbench {wanted} for "
            "every worker, and run this again: the finished runs are stored."
        )

    return call
