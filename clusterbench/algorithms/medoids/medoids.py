"""`medoids`: swap to a local optimum, let the prices lead to better ones, and perhaps prove it."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.medoids.branching import Tree
from clusterbench.algorithms.medoids.costs import HELD_ROWS, Costs
from clusterbench.algorithms.medoids.relaxation import PricedSearch, Step
from clusterbench.algorithms.medoids.swapping import Medoids, descend, drawn_medoids, medoids_at
from clusterbench.algorithms.problem import Grounds, OutOfTime, Problem, Solution, ignore
from clusterbench.common.arrays import Ints
from clusterbench.common.gaps import PROVEN_GAP
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.tuning import tuning

_ROWS_EACH = 3  # at least, for each cluster, in a sample of points
_MOST_ROUNDS = 10
_TOO_LARGE = "Too many candidates are left to branch on, so the search stopped."


def medoids(problem: Problem, effort: float = 1, gap: float | None = None) -> Solution:
    """With a `gap`, it goes on until its bound is that close."""
    costs = Costs(problem.points, BY_CODE[problem.metric], problem.weights)
    best, solution = _search(problem, costs, effort, gap)
    order = np.argsort(best.rows)
    labels = best.costs.take(order, axis=1).argmin(axis=1)
    labels[best.rows[order]] = np.arange(problem.k)  # though another medoid may be as near
    return replace(solution, labels=labels, medoids=best.rows[order])


def _search(
    problem: Problem, costs: Costs, effort: float, gap: float | None
) -> tuple[Medoids, Solution]:
    """The best medoids, and what is known of them."""
    tuned, everyone = tuning(), np.arange(costs.n)
    is_sampled = costs.n > max(_affordable(costs, effort), _sample_size(problem.k))
    if is_sampled:
        best = _from_a_sample(problem, costs, effort)
    else:
        best = medoids_at(costs, drawn_medoids(costs, problem.k, problem.rng))
        descend(costs, best, everyone, problem.deadline)
    problem.improved(best.value(costs.weights))
    most_work = effort * (tuned.price_readings * costs.n**2 + tuned.price_work)
    if gap is None and (is_sampled or effort < tuned.least_price_effort):
        return best, Solution(best.labels, optimal=best.value(costs.weights) == 0)
    if problem.k == 1:  # any price will do that is above all costs
        best.second[:] = best.nearest + 4 * _largest(costs)
    root, tree = PricedSearch(problem, costs, best, (gap or PROVEN_GAP) * (1 - 1e-9)), None
    with suppress(OutOfTime):
        root.improve(math.inf if gap else most_work)
        if root.is_open and root.upper < best.value(costs.weights):
            root.offer(root.best.rows, everyone)
        if gap and root.is_open and (lists := root.complete_lists()) and root.is_open:
            (tree := Tree(root, lists)).search()
    return root.best, _conclusion(root, tree, is_wanted=gap is not None)


def _largest(costs: Costs) -> float:
    blocks = costs.blocks(np.arange(costs.n))
    return max(float(values[:, start : start + len(own)].max()) for values, start, own in blocks)


def _conclusion(root: PricedSearch, tree: Tree | None, is_wanted: bool) -> Solution:
    def as_claimed(bound: float) -> float:
        bound = min(bound, root.target)
        return math.ceil(bound) if root.costs.are_whole else bound

    lower, grounds = as_claimed(root.lower), _grounds(as_claimed(root.lower), root.root_steps)
    if tree and as_claimed(tree.lower) > lower:
        lower, steps = as_claimed(tree.lower), tree.steps
        grounds = _grounds(lower, steps) if steps else grounds
    is_stopped = is_wanted and lower < root.target and not root.problem.deadline.passed()
    return Solution(
        root.best.labels,
        optimal=lower >= root.upper * (1 - PROVEN_GAP),
        lower_bound=lower,
        grounds=grounds,
        rests_on="branching" if lower > grounds.lower_bound else "",
        remark=_TOO_LARGE if is_stopped else "",
        nodes=tree.nodes if tree else None,
    )


def _grounds(lower: float, steps: list[Step]) -> Grounds:
    return Grounds(lower, "medoids", {"steps": [step._asdict() for step in steps]})


def _sample_size(k: int) -> int:
    return max(HELD_ROWS, _ROWS_EACH * k)


def _affordable(costs: Costs, effort: float) -> float:
    """The candidates whose costs can be worked out for all rows, in each of several passes."""
    if costs.points is None:
        return math.inf
    return effort * tuning().medoid_work / costs.n / (costs.points.shape[1] + 8)


def _from_a_sample(problem: Problem, costs: Costs, effort: float) -> Medoids:
    """Then all rows swap, among the candidates that lie nearest to their clusters' means."""
    rng, size, weights = problem.rng, _sample_size(problem.k), costs.weights
    # Rows that are drawn by their cost are added, so that a rare far cluster has some.
    far = drawn_medoids(costs, problem.k, rng)
    drawn, counts = np.unique(
        rng.choice(costs.n, size - len(far), p=weights / weights.sum()), return_counts=True
    )
    rows = np.union1d(drawn, far)
    shares = weights[rows] / weights.sum()
    shares[np.searchsorted(rows, drawn)] = counts / size
    half = problem.deadline.another(problem.deadline.left() / 2)
    quiet = replace(problem, deadline=half, improved=ignore)
    best = medoids_at(costs, rows[_search(quiet, costs.among(rows, shares), effort, None)[0].rows])
    count = max(int(_affordable(costs, effort)) // problem.k, 2)
    for _ in range(_MOST_ROUNDS):
        before = best.value(weights)
        descend(costs, best, _central_rows(costs, best, count), problem.deadline, passes=1)
        if best.value(weights) >= before * (1 - tuning().least_gain) or problem.deadline.passed():
            break
    return best


def _central_rows(costs: Costs, medoids: Medoids, count: int) -> Ints:
    """So many of each cluster, and the costliest rows, which may deserve a medoid of their own."""
    assert costs.points is not None
    order = np.argsort(medoids.labels, kind="stable")
    found = [np.argsort(-costs.weights * medoids.nearest)[:count]]
    for rows in np.split(order, np.flatnonzero(np.diff(medoids.labels[order])) + 1):
        gaps = costs.points[rows] - np.average(costs.points[rows], 0, costs.weights[rows])
        found.append(rows[np.argsort(np.einsum("ij,ij->i", gaps, gaps))[:count]])
    return np.unique(np.concatenate(found))
