"""Local searches for k good centres, on the trial engine."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.auto import annealing
from clusterbench.algorithms.auto.aim import Aim, new_aim
from clusterbench.algorithms.auto.descent import Descent, advance
from clusterbench.algorithms.auto.point_moves import move_points
from clusterbench.algorithms.haste import pass_seconds
from clusterbench.algorithms.lloyd import EARLY_STEPS, MAX_STEPS
from clusterbench.algorithms.problem import SLICE_SECONDS, Problem
from clusterbench.algorithms.work import median_work
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning
from clusterbench.kernels.assignment import errors_and_utilities, two_nearest
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import TOLERANCE, incumbent_centers, set_anchors
from clusterbench.kernels.random import new_state
from clusterbench.kernels.trial import allocate


class Candidate(NamedTuple):
    value: float
    centers: Floats
    labels: Ints


class Search:
    """On one set of points, for any k up to the problem's largest."""

    def __init__(self, problem: Problem) -> None:
        self.points, self.metric, self.deadline = problem.points, problem.metric, problem.deadline
        self._improved, self._pass_seconds = problem.improved, pass_seconds(problem)
        self.draw_from(problem.rng)
        self._engine = allocate(self.points, self.metric, 2 * problem.k + 2)
        self._neighbours: Ints | None = None
        self._trials, dimensions, tuned = np.zeros(1, np.int64), self.points.shape[1], tuning()
        self._costs = (
            float(dimensions + tuned.point_work),
            float(median_work(dimensions, self.metric)),
            float(tuned.trial_work),
        )
        self._calling = 0.0  # the work of the calls into kernels, which small data feels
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
        fitted = 0 if self._engine.fitted is None else int(self._engine.fitted[0])
        counts = self.evaluations, fitted, self.trials
        return sum(map(float.__mul__, self._costs, counts)) + self._calling

    def sketch(self, k: int, start: Candidate | None, steps: int) -> Candidate:
        """So many steps of k-means, from that solution with more centres, or with one fewer."""
        if start and len(start.centers) > k:
            utilities = errors_and_utilities(self.points, start.centers, self.metric).utilities
            start = start._replace(centers=np.delete(start.centers, utilities.argmin(), axis=0))
        return self.settled(self.seeds(k, start), steps)

    def refine(self, start: Candidate, work: float) -> Candidate:
        self.hard_stop = self.work + work
        return self.descend(start.centers, first_patience(len(start.centers)), [])

    def seeds(self, k: int, start: Candidate | None = None) -> Floats:
        """k centres: those of that solution, and new ones as in k-means++, but a few at a time."""
        points, rng, distances = self.points, self._rng, np.full(len(self.points), np.inf)
        centers = new = start.centers if start else points[rng.integers(len(points), size=1)]
        while len(centers) < k:
            np.minimum(distances, two_nearest(points, new, self.metric)[1], out=distances)
            running = np.cumsum(distances)
            levels = running[-1] * rng.random(min(math.isqrt(len(centers)), k - len(centers)))
            new = points[sorted(set(np.searchsorted(running, levels).tolist()))]
            centers = np.vstack([centers, new])
        return centers

    def settled(self, centers: Floats, max_steps: int = MAX_STEPS) -> Candidate:
        """By k-means."""
        return self._descended(centers, max_steps, 0, self._new_aim(centers, []))

    def descend(self, centers: Floats, patience: int, donors: list[Candidate]) -> Candidate:
        """Try moves until `patience` in a row have failed, and then move single points."""
        aim, has_rivals = self._new_aim(centers, donors), len(centers) > 1
        best = self._descended(centers, MAX_STEPS, patience * has_rivals, aim)
        if self.metric != SQEUCLIDEAN or not has_rivals or not best.value or self._must_stop():
            return best
        labels, centers = best.labels.copy(), best.centers.copy()
        moves = move_points(self.points, labels, centers, aim.second, tuning().point_slack)
        return self.settled(centers) if moves else best

    def annealed(self, start: Candidate, trials_each: int) -> Candidate:
        """With so many trials for each cluster."""
        if self._neighbours is None:
            self._neighbours = annealing.neighbours_of_points(self.points)
        state = annealing.new_state(self.points, self._neighbours, start.labels, start.centers)
        done, trials = 0, trials_each * len(start.centers)
        for size in self.deadline.slices(trials, first=len(start.centers)):
            annealing.anneal(state, self._random, done, done + size, trials, self.is_cancelled)
            done += size
        self._engine.evaluations[0] += state.counters[2]
        found = self.settled(fit_centers(self.points, state.best, SQEUCLIDEAN))
        return min(start, found, key=lambda each: each.value)

    def _new_aim(self, centers: Floats, donors: list[Candidate]) -> Aim:
        parts = np.array([donor.centers for donor in donors]).reshape(-1, *centers.shape)
        return new_aim(len(self.points), parts)

    def _descended(self, centers: Floats, max_steps: int, patience: int, aim: Aim) -> Candidate:
        set_anchors(self._engine, centers)
        early = min(EARLY_STEPS, max_steps)
        self._advance(aim, early, 0, is_new=True)
        if max_steps > early and not self._must_stop():
            self._advance(aim, max_steps - early, patience)
        centers = incumbent_centers(self._engine)
        value = float(self._engine.groups.errors[: len(centers)].sum())
        self._improved(value)
        return Candidate(value, centers, self._engine.labels.copy())

    def _advance(self, aim: Aim, steps: int, patience: int, is_new: bool = False) -> None:
        """So many steps of k-means, and then the moves; in slices that heed the time limit."""
        tuned = tuning()
        self._calling += tuned.call_work
        descent = Descent(
            steps=np.full(1, steps),
            is_new=np.full(1, is_new),
            patience=patience,
            failures=np.zeros(1, np.int64),
            is_stuck=np.zeros(1, np.bool_),
            value=np.full(1, np.inf),
            trials=self._trials,
            is_cancelled=self.is_cancelled,
            costs=self._costs,
            last_work=float(self.hard_stop - self._calling),
            max_steps=MAX_STEPS,
            horizon=float(tuned.horizon),
            graft_share=float(tuned.graft_share),
            nudge_share=float(tuned.nudge_share),
        )
        first = 1 + int(min(SLICE_SECONDS, max(self.deadline.left(), 0)) / self._pass_seconds)
        for turns in self.deadline.slices(first=first):
            if advance(self._engine, aim, descent, self._random, turns) or self.is_cancelled[0]:
                break
            self.report()
            if descent.value[0] < np.inf:
                self._improved(float(descent.value[0]))
        if descent.steps[0]:  # k-means was cut short, and is committed after one more step
            descent.steps[0] = 1
            advance(self._engine, aim, descent, self._random, 1)

    def _must_stop(self) -> bool:
        return bool(self.is_cancelled[0]) or self.deadline.passed()


def first_patience(k: int, effort: float = 1) -> int:
    """The failed moves in a row that end a usual descent."""
    return math.ceil(tuning().failures * math.sqrt(min(effort, 1))) + k // 2


def ranked(candidates: list[Candidate]) -> list[Candidate]:
    """The best few. Of equals the first is kept, so that rounding does not choose."""
    kept: list[Candidate] = []
    for each in candidates:
        if not any(math.isclose(each.value, other.value, rel_tol=TOLERANCE) for other in kept):
            kept.append(each)
    return sorted(kept, key=lambda candidate: candidate.value)[: tuning().pool_size]
