"""One figure for each cell of an experiment. Runs of different cells are never pooled."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from clusterbench.common.parameters import as_switch
from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.runs.references import find, read_references
from clusterbench.report.spec.fields import ClaimSpec, Selection, Where
from clusterbench.report.spec.kinds import kind_of
from clusterbench.results.experiment import Experiment, InstanceKey
from clusterbench.results.settings import Settings, canonical, chooses_k, key_of, own_name


@dataclass(frozen=True)
class Measured:
    cell: str
    settings: Settings
    value: float  # a rate is in percent; NaN if no run has the figure
    runs: int = 0
    failed: int = 0
    lacking: int = 0  # runs that were planned, but gave the value nothing
    instance: InstanceKey | None = None  # for an error, at the k of the runs that count
    at_k: int | None = None  # those runs, if others ended at another k or could have

    @property
    def at_k_record(self) -> dict[str, Any]:
        if self.instance is None or self.at_k is None or self.failed == self.runs:
            return {}
        return {"at_k": self.instance.k, "runs_at_k": self.at_k}


def peer_key(cell: Measured, within: Iterable[str], is_error: bool) -> tuple[Any, ...]:
    """Cells are ranked only among those that share this. More clusters always cost less, so a
    method that chooses its k meets none that was given it, and no error at another k."""
    is_chosen = chooses_k(cell.settings)
    k = cell.instance.k if cell.instance and is_chosen and is_error else ""
    return (*key_of(cell.settings, within), is_chosen, k)


def varying(settings: Sequence[Settings], within: Sequence[str] = ()) -> list[str]:
    """The further settings needed to tell apart cells that agree on those `within`."""
    needed = list(within)
    names = dict.fromkeys(name for each in settings for name in each)
    for name in names:
        keys = {key_of(each, needed) for each in settings}
        if len(keys) < len({key_of(each, [*needed, name]) for each in settings}):
            needed.append(name)
    return needed[len(within) :]


def is_selected(settings: Settings, where: Where) -> bool:
    """Whether `where` admits these settings. A stand-in goes wherever its original would."""
    return all(
        settings[name].removesuffix(STAND_IN_SUFFIX)
        in (
            canonical(way, name)
            for one in allowed
            for way in (one, as_switch(one), own_name(name, one))
        )
        for name, allowed in where.items()
        if name in settings
    )


def measure(
    experiment: Experiment, spec: Selection, unfinished: float = math.nan
) -> list[Measured]:
    """A run that failed is left out, or counts as `unfinished`."""
    runs, values, counts = experiment.runs, per_run(experiment, spec), _counts(experiment, spec)
    chose_another_k = ~counts & experiment.k_asked.isna()
    table = {
        "value": values if spec.is_rate else values.fillna(unfinished),
        "failed": ~experiment.is_ok,
        "sound": (values.notna() & (runs["status"] != "error")) | chose_another_k,
        "at_k": counts & experiment.is_ok,
    }
    groups = pd.DataFrame(table).groupby(runs["cell"], sort=False)
    statistic = "mean" if spec.is_rate else spec.statistic
    summary = groups.agg(dict.fromkeys(table, "sum") | {"value": statistic})
    cells = []
    for cell, value, failed, sound, at_k, n_runs in summary.assign(runs=groups.size()).itertuples():
        settings, instance = experiment.settings[cell], experiment.instances[cell]
        if spec.measured.is_error and (chooses_k(settings) or at_k + failed < n_runs):
            instance = instance._replace(k=f"{experiment.right_ks[cell]:.0f}")
        else:
            at_k = None
        lacking = experiment.planned[cell] - sound
        cells.append(Measured(cell, settings, value, n_runs, failed, lacking, instance, at_k))
    return narrowed(relative_to_best(cells, spec) if spec.relative else cells, spec)


def narrowed(cells: list[Measured], spec: Selection) -> list[Measured]:
    """Those that `where` selects, joined as `best_over` and `mean_over` say."""
    cells = [cell for cell in cells if is_selected(cell.settings, spec.where)]
    if spec.best_over:
        cells = [_best_of(group, spec) for group in _alike_but_for(cells, spec.best_over)]
    return list(map(_mean_of, _alike_but_for(cells, spec.mean_over))) if spec.mean_over else cells


def draws(experiment: Experiment, spec: Selection) -> dict[str, pd.Series]:
    """Each cell's figures run by run, indexed by the repeat."""
    values = per_run(experiment, spec).set_axis(experiment.runs["repeat"])
    groups = values.groupby(experiment.runs["cell"].to_numpy(), sort=False)
    return {cell: each.dropna() for cell, each in groups}


