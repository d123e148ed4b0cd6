"""Reaching a dask.distributed cluster, and calling this package on its workers."""

import contextlib
import logging
from collections.abc import Callable, Iterator
from typing import Any

from clusterbench.common.errors import InputError
from clusterbench.common.version import __version__

log = logging.getLogger(__name__)

QUIET_SECONDS = 2  # without an answer, after which the cluster is looked at
# Dask gives a task up after a few deaths of its worker, which are seldom the task's doing.
ATTEMPTS = 4
_CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it: pip install '.[dask]'") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}). Check the address."
        ) from None


@contextlib.contextmanager
def connected(address: object) -> Iterator[Any]:
    """A client, which meanwhile computes all of Dask's collections."""
    if not isinstance(address, str):
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {address!r}.")
    with contextlib.closing(connect(address)) as client:
        import dask

        with dask.config.set(scheduler=client):
            yield client


def check_scheduler(client: Any) -> None:
    if client.status != "running":
        raise ConnectionError(0, "the Dask scheduler is gone")


def check_workers(client: Any) -> None:
    check_scheduler(client)
    with contextlib.suppress(OSError):
        if not client.nthreads():
            log.warning("Waiting for Dask workers: %s has none.", client.scheduler.address)


def remote(module: str, name: str) -> Callable[..., Any]:
    """That function, in a form that a machine without clusterbench can still load.

    There, or with another release, it returns a string that says so.
    """
    wanted = __version__

    def call(*arguments: Any) -> Any:
        import importlib
        import socket

        try:
            found = importlib.import_module("clusterbench").__version__
            if found == wanted:
                side = importlib.import_module(module)
            else:
                fault = f"has clusterbench {found}"
        except (ImportError, AttributeError) as error:
            found, fault = None, f"cannot import clusterbench ({error})"
        if found == wanted:
            return getattr(side, name)(*arguments)
        return (
            f"a Dask worker on {socket.gethostname()} {fault}. Install clusterbench {wanted} for "
            "every worker, and run this again."
        )

    return call
