"""How well a solution's clusters repeat, and how close to optimal it is."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.problem import Problem, ignore
from clusterbench.choosing.choice import Choice
from clusterbench.choosing.choose import confirmed
from clusterbench.choosing.evidence.weighing import favoured_k
from clusterbench.choosing.stability import stability_of
from clusterbench.common.wording import warn_caller, wording
from clusterbench.solving.bounding import bounded
from clusterbench.solving.instance import Instance
from clusterbench.solving.request import Request
from clusterbench.solving.scored import ScoredSolution


class Assessment(NamedTuple):
    """Its fields are explained as those of `Result`."""

    solution: ScoredSolution  # with any lower bound, and the remarks on its k
    runner_up: int | None = None
    clarity: str | None = None
    are_segments: bool = False
    beats_chance: bool | None = None
    other_ks: tuple[int, ...] = ()
    stability: float | None = None
    cluster_stability: list[float] | None = None
    best_found: float | None = None  # the objective of a better clustering that bounding came upon


def assess(
    instance: Instance, problem: Problem, solution: ScoredSolution, choice: Choice | None
) -> Assessment:
    assessment = _of_choice(instance, problem, solution, choice) if choice else Assessment(solution)
    if bounding := instance.settings.bounding:
        solution, best_found = bounded(instance, assessment.solution, bounding)
        return assessment._replace(solution=solution, best_found=best_found)
    return assessment


def _of_choice(
    instance: Instance, problem: Problem, solution: ScoredSolution, choice: Choice
) -> Assessment:
    """In what is left of the time limit."""

    def afresh(ks: tuple[int, ...]) -> Problem:
        rng = np.random.default_rng(instance.settings.seed)
        return replace(problem, ks=ks, rng=rng, progress=ignore)

    labels, stability = solution.labels.copy(), None
    labels[solution.outliers] = -1
    if solution.k > 1 and solution.centers is not None and not problem.deadline.passed():
        stability = stability_of(afresh(problem.ks), labels)
    _warn_at_the_edge(instance.request, solution.k)
    if instance.request.wants_second_opinion and not problem.deadline.passed():
        _warn_of_another_k(solution.k, favoured_k(afresh((1, problem.k))))
    choice = confirmed(choice, solution.labels, stability)
    solution = replace(solution, remark=" ".join(filter(None, [choice.remark, solution.remark])))
    verdicts = choice.clarity, choice.are_segments, choice.beats_chance, choice.other_ks
    return Assessment(solution, choice.runner_up, *verdicts, *stability or ())


def _warn_at_the_edge(request: Request, k: int) -> None:
    low, high = request.ks
    if k == high > 1 or k == low > 2:  # below 2 there is nothing to divide
        warn_caller(
            f"k={k} is at the edge of the range {low}..{high}; a better k may lie outside it."
        )


def _warn_of_another_k(k: int, favoured: int | None) -> None:
    if favoured == 1:
        warn_caller(
            f"the F-test chose k={k}, but the evidence finds no separate groups, so these are "
            f"segments. {wording().prepare} looks for those that repeat best."
        )
    elif favoured not in (None, k):
        warn_caller(
            f"the F-test chose k={k}, but the evidence favours k={favoured}. Leave k out for the "
            "evidence to choose."
        )
