"""Methods against one another on the same instances, from one results folder or several."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clusterbench.arrays import Flags, Floats
from clusterbench.data.best_known import BestKnown, best_known
from clusterbench.report.runs.instances import Instance, instances_of
from clusterbench.report.runs.measures import Measured, chooses_k, key_of, measure, varying
from clusterbench.report.runs.spec import ERRORS, Spec
from clusterbench.report.runs.stored import Experiment, Settings
from clusterbench.report.runs.wording import in_order
from clusterbench.results import LIMIT_COLUMNS, stored_revision

_OF_THE_INSTANCE = ("dataset", "metric", "k", "scale", "sample", "resample", "drop_isolated")


class Performance(NamedTuple):
    """What one method did on one instance."""

    experiment: Experiment
    instance: Instance
    method: Settings
    cell: Measured
    lowest: float  # of its runs
    floor: float  # the highest that they hold, or NaN
    seconds: float
    timed_out: int


class BestValue(NamedTuple):
    """Of one instance."""

    best: float
    floor: float  # 0 if there is none
    shipped: BestKnown | None
    holder: str  # the method of the best run


@dataclass(frozen=True)
class Comparison:
    spec: Spec
    instances: list[Instance]
    methods: list[str]
    performances: dict[tuple[int, int], Performance]  # by instance and method
    remarks: list[str]  # on what was joined or left out

    @property
    def is_relative(self) -> bool:
        return self.spec.measure in ERRORS

    @cached_property
    def best_values(self) -> list[BestValue]:
        rows: list[dict[str, Performance]] = [{} for _ in self.instances]
        for (instance, method), performance in self.performances.items():
            rows[instance][self.methods[method]] = performance
        return [_best_value(row, self.spec) for row in rows]

    @cached_property
    def values(self) -> Floats:
        """(instances, methods), as shown. NaN where it was not run, or no run finished."""
        values = self._grid([performance.cell.value for performance in self.performances.values()])
        if not self.is_relative:
            return values
        best = np.array([[each.best] for each in self.best_values]).reshape(-1, 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(values == best, 0.0, 100 * (values / best - 1)).round(6) + 0.0

    @cached_property
    def losses(self) -> Floats:
        """Lower is better. A method none of whose runs finished is worse than any that did."""
        losses = -self.values if self.spec.higher_is_better else self.values
        return np.where(self.was_run & np.isnan(losses), np.inf, losses.round(9))

    @cached_property
    def seconds(self) -> Floats:
        return self._grid([performance.seconds for performance in self.performances.values()])

    @cached_property
    def was_run(self) -> Flags:
        return self._grid([1.0] * len(self.performances)) == 1

    @property
    def shared(self) -> Flags:
        """The instances that every method ran. Ranks and tests are over these."""
        return np.asarray(self.was_run.all(axis=1))

    @property
    def finished(self) -> Flags:
        """Those on which every method has a value. Means are over these."""
        return np.asarray(np.isfinite(self.values).all(axis=1))

    def _grid(self, figures: list[float]) -> Floats:
        grid = np.full((len(self.instances), len(self.methods)), np.nan)
        if figures:
            grid[tuple(zip(*self.performances, strict=True))] = figures
        return grid


def comparison_of(experiments: list[Experiment], spec: Spec) -> Comparison:
    performances, remarks = _comparable(
        [s for e in experiments for s in _performances(e, spec)], spec
    )
    names = _method_names(performances)
    shown = in_order([(s.instance.dataset, s.instance.metric, s.instance.k) for s in performances])
    place = {key: index for index, key in enumerate(shown)}
    instances = sorted(
        dict.fromkeys(s.instance for s in performances),
        key=lambda i: place[i.dataset, i.metric, i.k],
    )
    methods = list(dict.fromkeys(names))
    row = {instance: index for index, instance in enumerate(instances)}
    column = {name: index for index, name in enumerate(methods)}
    placed = {
        (row[s.instance], column[name]): s for s, name in zip(performances, names, strict=True)
    }
    return Comparison(spec, instances, methods, placed, remarks)


def _performances(experiment: Experiment, spec: Spec) -> list[Performance]:
    runs, instances = experiment.runs, instances_of(experiment)
    plain = replace(spec, relative=None, best_over=(), mean_over=(), factor=1.0)
    lowest, floors, seconds = (
        {c.cell: c.value for c in measure(experiment, replace(plain, measure=m, statistic=s))}
        for m, s in ((spec.measure, "min"), ("lower_bound", "max"), ("seconds", spec.statistic))
    )
    timed_out = Counter(runs["cell"][runs["status"] == "timeout"])
    revisions = dict(zip(runs["cell"], runs["revision"], strict=True))
    performances = []
    for each in measure(experiment, plain):
        cell, settings = each.cell, each.settings
        method = {n: v for n, v in settings.items() if v and n not in _OF_THE_INSTANCE}
        if revision := stored_revision(settings["algorithm"], revisions[cell]):
            method["revision"] = revision
        figures = lowest[cell], floors[cell], seconds[cell], timed_out[cell]
        performances.append(Performance(experiment, instances[cell], method, each, *figures))
    return performances


def _comparable(performances: list[Performance], spec: Spec) -> tuple[list[Performance], list[str]]:
    """Without those that cannot be compared, and with a note of each kind that was left out."""
    remarks = []

    def leave_out(is_out: list[bool], why: str) -> list[Performance]:
        if out := [each for each, flag in zip(performances, is_out, strict=True) if flag]:
            algorithms = ", ".join(dict.fromkeys(each.method["algorithm"] for each in out))
            remarks.append(f"Left out: {len(out)} cell(s) of {algorithms}, {why}.")
        return [each for each, flag in zip(performances, is_out, strict=True) if not flag]

    performances = leave_out(
        [spec.measure in ERRORS and chooses_k(each.cell.settings) for each in performances],
        "which choose k, since more clusters always cost less",
    )
    performances = leave_out(
        [math.isnan(s.cell.value) and s.cell.failed < s.cell.runs for s in performances],
        f"whose runs have no {spec.measure}",
    )
    fullest: dict[tuple[str, str | None], Performance] = {}
    for each in sorted(performances, key=lambda each: each.cell.failed - each.cell.runs):
        fullest.setdefault((each.cell.cell, each.method.get("revision")), each)
    performances = leave_out(
        [fullest[s.cell.cell, s.method.get("revision")] is not s for s in performances],
        "since another folder has the very same runs",
    )
    return performances, remarks


def _method_names(performances: list[Performance]) -> list[str]:
    """The algorithm, and what tells it from its other variants. A limit on time counts only where
    it differs on one instance. Cells that still coincide get their folder's name, and a prime."""
    variants: dict[str, list[Settings]] = {}
    for each in performances:
        variants.setdefault(each.method["algorithm"], []).append(each.method)
    telling = {
        algorithm: varying(
            [{n: v for n, v in m.items() if n not in LIMIT_COLUMNS} for m in methods]
        )
        for algorithm, methods in variants.items()
    }

    def named(method: Settings, names: list[str]) -> list[str]:
        return [
            f"{n}={value}" for n, value in zip(names, key_of(method, names), strict=True) if value
        ]

    names = [
        ", ".join([s.method["algorithm"], *named(s.method, telling[s.method["algorithm"]])])
        for s in performances
    ]
    for suffix in (
        lambda each: ", ".join(["", *named(each.method, list(LIMIT_COLUMNS))]),
        lambda each: f" [{each.experiment.name}]",
    ):
        seen: dict[tuple[Instance, str], set[str]] = {}
        for each, name in zip(performances, names, strict=True):
            seen.setdefault((each.instance, name), set()).add(suffix(each))
        doubled = {name for (_, name), suffixes in seen.items() if len(suffixes) > 1}
        names = [n + suffix(s) * (n in doubled) for s, n in zip(performances, names, strict=True)]
    counts: Counter[tuple[Instance, str]] = Counter()
    for index, key in enumerate(zip((s.instance for s in performances), names.copy(), strict=True)):
        names[index] += "'" * counts[key]
        counts[key] += 1
    return names


def _best_value(row: dict[str, Performance], spec: Spec) -> BestValue:
    settings = next(iter(row.values())).cell.settings
    is_resampled = bool(settings.get("resample"))  # then no one run speaks for the instance
    lowest = {name: s.cell.value if is_resampled else s.lowest for name, s in row.items()}
    holder = min(lowest, key=lambda name: (math.isnan(lowest[name]), lowest[name]))
    if spec.measure != "objective" or is_resampled:
        return BestValue(lowest[holder], 0.0, None, holder)
    floor = float(np.nanmax([0.0, *(each.floor for each in row.values())]))
    if (shipped := best_known(settings, settings["k"])) is None:
        return BestValue(lowest[holder], floor, None, holder)
    best = float(np.nanmin([lowest[holder], shipped.value]))
    return BestValue(best, max(floor, shipped.floor), shipped, holder)
