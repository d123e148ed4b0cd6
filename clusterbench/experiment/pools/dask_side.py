"""What runs on a Dask worker.

A new client gets new processes, and so a fresh import of the user's own algorithm.
"""

import pickle
import threading

from clusterbench.data.dataset import Dataset
from clusterbench.experiment.pools.worker import Worker
from clusterbench.results.columns import Row

_workers: dict[str, dict[int, Worker]] = {}  # by client and thread
_datasets: dict[str, dict[str, Dataset]] = {}  # by client and checksum


def perform(job: bytes, data: bytes) -> list[Row]:
    task, client, import_path = pickle.loads(job)
    datasets = _datasets.setdefault(client, {})
    if task.data not in datasets:
        datasets[task.data] = pickle.loads(data)
    worker = _workers.setdefault(client, {}).setdefault(threading.get_ident(), Worker())
    return list(worker.perform(task, datasets[task.data], import_path))


def close(client: str) -> None:
    _datasets.pop(client, None)
    for worker in _workers.pop(client, {}).values():
        worker.close()
