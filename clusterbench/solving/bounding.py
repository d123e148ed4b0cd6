"""A lower bound for any algorithm's solution, from `exact`."""

from dataclasses import replace
from typing import Any

from clusterbench.common.arrays import as_plain
from clusterbench.common.errors import InputError
from clusterbench.common.gaps import PROVEN_GAP
from clusterbench.solving.instance import Instance
from clusterbench.solving.request import BOUNDING, MEDOIDS, make_request
from clusterbench.solving.scored import ScoredSolution
from clusterbench.solving.settings import Bounding
from clusterbench.solving.solve import problem_of, solve


def bounded(
    instance: Instance, solution: ScoredSolution, bounding: Bounding
) -> tuple[ScoredSolution, float | None]:
    """The same clustering with its bound, and the objective of a better one if that turned up."""

    def proof_by(method: str) -> ScoredSolution:
        limit, metric = bounding.seconds or request.time_limit, request.metric.name
        name, params = BOUNDING, dict[str, Any](method=method)
        if request.algorithm.has_medoids:
            name, params = MEDOIDS, {"gap": PROVEN_GAP}
        exact = make_request(name, solution.k, metric, None, params, limit)
        points = instance.points if exact.algorithm.reads_in_place else as_plain(instance.points)
        given = instance.settings.seed, instance.table.weights
        return next(solve(problem_of(points, exact, *given, init=solution.centers), exact))

    bounding.announce()
    request, proofs = instance.request, []
    try:
        if bounding.seconds is not None and not solution.optimal:
            proofs.append(proof_by("auto"))
            solution = _with_proof(solution, proofs[-1])
        if bounding.certifies and solution.grounds is None:
            proofs.append(proof_by("root"))
            solution = _with_proof(solution, proofs[-1])
    except InputError:  # a series may have more segments than distinct points
        return replace(solution, lower_bound=solution.lower_bound or 0.0), None
    best = min(each.objective for each in (solution, *proofs))
    return solution, best if best < solution.objective * (1 - PROVEN_GAP) else None


def _with_proof(solution: ScoredSolution, proof: ScoredSolution) -> ScoredSolution:
    grounds = max(
        filter(None, (solution.grounds, proof.grounds)), key=lambda g: g.lower_bound, default=None
    )
    lower_bound = min(proof.lower_bound or 0.0, solution.objective)
    if solution.lower_bound is not None and lower_bound <= solution.lower_bound:
        return replace(solution, grounds=grounds)
    optimal = lower_bound >= solution.objective * (1 - PROVEN_GAP)
    return replace(
        solution,
        optimal=optimal,
        lower_bound=lower_bound,
        grounds=grounds,
        rests_on=proof.rests_on,
        remark="" if optimal else " ".join(dict.fromkeys([solution.remark, proof.remark])).strip(),
    )
