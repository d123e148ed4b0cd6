"""The k that the evidence favours, and how clear that is."""

import math
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.problem import Problem
from clusterbench.choosing.choice import CLEAR, CLOSE_CALL, FAIRLY_CLEAR, Choice, DenseGroups
from clusterbench.choosing.evidence.scoring import Evidence
from clusterbench.choosing.groups import outliers_of
from clusterbench.common.arrays import Ints, Points
from clusterbench.common.tuning import tuning
from clusterbench.kernels.distances import SQEUCLIDEAN

_NO_MEASUREMENTS = (
    "No column has enough different numbers for the evidence to look for separate groups."
)


def weigh_evidence(problem: Problem) -> Choice:
    rows, seen = np.arange(len(problem.points)), problem
    if problem.measurements is not None:
        rows, points = _complete_part(problem.measurements)
        if not points.size:
            return Choice(problem.k_min, None, CLOSE_CALL, {}, _NO_MEASUREMENTS)
        seen = replace(problem, points=points, metric=SQEUCLIDEAN)
    evidence = _weighed(seen)
    choice = _confirmed(seen, evidence)
    groups = DenseGroups(rows[evidence.rows], evidence.groups[evidence.favourite()])
    own = choice.groups and groups._replace(labels=choice.groups.labels)
    return replace(choice, groups=own, outliers=outliers_of(problem, groups))


def favoured_k(problem: Problem) -> int | None:
    """Without the figures for the other k. None if the time limit cuts it short."""
    k = _weighed(problem).best()
    return None if problem.deadline.passed() else k


def _weighed(problem: Problem) -> Evidence:
    """Many clusters that overlap show their dips only if each has enough points."""
    rule, n_rows = tuning().choosing_sample, len(problem.points)
    evidence = Evidence(problem, rule.places(n_rows, 1, problem.rng)).search()
    k = evidence.by_f_test()
    if evidence.best() != k and rule.size(n_rows, k) > 2 * len(evidence.rows):
        closer = Evidence(problem, rule.places(n_rows, k, problem.rng)).search()
        evidence = evidence if problem.deadline.passed() else closer
    return evidence


def _confirmed(problem: Problem, evidence: Evidence) -> Choice:
    """A few groups are clear only if brief looks with other random numbers find as many."""
    choice, tuned = _choice(problem, evidence), tuning()
    if choice.clarity != CLEAR or not 1 < choice.k <= tuned.few_clusters:
        return choice
    looks = (replace(problem, rng=rng) for rng in problem.rng.spawn(tuned.confirmations))
    if all(_best_near(look, choice.k) == choice.k for look in looks):
        return choice
    _seek_one_more(evidence, choice.k)  # they may have found a group that this search missed
    choice = _choice(problem, evidence)
    return replace(choice, clarity=FAIRLY_CLEAR) if choice.clarity == CLEAR else choice


def _best_near(problem: Problem, k: int) -> int:
    rows = tuning().brief_sample.places(len(problem.points), k, problem.rng)
    evidence = Evidence(problem, rows)
    evidence.refine(k)
    _seek_one_more(evidence, k)
    return evidence.best()


def _seek_one_more(evidence: Evidence, k: int) -> None:
    """By sketches, as the partition with the least error need not be the one that shows a group."""
    for _ in range(tuning().confirmations):
        evidence.sketch(k + 1)


def _choice(problem: Problem, evidence: Evidence) -> Choice:
    values = {k: each.value for k, each in evidence.supported.items() if evidence.is_allowed(k)}
    dipless = {k: value for k, value in evidence.dipless_values().items() if k not in values}
    k, remark = evidence.best(), ""
    if (favourite := evidence.favourite()) > problem.k:  # so there are clusters, whatever the range
        k, remark = problem.k, f"The evidence favours k={favourite}, above the range."
        values.pop(1, None)
    if remark or not values:  # the best that the range allows, dips or none
        values, dipless = values | dipless, {}
    k = max(values, key=values.__getitem__, default=k)

    # Pieces with no dip between them cannot win, but they are one cluster's only rivals.
    rivals = [
        value for each, value in (values | dipless if k == 1 else values).items() if each != k
    ]
    lead = values[k] - max(rivals) if rivals else math.inf
    better = [each for each, value in dipless.items() if value > values[k]]
    second = max((values[each] for each in values.keys() - {k, 1}), default=values.get(k, 0.0))
    values |= {each: value for each, value in dipless.items() if value < second}
    runner_up = max(values.keys() - {k}, key=values.__getitem__, default=None)
    if k == 1 and better:
        runner_up = better[0]
        remark = f"{runner_up} clusters would fit better, but no dip in density parts them."

    by_k = {each: 0.0 - values[each] / len(evidence.rows) for each in sorted(values)}
    has_groups = k > 1 and k in evidence.groups
    groups = DenseGroups(evidence.rows, evidence.groups[k]) if has_groups else None
    return Choice(k, runner_up, _clarity(evidence, k, lead, k + 1 in better), by_k, remark, groups)


def _clarity(evidence: Evidence, k: int, lead: float, one_more_fits_better: bool) -> str:
    # A k that only one lucky cut supports changes with the seed, however far it leads.
    agreement, tuned = evidence.agreement(k), tuning()
    if k not in evidence.supported or lead < tuned.fair_lead or agreement < tuned.fair_agreement:
        return CLOSE_CALL
    is_sure = evidence.supported[k].faintest_dip >= tuned.sure_dip
    is_sure &= lead >= tuned.clear_lead and agreement >= tuned.clear_agreement
    has_dips_after_all = k == 1 and len(evidence.supported) > 1
    return CLEAR if is_sure and not (one_more_fits_better or has_dips_after_all) else FAIRLY_CLEAR


def _complete_part(values: Points) -> tuple[Ints, Points]:
    """The complete rows, once the columns with most NaNs are left out until half are complete."""
    is_nan, is_complete = np.isnan(values), np.ones(len(values), np.bool_)
    columns: list[int] = []
    for column in np.argsort(is_nan.sum(axis=0), kind="stable").tolist():
        if (remaining := is_complete & ~is_nan[:, column]).sum() >= len(values) / 2:
            is_complete, columns = remaining, [*columns, column]
    rows = np.flatnonzero(is_complete)
    return rows, values[np.ix_(rows, np.sort(columns).astype(np.int64))]
