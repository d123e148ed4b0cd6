"""Run tasks on a dask.distributed cluster.

Each Dask thread keeps a worker process of its own, so that crashes and time limits are handled as
they are locally. Dask itself runs a task again if it loses the machine.
"""

import contextlib
import itertools
import sys
import threading
from collections.abc import Iterator, Mapping
from typing import Any

from clusterbench.data.dataset import Dataset
from clusterbench.errors import InputError
from clusterbench.experiment.plan import Task
from clusterbench.experiment.pools.worker import Worker
from clusterbench.results import Row, as_text

_CONNECT_SECONDS, _CLOSE_SECONDS = 10, 1
# Enough queued tasks to keep a large cluster busy, without a million futures at once.
_TASKS_IN_FLIGHT = 1024

# On a Dask worker: the processes of each client's threads. A new client gets new processes, and so
# a fresh import of the user's own algorithm.
_workers: dict[tuple[str, int], Worker] = {}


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
        self._scattered: dict[str, Any] = {}
        self._task_of: dict[Any, Task] = {}

    def run(self, tasks: Iterator[Task], datasets: Mapping[str, Dataset]) -> Iterator[Row]:
        """Rows in the order that they finish."""
        from distributed import as_completed

        finishing = as_completed(loop=self._client.loop)

        def submit(count: int) -> None:
            for task in itertools.islice(tasks, count):
                data = self._on_workers(datasets[task.data])
                job = _Job(task, self._client.id, sys.path)
                future = self._client.submit(_perform, job, data, pure=False)
                self._task_of[future] = task
                finishing.add(future)

        submit(_TASKS_IN_FLIGHT)
        for future in finishing:
            task = self._task_of.pop(future)
            try:
                rows = future.result()
            except Exception as error:
                if self._client.status != "running":
                    raise ConnectionError(0, "the Dask scheduler is gone") from None
                reason = as_text(f"Dask lost the run: {type(error).__name__}: {error}")[:500]
                rows = [row | {"status": "error", "error": reason} for row in task.rows]
            yield from rows
            submit(1)

    def close(self) -> None:
        """Cancel what waits, and end what runs. A cluster that is silent is not waited for."""

        def clear_up() -> None:
            with contextlib.suppress(Exception), contextlib.closing(self._client) as client:
                client.cancel(list(self._task_of))
                client.run(_close_workers, client.id)

        thread = threading.Thread(target=clear_up, daemon=True)
        thread.start()
        thread.join(_CLOSE_SECONDS)

    def _on_workers(self, dataset: Dataset) -> Any:
        """Sent to each worker once; one that joins later gets it from the others."""
        future = self._scattered.get(dataset.checksum)
        if future is None or future.status != "finished":
            self._client.wait_for_workers(1)
            future = self._client.scatter(dataset, broadcast=True, hash=False, direct=False)
            self._scattered[dataset.checksum] = future
        return future


class _Job:
    """Not a dataclass, which Dask would search for futures."""

    def __init__(self, task: Task, client_id: str, import_path: list[str]) -> None:
        self.task, self.client_id, self.import_path = task, client_id, import_path


def _perform(job: _Job, dataset: Dataset) -> list[Row]:
    worker = _workers.setdefault((job.client_id, threading.get_ident()), Worker())
    return list(worker.perform(job.task, dataset, job.import_path))


def _close_workers(client_id: str) -> None:
    for key in [key for key in list(_workers) if key[0] == client_id]:
        _workers.pop(key).close()
