"""Intervals and tests for rates."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self

# The chance that a test finds a difference where there is none.
LEVEL = 0.05
_Z_95 = 1.959964


class Tally(NamedTuple):
    hits: int
    runs: int

    @classmethod
    def of(cls, percent: float, runs: int) -> Self:
        return cls(round(percent * runs / 100), runs)


def wilson_interval(percent: float, runs: int) -> tuple[float, float]:
    """The 95% interval of a rate, in percent."""
    share, spread = percent / 100, _Z_95**2 / runs
    middle = (share + spread / 2) / (1 + spread)
    half = math.sqrt(spread * share * (1 - share) + spread**2 / 4) / (1 + spread)
    return 100 * max(middle - half, 0.0), 100 * min(middle + half, 1.0)


def fisher_tail(hits: int, runs: int, other_hits: int, other_runs: int) -> float:
    """The smaller one-sided p-value of Fisher's exact test that two rates are equal."""
    all_hits, all_runs = hits + other_hits, runs + other_runs
    ways = [
        math.comb(all_hits, count) * math.comb(all_runs - all_hits, other_runs - count)
        for count in range(other_runs + 1)
    ]
    return min(sum(ways[: other_hits + 1]), sum(ways[other_hits:])) / sum(ways)


def sign_test(wins: int, losses: int) -> float:
    """The two-sided p-value that a win is as likely as a loss."""
    tail = sum(math.comb(wins + losses, count) for count in range(min(wins, losses) + 1))
    return min(2 * tail / 2 ** (wins + losses), 1.0)


def pooled_shift(pairs: Iterable[tuple[Tally, Tally]]) -> tuple[float, float]:
    """Mantel and Haenszel's test that the first rate of each pair equals the second.

    Gives the first ones' hits above what that predicts, and the two-sided p-value.
    """
    surplus = variance = 0.0
    for ours, theirs in pairs:
        runs = ours.runs + theirs.runs
        share = (ours.hits + theirs.hits) / runs
        surplus += ours.hits - ours.runs * share
        variance += ours.runs * theirs.runs * share * (1 - share) / (runs - 1)
    corrected = max(abs(surplus) - 0.5, 0.0)
    return surplus, math.erfc(corrected / math.sqrt(2 * variance)) if variance else 1.0
