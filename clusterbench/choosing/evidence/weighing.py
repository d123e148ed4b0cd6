"""The evidence for each number of clusters, from a ladder of k-means partitions."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from clusterbench.algorithms.auto.search import Candidate, Search
from clusterbench.algorithms.bulk.sampling import spaced_places
from clusterbench.algorithms.problem import Problem
from clusterbench.choosing.choice import CLEAR, CLOSE_CALL, FAIRLY_CLEAR, Choice, DenseGroups
from clusterbench.choosing.evidence.joining import Pieces
from clusterbench.choosing.evidence.likelihood import Partition, fit_mixture
from clusterbench.choosing.evidence.view import view_of
from clusterbench.common.arrays import Floats, Ints, Points, as_measured
from clusterbench.common.metrics import BY_CODE
from clusterbench.compiling.jit import hot
from clusterbench.kernels.assignment import own_distances
from clusterbench.kernels.criteria import CRITERION_CODES, variance_ratio
from clusterbench.kernels.distances import SQEUCLIDEAN, distance

_SAMPLE, _SAMPLE_PER_CLUSTER = 10_000, 300
_ALWAYS_UP_TO, _RUNG = 130, 1.35  # the ladder of pieces
_MOST_PIECES = 1000
_EVERY_K_WITHIN = 30  # a range this narrow gets a value for each k
_SKETCH_STEPS, _SCORING_STEPS, _REFINING_STEPS = 8, 3, 15

# Dips, in standard errors. Among the many ways to join pieces a faint one turns up by chance. So
# faint ones count only if k-means, refined, has one between every two neighbours.
_SURE_DIP, _FAINT_DIP, _NO_DIP, _LOWEST_COUNTED_DIP = 3.5, 1.65, -1.0, -3.5
# In log-likelihood: what a group gains by sure dips, and what each of its points loses by faint
# ones. Halving a uniform cluster would otherwise cost nothing.
_GAIN_FOR_A_GROUP, _LOSS_FOR_A_POINT = 10.0, 0.12
_CLEAR, _FAIRLY_CLEAR = 10.0, 3.0  # leads over the runner-up
_AGREEMENT, _FAIR_AGREEMENT = 0.25, 0.1  # shares of the finer cuts that join into k groups too
_CONFIRMATIONS, _BRIEF_SAMPLE = 3, 2000
_MOST_CONFIRMED = 12  # with more clusters a look is no longer brief

_NO_MEASUREMENTS = (
    "No column has enough different numbers for the evidence to look for separate groups."
)


def weigh_evidence(problem: Problem) -> Choice:
    if problem.measurements is None:
        return _confirmed(problem)
    rows, points = _complete_part(problem.measurements)
    if not points.size:
        return Choice(problem.k_min, None, CLOSE_CALL, {}, _NO_MEASUREMENTS)
    choice = _confirmed(replace(problem, points=points, metric=SQEUCLIDEAN))
    groups = choice.groups and DenseGroups(rows[choice.groups.rows], choice.groups.labels)
    return replace(choice, groups=groups)


def _confirmed(problem: Problem) -> Choice:
    """A few groups are clear only if brief looks with other random numbers find as many."""
    scales = _weighed(problem)
    choice = scales.choice()
    if choice.clarity != CLEAR or not 1 < choice.k <= _MOST_CONFIRMED:
        return choice
    looks = (replace(problem, rng=rng) for rng in problem.rng.spawn(_CONFIRMATIONS))
    if all(_best_near(look, choice.k) == choice.k for look in looks):
        return choice
    for _ in range(_CONFIRMATIONS):  # they may have found a group that this search missed
        scales.sketch(choice.k + 1)
    choice = scales.choice()
    return replace(choice, clarity=FAIRLY_CLEAR) if choice.clarity == CLEAR else choice


def _best_near(problem: Problem, k: int) -> int:
    scales = _scales_of(problem, _BRIEF_SAMPLE)
    scales.refine(k)
    scales.sketch(k + 1)
    return scales.best()


def _complete_part(values: Points) -> tuple[Ints, Points]:
    """The complete rows, once the columns with most NaNs are left out until half are complete."""
    is_nan, is_complete = np.isnan(values), np.ones(len(values), np.bool_)
    columns: list[int] = []
    for column in np.argsort(is_nan.sum(axis=0), kind="stable").tolist():
        if (remaining := is_complete & ~is_nan[:, column]).mean() >= 0.5:
            is_complete, columns = remaining, [*columns, column]
    rows = np.flatnonzero(is_complete)
    return rows, values[np.ix_(rows, np.sort(columns).astype(np.int64))]


def favoured_k(problem: Problem) -> int | None:
    """Without the figures for the other k. None if the time limit cuts it short."""
    k = _weighed(problem).best()
    return None if problem.deadline.passed() else k


def _weighed(problem: Problem) -> "_Scales":
    scales = _scales_of(problem, _SAMPLE).search()
    # Many clusters that overlap show their dips only if each has enough points.
    ample = min(_SAMPLE_PER_CLUSTER * scales.by_f_test(), len(problem.points))
    if scales.best() != scales.by_f_test() and ample > 1.5 * _SAMPLE:
        closer = _scales_of(problem, ample).search()
        scales = scales if problem.deadline.passed() else closer
    return scales


def _scales_of(problem: Problem, size: int) -> "_Scales":
    rng, n_points = problem.rng, len(problem.points)
    rows = spaced_places(n_points, size, rng) if n_points > size else np.arange(n_points)
    sample = problem.points[rows].astype(np.float64)
    view = view_of(as_measured(sample, BY_CODE[problem.metric]), rng)
    return _Scales(problem, view, rows)


class _Scales:
    def __init__(self, problem: Problem, points: Floats, rows: Ints) -> None:
        self._points, self._rows, self._deadline = points, rows, problem.deadline
        self._lowest, self._highest = problem.k_min, problem.k
        distinct = len(np.unique(points, axis=0))
        # Pieces beyond the range still tell of it, once they are joined.
        self._most_pieces = min(
            distinct, max(len(points) // 3, 2), 2 * problem.k + 10, _MOST_PIECES
        )
        pieces = replace(problem, points=points, metric=SQEUCLIDEAN, ks=(self._most_pieces,))
        self._search = Search(pieces, points)
        one = self._search.settled(points.mean(axis=0, keepdims=True))
        self._solutions, self._refined = {1: one}, {1}
        self._baseline = fit_mixture(points, Partition(one.labels, one.labels), _REFINING_STEPS)[0]
        self._usual_dip = 0.0  # among the last pieces
        self._supported = {1: (0.0, math.inf)}  # by k: the evidence, and the faintest dip
        self._groups = {1: one.labels}  # by k: those that have that evidence
        self._dipless: dict[
            int, tuple[Partition, float]
        ] = {}  # by k: pieces, and their dips' worth
        self._findings: list[tuple[int, int]] = []  # so many pieces joined into so many groups

    def search(self) -> Self:
        for count in self._ladder():
            if self._deadline.passed():
                break
            self.sketch(count)
        self._look_closely()
        return self

    def sketch(self, count: int) -> None:
        """From the solution below, with new centres at random."""
        if count <= self._most_pieces:
            self._solutions.pop(count, None)
            self._weigh(
                self._search.settled(self._centers_for(count), _SKETCH_STEPS), _SCORING_STEPS
            )

    def refine(self, count: int) -> None:
        self._refined.add(count)
        if count <= self._most_pieces:
            self._weigh(
                self._search.descend(self._centers_for(count), 20 + count, []), _REFINING_STEPS
            )

    def _look_closely(self) -> None:
        """Find good partitions around the best k, and around the F-test's: where clusters
        overlap, only a good one shows every dip."""
        while not self._deadline.passed():
            best, by_f_test = self.best(), self.by_f_test()
            near = best, best + 1, best - 1, by_f_test, *self._halfway_to_neighbours(by_f_test)
            waiting = [k for k in near if 1 < k <= self._most_pieces and k not in self._refined]
            if not waiting:
                return
            self.refine(waiting[0])

    def choice(self) -> Choice:
        k, values = self.best(), {k: value for k, (value, _) in self._supported.items()}
        remark, overall = "", max(self._supported, key=self._supported.__getitem__)
        if overall > self._highest:  # so there are clusters, whatever the range allows
            remark = f"The evidence favours k={overall}, above the range."
            del values[1]
        values = {each: value for each, value in values.items() if self._is_allowed(each)}
        shown = self._highest if self._is_narrow else max(2 * k, 10)
        dipless = {
            count: self._likelihood(partition, _SCORING_STEPS) + worth
            for count, (partition, worth) in sorted(self._dipless.items())
            if count not in values and count <= shown and self._is_allowed(count)
        }
        if overall > self._highest or not values:  # the best that the range allows, dips or none
            values, dipless = values | dipless, {}
        k = max(values, key=values.__getitem__, default=self._highest if remark else k)
        # Pieces with no dip between them cannot win, but they are one cluster's only rivals.
        rivals = {each: value for each, value in (values | dipless).items() if each != k}
        contenders = [value for each, value in rivals.items() if k == 1 or each in values]
        lead = values[k] - max(contenders) if contenders else math.inf
        better = [each for each, value in dipless.items() if value > values[k]]
        second = max((values[each] for each in values.keys() - {k, 1}), default=values[k])
        values |= {each: value for each, value in dipless.items() if value < second}
        runner_up = max(values.keys() - {k}, key=values.__getitem__, default=None)
        if k == 1 and better:
            runner_up = better[0]
            remark = f"{runner_up} clusters would fit better, but no dip in density parts them."
        by_k = {each: 0.0 - values[each] / len(self._points) for each in sorted(values)}
        groups = DenseGroups(self._rows, self._groups[k]) if k > 1 and k in self._groups else None
        return Choice(k, runner_up, self._clarity(k, lead, k + 1 in better), by_k, remark, groups)

    def _clarity(self, k: int, lead: float, one_more_fits_better: bool) -> str:
        # A k that only one lucky cut supports changes with the seed, however far it leads.
        agreeing = [groups == k for pieces, groups in self._findings if k <= pieces <= 3 * k + 2]
        agreement = np.mean(agreeing or [True])
        if k not in self._supported or lead < _FAIRLY_CLEAR or agreement < _FAIR_AGREEMENT:
            return CLOSE_CALL
        is_sure = self._supported[k][1] >= _SURE_DIP and lead >= _CLEAR and agreement >= _AGREEMENT
        has_dips_after_all = k == 1 and len(self._supported) > 1
        return (
            CLEAR if is_sure and not (one_more_fits_better or has_dips_after_all) else FAIRLY_CLEAR
        )

    @property
    def _is_narrow(self) -> bool:
        return self._highest - self._lowest < _EVERY_K_WITHIN

    def _is_allowed(self, k: int) -> bool:
        return self._lowest <= k <= self._highest

    def best(self) -> int:
        allowed = filter(self._is_allowed, self._supported)
        return max(allowed, key=self._supported.__getitem__, default=self._lowest)

    def by_f_test(self) -> int:
        """Only in the plane and near it does it mean much, and only with a minimum inside."""
        total, n_points = self._solutions[1].value, len(self._points)
        ratios = {
            k: variance_ratio(CRITERION_CODES["f-test"], each.value, total, n_points, k)
            for k, each in self._solutions.items()
            if 1 < k < n_points
        }
        best = min(ratios, key=ratios.__getitem__, default=1)
        return best if best < max(self._solutions) and self._is_allowed(best) else 1

    def _halfway_to_neighbours(self, k: int) -> tuple[int, int]:
        below = max((each for each in self._solutions if each < k), default=k)
        above = min((each for each in self._solutions if each > k), default=k)
        return (below + k) // 2, (k + above + 1) // 2

    def _ladder(self) -> Iterator[int]:
        """It goes on while the best k is near its top, or most pieces are still plainly apart."""
        count = 1
        while count < self._most_pieces and (
            count < max(_ALWAYS_UP_TO, 2 * self.best()) or self._usual_dip > _SURE_DIP
        ):
            rung = max(count + 1, int(count * _RUNG))
            if count < self._highest and self._is_narrow:
                rung = min(rung, max(count + 1, self._lowest))
            yield (count := min(rung, self._most_pieces))

    def _centers_for(self, count: int) -> Floats:
        _, centers, labels = self._solutions[max(k for k in self._solutions if k <= count)]
        lengths = own_distances(self._points, centers, labels, SQEUCLIDEAN)
        return self._search.seeds(count, centers, lengths)

    def _weigh(self, solution: Candidate, steps: int) -> None:
        points, count = self._points, len(solution.centers)
        self._solutions[count] = solution
        partition = Partition(solution.labels, np.empty_like(solution.labels))
        _find_rivals(points, solution.centers, *partition)
        if not np.bincount(partition.labels, minlength=count).all():
            return
        pieces = Pieces(points, partition)
        self._usual_dip = pieces.usual_dip
        if _NO_DIP <= pieces.faintest_dip < _SURE_DIP:
            refined = fit_mixture(points, partition, _REFINING_STEPS)[1]
            if np.bincount(refined.labels, minlength=count).all():
                pieces = Pieces(points, refined)
        if pieces.faintest_dip < _FAINT_DIP:
            self._dipless[count] = pieces.partition, sum(map(_worth, pieces.isolation()))
            pieces.join_below(_SURE_DIP)

        self._findings.append((count, pieces.partition.count))
        if (groups := pieces.partition.count) > 1:
            value = self._likelihood(pieces.partition, steps) + sum(map(_worth, pieces.isolation()))
            # A faint dip is the best of many tries, so a slight lead is not enough for it.
            value -= _FAIRLY_CLEAR * (pieces.faintest_dip < _SURE_DIP)
            entry = value, pieces.faintest_dip
            if entry >= self._supported.get(groups, entry):
                self._supported[groups], self._groups[groups] = entry, pieces.partition.labels

    def _likelihood(self, partition: Partition, steps: int) -> float:
        return fit_mixture(self._points, partition, steps)[0] - self._baseline


def _worth(isolation: tuple[float, int]) -> float:
    sureness, size = min(max(isolation[0], _LOWEST_COUNTED_DIP), _SURE_DIP), isolation[1]
    doubt = (_SURE_DIP - sureness) / (_SURE_DIP - 1)
    return _GAIN_FOR_A_GROUP * sureness / _SURE_DIP - _LOSS_FOR_A_POINT * size * doubt


@hot
def _find_rivals(points: Floats, centers: Floats, labels: Ints, rivals: Ints) -> None:
    for row in range(len(points)):
        nearest = np.inf
        for other in range(len(centers)):
            length = distance(points[row], centers[other], SQEUCLIDEAN)
            if length < nearest and other != labels[row]:
                nearest, rivals[row] = length, other
