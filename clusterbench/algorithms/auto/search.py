"""The search for k good centres: independent descents, grafted onto one another."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.auto.greedy_seeding import grow
from clusterbench.algorithms.auto.moves import take_aim, try_moves
from clusterbench.algorithms.auto.point_moves import move_points
from clusterbench.algorithms.lloyd import MAX_STEPS, lloyd, settle
from clusterbench.algorithms.problem import Problem
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.distances import LINF, SQEUCLIDEAN, distances_to, to_blocks
from clusterbench.kernels.engine import TOLERANCE, commit, incumbent_centers, new_engine, restart
from clusterbench.kernels.random import new_state

_POOL_SIZE = 8
_MAX_PATIENCE = 10
_POINT_SWEEPS = 8
# Rough costs, in units of one coordinate of one distance.
_MEDIAN_WORK, _FLOW_WORK, _TRIAL_WORK, _DESCENT_WORK = 12, 40, 1e5, 2e6


class Candidate(NamedTuple):
    value: float
    centers: Floats
    labels: Ints


class Search:
    """Local searches on one set of points, for any k up to the problem's largest."""

    def __init__(self, problem: Problem, points: Floats) -> None:
        self.points, self.metric = points, problem.metric
        self._rng, self._deadline = problem.rng, problem.deadline
        self._improved = problem.improved if len(points) == len(problem.points) else None
        self._random = new_state(problem.rng)
        self._engine = new_engine(points, self.metric, points[:1], spare=2 * problem.k + 1)
        self._blocks: Floats | None = None
        self.trials = self._descents = 0
        self.rediscoveries: Counter[float] = Counter()  # of a best value, by fresh descents
        self.hard_stop = math.inf  # the work at which even a descent in hand is ended
        self.report: Callable[[], None] = lambda: None

    @property
    def evaluations(self) -> int:
        return int(self._engine.evaluations[0])

    @property
    def work(self) -> float:
        """A stand-in for time that is the same on every machine."""
        dimensions, fitted = self.points.shape[1], self._engine.fitted
        by_flow = self.metric == LINF and dimensions > 2
        fitting = (dimensions + 2) * (_FLOW_WORK if by_flow else _MEDIAN_WORK)
        return (
            self.evaluations * (dimensions + 10)
            + (0 if fitted is None else int(fitted[0]) * fitting)
            + self.trials * _TRIAL_WORK
            + self._descents * _DESCENT_WORK
        )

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
        restart(self._engine, centers)
        lloyd(self._engine, len(centers), self._deadline, max_steps)
        return self._incumbent()

    def descend(self, centers: Floats, patience: int, donors: list[Candidate]) -> Candidate:
        """Try moves until `patience` in a row have failed, and then move single points."""
        engine, k = self._engine, len(centers)
        best = self.settled(centers)
        self._descents += 1
        parts = np.array([donor.centers for donor in donors]).reshape(-1, *centers.shape)
        while k > 1 and best.value > 0 and self._find_better(parts, best.value, patience):
            settle(engine, k, self._deadline)
            commit(engine)
            previous, best = best, self._incumbent()
            if best.value >= previous.value:  # the gain was rounding
                break
        if self.metric != SQEUCLIDEAN:
            return best
        centers, labels = best.centers.copy(), best.labels.copy()
        for _ in range(_POINT_SWEEPS):
            if self._deadline.passed() or not move_points(self.points, labels, centers):
                break
        return best if np.array_equal(labels, best.labels) else self.settled(centers)

    def evolve(self, k: int, pool: list[Candidate]) -> Iterator[list[Candidate]]:
        """The best solutions so far, best first, after each descent. It never ends.

        In a round, a fresh solution takes parts from the pool, and then the pool's best does.
        """
        patience = 10 + k // 2
        for rounds in count():
            fresh = self.descend(self.seeds(k), patience, [])
            if pool and math.isclose(fresh.value, pool[0].value, rel_tol=TOLERANCE):
                self.rediscoveries[pool[0].value] += 1
            donors, pool = pool, ranked([*pool, fresh])
            yield pool
            if donors:
                longer = patience * min(rounds, _MAX_PATIENCE)  # its gains grow rarer
                pool = ranked([*pool, self.descend(fresh.centers, patience, donors)])
                yield pool
                pool = ranked([*pool, self.descend(pool[0].centers, longer, pool[1:])])
                yield pool

    def _find_better(self, donors: Floats, best: float, patience: int) -> bool:
        self.report()
        if self._deadline.passed() or self.work > self.hard_stop:
            return False
        aim = take_aim(self._engine, donors)
        for size in self._deadline.slices(patience, first=1 + 10**6 // self.points.size):
            trials, found = try_moves(self._engine, aim, self._random, best, size)
            self.trials += trials
            if found or self.work > self.hard_stop:
                return found
        return False

    def _incumbent(self) -> Candidate:
        centers = incumbent_centers(self._engine)
        value = float(self._engine.groups.errors[: len(centers)].sum())
        if self._improved:
            self._improved(value)
        return Candidate(value, centers, self._engine.labels.copy())


def ranked(candidates: list[Candidate]) -> list[Candidate]:
    """The best few, without copies."""
    in_order = sorted(candidates, key=lambda candidate: candidate.value)
    others = [b for a, b in pairwise(in_order) if b.value > a.value * (1 + TOLERANCE)]
    return [in_order[0], *others][:_POOL_SIZE]
