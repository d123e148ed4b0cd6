"""Equations 6 to 8 of the merge paper: how redundant the plain tree of merges is."""

import functools
import itertools
from collections import Counter
from fractions import Fraction
from math import comb, factorial

from clusterbench.report.papers.cases import (
    ABSENT,
    ClaimRuns,
    Ruling,
    cases_table,
    count_text,
    verdict_by_count,
    yes_or_no,
)
from clusterbench.report.runs.wording import format_number

_MOST_ENUMERATED = 8  # points

Clustering = frozenset[frozenset[int]]


def sequences(n: int, k: int) -> int:
    """Equation 6: the orders of merging that take n points to k clusters."""
    return factorial(n) * factorial(n - 1) // (2 ** (n - k) * factorial(k) * factorial(k - 1))


def clusterings(n: int, k: int) -> int:
    """Equation 7: Stirling's number of the second kind."""
    return sum((-1) ** (k - i) * comb(k, i) * i**n for i in range(1, k + 1)) // factorial(k)


def least_redundancy(n: int, k: int) -> Fraction:
    """The last term of equation 8."""
    return Fraction(factorial(n), (2 * k) ** n)


@functools.cache
def _paths_to(n: int, k: int) -> Counter[Clustering]:
    """The orders of merging that reach each clustering, counted by making every merge."""
    if k == n:
        return Counter([frozenset(frozenset([point]) for point in range(n))])
    paths: Counter[Clustering] = Counter()
    for before, count in _paths_to(n, k + 1).items():
        for a, b in itertools.combinations(before, 2):
            paths[before - {a, b} | {a | b}] += count
    return paths


def has_merge_counts(runs: ClaimRuns) -> Ruling:
    """Each subject is a full search of the paper's tree, and its value the clusterings reached."""
    rows, passed = [], []
    for cell in runs.subjects:
        if not all(cell.settings.get(name, "").isdecimal() for name in ("sample", "k")):
            continue
        n, k = int(cell.settings["sample"]), int(cell.settings["k"])
        counted = _paths_to(n, k).total() if n <= _MOST_ENUMERATED else None
        redundancy = Fraction(sequences(n, k), clusterings(n, k))
        passed.append(
            counted in (None, sequences(n, k))
            and cell.value == clusterings(n, k)
            and redundancy >= least_redundancy(n, k)
        )
        figures = sequences(n, k), counted, clusterings(n, k), cell.value
        texts = ["-" if x is None else format_number(float(x), 10) for x in figures]
        texts += [format_number(float(x), 3) for x in (redundancy, least_redundancy(n, k))]
        rows.append((cell.settings, [*texts, yes_or_no(passed[-1])]))
    if not passed:
        return ABSENT
    columns = (
        "equation 6",
        "counted",
        "equation 7",
        "reached",
        "their ratio",
        "equation 8",
        "agree",
    )
    detail = (
        f"Up to {_MOST_ENUMERATED} points, every order of merging was counted. At every size, the "
        "full search of the paper's tree reaches each clustering once."
    )
    verdict = verdict_by_count(passed)
    return Ruling(
        verdict,
        count_text(passed, runs.spec),
        [detail] if all(passed) else [],
        cases_table(columns, rows),
    )
