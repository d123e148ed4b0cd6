"""A handle on one worker process, which it can kill and replace.

Process pools give up all their work when one process dies, and cannot stop one that overruns.
With a process to each handle, a fault costs exactly the run that caused it.
"""

from __future__ import annotations

import contextlib
import logging
import os
import pickle
import signal
import subprocess
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from clusterbench.common.text import as_text
from clusterbench.experiment.pools import processes
from clusterbench.experiment.pools.watchdog import Watchdog

if TYPE_CHECKING:  # so that a process can be started before all those are imported
    from clusterbench.data.dataset import Dataset
    from clusterbench.experiment.plan import Task
    from clusterbench.results.columns import Row

# Built-in algorithms stop themselves at the limit; these are the seconds they get to do so.
_GRACE, _EXTERNAL_GRACE = 30.0, 1.0
_WARM_UP_GRACE = 600.0
_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1"}


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._datasets_sent: set[str] = set()
        self._sent_ahead: Task | None = None
        self._watchdog = Watchdog(self._overrun)
        self._undertaker: threading.Thread | None = None
        self._overran = False
        self._closed = False
        self._lock = threading.Lock()

    def perform(
        self, task: Task, dataset: Dataset, import_path: list[str], then: Task | None = None
    ) -> Iterator[Row]:
        """Each of the task's rows as it finishes. A fault marks those that are left.

        `then` will be the next task. It is sent along, so that the process need not wait for it.
        """
        done, status, reason = 0, "error", ""
        try:
            for outcome in self._exchange(task, dataset, import_path, then):
                yield task.rows[done] | outcome
                done += 1
        except _RunFailed as failure:
            reason = str(failure)
        except (EOFError, OSError, pickle.UnpicklingError):
            reason = self._bury()
            if self._overran:
                status = "timeout"
                reason = f"killed past its limit of {task.request.time_limit:g} s"
        finally:
            self._watchdog.stop()
        for row in task.rows[done:]:
            yield row | {"status": status, "error": as_text(reason)[:500]}

    def prepare(self, own_code: list[str], import_path: list[str]) -> None:
        """Ahead of its first task, so that it imports all that it needs while the runner does."""
        pipe = self._running_process().stdin
        assert pipe is not None
        with contextlib.suppress(OSError):  # its first task will tell what ails it
            pipe.write(pickle.dumps((None, None, own_code, import_path)))
            pipe.flush()

    def close(self) -> None:
        """May be called from another thread, during `perform`."""
        with self._lock:
            self._closed = True
            process = self._process
        if process is not None:
            self._end(process)

    def _exchange(
        self, task: Task, dataset: Dataset, import_path: list[str], then: Task | None
    ) -> Iterator[Row]:
        process, external = self._running_process(), task.request.algorithm.is_external
        assert process.stdin is not None and process.stdout is not None
        if self._sent_ahead is not task:
            unsent = None if task.data in self._datasets_sent else dataset
            process.stdin.write(_message(task, unsent, import_path))
            self._datasets_sent.add(task.data)
        # A data set could fill the pipe, and nobody would then watch this task's time.
        self._sent_ahead = then if then and then.data in self._datasets_sent else None
        if self._sent_ahead:
            process.stdin.write(_message(self._sent_ahead, None, import_path))
        process.stdin.flush()
        limit, waiting = task.request.time_limit, len(task.rows)
        while waiting:
            kind, content = pickle.load(process.stdout)
            if kind == "outcome":
                waiting -= 1
                yield content
            elif kind == "failed":
                raise _RunFailed(content)
            elif kind == "log":
                name, level, text = content
                logging.getLogger(name).log(level, "%s", text)
            elif kind == "started" and limit:
                self._watchdog.start(limit + (_EXTERNAL_GRACE if external else _GRACE))
            elif kind == "warming":
                if limit:
                    self._watchdog.start(limit + _WARM_UP_GRACE)
            elif kind == "returned":  # scoring is not on its clock
                self._watchdog.stop()
            elif content:
                self._watchdog.pause()
            else:
                self._watchdog.resume()

    def _running_process(self) -> subprocess.Popen[bytes]:
        if self._process is not None and (self._overran or self._process.poll() is not None):
            self._bury()
        with self._lock:
            self._overran = False
            if self._closed:
                raise _RunFailed("the run was cancelled")
            if self._process is None:
                self._datasets_sent.clear()
                self._sent_ahead = None
                # It must import this very package.
                script = (
                    f"import sys; sys.path.insert(0, {str(Path(__file__).parents[3])!r}); "
                    "import clusterbench; sys.path.append(sys.path.pop(0)); "
                    "from clusterbench.experiment.pools.worker_main import main; main()"
                )
                self._process = processes.start(
                    "-P", "-u", "-c", script, stdout=subprocess.PIPE, env=os.environ | _ONE_THREAD
                )
                both = self._process, processes.start_guardian(self._process.pid)
                self._undertaker = threading.Thread(target=_clear_up_after, args=both, daemon=True)
                self._undertaker.start()
            return self._process

    def _overrun(self) -> None:
        if process := self._process:
            self._overran = True
            processes.kill_tree(process.pid)

    def _end(self, process: subprocess.Popen[bytes]) -> None:
        if process.poll() is None:
            processes.kill_tree(process.pid)
        if self._undertaker is not None:
            self._undertaker.join()

    def _bury(self) -> str:
        """Clear away a process that died or must, and say how it ended."""
        process, self._process = self._process, None
        if process is None:
            return "the worker could not be started"
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
        self._end(process)
        with contextlib.suppress(OSError), process:  # closes the pipes
            pass
        code = process.wait()
        if code < 0:
            return f"the worker was killed by {signal.Signals(-code).name}"
        return f"the worker exited with code {code}"


def _message(task: Task, dataset: Dataset | None, import_path: list[str]) -> bytes:
    own_code = task.request.own_code
    return pickle.dumps((task, dataset, own_code, import_path if own_code else []))


class _RunFailed(Exception):
    """The run raised; its worker is still sound."""


def _clear_up_after(process: subprocess.Popen[bytes], guardian: subprocess.Popen[bytes]) -> None:
    """Once the process ends, kill any that it started, which could hold its pipes open."""
    process.wait()
    processes.kill_tree(process.pid)
    with guardian:
        guardian.kill()
