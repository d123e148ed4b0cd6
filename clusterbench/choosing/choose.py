"""Choose k from a problem's range, by its criterion."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from clusterbench.algorithms.problem import Problem, Solution, ignore
from clusterbench.choosing.choice import CLEAR, CLOSE_CALL, FAIRLY_CLEAR, Choice
from clusterbench.choosing.evidence.weighing import weigh_evidence
from clusterbench.choosing.groups import has_each_group
from clusterbench.choosing.neighbours import choose_by_neighbours
from clusterbench.choosing.stability import Stability, choose_by_stability
from clusterbench.common.arrays import Ints
from clusterbench.common.parameters import EVIDENCE, NEIGHBOURS, STABILITY
from clusterbench.common.tuning import tuning

# These look only at the points. Any other criterion judges the algorithm's own solutions.
_FROM_THE_POINTS = {
    EVIDENCE: weigh_evidence,
    STABILITY: choose_by_stability,
    NEIGHBOURS: choose_by_neighbours,
}
_NEAR_THE_TOP = 0.9  # of a range
_FIRST_TOP = 30
_OTHER_BORDERS = "The groups are not round, so the borders of these clusters are not theirs."


def choose(problem: Problem, over_range: Callable[[Problem], Solution]) -> Choice:
    """`over_range` is the algorithm's search for its best solution in a range of k."""
    began = problem.deadline.elapsed()
    if way := _FROM_THE_POINTS.get(problem.criterion):
        choice = _in_half_the_time(problem, way)
    else:
        choice = _among_solutions(problem, over_range)
    return replace(choice, seconds=problem.deadline.elapsed() - began)


def confirmed(choice: Choice, labels: Ints, stability: Stability | None) -> Choice:
    """A choice stays clear only if the clusters are the groups that it found, and repeat."""
    misses_groups = choice.groups and not has_each_group(labels, choice.groups)
    if misses_groups:
        choice = replace(choice, remark=f"{choice.remark} {_OTHER_BORDERS}".strip())
    repeats = labels.max() == 0 or (stability and stability.whole >= tuning().clear_stability)
    if choice.clarity == CLEAR and (misses_groups or not repeats):
        return replace(choice, clarity=FAIRLY_CLEAR)
    return choice


def _in_half_the_time(problem: Problem, way: Callable[[Problem], Choice]) -> Choice:
    half = problem.deadline.another(problem.deadline.left() / 2)
    choice = way(replace(problem, deadline=half, improved=ignore))
    return replace(choice, clarity=CLOSE_CALL, was_hurried=True) if half.passed() else choice


def _among_solutions(problem: Problem, over_range: Callable[[Problem], Solution]) -> Choice:
    """Where no range was given, it starts low, and doubles while the choice is near its top."""
    top = _FIRST_TOP if problem.is_open else problem.k
    while True:
        solution = over_range(replace(problem, ks=(problem.k_min, min(top, problem.k))))
        k = int(np.count_nonzero(np.bincount(solution.labels)))
        if k < _NEAR_THE_TOP * top or top >= problem.k or problem.deadline.passed():
            return Choice(k, None, None, solution.criterion_by_k, solution=solution)
        top *= 2
