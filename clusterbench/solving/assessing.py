"""A lower bound for any algorithm's result, from `exact`."""

from dataclasses import replace

from clusterbench.common.arrays import as_plain
from clusterbench.common.errors import InputError
from clusterbench.common.gaps import PROVEN_GAP
from clusterbench.solving.instance import Instance
from clusterbench.solving.request import make_request
from clusterbench.solving.result import Result
from clusterbench.solving.solve import solve


def bounded(
    instance: Instance,
    result: Result,
    seed: int,
    seconds: float | None,
    certify: bool,
) -> tuple[Result, float | None]:
    """The same clustering with its bound, and the objective of a better one if that turned up.

    With `seconds`, any bound is sought for that long. With `certify`, it has grounds if any can be
    found, even where a proof of another kind is quicker.
    """
    best, request, points = result.objective, instance.request, instance.points
    centers = result.required_model().scaled_centers
    for method in ("auto", "root"):
        if method == "auto":
            is_needed = seconds is not None and not result.optimal
        else:
            is_needed = certify and result.grounds is None
        if not is_needed:
            continue
        limit = seconds or request.time_limit
        exact = make_request("exact", result.k, request.metric, None, {"method": method}, limit)
        try:
            [proof] = solve(as_plain(points), exact, seed, init=centers)
        except InputError:  # a series may have more segments than distinct points
            return replace(result, lower_bound=result.lower_bound or 0.0), None
        result, best = _with_proof(result, proof), min(best, proof.objective)
    return result, best if best < result.objective * (1 - PROVEN_GAP) else None


def _with_proof(result: Result, proof: Result) -> Result:
    grounds = max(
        filter(None, (result.grounds, proof.grounds)), key=lambda g: g.lower_bound, default=None
    )
    lower_bound = min(proof.lower_bound or 0.0, result.objective)
    if result.lower_bound is not None and lower_bound <= result.lower_bound:
        return replace(result, grounds=grounds)
    optimal = lower_bound >= result.objective * (1 - PROVEN_GAP)
    return replace(
        result,
        optimal=optimal,
        lower_bound=lower_bound,
        grounds=grounds,
        rests_on=proof.rests_on,
        remark="" if optimal else " ".join(dict.fromkeys([result.remark, proof.remark])).strip(),
    )
