"""Methods against one another on the same instances, from one results folder or several."""

import itertools
import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from clusterbench.common.arrays import Flags, Floats
from clusterbench.report.compare.performances import Performance, performances_of
from clusterbench.report.compare.pooling import pooled
from clusterbench.report.compare.rank_tests import Ranking
from clusterbench.report.runs.cells import per_run, varying
from clusterbench.report.runs.wording import format_number, format_value, in_order
from clusterbench.report.spec.fields import Selection
from clusterbench.results.best_known import BestKnown, best_known
from clusterbench.results.experiment import Experiment, InstanceKey
from clusterbench.results.settings import Role, Settings, chooses_k, key_of, names_of, own_name

TIE = 0.001  # percent of the best known value
_LIMITS = names_of(Role.CLOCK)


class BestValue(NamedTuple):
    """Of one instance."""

    best: float
    lower_bound: float  # 0 if there is none
    shipped: BestKnown | None
    holder: str  # the method of the best run


@dataclass(frozen=True)
class Comparison:
    spec: Selection
    instances: list[InstanceKey]
    methods: list[str]
    performances: dict[tuple[int, int], Performance]  # by instance and method
    remarks: list[str]  # on what was joined or left out
    second: "Comparison | None" = None  # by the centres, where the labels alone are no fair rule

    @property
    def is_relative(self) -> bool:
        return self.spec.measured.is_error

    @cached_property
    def best_values(self) -> list[BestValue]:
        rows: list[dict[str, Performance]] = [{} for _ in self.instances]
        for (instance, method), performance in self.performances.items():
            rows[instance][self.methods[method]] = performance
        return [_best_value(row, self.spec) for row in rows]

    @cached_property
    def values(self) -> Floats:
        """(instances, methods). NaN where it was not run, and infinite for a failure."""
        values = self._grid([performance.cell.value for performance in self.performances.values()])
        for (instance, method), each in self.performances.items():
            if self.second and each.scored == "centers":
                by_centers = self.second.values[instance]
                values[instance, method] = values[instance, by_centers == by_centers[method]].max()
        worst = -math.inf if self.spec.measured.higher_is_better else math.inf
        values[self.was_run & ~np.isfinite(values)] = worst
        for row, best_value in zip(values, self.best_values, strict=True):
            if self.is_relative and (is_finite := np.isfinite(row)).any():
                # Nothing is a percentage above 0, so there the highest value sets the scale.
                scale = best_value.best or row[is_finite].max() or 1.0
                row[is_finite] = (100 * (row[is_finite] - best_value.best) / scale).round(6) + 0.0
        return values

    @cached_property
    def losses(self) -> Floats:
        """Lower is better, and those that tie are equal."""
        return self.tied(self.sign * self.values)

    @cached_property
    def data_sets(self) -> list[list[int]]:
        """The shared instances, in groups that have a data set's name or its values in common."""
        groups: list[tuple[set[str], list[int]]] = []
        for row in np.flatnonzero(self.shared).tolist():
            checksums = re.findall(r"\b[0-9a-f]{64}\b", self.instances[row].checksum)
            names = (
                self.performances[row, c].cell.settings["dataset"] for c in range(len(self.methods))
            )
            marks, rows = {*names, *checksums}, [row]
            for group in [each for each in groups if each[0] & marks]:
                groups.remove(group)
                marks, rows = marks | group[0], group[1] + rows
            groups.append((marks, rows))
        return [rows for _, rows in groups]

    @cached_property
    def ranking(self) -> Ranking:
        """Over data sets, since the instances of one are far from independent."""
        return Ranking(
            self.tied(self.by_data_set(self.losses)), self.second.ranking if self.second else None
        )

    @cached_property
    def mean_losses(self) -> Floats:
        return self.tied(self.by_data_set(self.sign * self.values).mean(axis=0)[None])[0]

    @cached_property
    def draws(self) -> dict[tuple[int, int], pd.Series]:
        """Each run's figure, by instance and method, and the worst there can be if it has none.

        Runs with the same label had the same seed, or were on the same sample.
        """
        by_experiment, draws = {}, {}
        for place, each in self.performances.items():
            runs = each.experiment.runs
            if (key := id(each.experiment)) not in by_experiment:
                values = per_run(each.experiment, self.spec).fillna(self.sign * math.inf)
                by_experiment[key] = values.to_numpy(), runs.groupby("cell").indices
            values, rows = by_experiment[key][0], by_experiment[key][1][each.cell.cell]
            labels = runs["repeat" if each.instance.is_resampled else "seed"].to_numpy()[rows]
            draws[place] = pd.Series(values[rows], labels)
        return draws

    def method_named(self, wanted: str) -> int | None:
        """Of several variants, the best-ranked."""
        order = self.ranking.order if self.data_sets else range(len(self.methods))
        names = wanted, own_name("algorithm", wanted)
        exact = (each for each in order if self.methods[each] in names)
        variants = (each for each in order if self.methods[each].split(",")[0] in names)
        return next(itertools.chain(exact, variants), None)

    def reference(self, wanted: str) -> int:
        """The one asked for; or the best-ranked of a user's own; or of all."""
        if (named := self.method_named(wanted)) is not None:
            return named
        own = {at for (_, at), each in self.performances.items() if ":" in each.method["algorithm"]}
        order = self.ranking.order if self.data_sets else range(len(self.methods))
        return next((each for each in order if each in own), order[0])

    @cached_property
    def data_set_labels(self) -> list[str]:
        """For each instance. Sets of one name, but other values, get part of their checksums."""
        versions = Counter(name for name, _ in {each[:2] for each in self.instances})
        return [
            f"{name} #{checksum[:6]}" if versions[name] > 1 else name
            for name, checksum, *_ in self.instances
        ]

    @cached_property
    def labels(self) -> list[str]:
        """Of the instances, such as `iris, k=3`."""
        has_metrics = len({each.metric for each in self.instances}) > 1
        return [
            f"{name}, {each.metric}, k={each.k}" if has_metrics else f"{name}, k={each.k}"
            for name, each in zip(self.data_set_labels, self.instances, strict=True)
        ]

    @property
    def sign(self) -> int:
        """Turns a value into a loss, and back."""
        return -1 if self.spec.measured.higher_is_better else 1

    def by_data_set(self, figures: Floats) -> Floats:
        """(data sets, methods): the means of a figure for each instance and method."""
        means = [figures[rows].mean(axis=0) for rows in self.data_sets]
        return np.array(means).reshape(len(means), len(self.methods))

    def tied(self, losses: Floats) -> Floats:
        """In each row, those that are within `TIE`, or are shown alike, get the lowest of them."""
        tied, tolerance = losses.copy(), TIE * self.is_relative
        for row, given in zip(tied, losses, strict=True):
            for lower, higher in itertools.pairwise(np.argsort(given)[: np.isfinite(given).sum()]):
                is_close = round(given[higher] - given[lower], 9) < tolerance
                if is_close or self.text_of(given[higher]) == self.text_of(row[lower]):
                    row[higher] = row[lower]
        return tied

    def text_of(self, loss: float) -> str:
        if not math.isfinite(loss):
            return "-"
        if not self.is_relative:
            return format_value(self.sign * loss + 0.0, self.spec)
        return (
            "0" if round(loss, 3) == 0 else f"{loss:.3f}" if loss < 1000 else format_number(loss, 3)
        )

    @cached_property
    def seconds(self) -> Floats:
        return self._grid([performance.seconds for performance in self.performances.values()])

    @cached_property
    def longest(self) -> Floats:
        return self._grid([performance.longest for performance in self.performances.values()])

    @cached_property
    def failing(self) -> list[int]:
        """The methods with a run that failed or timed out."""
        return sorted({column for (_, column), p in self.performances.items() if p.cell.failed})

    @cached_property
    def was_run(self) -> Flags:
        return self._grid([1.0] * len(self.performances)) == 1

    @property
    def shared(self) -> Flags:
        """The instances that every method ran. Ranks and tests are over these."""
        return np.asarray(self.was_run.all(axis=1))

    def _grid(self, figures: list[float]) -> Floats:
        grid = np.full((len(self.instances), len(self.methods)), np.nan)
        if figures:
            grid[tuple(zip(*self.performances, strict=True))] = figures
        return grid


