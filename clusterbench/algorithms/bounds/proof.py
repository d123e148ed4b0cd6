"""The state of a proof: the best clustering so far, and the highest lower bound."""

import logging
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from clusterbench.algorithms.auto.auto import auto
from clusterbench.algorithms.auto.search import Candidate, Search, first_patience, ranked
from clusterbench.algorithms.problem import Deadline, Grounds, Problem
from clusterbench.algorithms.scoring import objective_of
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.gaps import PROVEN_GAP, excess_text
from clusterbench.common.tuning import tuning
from clusterbench.kernels.centers import fit_centers

# The command line shows these messages beside its progress bar.
status = logging.getLogger("clusterbench.status")

_SEARCH_SHARE, _UNDISTURBED = 0.08, 2.0  # of the time, after so many seconds
_WIDE_GAP = 5e-4


class Proof:
    def __init__(self, problem: Problem, labels: Ints, gap: float) -> None:
        self.points, self.metric, self.k = problem.points, problem.metric, problem.k
        self.deadline, self.rng, self.gap = problem.deadline, problem.rng, gap
        self.problem = problem
        self.upper, self.lower, self.rests_on, self.nodes = math.inf, 0.0, "", 0
        self.grounds: Grounds | None = None
        self.lacked_time = False
        self._elite: list[Candidate] = []
        self._began, self._searching, self._effort = self.deadline.clock(), 0.0, tuning().thorough
        self._own_rng = problem.rng.spawn(1)[0]  # so that searching on changes no bound's draws
        self.take(labels)

    @property
    def target(self) -> float:
        """A lower bound this high ends the proof."""
        return self.upper * (1 - self.gap)

    @property
    def is_open(self) -> bool:
        return self.lower < self.target and not self.deadline.passed()

    @property
    def is_optimal(self) -> bool:
        return self.lower >= self.upper * (1 - PROVEN_GAP)

    def has_time_for(self, seconds: float) -> bool:
        """For a step that cannot be cut short."""
        has_time = self.deadline.left() > seconds
        self.lacked_time |= not has_time
        return has_time

    def raise_bound(self, lower_bound: float, rests_on: str) -> None:
        """By a bound that no certificate can hold."""
        if lower_bound > self.lower:
            self.lower, self.rests_on = lower_bound, rests_on
            self._show()

    def establish(self, grounds: Grounds) -> None:
        if grounds.lower_bound > (self.grounds.lower_bound if self.grounds else 0):
            self.grounds = grounds
            self.raise_bound(grounds.lower_bound, "")

    def take(self, labels: Ints) -> None:
        """Keep the clustering if it is the best so far."""
        centers = fit_centers(self.points, labels, self.metric)
        value = objective_of(self.points, labels, self.metric, centers)
        if value < self.upper:
            self.labels, self.centers, self.upper = labels, centers, value
            self._elite = ranked([*self._elite, Candidate(value, centers, labels)])
            self.problem.improved(value)
            self._show()

    def offer(self, centers: Floats) -> None:
        """Descend from k centres that a bound suggests, and cross them with the best so far."""
        patience = first_patience(self.k)
        found = self._search.descend(np.ascontiguousarray(centers), patience, [])
        if not any(math.isclose(found.value, each.value, rel_tol=1e-9) for each in self._elite):
            donors = [found, self._search.descend(found.centers, patience, self._elite)]
            donors.append(self._search.descend(self.centers, 2 * patience, donors))
            self._elite = ranked([*self._elite, *donors])
        if self._elite[0].value < self.upper * (1 - 1e-12):
            self.take(self._elite[0].labels)

    def search_on(self) -> None:
        """Under a time limit, `auto` gets a share of the time for as long as the gap is wide."""
        elapsed = self.deadline.clock() - self._began
        is_due = self._searching < _SEARCH_SHARE * (elapsed - _UNDISTURBED)
        if is_due and self.deadline.left() < math.inf and self.lower < (1 - _WIDE_GAP) * self.upper:
            self.search(
                self.deadline.another(min(self.deadline.left(), 2 * _SEARCH_SHARE * elapsed))
            )

    def search(self, deadline: Deadline) -> None:
        """With more effort each time."""
        began = self.deadline.clock()
        afresh = replace(self.problem, rng=self._own_rng, deadline=deadline, init=None)
        found = auto(replace(afresh, improved=lambda objective: None), self._effort)
        if len(np.unique(found.labels)) == self.k:
            self.take(found.labels)
        self._effort *= 1 if deadline.passed() else 2
        self._searching += self.deadline.clock() - began

    @cached_property
    def _search(self) -> Search:
        return Search(self.problem)

    def _show(self) -> None:
        if self.lower > 0:
            status.debug("%s", excess_text(self.upper, self.lower))
