"""The whole way from data to a result. The command, `cluster()` and `Clusterer` all call this."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from clusterbench.common.cores import limited_threads
from clusterbench.common.wording import wording
from clusterbench.preparing.table import MissingValue
from clusterbench.reading.opening import open_data
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.workers import Workers
from clusterbench.reading.source import Source
from clusterbench.solving.instance import encode
from clusterbench.solving.request import Request
from clusterbench.solving.settings import Settings

if TYPE_CHECKING:
    from clusterbench.solving.result import Result


def cluster_data(given: Any, request: Request, settings: Settings) -> "list[Result]":
    """One result, or one for each k of an algorithm that gives them all from one run."""
    settings = settings._replace(
        options=replace(settings.options, is_matrix=request.metric.is_matrix)
    )
    with _open(given, request, settings) as (data, workers):
        instance = encode(data, workers, request, settings)
        request = instance.request

        # Only now, so that a mistake in the data is reported without waiting for Numba.
        from clusterbench.solving.assessing import Assessment, assess
        from clusterbench.solving.labelling import label_in_memory
        from clusterbench.solving.passes.refining import label_in_passes
        from clusterbench.solving.result import Result
        from clusterbench.solving.solve import choose_k, problem_for, solve

        with instance.table.blamed():
            problem = problem_for(instance, workers.threads)
            choice = choose_k(problem, request)
            solutions = list(solve(problem, request, choice))
            assessments = [
                assess(instance, problem, each, choice)
                if choice or settings.bounding
                else Assessment(each)
                for each in solutions
            ]
        label_rows = label_in_passes if instance.sample else label_in_memory
        return [Result.of(label_rows(instance, problem, each)) for each in assessments]


@contextmanager
def _open(
    given: Any, request: Request, settings: Settings
) -> Iterator[tuple[Source | Parts, Workers]]:
    needs_all_rows = settings.bounding.option if settings.bounding else ""
    if not request.algorithm.works_in_passes:
        needs_all_rows = f"the algorithm {request.algorithm.name}"
    options, scheduler = settings.options, settings.scheduler
    try:
        with (
            limited_threads(settings.threads) as threads,
            open_data(given, "points", options, threads, scheduler, needs_all_rows) as opened,
        ):
            yield opened
    except MissingValue as missing:  # which any pass over the rows may meet
        raise MissingValue(f"{missing} {wording().prepare} would fill in missing values.") from None
