"""From opened data to a result. The command, `cluster()` and `Clusterer` all call this."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from clusterbench.common.wording import Wording
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.workers import Workers
from clusterbench.reading.source import Source
from clusterbench.solving.instance import Instance, instance_of, suggesting_prepare
from clusterbench.solving.request import SEED, Request

if TYPE_CHECKING:
    from clusterbench.solving.result import Result

_SAMPLING = 0.1  # its share of the progress


def needs_all_rows(request: Request, wording: Wording) -> str:
    """The setting that does, if there is one."""
    if request.algorithm.name != "auto":
        return f"the algorithm {request.algorithm.name}"
    return f"{wording.metric} precomputed" if request.metric == "precomputed" else ""


def cluster_data(
    data: Source | Parts,
    request: Request,
    options: ReadOptions,
    *,
    scale: str | None,
    init: Source | None,
    seed: int,
    workers: Workers,
    weights: ArrayLike | None = None,
    progress: Callable[[float], None] | None = None,
    check: Callable[[Instance], None] = lambda instance: None,
) -> "Result":
    """`check` may refuse the instance before it is solved."""
    if isinstance(data, Source):
        check(instance := instance_of(data, request, options, scale, init, weights))
        # Only now, so that a mistake in the data is reported without waiting for Numba.
        from clusterbench.solving.fitting import fit

        [result] = fit(instance, seed, workers.threads, progress)
        return result

    from clusterbench.solving.passes.refining import fit_in_passes
    from clusterbench.solving.passes.sampled import sampled_instance

    report, seed = progress or (lambda share: None), SEED.check("seed", seed)
    with suggesting_prepare(request, data.wording):
        sampled = sampled_instance(
            data,
            request,
            options,
            scale,
            init,
            weights,
            seed,
            workers,
            lambda x: report(_SAMPLING * x),
        )
        check(sampled.instance)
        return fit_in_passes(
            sampled, seed, workers, lambda x: report(_SAMPLING + (1 - _SAMPLING) * x)
        )
