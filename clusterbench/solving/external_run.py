"""Run a user's own algorithm, which returns an answer or yields each better one."""

import ctypes
import inspect
import threading
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from clusterbench.algorithms.problem import Deadline, Problem, Solution
from clusterbench.algorithms.scoring import objective_of
from clusterbench.common.errors import InputError
from clusterbench.common.lateness import is_late
from clusterbench.compiling.jit import is_compiling, off_the_clock
from clusterbench.solving import external
from clusterbench.solving.external_answer import checked_answer
from clusterbench.solving.request import Request

_SHORTEST_WAIT = 0.001


def run_external(problem: Problem, request: Request) -> Solution:
    """It gets a copy of the points."""
    algorithm, arguments, began = (
        request.algorithm,
        dict(request.params),
        problem.deadline.elapsed(),
    )
    if not request.own_k:
        k = problem.k if len(problem.ks) == 1 else problem.ks
        arguments = dict.fromkeys(external.k_arguments(algorithm, arguments), k) | arguments
    if request.time_limit and "time_limit" in algorithm.parameters:
        arguments.setdefault("time_limit", max(problem.deadline.left(), 1e-3))
    seed, metric = int(problem.rng.integers(2**31)), request.metric.name
    answer = external.call(algorithm.name, problem.points.copy(), seed, metric, arguments)
    if inspect.isgenerator(answer):
        with closing(answer):
            solution = _last_in_time(answer, problem, request, began)
        problem.progress(1.0)
        return solution
    problem.progress(1.0)
    return checked_answer(answer, problem, request)


def _last_in_time(
    answers: Generator[Any, Any, Any], problem: Problem, request: Request, began: float
) -> Solution:
    """Not the best: scoring is off its clock, and so must not do its work for it."""
    deadline, limit, last = problem.deadline, request.time_limit, None
    history: list[tuple[float, float]] = []
    trace: list[tuple[int, int, float]] = []
    with suppress(_TimeIsUp), _Stopper(deadline) as stopper:
        while last is None or not deadline.passed():
            stopper.may_stop = last is not None
            answer, has_ended = _next_of(answers)
            stopper.may_stop, now = False, deadline.elapsed()
            if answer is not None and not (last and limit and is_late(now, limit)):
                with off_the_clock():
                    found = checked_answer(answer, problem, request)
                    value = objective_of(
                        problem.points, found.labels, problem.metric, found.centers
                    )
                    step = len(trace) + 1 if found.iterations is None else found.iterations
                    trace.append((step, int(found.labels.max()) + 1, value))
                    while history and history[-1][1] < value:  # it has given those up
                        history.pop()
                    history.append((now - began, value))
                    last = found
            if has_ended:
                break
    if last is None:
        raise InputError(f"{request.algorithm.name} yielded no answer. Yield at least one.")
    return replace(last, history=history, trace=trace)


def _next_of(answers: Generator[Any, Any, Any]) -> tuple[Any, bool]:
    """What it yields; or what it returns, with word that it has ended."""
    try:
        return next(answers), False
    except StopIteration as end:
        return end.value, True


class _TimeIsUp(BaseException):
    """No `except Exception` in a user's loop holds it back."""


class _Stopper(threading.Thread):
    """Raises `_TimeIsUp` in the thread that made it. A search that finds nothing better yields
    nothing, and so would never come back by itself."""

    def __init__(self, deadline: Deadline) -> None:
        super().__init__(daemon=True)
        self._deadline, self._target_id = deadline, threading.get_ident()
        self._is_over, self.may_stop = threading.Event(), False

    def __enter__(self) -> "_Stopper":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self.join()

    def run(self) -> None:
        while not self._is_over.wait(min(max(self._deadline.left(), _SHORTEST_WAIT), 3600)):
            if self._deadline.passed() and self.may_stop and not is_compiling():
                stop = ctypes.pythonapi.PyThreadState_SetAsyncExc
                stop(ctypes.c_ulong(self._target_id), ctypes.py_object(_TimeIsUp))
                return
