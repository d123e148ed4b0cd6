"""One figure for each cell of an experiment. Runs of different cells are never pooled."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from clusterbench.data.catalog import STAND_IN_SUFFIX
from clusterbench.report.spec import Spec
from clusterbench.report.stored import Experiment, Settings, canonical

_Z_95 = 1.959964


@dataclass(frozen=True)
class Measured:
    cell: str
    settings: Settings
    value: float  # a rate is in percent; NaN if no run has the figure
    runs: int
    failed: int


def key_of(settings: Settings, names: Iterable[str]) -> tuple[str, ...]:
    return tuple(settings.get(name, "") for name in names)


def varying(settings: Sequence[Settings], within: Sequence[str] = ()) -> list[str]:
    """The further settings needed to tell apart cells that agree on those `within`."""
    needed = list(within)
    names = dict.fromkeys(name for each in settings for name in each)
    for name in names:
        keys = {key_of(each, needed) for each in settings}
        if len(keys) < len({key_of(each, [*needed, name]) for each in settings}):
            needed.append(name)
    return needed[len(within) :]


def is_selected(settings: Settings, spec: Spec) -> bool:
    """Whether `where` admits these settings. A stand-in goes wherever its original would."""
    return all(
        settings[name].removesuffix(STAND_IN_SUFFIX) in map(canonical, allowed)
        for name, allowed in spec.where.items()
        if name in settings
    )


def measure(experiment: Experiment, spec: Spec) -> list[Measured]:
    runs = experiment.runs
    ok = runs["status"] == "ok"
    values = _per_run(experiment, spec)
    # A failed run counts against a rate. It has no figure to put in a mean, and is shown beside it.
    values = 100 * values.where(ok | values.isna(), 0) if spec.is_rate else values.where(ok)
    by_cell = pd.DataFrame({"value": values, "failed": ~ok}).groupby(runs["cell"], sort=False)
    summary = by_cell.agg(
        value=("value", "mean" if spec.is_rate else spec.statistic),
        runs=("failed", "size"),
        failed=("failed", "sum"),
    )
    cells = [
        Measured(cell, experiment.settings[cell], value, n_runs, failed)
        for cell, value, n_runs, failed in summary.itertuples()
    ]
    if spec.relative:
        relative = relative_to_best([(c.settings, c.value) for c in cells], spec)
        cells = [replace(cell, value=value) for cell, value in zip(cells, relative, strict=True)]
    cells = [cell for cell in cells if is_selected(cell.settings, spec)]
    return _best_over(cells, spec) if spec.best_over else cells


def relative_to_best(values: list[tuple[Settings, float]], spec: Spec) -> list[float]:
    """Each value against the lowest among those that agree on `spec.within`."""
    best: dict[tuple[str, ...], float] = {}
    for settings, value in values:
        key = key_of(settings, spec.within)
        best[key] = min(best.get(key, math.inf), value)
    lowest = [best[key_of(settings, spec.within)] for settings, _ in values]
    ratios = [
        1.0 if value == low else value / low if low else math.inf
        for (_, value), low in zip(values, lowest, strict=True)
    ]
    return ratios if spec.relative == "ratio" else [100 * (ratio - 1) for ratio in ratios]


def wilson_interval(percent: float, runs: int) -> tuple[float, float]:
    """The 95% interval of a rate, in percent."""
    share, spread = percent / 100, _Z_95**2 / runs
    middle = (share + spread / 2) / (1 + spread)
    half = math.sqrt(spread * share * (1 - share) + spread**2 / 4) / (1 + spread)
    return 100 * max(middle - half, 0.0), 100 * min(middle + half, 1.0)


def _per_run(experiment: Experiment, spec: Spec) -> pd.Series:
    runs = experiment.runs
    if spec.measure == "success":
        return (runs["k"] == runs["true_k"]).astype(float).where(runs["true_k"].notna())
    if spec.measure == "located":
        known = runs["centroid_index"].notna().groupby(runs["cell"]).transform("any")
        return (runs["centroid_index"] == 0).astype(float).where(known)
    if spec.measure == "matches_best":
        instance = {c: str(key_of(s, spec.within)) for c, s in experiment.settings.items()}
        best = runs["objective"].groupby([runs["cell"].map(instance), runs["repeat"]])
        return (runs["objective"] <= best.transform("min") * (1 + 1e-9)).astype(float)
    if spec.measure == "gap":
        return 100 * (runs["objective"] - runs["lower_bound"]) / runs["objective"].replace(0, 1)
    return runs[spec.measure]


def _best_over(cells: list[Measured], spec: Spec) -> list[Measured]:
    """Of cells that differ only in `spec.best_over`, keep the best."""
    best: dict[tuple[tuple[str, str], ...], Measured] = {}
    sign = 1 if spec.higher_is_better else -1
    for cell in cells:
        key = tuple(item for item in cell.settings.items() if item[0] not in spec.best_over)
        if key not in best or not sign * cell.value <= sign * best[key].value:
            best[key] = replace(cell, settings=dict(key))
    return list(best.values())
