"""Run a job on every part, here or on Dask's workers. The outcomes come in the parts' order."""

import contextlib
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from clusterbench.common import dask_cluster
from clusterbench.common.errors import InputError
from clusterbench.common.limits import limits
from clusterbench.common.wording import wording
from clusterbench.reading.parts.base import Part
from clusterbench.reading.source import Source

Outcome = TypeVar("Outcome")


class Site(NamedTuple):
    """Where a job runs."""

    threads: int = 1
    count_rows: Callable[[int], None] = lambda count: None

    def counted(self, blocks: Iterator[Source]) -> Iterator[Source]:
        for block in blocks:
            yield block
            self.count_rows(block.n_rows)


Job = Callable[[Part, Site], Outcome]


class Workers(NamedTuple):
    threads: int  # of this process
    client: Any = None  # of a Dask cluster

    def map(
        self,
        job: Job[Outcome],
        parts: list[Part],
        progress: Callable[[float], None] = lambda share: None,
    ) -> Iterator[Outcome]:
        site = self.site(parts, progress)
        if parts[0].chunk is None and not self.client:
            return (job(part, site) for part in parts)
        tasks, client = _tasks(job, parts), self.client or _current_client()
        outcomes = _on_cluster(client, tasks) if client else _in_threads(tasks, progress)
        return _checked(outcomes, parts, site if client else Site())

    def site(self, parts: list[Part], progress: Callable[[float], None]) -> Site:
        """This process, for one pass over those parts."""
        total, done = sum(part.n_rows for part in parts), 0

        def count_rows(count: int) -> None:
            nonlocal done
            done += count
            progress(min(done / total, 1))

        return Site(self.threads, count_rows)


def perform(job: bytes, part: bytes, chunk: Any) -> tuple[Any] | InputError:
    """On a worker. Dask runs a task on each of its threads, so a task takes one.

    A refusal is returned, so that the first part's is told and not the quickest task's.
    """
    run, callers_wording, callers_limits = pickle.loads(job)
    try:
        with wording.set_to(callers_wording), limits.set_to(callers_limits):
            return (run(replace(pickle.loads(part), chunk=chunk), Site()),)
    except InputError as refusal:
        return refusal


def _tasks(job: Job[Any], parts: list[Part]) -> list[Any]:
    """The job, with its centres, is one task that all others read."""
    from dask import delayed

    shared = delayed(bytes)(pickle.dumps((job, wording(), limits())))
    call = delayed(dask_cluster.remote(__name__, "perform"))
    return [call(shared, pickle.dumps(replace(part, chunk=None)), part.chunk) for part in parts]


def _checked(outcomes: Iterator[Any], parts: list[Part], site: Site) -> Iterator[Any]:
    for outcome, part in zip(outcomes, parts, strict=True):
        if not isinstance(outcome, tuple):
            raise InputError(outcome) if isinstance(outcome, str) else outcome
        site.count_rows(part.n_rows)
        yield outcome[0]


def _current_client() -> Any:
    with contextlib.suppress(KeyError, ValueError):
        return sys.modules["distributed"].get_client()


def _in_threads(tasks: list[Any], progress: Callable[[float], None]) -> Iterator[Any]:
    """By Dask's own scheduler, where there is no cluster."""
    import dask
    from dask.callbacks import Callback

    def report(_key: Any, _result: Any, _graph: Any, state: dict[str, Any], _worker: Any) -> None:
        left = sum(len(state[each]) for each in ("ready", "waiting", "running"))
        progress(len(state["finished"]) / (len(state["finished"]) + left))

    with Callback(posttask=report):
        return iter(dask.compute(*tasks))


def _on_cluster(client: Any, tasks: list[Any]) -> Iterator[Any]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        waiting = client.compute(tasks)[::-1]
    while waiting:  # Dask forgets, or cancels, a task whose future is let go
        yield _result(client, waiting.pop())


def _result(client: Any, future: Any) -> Any:
    from distributed import KilledWorker

    attempts = 0
    while True:
        try:
            return future.result(timeout=dask_cluster.QUIET_SECONDS)
        except TimeoutError:
            if future.status == "error" and isinstance(own := future.exception(), TimeoutError):
                raise own from None  # the task's, and not that of this wait
            dask_cluster.check_workers(client)
        except KilledWorker:
            if (attempts := attempts + 1) == dask_cluster.ATTEMPTS:
                raise InputError(
                    "Dask's workers keep dying on one part of the data. Give them more memory."
                ) from None
            future.retry()
        except Exception:
            dask_cluster.check_scheduler(client)
            raise
