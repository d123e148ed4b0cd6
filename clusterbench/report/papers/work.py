"""The work that two methods need for the same success rate."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.render.document import Entry, ReportTable
from clusterbench.render.verdicts import FAILS, HOLDS, PARTLY
from clusterbench.report.papers.cases import ABSENT, INCOMPLETE, ClaimRuns, Ruling, cases_table
from clusterbench.report.runs.cells import is_selected, measure
from clusterbench.report.runs.significance import LEVEL
from clusterbench.report.runs.wording import rough, span
from clusterbench.report.spec.fields import Selection
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import beside
from clusterbench.results.settings import Settings

_RESAMPLES = 2000
_METHOD = (
    "Our work is interpolated, on a logarithmic scale, to where our success rate first equals the "
    f"rival's. [The {1 - LEVEL:.0%} interval] is from {_RESAMPLES} resamples of both methods' runs."
)


class Work(NamedTuple):
    settings: Settings
    runs: int
    success: float
    trials: float
    seconds: float
    is_whole: bool


class Match(NamedTuple):
    """One of the rival's cells, and our work for its success rate; NaN if we never have it."""

    rival: Work
    trials: float
    seconds: float
    resampled: Floats  # ratios of trials

    @property
    def ratio(self) -> float:
        return 0.0 if math.isnan(self.trials) else self.rival.trials / self.trials


def saves_work(runs: ClaimRuns) -> Ruling:
    """The median ratio of trials holds at the claimed value, and partly at half of it.

    With a tolerance it may be so much lower, if the claimed value lies within its interval.
    """
    spec = runs.spec
    matches = _matches(runs.own, runs.rival, spec)
    if not (matches := [m for m in matches if is_selected(m.rival.settings, spec.against)]):
        return ABSENT
    if not all(match.rival.is_whole for match in matches):
        return INCOMPLETE
    ratios = [match.ratio for match in matches]
    middle = float(np.median(ratios))
    low, high = _interval(np.median([match.resampled for match in matches], axis=0))
    is_about = middle >= (1 - (spec.tolerance or 0)) * spec.value and high >= spec.value
    is_met = middle >= spec.value or is_about
    rows = ((m.rival.settings, [rough(m.rival.success), str(_ratio_entry(m))]) for m in matches)
    return Ruling(
        HOLDS if is_met else PARTLY if 2 * middle >= spec.value else FAILS,
        f"{rough(middle)} times ({1 - LEVEL:.0%} interval {rough(low)} to {rough(high)})",
        [f"That is the median of {len(ratios)} ratios of trials, which range from {span(ratios)}."],
        cases_table(("rival's success (%)", "ratio of trials"), rows, _METHOD),
    )


def work_table(experiment: Experiment, spec: Selection) -> ReportTable:
    names = ["rival success", "rival trials", "rival seconds", "trials", "seconds"]
    names += ["trials ratio", "seconds ratio"]
    table = ReportTable(spec.title, ["dataset"], names, [], [*filter(None, [spec.note]), _METHOD])
    if (rival := beside(experiment, spec.include)) is None:
        table.notes = [f"This table needs the results of {spec.include} in the folder beside."]
        return table
    for match in _matches(experiment, rival, spec):
        theirs, dataset = match.rival, match.rival.settings["dataset"]
        figures = [theirs.success, theirs.trials, theirs.seconds, match.trials, match.seconds]
        figures += [theirs.trials / match.trials, theirs.seconds / match.seconds]
        entries = [Entry(rough(value)) for value in figures]
        entries[-2] = _ratio_entry(match)
        table.rows.append(([dataset], entries))
        table.records += [
            {"dataset": dataset, "rival_trials": theirs.trials, "measure": name, "value": value}
            for name, value in zip(names, figures, strict=True)
        ]
    return table


def _matches(experiment: Experiment, rival: Experiment, spec: Selection) -> list[Match]:
    own, rng = sorted(_work(experiment, spec), key=lambda w: w.trials), np.random.default_rng(0)

    def with_resamples(work: Work) -> Floats:
        share = 0 if math.isnan(work.success) else work.success / 100
        return np.append(share, rng.binomial(work.runs, share, _RESAMPLES) / work.runs)

    curves: dict[str, list[tuple[Work, Floats]]] = {}
    for work in own:
        curves.setdefault(work.settings["dataset"], []).append((work, with_resamples(work)))
    matches = []
    for theirs in _work(rival, spec):
        if not (curve := curves.get(theirs.settings["dataset"])):
            matches.append(Match(theirs, math.nan, math.nan, np.zeros(_RESAMPLES)))
            continue
        rates, wanted = np.array([each for _, each in curve]), with_resamples(theirs)
        trials = _work_for(wanted, rates, [work.trials for work, _ in curve])
        seconds = _work_for(wanted, rates, [work.seconds for work, _ in curve])
        resampled = np.nan_to_num(theirs.trials / trials[1:])
        matches.append(Match(theirs, float(trials[0]), float(seconds[0]), resampled))
    return matches


def _work_for(wanted: Floats, rates: Floats, work: list[float]) -> Floats:
    """Where each column of `rates` first reaches its `wanted`; at least the least work, or NaN."""
    is_enough, columns = rates >= wanted - 1e-12, np.arange(len(wanted))
    after = is_enough.argmax(axis=0)
    before = np.maximum(after - 1, 0)
    low, high = rates[before, columns], rates[after, columns]
    share = np.divide(wanted - low, high - low, out=np.zeros(len(wanted)), where=high > low)
    logs = np.log(np.maximum(work, 1e-300))
    found = np.exp(logs[before] + share * (logs[after] - logs[before]))
    return np.where(is_enough.any(axis=0), found, np.nan)


def _interval(resampled: Floats) -> list[float]:
    return np.quantile(resampled, [LEVEL / 2, 1 - LEVEL / 2]).tolist()


def _ratio_entry(match: Match) -> Entry:
    if math.isnan(match.trials):
        return Entry("-")
    return Entry(rough(match.ratio), "[{}-{}]".format(*map(rough, _interval(match.resampled))))


def _work(experiment: Experiment, spec: Selection) -> list[Work]:
    measures = ("success", "iterations_done", "seconds")
    columns = [measure(experiment, replace(spec, measure=name)) for name in measures]
    return [
        Work(rate.settings, rate.runs, rate.value, trials.value, time.value, not rate.lacking)
        for rate, trials, time in zip(*columns, strict=True)
    ]