def relative_to_best(cells: list[Measured], spec: Selection) -> list[Measured]:
    """Errors meet only on one instance. So do other figures, unless `within` says where."""
    is_error, peers = spec.measured.is_error, dict[Any, list[Measured]]()
    keys = [
        (peer_key(cell, spec.within, is_error), cell.instance if is_error or not spec.within else 0)
        for cell in cells
    ]
    for key, cell in zip(keys, cells, strict=True):
        peers.setdefault(key, []).append(cell)
    best = {key: _best_of(group, spec).value for key, group in peers.items()}
    ratios = (ratio(cell.value, best[key]) for key, cell in zip(keys, cells, strict=True))
    values = ratios if spec.relative == "ratio" else (100 * (each - 1) for each in ratios)
    return [replace(cell, value=value) for cell, value in zip(cells, values, strict=True)]


def ratio(value: float, other: float) -> float:
    """Above 1 if the value is the higher, even where the other is negative."""
    if value == other or not other:
        return 1.0 if value == other else value * math.inf
    return value / other if other > 0 else 2 - value / other


def deviations_of(experiment: Experiment, spec: Selection) -> pd.Series:
    """By cell. What is left by rounding is 0."""
    values = per_run(experiment, spec).groupby(experiment.runs["cell"])
    return (deviations := values.std()).mask(deviations < 1e-12 * values.mean().abs(), 0.0)


def rescored(experiment: Experiment, spec: Selection) -> Experiment:
    if not spec.rules:
        return experiment
    runs, objectives = experiment.runs, experiment.runs[spec.rules[0]]
    mse = runs["mse"] * (objectives / runs["objective"]).fillna(1)
    return replace(experiment, runs=runs.assign(objective=objectives, mse=mse))


def per_run(experiment: Experiment, spec: Selection) -> pd.Series:
    """A failed run counts against a rate. It has no figure to put in a mean."""
    experiment, derive = rescored(experiment, spec), spec.measured.of
    values = derive(experiment, spec.within) if derive else experiment.runs[spec.measure]
    if spec.is_rate:
        return 100 * values.where(experiment.is_ok | values.isna(), 0)
    values = values.where(experiment.is_ok & _counts(experiment, spec))
    if not spec.above:
        return spec.factor * values
    if not isinstance(spec.above, Path):
        bests = experiment.best_known_objectives
        return (100 * (values / bests - 1)).mask(values == bests, 0.0)
    references = read_references(spec.above, spec.measure, experiment)
    found = {cell: find(references, each) for cell, each in experiment.settings.items()}
    bases = experiment.by_run({cell: each.value for cell, each in found.items() if each})
    return 100 * (values / bases.astype(float) - 1)


def _counts(experiment: Experiment, spec: Selection) -> pd.Series:
    """By run: errors at different k are never mixed. But where methods are ranked, a run with fewer
    clusters than it was given counts, since to leave it out would reward that."""
    counts = ~experiment.is_ok | (not spec.measured.is_error)
    if counts.all():
        return counts
    if isinstance(spec, ClaimSpec) or (spec.kind and kind_of(spec).compares_methods):
        counts |= experiment.runs["k"] < experiment.k_asked
    return counts | (experiment.runs["k"] == experiment.by_run(experiment.right_ks))


def _alike_but_for(cells: list[Measured], names: Sequence[str]) -> list[list[Measured]]:
    """The cells in groups that differ only in those settings, which are taken from them."""
    groups: dict[Any, list[Measured]] = {}
    for cell in cells:
        rest = {name: value for name, value in cell.settings.items() if name not in names}
        key = (*rest.items(), chooses_k(cell.settings))
        groups.setdefault(key, []).append(replace(cell, settings=rest))
    return list(groups.values())


def _best_of(cells: list[Measured], spec: Selection) -> Measured:
    sign = -1 if spec.measured.higher_is_better else 1
    return min(cells, key=lambda cell: (math.isnan(cell.value), sign * cell.value))


def _mean_of(cells: list[Measured]) -> Measured:
    sums = {name: sum(getattr(c, name) for c in cells) for name in ("runs", "failed", "lacking")}
    return replace(cells[0], value=sum(c.value for c in cells) / len(cells), at_k=None, **sums)
