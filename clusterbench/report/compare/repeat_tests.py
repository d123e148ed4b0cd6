"""Whether two methods differ on one instance, by their repeats."""

import functools
import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from clusterbench.common.arrays import Floats
from clusterbench.report.runs.significance import sign_test

PAIRED, UNPAIRED, AGAINST_ONE_VALUE = "paired", "unpaired", "sign"

# Up to so many figures, p is exact whatever the ties. Past that, it comes from the normal curve.
_MOST_PAIRS, _MOST_UNPAIRED = 200, 100


class Difference(NamedTuple):
    test: str
    lean: int  # 1 if the first method tends to be lower, -1 if the second does, or 0
    p: float  # two-sided


def difference(
    first: pd.Series, second: pd.Series, are_random: tuple[bool, bool], tie: float
) -> Difference:
    """Of losses, labelled by their seeds. Those less than `tie` apart are equal."""
    is_paired = len(first) == len(second) and first.index.is_unique
    is_paired = is_paired and set(first.index) == set(second.index)
    both = np.concatenate([first, second.loc[first.index] if is_paired else second])
    ours, theirs = np.split(_tied(both, tie), [len(first)])
    if not all(are_random):  # one of the two is the same in every run
        mine, other = (ours, theirs[:1]) if are_random[0] else (ours[:1], theirs)
        wins, losses = int((mine < other).sum()), int((mine > other).sum())
        return Difference(AGAINST_ONE_VALUE, int(np.sign(wins - losses)), sign_test(wins, losses))
    if is_paired:
        leads = theirs[ours != theirs] - ours[ours != theirs]
        return Difference(PAIRED, *_signed_ranks(np.sign(leads), _tied(np.abs(leads), tie)))
    return Difference(UNPAIRED, *_rank_sum(ours, theirs))


def _tied(values: Floats, tie: float) -> Floats:
    """Each becomes the lowest that is less than `tie` below it."""
    tied, lowest = values.astype(np.float64), -math.inf
    for place in np.argsort(values):
        if values[place] == math.inf or not values[place] < lowest + tie:
            lowest = values[place]
        tied[place] = lowest
    return tied


def _signed_ranks(signs: Floats, sizes: Floats) -> tuple[int, float]:
    """Wilcoxon's test."""
    doubled = np.rint(2 * scipy.stats.rankdata(sizes)).astype(np.int64)
    balance = int(signs @ doubled)
    if len(signs) > _MOST_PAIRS:
        p = float(scipy.stats.wilcoxon(signs * doubled, correction=True).pvalue)
        return int(np.sign(balance)), p
    chances = np.ones(1)
    for rank in doubled:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    smaller = (doubled.sum() - abs(balance)) // 2
    return int(np.sign(balance)), min(2 * float(chances[: smaller + 1].sum()), 1.0)


def _rank_sum(ours: Floats, theirs: Floats) -> tuple[int, float]:
    """Mann and Whitney's test."""
    ranks = scipy.stats.rankdata(np.concatenate([ours, theirs]))
    doubled, count = np.rint(2 * ranks).astype(np.int64), len(ours)
    own = int(doubled[:count].sum())
    lean = int(np.sign(count * (len(ranks) + 1) - own))
    if not lean:
        return 0, 1.0
    if len(ranks) > _MOST_UNPAIRED:
        return lean, float(scipy.stats.mannwhitneyu(ranks[:count], ranks[count:]).pvalue)
    chances = _sums_of_some(tuple(np.sort(doubled).tolist()), count)
    return lean, min(2 * float(min(chances[: own + 1].sum(), chances[own:].sum())), 1.0)


@functools.lru_cache(maxsize=64)
def _sums_of_some(ranks: tuple[int, ...], count: int) -> Floats:
    """The chance of each sum, for so many of the ascending ranks drawn at random."""
    ways = np.zeros((count + 1, sum(ranks[-count:]) + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return ways[-1] / ways[-1].sum()
