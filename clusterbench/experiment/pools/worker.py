"""A handle on one worker process, which it can kill and replace.

Process pools give up all their work when one process dies, and cannot stop one that overruns.
With a process to each handle, a fault costs exactly the run that caused it.
"""

import contextlib
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from clusterbench.data.dataset import Dataset
from clusterbench.experiment.plan import Task
from clusterbench.results import Row, as_text

log = logging.getLogger(__name__)

# Built-in algorithms stop themselves at the limit; these are the seconds they get to do so.
_GRACE, _EXTERNAL_GRACE, _COMPILE_GRACE = 30.0, 1.0, 600.0
_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1"}


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._datasets_sent: set[str] = set()
        self._watchdog: threading.Timer | None = None
        self._overran = False
        self._closed = False
        self._lock = threading.Lock()

    def perform(self, task: Task, dataset: Dataset, import_path: list[str]) -> Iterator[Row]:
        """Each of the task's rows as it finishes. A fault marks those that are left."""
        done, status, reason = 0, "error", ""
        try:
            for outcome in self._exchange(task, dataset, import_path):
                yield task.rows[done] | outcome
                done += 1
        except _RunFailed as failure:
            reason = str(failure)
        except (EOFError, OSError, pickle.UnpicklingError):
            reason = self._bury()
            if self._overran:
                status, reason = (
                    "timeout",
                    f"killed past its limit of {task.request.time_limit:g} s",
                )
        finally:
            self._watch(None)
        for row in task.rows[done:]:
            yield row | {"status": status, "error": as_text(reason)[:500]}

    def close(self) -> None:
        """May be called from another thread, during `perform`."""
        with self._lock:
            self._closed = True
            process = self._process
        if process is not None:
            _kill(process)
            process.wait()

    def _exchange(self, task: Task, dataset: Dataset, import_path: list[str]) -> Iterator[Row]:
        process = self._running_process()
        assert process.stdin is not None and process.stdout is not None
        external = task.request.algorithm.is_external
        unsent = None if task.data in self._datasets_sent else dataset
        process.stdin.write(pickle.dumps((task, unsent, import_path if external else [])))
        process.stdin.flush()
        self._datasets_sent.add(task.data)
        limit, waiting = task.request.time_limit, len(task.rows)
        while waiting:
            kind, content = pickle.load(process.stdout)
            if kind == "outcome":
                waiting -= 1
                yield content
            elif kind == "failed":
                raise _RunFailed(content)
            elif kind == "started":
                self._watch(limit and limit + (_EXTERNAL_GRACE if external else _GRACE))
            elif kind == "returned":  # scoring is not on its clock
                self._watch(None)
            else:  # a notice, which is most often that it is compiling
                log.log(*content)
                self._watch(limit and limit + _COMPILE_GRACE)

    def _running_process(self) -> subprocess.Popen[bytes]:
        if self._process is not None and (self._overran or self._process.poll() is not None):
            self._bury()
        with self._lock:
            self._overran = False
            if self._closed:
                raise _RunFailed("the run was cancelled")
            if self._process is None:
                self._datasets_sent.clear()
                # It must import this very package, and a session of its own keeps Ctrl-C from it.
                start = (
                    f"import sys; sys.path.append({str(Path(__file__).parents[3])!r}); "
                    "from clusterbench.experiment.pools.worker_main import main; main()"
                )
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-u", "-c", start],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    start_new_session=True,
                )
            return self._process

    def _watch(self, seconds: float | None) -> None:
        """Kill the process after that long, in place of any earlier order."""
        if self._watchdog is not None:
            self._watchdog.cancel()
        self._watchdog = None
        if seconds and (process := self._process):
            self._watchdog = threading.Timer(seconds, self._overrun, [process])
            self._watchdog.daemon = True
            self._watchdog.start()

    def _overrun(self, process: subprocess.Popen[bytes]) -> None:
        self._overran = True
        _kill(process)

    def _bury(self) -> str:
        """Clear away a process that died or must, and say how it ended."""
        process, self._process = self._process, None
        if process is None:
            return "the worker could not be started"
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
        _kill(process)
        with contextlib.suppress(OSError), process:  # closes the pipes
            pass
        code = process.wait()
        if code < 0:
            return f"the worker was killed by {signal.Signals(-code).name}"
        return f"the worker exited with code {code}"


class _RunFailed(Exception):
    """The run raised; its worker is still sound."""


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With any processes that a user's algorithm started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()