def comparison_of(experiments: list[Experiment], spec: Selection) -> Comparison:
    joined, remarks = pooled(experiments, is_of_time=spec.measure == "seconds")
    performances, omissions = _comparable(
        [s for e in joined for s in performances_of(e, spec)], spec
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
    second = (
        comparison_of(experiments, replace(spec, rules=spec.rules[1:])) if spec.rules[1:] else None
    )
    return Comparison(spec, instances, methods, placed, omissions + remarks, second)


def _comparable(
    performances: list[Performance], spec: Selection
) -> tuple[list[Performance], list[str]]:
    """Without those that cannot be compared, and with a note of each kind that was left out."""
    remarks = []

    def leave_out(is_out: list[bool], why: str) -> list[Performance]:
        if out := [each for each, flag in zip(performances, is_out, strict=True) if flag]:
            algorithms = ", ".join(dict.fromkeys(each.method["algorithm"] for each in out))
            remarks.append(f"Left out: {len(out)} cell(s) of {algorithms}, {why}.")
        return [each for each, flag in zip(performances, is_out, strict=True) if not flag]

    performances = leave_out(
        [spec.measured.is_error and chooses_k(each.cell.settings) for each in performances],
        "which choose k, since more clusters always cost less",
    )
    performances = leave_out(
        [math.isnan(s.lowest) and s.cell.failed < s.cell.runs for s in performances],
        f"whose runs have no {spec.measure}",
    )
    return performances, remarks


def _method_names(performances: list[Performance]) -> list[str]:
    """Its name, and what tells it from its other variants. A limit on time counts only where
    it differs on one instance. Cells that still coincide get their folder's name, and a prime."""
    variants: dict[str, list[Settings]] = {}
    for each in performances:
        variants.setdefault(_called(each), []).append(each.method)
    telling = {
        algorithm: varying([{n: v for n, v in m.items() if n not in _LIMITS} for m in methods])
        for algorithm, methods in variants.items()
    }

    def named(method: Settings, names: list[str]) -> list[str]:
        return [
            f"{n}={value}" for n, value in zip(names, key_of(method, names), strict=True) if value
        ]

    names = [", ".join([_called(s), *named(s.method, telling[_called(s)])]) for s in performances]
    for suffix in (
        lambda each: ", ".join(["", *named(each.method, _LIMITS)]),
        lambda each: f" [{each.experiment.name}]",
    ):
        seen: dict[tuple[InstanceKey, str], set[str]] = {}
        for each, name in zip(performances, names, strict=True):
            seen.setdefault((each.instance, name), set()).add(suffix(each))
        doubled = {name for (_, name), suffixes in seen.items() if len(suffixes) > 1}
        names = [
            n + (suffix(s) if n in doubled else "")
            for s, n in zip(performances, names, strict=True)
        ]
    counts: Counter[tuple[InstanceKey, str]] = Counter()
    for index, key in enumerate(zip((s.instance for s in performances), names.copy(), strict=True)):
        names[index] += "'" * counts[key]
        counts[key] += 1
    return names


def _called(performance: Performance) -> str:
    return performance.method[performance.experiment.method_setting]


def _best_value(row: dict[str, Performance], spec: Selection) -> BestValue:
    first = next(iter(row.values()))
    settings = first.cell.settings
    is_resampled = first.instance.is_resampled  # then no one run speaks for the instance
    lowest = {name: s.cell.value if is_resampled else s.lowest for name, s in row.items()}
    lowest = {name: value if math.isfinite(value) else math.nan for name, value in lowest.items()}
    holder = min(lowest, key=lambda name: (math.isnan(lowest[name]), lowest[name]))
    if spec.measure != "objective" or is_resampled:
        return BestValue(lowest[holder], 0.0, None, holder)
    lower_bound = float(np.nanmax([0.0, *(each.lower_bound for each in row.values())]))
    if (shipped := best_known(settings, settings["k"])) is None:
        return BestValue(lowest[holder], lower_bound, None, holder)
    best = float(np.nanmin([lowest[holder], shipped.value]))
    return BestValue(best, max(lower_bound, shipped.lower_bound), shipped, holder)
