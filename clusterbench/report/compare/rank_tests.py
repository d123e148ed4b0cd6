"""Whether methods differ over data sets: Friedman's test, and Wilcoxon's with Holm's correction,
as Demšar (2006) and Benavoli, Corani and Mangili (2016) advise."""

import itertools
import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import scipy  # which loads `stats`, in a second, only when it is used

from clusterbench.common.arrays import Floats
from clusterbench.report.runs.significance import LEVEL


class Pair(NamedTuple):
    better: int  # by the signed ranks
    worse: int
    wins: int
    ties: int
    losses: int
    p: float
    corrected: float = math.nan


@dataclass(frozen=True)
class Ranking:
    losses: Floats  # (data sets, methods); infinite for a failure
    second: "Ranking | None" = None  # by another rule of scoring, which must agree

    @cached_property
    def mean_ranks(self) -> Floats:
        return scipy.stats.rankdata(self.losses, axis=1).mean(axis=0)

    @cached_property
    def order(self) -> list[int]:
        return np.argsort(self.mean_ranks, kind="stable").tolist()

    @cached_property
    def friedman(self) -> tuple[float, float] | None:
        """The statistic and its p-value. It needs three methods."""
        if self.losses.shape[1] < 3:
            return None
        ranks = scipy.stats.rankdata(self.losses, axis=1)
        if (ranks == ranks[:, :1]).all():
            return 0.0, 1.0
        result = scipy.stats.friedmanchisquare(*ranks.T)
        return float(result.statistic), float(result.pvalue)

    @cached_property
    def pairs(self) -> list[Pair]:
        pairs = [self._test(*each) for each in itertools.combinations(self.order, 2)]
        corrected = holm([pair.p for pair in pairs])
        return [pair._replace(corrected=p) for pair, p in zip(pairs, corrected, strict=True)]

    @property
    def data_sets_needed(self) -> int:
        """With fewer, not even winning on all of them would be significant."""
        return math.floor(math.log2(2 * math.comb(self.losses.shape[1], 2) / LEVEL)) + 1

    def is_significant(self, pair: Pair) -> bool:
        return pair[:2] in self._decided

    @cached_property
    def _decided(self) -> set[tuple[int, int]]:
        differ = self.friedman is None or self.friedman[1] < LEVEL
        decided = {pair[:2] for pair in self.pairs if differ and pair.corrected < LEVEL}
        return decided & self.second._decided if self.second else decided

    def alike(self) -> list[tuple[int, int]]:
        """The longest stretches of `order` in which no two methods differ: first and last place."""
        differing = {frozenset(pair[:2]) for pair in self.pairs if self.is_significant(pair)}
        stretches, last = [], 0
        for first in range(len(self.order)):
            end = max(last, first)
            while end + 1 < len(self.order) and not any(
                frozenset((method, self.order[end + 1])) in differing
                for method in self.order[first : end + 1]
            ):
                end += 1
            if end > max(last, first):
                stretches.append((first, end))
            last = end
        return stretches

    def unjoined(self) -> list[tuple[int, int]]:
        """The places in `order` of the pairs that do not differ, but are in no one stretch."""
        stretches = self.alike()
        places = (
            sorted(map(self.order.index, pair[:2]))
            for pair in self.pairs
            if not self.is_significant(pair)
        )
        return [(a, b) for a, b in places if not any(s <= a and b <= e for s, e in stretches)]

    def lead(self, pair: Pair) -> tuple[float, float, float]:
        """By how much the better is lower (Hodges and Lehmann), and the ends of its interval."""
        ours, theirs = self.losses[:, pair.better], self.losses[:, pair.worse]
        with np.errstate(invalid="ignore"):  # two failures cancel out
            leads = np.where(ours == theirs, 0.0, theirs - ours)
            means = (leads[:, None] + leads)[np.triu_indices(len(leads))] / 2
        means = np.sort(np.where(np.isnan(means), 0.0, means))
        outside = _signed_rank_quantile(len(leads))
        ends = (means[outside - 1], means[-outside]) if outside else (math.nan, math.nan)
        return float(np.median(means)), float(ends[0]), float(ends[1])

    def _test(self, first: int, second: int) -> Pair:
        unequal = self.losses[self.losses[:, first] != self.losses[:, second]]
        leads = (unequal[:, second] - unequal[:, first]).round(9)
        signed_ranks = np.sign(leads) * _ranks(np.abs(leads))
        better, worse = (first, second) if signed_ranks.sum() >= 0 else (second, first)
        p = _wilcoxon_p(tuple(np.sort(signed_ranks).tolist()))
        return Pair(better, worse, *record(self.losses, better, worse), p)


def record(losses: Floats, method: int, rival: int) -> tuple[int, int, int]:
    """The method's wins, ties and losses."""
    ours, theirs = losses[:, method], losses[:, rival]
    return int((ours < theirs).sum()), int((ours == theirs).sum()), int((ours > theirs).sum())


def _ranks(values: Floats) -> Floats:
    """As SciPy's `rankdata`, which takes longer to be called than this does to finish."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1) / 2


@cache
def _wilcoxon_p(signed_ranks: tuple[float, ...]) -> float:
    return float(scipy.stats.wilcoxon(signed_ranks).pvalue) if len(signed_ranks) > 1 else 1.0


@cache
def _signed_rank_quantile(count: int) -> int:
    """How many of the lowest sums of signed ranks are together no likelier than half the level."""
    chances = np.ones(1)
    for rank in range(1, count + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return int((chances.cumsum() <= LEVEL / 2).sum())


def holm(p_values: list[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(
        np.take(p_values, order) * np.arange(len(order), 0, -1)
    )
    return np.minimum(corrected, 1).tolist()
