"""The work that two methods need for the same success rate."""

import math
from dataclasses import replace
from typing import NamedTuple

from clusterbench.render.document import Entry, Table
from clusterbench.report.runs.measures import measure
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.wording import rough


class Work(NamedTuple):
    dataset: str
    success: float
    trials: float
    seconds: float
    is_whole: bool


def matched_work(experiment: Experiment, rival: Experiment, spec: Spec) -> list[tuple[Work, Work]]:
    """Each of the rival's cells, with our least work that succeeds as often; NaN if none does."""
    own, pairs = _work(experiment, spec), []
    for theirs in _work(rival, spec):
        alike = [each for each in own if each.dataset == theirs.dataset]
        none = Work(theirs.dataset, math.nan, math.nan, math.nan, True)
        enough = (each for each in alike if each.success >= theirs.success)
        pairs.append((theirs, min(enough, key=lambda each: each.trials, default=none)))
    return pairs


def work_table(experiment: Experiment, spec: Spec) -> Table:
    columns = ["success", "trials", "seconds"]
    names = [*(f"rival {c}" for c in columns), *columns, "trials ratio", "seconds ratio"]
    table = Table(spec.title, ["dataset"], names, [], list(filter(None, [spec.note])))
    if (rival := experiment.beside(spec.include)) is None:
        table.notes = [f"This table needs the results of {spec.include} in the folder beside."]
        return table
    for theirs, ours in matched_work(experiment, rival, spec):
        ratios = theirs.trials / ours.trials, theirs.seconds / ours.seconds
        figures = (*theirs[1:4], *ours[1:4], *ratios)
        table.rows.append(([ours.dataset], [Entry(rough(value)) for value in figures]))
        table.records += [
            {"dataset": ours.dataset, "rival_trials": theirs.trials, "measure": n, "value": value}
            for n, value in zip(names, figures, strict=True)
        ]
    return table


def _work(experiment: Experiment, spec: Spec) -> list[Work]:
    measures = ("success", "iterations_done", "seconds")
    columns = [measure(experiment, replace(spec, measure=name)) for name in measures]
    return [
        Work(rate.settings["dataset"], rate.value, trials.value, time.value, not rate.lacking)
        for rate, trials, time in zip(*columns, strict=True)
    ]
