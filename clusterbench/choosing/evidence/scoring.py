"""Score the rungs of a ladder: join each one's pieces into groups, and weigh those as a mixture."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from clusterbench.algorithms.auto.search import Candidate
from clusterbench.algorithms.problem import Problem
from clusterbench.choosing.evidence.joining import Pieces
from clusterbench.choosing.evidence.likelihood import Partition, fit_mixture
from clusterbench.choosing.evidence.view import view_of
from clusterbench.choosing.ladder import Ladder
from clusterbench.common.arrays import Floats, Ints, as_measured, n_unlike_rows
from clusterbench.common.metrics import BY_CODE
from clusterbench.common.tuning import tuning
from clusterbench.compiling.jit import hot
from clusterbench.kernels.criteria import CRITERION_CODES, variance_ratio
from clusterbench.kernels.distances import SQEUCLIDEAN, distance

_FEW = 10  # numbers of pieces that are tried and shown, however small k is
_FINER = 3  # times k: the pieces of the cuts that should agree on it


class Support(NamedTuple):
    value: float  # the log-likelihood over that of one group, with what the dips are worth
    faintest_dip: float


class Evidence:
    """For each number of groups, on a sample of a problem's rows."""

    def __init__(self, problem: Problem, rows: Ints) -> None:
        self.rows, self._tuned = rows, tuning()
        self._lowest, self._highest = problem.k_min, problem.k
        sample = as_measured(problem.points[rows].astype(np.float64), BY_CODE[problem.metric])
        self._points = points = view_of(sample, problem.rng)
        # Pieces beyond the range still tell of it, once they are joined.
        allowed = max(int(len(points) / self._tuned.piece_rows), 2)
        self._most_pieces = min(n_unlike_rows(points), allowed, 2 * problem.k + _FEW)
        seen = replace(problem, points=points, metric=SQEUCLIDEAN, weights=None)
        self._ladder = Ladder(replace(seen, ks=(self._most_pieces,)))
        one = self._ladder.sketch(1).labels
        self._baseline = fit_mixture(points, Partition(one, one), self._tuned.refining_steps)[0]
        self.supported, self.groups = {1: Support(0.0, math.inf)}, {1: one}
        self._dipless: dict[int, tuple[Partition, float]] = {}  # pieces, and their dips' worth
        self._findings: list[tuple[int, int]] = []  # so many pieces joined into so many groups
        self._usual_dip = 0.0  # among the last pieces

    def search(self) -> Self:
        for solution, is_refined in self._ladder.climb(self._rungs(), self._worth_refining):
            self._weigh(solution, is_refined)
        return self

    def sketch(self, count: int) -> None:
        if count <= self._most_pieces:
            self._weigh(self._ladder.sketch(count), is_refined=False)

    def refine(self, count: int) -> None:
        if count <= self._most_pieces:
            self._weigh(self._ladder.refine(count), is_refined=True)

    def is_allowed(self, k: int) -> bool:
        return self._lowest <= k <= self._highest

    def favourite(self) -> int:
        """Within the range or not."""
        return max(self.supported, key=self.supported.__getitem__)

    def best(self) -> int:
        allowed = filter(self.is_allowed, self.supported)
        return max(allowed, key=self.supported.__getitem__, default=self._lowest)

    def agreement(self, k: int) -> float:
        """The share of the somewhat finer cuts that join into k groups too."""
        finest = _FINER * k + 2
        agree = [found == k for pieces, found in self._findings if k <= pieces <= finest]
        return float(np.mean(agree)) if agree else 1.0

    def dipless_values(self) -> dict[int, float]:
        """Of the cuts that are worth showing, as if their pieces were groups."""
        shown = self._highest if self._is_narrow else max(2 * self.best(), _FEW)
        return {
            count: self._likelihood(partition, self._tuned.scoring_steps) + worth
            for count, (partition, worth) in sorted(self._dipless.items())
            if count not in self.supported and count <= shown and self.is_allowed(count)
        }

    def by_f_test(self) -> int:
        """Only in the plane and near it does it mean much, and only with a minimum inside."""
        rungs, n_points = self._ladder.rungs, len(self._points)
        ratios = {
            k: variance_ratio(CRITERION_CODES["f-test"], each.value, rungs[1].value, n_points, k)
            for k, each in rungs.items()
            if 1 < k < n_points and self._tuned.asks_f_test
        }
        best = min(ratios, key=ratios.__getitem__, default=1)
        return best if best < max(rungs) and self.is_allowed(best) else 1

    @property
    def _is_narrow(self) -> bool:
        return self._highest - self._lowest < self._tuned.narrow_range

    def _rungs(self) -> Iterator[int]:
        """They go on while the best k is near the top, or most pieces are still plainly apart."""
        count, tuned = 1, self._tuned
        while count < self._most_pieces and (
            count < max(tuned.least_pieces, 2 * self.best()) or self._usual_dip > tuned.sure_dip
        ):
            rung = max(count + 1, int(count * (1 + tuned.rung)))
            if count < self._highest and self._is_narrow:
                rung = min(rung, max(count + 1, self._lowest))
            yield (count := min(rung, self._most_pieces))

    def _worth_refining(self) -> tuple[int, ...]:
        """Around the best k and the F-test's: where clusters overlap, only a good partition shows
        every dip."""
        best, k, rungs = self.best(), self.by_f_test(), self._ladder.rungs
        below = max((each for each in rungs if each < k), default=k)
        above = min((each for each in rungs if each > k), default=k)
        return best, best + 1, best - 1, k, (below + k) // 2, (k + above + 1) // 2

    def _weigh(self, solution: Candidate, is_refined: bool) -> None:
        points, count, tuned = self._points, len(solution.centers), self._tuned
        partition = Partition(solution.labels, np.empty_like(solution.labels))
        _find_rivals(points, solution.centers, *partition)
        if count == 1 or not np.bincount(partition.labels, minlength=count).all():
            return
        pieces = Pieces(points, partition)
        self._usual_dip = pieces.usual_dip
        if -1 <= pieces.faintest_dip < tuned.sure_dip and tuned.refits_pieces:
            refitted = fit_mixture(points, partition, tuned.refining_steps)[1]
            if np.bincount(refitted.labels, minlength=count).all():
                pieces = Pieces(points, refitted)
        # Among the many ways to join pieces a faint dip turns up by chance. So faint ones count
        # only if there is one between every two neighbours.
        if pieces.faintest_dip < tuned.faint_dip:
            self._dipless[count] = pieces.partition, self._worth(pieces)
            pieces.join_below(tuned.sure_dip)

        self._findings.append((count, groups := pieces.partition.count))
        if groups > 1:
            steps = tuned.refining_steps if is_refined else tuned.scoring_steps
            value = self._likelihood(pieces.partition, steps) + self._worth(pieces)
            if pieces.faintest_dip < tuned.sure_dip:  # it is the best of many tries
                value -= tuned.fair_lead
            support = Support(value, pieces.faintest_dip)
            if support >= self.supported.get(groups, support):
                self.supported[groups], self.groups[groups] = support, pieces.partition.labels

    def _likelihood(self, partition: Partition, steps: int) -> float:
        return fit_mixture(self._points, partition, steps)[0] - self._baseline

    def _worth(self, pieces: Pieces) -> float:
        """Of their dips. Halving a uniform cluster would otherwise cost nothing."""
        tuned, (dips, sizes) = self._tuned, np.array(pieces.isolation()).T
        sureness = dips.clip(-tuned.sure_dip, tuned.sure_dip)
        doubts = (tuned.sure_dip - sureness) / (tuned.sure_dip - 1)
        gain = tuned.group_gain * sureness.sum() / tuned.sure_dip
        return float(gain - tuned.point_loss * sizes @ doubts)


@hot
def _find_rivals(points: Floats, centers: Floats, labels: Ints, rivals: Ints) -> None:
    for row in range(len(points)):
        nearest = np.inf
        for other in range(len(centers)):
            length = distance(points[row], centers[other], SQEUCLIDEAN)
            if length < nearest and other != labels[row]:
                nearest, rivals[row] = length, other
