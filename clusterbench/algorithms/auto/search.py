"""Local searches for k good centres, on the trial engine."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.auto import annealing
from clusterbench.algorithms.auto.aim import Aim, new_aim
from clusterbench.algorithms.auto.descent import Descent, advance
from clusterbench.algorithms.auto.greedy_seeding import grow
from clusterbench.algorithms.auto.point_moves import move_points
from clusterbench.algorithms.lloyd import EARLY_STEPS, MAX_STEPS
from clusterbench.algorithms.problem import Problem
from clusterbench.common.arrays import Floats, Ints
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import LINF, SQEUCLIDEAN, distances_to, to_blocks
from clusterbench.kernels.engine import TOLERANCE, incumbent_centers, new_engine, restart
from clusterbench.kernels.random import new_state

_POOL_SIZE = 8
# Rough costs, in units of one coordinate of one distance.
_MEDIAN_WORK, _FLOW_WORK, _TRIAL_WORK, _DESCENT_WORK = 12, 40, 1e5, 2e6
_FIRST_SLICE = 1e9  # coordinates times centres, that a call into the kernel may cover


class Candidate(NamedTuple):
    value: float
    centers: Floats
    labels: Ints


class Search:
    """On one set of points, for any k up to the problem's largest."""

    def __init__(self, problem: Problem, points: Floats) -> None:
        self.points, self.metric, self.deadline = points, problem.metric, problem.deadline
        self._improved = problem.improved if len(points) == len(problem.points) else None
        self.draw_from(problem.rng)
        self._engine = new_engine(points, self.metric, points[:1], spare=2 * problem.k + 1)
        self._blocks: Floats | None = None
        self._neighbours: Ints | None = None
        self._trials, self._descents = np.zeros(1, np.int64), 0
        dimensions = points.shape[1]
        fitting = _FLOW_WORK if self.metric == LINF and dimensions > 2 else _MEDIAN_WORK
        self._costs = dimensions + 10.0, (dimensions + 2.0) * fitting, _TRIAL_WORK
        self.hard_stop = math.inf  # the work at which even a descent in hand is ended
        self.is_cancelled = np.zeros(1, np.bool_)
        self.report: Callable[[], None] = lambda: None

    def draw_from(self, rng: np.random.Generator) -> None:
        self._rng, self._random = rng, new_state(rng)

    @property
    def trials(self) -> int:
        return int(self._trials[0])

    @property
    def evaluations(self) -> int:
        return int(self._engine.evaluations[0])

    @property
    def work(self) -> float:
        """A stand-in for time that is the same on every machine."""
        fitted = 0 if self._engine.fitted is None else int(self._engine.fitted[0])
        counts = self.evaluations, fitted, self.trials
        return sum(map(float.__mul__, self._costs, counts)) + self._descents * _DESCENT_WORK

    def seeds(
        self, k: int, centers: Floats | None = None, distances: Floats | None = None
    ) -> Floats:
        """k centres: those given, which the points are at `distances` from, and new ones."""
        if centers is None or distances is None:
            centers = self.points[self._rng.integers(len(self.points), size=1)]
            distances = distances_to(self.points, centers[0], self.metric)
        if k == len(centers):
            return centers
        if self._blocks is None:
            self._blocks = to_blocks(self.points)
        added = grow(self.points, self._blocks, self.metric, distances, k - len(centers), self._rng)
        return np.vstack([centers, added])

    def settled(self, centers: Floats, max_steps: int = MAX_STEPS) -> Candidate:
        """By k-means."""
        return self._descended(centers, max_steps, 0, self._new_aim(centers, []))

    def descend(self, centers: Floats, patience: int, donors: list[Candidate]) -> Candidate:
        """Try moves until `patience` in a row have failed, and then move single points."""
        self._descents += 1
        aim, has_rivals = self._new_aim(centers, donors), len(centers) > 1
        best = self._descended(centers, MAX_STEPS, patience * has_rivals, aim)
        if self.metric != SQEUCLIDEAN or not has_rivals or not best.value or self._must_stop():
            return best
        centers = best.centers.copy()
        moves = move_points(self.points, best.labels.copy(), centers, aim.second)
        return self.settled(centers) if moves else best

    def annealed(self, start: Candidate, trials_each: int) -> Candidate:
        """With so many trials for each cluster."""
        if self._neighbours is None:
            self._neighbours = annealing.neighbours_of_points(self.points)
        state = annealing.new_state(self.points, self._neighbours, start.labels, start.centers)
        done, trials = 0, trials_each * len(start.centers)
        for size in self.deadline.slices(trials, first=200):
            annealing.anneal(state, self._random, done, done + size, trials, self.is_cancelled)
            done += size
        self._engine.evaluations[0] += state.counters[2]
        found = self.settled(fit_centers(self.points, state.best, SQEUCLIDEAN))
        return min(start, found, key=lambda each: each.value)

    def _new_aim(self, centers: Floats, donors: list[Candidate]) -> Aim:
        parts = np.array([donor.centers for donor in donors]).reshape(-1, *centers.shape)
        return new_aim(len(self.points), parts)

    def _descended(self, centers: Floats, max_steps: int, patience: int, aim: Aim) -> Candidate:
        restart(self._engine, centers)
        early = min(EARLY_STEPS, max_steps)
        self._advance(aim, early, 0)
        if max_steps > early and not self._must_stop():
            self._advance(aim, max_steps - early, patience)
        centers = incumbent_centers(self._engine)
        value = float(self._engine.groups.errors[: len(centers)].sum())
        if self._improved:
            self._improved(value)
        return Candidate(value, centers, self._engine.labels.copy())

    def _advance(self, aim: Aim, steps: int, patience: int) -> None:
        """So many steps of k-means, and then the moves; in slices that heed the time limit."""
        descent = Descent(
            steps=np.full(1, steps),
            patience=patience,
            failures=np.zeros(1, np.int64),
            is_stuck=np.zeros(1, np.bool_),
            value=np.full(1, np.inf),
            trials=self._trials,
            is_cancelled=self.is_cancelled,
            costs=self._costs,
            last_work=float(self.hard_stop - self._descents * _DESCENT_WORK),
        )
        budget = min(_FIRST_SLICE, 1e9 * max(self.deadline.left(), 0))
        first = 1 + int(budget / (self.points.size * (len(aim.dispensable) + 20)))
        for turns in self.deadline.slices(first=first):
            if advance(self._engine, aim, descent, self._random, turns) or self.is_cancelled[0]:
                break
            self.report()
            if self._improved and descent.value[0] < np.inf:
                self._improved(float(descent.value[0]))
        if descent.steps[0]:  # k-means was cut short, and is committed after one more step
            descent.steps[0] = 1
            advance(self._engine, aim, descent, self._random, 1)

    def _must_stop(self) -> bool:
        return bool(self.is_cancelled[0]) or self.deadline.passed()


def first_patience(k: int) -> int:
    """The failed moves in a row that end a usual descent."""
    return 10 + k // 2


def ranked(candidates: list[Candidate]) -> list[Candidate]:
    """The best few. Of equals the first is kept, so that rounding does not choose."""
    kept: list[Candidate] = []
    for each in candidates:
        if not any(math.isclose(each.value, other.value, rel_tol=TOLERANCE) for other in kept):
            kept.append(each)
    return sorted(kept, key=lambda candidate: candidate.value)[:_POOL_SIZE]
