"""What each method did on each instance, counted so that failing or running late cannot pay."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from clusterbench.gaps import SAME_OBJECTIVE
from clusterbench.lateness import is_late
from clusterbench.report.runs.instances import VIEWS, Instance, instances_of
from clusterbench.report.runs.measures import Measured, measure
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment, Settings
from clusterbench.results import kept_value, stored_revision

_OF_THE_INSTANCE = ("dataset", "metric", "k", "sample", "resample", *VIEWS)
_ROUNDING = 0.005  # of a stored time


class Performance(NamedTuple):
    experiment: Experiment
    instance: Instance
    method: Settings
    cell: Measured  # in whose value a run without a figure is the worst there can be
    lowest: float  # of its finished runs, or NaN
    lower_bound: float  # the highest that they hold, or NaN
    seconds: float  # the mean, of late runs too
    longest: float
    timed_out: int


def limit_of(settings: Settings) -> float:
    """The seconds of its budget or time limit."""
    return float(settings.get("budget") or settings.get("time_limit") or math.inf)


def performances_of(experiment: Experiment, spec: Spec) -> list[Performance]:
    experiment = _with_late_runs_marked(experiment)
    runs, instances = experiment.runs, instances_of(experiment)
    plain = replace(spec, relative=None, best_over=(), mean_over=(), factor=1.0)
    lowest, lower_bounds = (
        {c.cell: c.value for c in measure(experiment, replace(plain, measure=m, statistic=s))}
        for m, s in ((spec.measure, "min"), ("lower_bound", "max"))
    )
    times = runs["seconds"].groupby(runs["cell"])
    seconds, longest = times.mean().to_dict(), times.max().to_dict()
    timed_out = Counter(runs["cell"][runs["status"] == "timeout"])
    revisions = dict(zip(runs["cell"], runs["revision"], strict=True))
    performances = []
    for each in measure(experiment, plain, -math.inf if spec.higher_is_better else math.inf):
        cell, settings = each.cell, each.settings
        method = {n: v for n, v in settings.items() if v and n not in _OF_THE_INSTANCE}
        if revision := stored_revision(settings["algorithm"], revisions[cell]):
            method["revision"] = revision
        figures = lowest[cell], lower_bounds[cell], seconds[cell], longest[cell], timed_out[cell]
        performances.append(Performance(experiment, instances[cell], method, each, *figures))
    return performances


def _with_late_runs_marked(experiment: Experiment) -> Experiment:
    """Earlier releases stored some late runs as `ok`."""
    runs = experiment.runs.copy()
    limits = runs["cell"].map({c: limit_of(s) for c, s in experiment.settings.items()})
    limits = limits.astype(float) * (1 + _ROUNDING)
    for row in runs.index[(runs["status"] == "ok") & (runs["seconds"] > limits)]:
        if is_late(_answered_at(runs.loc[row], experiment), limits[row]):
            runs.loc[row, "status"] = "timeout"
    return replace(experiment, runs=runs)


def _answered_at(run: pd.Series, experiment: Experiment) -> float:
    """Under a budget, a run may have had its objective long before it ended."""
    text = run.get("history")
    history = kept_value(text, "history", experiment.folder) if text else []
    reached = (s for s, v in history if math.isclose(v, run["objective"], rel_tol=SAME_OBJECTIVE))
    return float(next(reached, run["seconds"]))
