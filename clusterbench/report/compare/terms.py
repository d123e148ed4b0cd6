"""The terms on which the methods ran: time, repeats and machine. Unequal ones allow no verdict."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from clusterbench.common.text import listed
from clusterbench.report.compare.comparison import Comparison
from clusterbench.report.compare.performances import Performance
from clusterbench.report.runs.wording import span
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import limit_of

_FELT = 0.25  # a run that takes this share of its limit may have been shaped by it


def terms_text(comparison: Comparison) -> str:
    """Such as `Every method had a budget of 2 s and 10 repeats.`"""
    holders: dict[str, list[str]] = {}
    by_method: dict[int, list[Performance]] = {}
    for (_, column), each in comparison.performances.items():
        by_method.setdefault(column, []).append(each)
    for column, method in enumerate(comparison.methods):
        own = by_method[column]
        repeats = span([each.cell.runs for each in own])
        terms = f"{_time_text(own)} and {repeats} repeat{'s' if repeats != '1' else ''}"
        holders.setdefault(terms, []).append(method)
    if len(holders) == 1:
        return f"Every method had {next(iter(holders))}."
    return " ".join(f"{listed(methods)} had {terms}." for terms, methods in holders.items())


def unequal_terms(comparison: Comparison, is_by_instance: bool = False) -> list[str]:
    """What differs between methods on some instance, where it could decide the outcome.

    A test on one instance needs neither all the methods nor as many repeats of each.
    """
    is_of_time, performances = comparison.spec.measure == "seconds", comparison.performances
    rows = [
        [performances[row, column] for column in np.flatnonzero(comparison.was_run[row]).tolist()]
        for row, is_shared in enumerate(comparison.shared)
        if is_shared or is_by_instance
    ]
    timed = [row for row in rows if any(map(_depends_on_time, row))]
    counted = [[each for each in row if _repeats_count(each, is_of_time)] for row in rows]

    def differs(among: list[list[Performance]], term: Callable[[Performance], object]) -> bool:
        return any(len(set(map(term, row))) > 1 for row in among)

    findings = {
        "budgets or time limits": differs(timed, _time_allowed),
        "numbers of repeats": not is_by_instance and differs(counted, lambda each: each.cell.runs),
        "kinds of answer": not comparison.spec.is_fair,
        "machines": any(
            len(machines_of(each.experiment for each in row)) > 1
            for row in (rows if is_of_time else timed)
        ),
    }
    return [term for term, is_unequal in findings.items() if is_unequal]


def withheld(unequal: list[str]) -> str:
    return (
        f"No conclusion: the methods ran with different {listed(unequal)}. Run them on the same "
        "terms."
    )


def machine_warnings(experiments: list[Experiment]) -> list[str]:
    if len(machines := machines_of(experiments)) < 2:
        return []
    return [
        f"Warning: the times come from different machines: {listed(machines)}. They cannot "
        "be compared, and nor can results under a time limit or budget."
    ]


def machines_of(experiments: Iterable[Experiment]) -> list[str]:
    environments = (e for each in experiments for e in each.provenance.get("environments", []))
    return list(dict.fromkeys(f"{each['cpu']} ({each['system']})" for each in environments))


def _time_allowed(performance: Performance) -> tuple[str, float]:
    method = performance.method
    if "budget" in method:
        return "a budget", limit_of(method)
    return "an anytime limit" if "anytime" in method else "a time limit", limit_of(method)


def _time_text(performances: list[Performance]) -> str:
    seconds: dict[str, list[float]] = {}
    for kind, limit in map(_time_allowed, performances):
        seconds.setdefault(kind if limit < math.inf else "", []).append(limit)
    return " or ".join(
        f"{kind} of {span(each, '{:g}'.format)} s" if kind else "no time limit"
        for kind, each in seconds.items()
    )


def _depends_on_time(performance: Performance) -> bool:
    was_felt = performance.longest >= _FELT * limit_of(performance.method)
    return "budget" in performance.method or bool(performance.timed_out) or was_felt


def _repeats_count(performance: Performance, is_of_time: bool) -> bool:
    """Even for a mean: that of a few runs usually misses the rare poor one, and so looks better."""
    return is_of_time or performance.is_random
