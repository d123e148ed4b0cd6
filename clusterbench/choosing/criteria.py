"""What the methods that try every k share: judge each solution, and keep the best."""

from collections.abc import Iterator

from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.algorithms.scoring import criterion_of


def best_by_criterion(problem: Problem, solutions: Iterator[Solution]) -> Solution:
    """`solutions` gives one for each k of the range, upwards, with the work that it alone took."""
    values: dict[int, float] = {}
    iterations = evaluations = 0
    for k, solution in enumerate(solutions, start=problem.k_min):
        values[k] = criterion_of(problem.points, solution.labels, problem.criterion or "f-test")
        if min(values, key=values.__getitem__) == k:
            best = solution
        iterations += solution.iterations or 0
        evaluations += solution.distance_evaluations or 0
        problem.progress(len(values) / (problem.k - problem.k_min + 1))
        if problem.deadline.passed():
            break
    best.iterations, best.distance_evaluations, best.criterion_by_k = (
        iterations,
        evaluations,
        values,
    )
    return best
