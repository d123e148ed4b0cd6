"""One figure for each cell of an experiment. Runs of different cells are never pooled."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.parameters import as_switch
from clusterbench.report.runs.references import find, read_references
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment, Settings, canonical


@dataclass(frozen=True)
class Measured:
    cell: str
    settings: Settings
    value: float  # a rate is in percent; NaN if no run has the figure
    runs: int
    failed: int
    lacking: int  # runs that were planned, but gave the value nothing


def key_of(settings: Settings, names: Iterable[str]) -> tuple[str, ...]:
    return tuple(settings.get(name, "") for name in names)


def chooses_k(settings: Settings) -> bool:
    return not settings.get("k", "1").isdecimal()


def peer_key(settings: Settings, within: Iterable[str]) -> tuple[str, ...]:
    """Cells are ranked only among those that share this. More clusters always cost less, so a
    method that chooses its k never meets one that was given it."""
    return (*key_of(settings, within), str(chooses_k(settings)))


def varying(settings: Sequence[Settings], within: Sequence[str] = ()) -> list[str]:
    """The further settings needed to tell apart cells that agree on those `within`."""
    needed = list(within)
    names = dict.fromkeys(name for each in settings for name in each)
    for name in names:
        keys = {key_of(each, needed) for each in settings}
        if len(keys) < len({key_of(each, [*needed, name]) for each in settings}):
            needed.append(name)
    return needed[len(within) :]


def is_selected(settings: Settings, where: Mapping[str, list[Any]]) -> bool:
    """Whether `where` admits these settings. A stand-in goes wherever its original would."""
    return all(
        settings[name].removesuffix(STAND_IN_SUFFIX)
        in map(canonical, [*allowed, *map(as_switch, allowed)])
        for name, allowed in where.items()
        if name in settings
    )


def measure(experiment: Experiment, spec: Spec, unfinished: float = math.nan) -> list[Measured]:
    """A run without a figure is left out, or counts as `unfinished`."""
    runs, values = experiment.runs, _per_run(experiment, spec)
    table = {
        "value": values if spec.is_rate else values.fillna(unfinished),
        "failed": runs["status"] != "ok",
        "sound": values.notna() & (runs["status"] != "error"),
    }
    summary = (
        pd.DataFrame(table)
        .groupby(runs["cell"], sort=False)
        .agg(
            value=("value", "mean" if spec.is_rate else spec.statistic),
            runs=("failed", "size"),
            failed=("failed", "sum"),
            sound=("sound", "sum"),
        )
    )
    cells = [
        Measured(
            cell, experiment.settings[cell], value, n_runs, failed, experiment.planned[cell] - sound
        )
        for cell, value, n_runs, failed, sound in summary.itertuples()
    ]
    if spec.relative:
        relative = relative_to_best([(c.settings, c.value) for c in cells], spec)
        cells = [replace(cell, value=value) for cell, value in zip(cells, relative, strict=True)]
    return narrowed(cells, spec)


def narrowed(cells: list[Measured], spec: Spec) -> list[Measured]:
    """Those that `where` selects, joined as `best_over` and `mean_over` say."""
    cells = [cell for cell in cells if is_selected(cell.settings, spec.where)]
    cells = _best_over(cells, spec) if spec.best_over else cells
    return _mean_over(cells, spec) if spec.mean_over else cells


def draws(experiment: Experiment, spec: Spec) -> dict[str, pd.Series]:
    """Each cell's figures run by run, indexed by the repeat."""
    values = _per_run(experiment, spec).set_axis(experiment.runs["repeat"])
    groups = values.groupby(experiment.runs["cell"].to_numpy(), sort=False)
    return {cell: each.dropna() for cell, each in groups}


def relative_to_best(values: list[tuple[Settings, float]], spec: Spec) -> list[float]:
    """Each value against the lowest among its peers."""
    best: dict[tuple[str, ...], float] = {}
    for settings, value in values:
        key = peer_key(settings, spec.within)
        best[key] = min(best.get(key, math.inf), value)
    ratios = [ratio(value, best[peer_key(settings, spec.within)]) for settings, value in values]
    return ratios if spec.relative == "ratio" else [100 * (each - 1) for each in ratios]


def ratio(value: float, other: float) -> float:
    return 1.0 if value == other else value / other if other else value * math.inf


def _per_run(experiment: Experiment, spec: Spec) -> pd.Series:
    """A failed run counts against a rate. It has no figure to put in a mean."""
    ok, values = experiment.runs["status"] == "ok", _figures(experiment, spec)
    if spec.is_rate:
        return 100 * values.where(ok | values.isna(), 0)
    if spec.above:
        names = {name for settings in experiment.settings.values() for name in settings}
        references = read_references(spec.above, spec.measure, names)
        found = {cell: find(references, each) for cell, each in experiment.settings.items()}
        bases = experiment.runs["cell"].map({c: each.value for c, each in found.items() if each})
        return 100 * (values.where(ok) / bases.astype(float) - 1)
    return spec.factor * values.where(ok)


def _figures(experiment: Experiment, spec: Spec) -> pd.Series:
    runs = experiment.runs
    if spec.measure == "success":
        return (runs["k"] == runs["true_k"]).astype(float).where(runs["true_k"].notna())
    if spec.measure == "located":
        known = runs["centroid_index"].notna().groupby(runs["cell"]).transform("any")
        return (runs["centroid_index"] == 0).astype(float).where(known)
    if spec.measure == "matches_best":
        instance = {c: str(peer_key(s, spec.within)) for c, s in experiment.settings.items()}
        best = runs["objective"].groupby([runs["cell"].map(instance), runs["repeat"]])
        return (runs["objective"] <= best.transform("min") * (1 + 1e-9)).astype(float)
    if spec.measure == "gap":
        return 100 * (runs["objective"] - runs["lower_bound"]) / runs["objective"].replace(0, 1)
    return runs[spec.measure]


def _alike_but_for(cells: list[Measured], names: Sequence[str]) -> list[list[Measured]]:
    """The cells in groups that differ only in those settings, which are taken from them."""
    groups: dict[Any, list[Measured]] = {}
    for cell in cells:
        rest = {name: value for name, value in cell.settings.items() if name not in names}
        key = (*rest.items(), chooses_k(cell.settings))
        groups.setdefault(key, []).append(replace(cell, settings=rest))
    return list(groups.values())


def _best_over(cells: list[Measured], spec: Spec) -> list[Measured]:
    def badness(cell: Measured) -> tuple[bool, float]:
        return math.isnan(cell.value), -cell.value if spec.higher_is_better else cell.value

    return [min(group, key=badness) for group in _alike_but_for(cells, spec.best_over)]


def _mean_over(cells: list[Measured], spec: Spec) -> list[Measured]:
    return [
        replace(
            group[0],
            value=sum(cell.value for cell in group) / len(group),
            runs=sum(cell.runs for cell in group),
            failed=sum(cell.failed for cell in group),
            lacking=sum(cell.lacking for cell in group),
        )
        for group in _alike_but_for(cells, spec.mean_over)
    ]
