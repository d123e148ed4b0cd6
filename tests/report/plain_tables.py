"""Each kind of table, worked out from `runs.csv` in plain pandas, with no code of the package.

Each function gives {(measure, dataset, algorithm, metric, k): value}.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

CELL = ["dataset", "algorithm", "metric", "k_asked"]
KNOWN = pd.read_csv(Path(__file__).parents[2] / "datasets" / "best_known.csv")
KNOWN = KNOWN[KNOWN.scale.isna()].fillna({"last_digit": 0}).set_index(["dataset", "metric", "k"])


def read(folder):
    runs = pd.read_csv(Path(folder, "runs.csv"), dtype={"k_asked": str})
    runs["ok"], runs["given"] = runs.status == "ok", pd.to_numeric(runs.k_asked, errors="coerce")
    runs["draw"] = runs.repeat if "resample" in runs else 0
    runs["at"] = runs.given.fillna(runs.k)
    keys = pd.MultiIndex.from_frame(runs[["dataset", "metric", "at"]])
    known = KNOWN.reindex(keys).reset_index(drop=True) if "sample" not in runs else None
    runs["known"] = np.nan if known is None else known.value
    runs["reached"] = np.nan if known is None else known.value * (1 + 1e-8) + known.last_digit
    return runs


def by_one_rule(runs, among=None):
    """Only one kind of half answer is drawn at a time."""
    kinds = set((runs if among is None else among).scored.dropna())
    halves = [kind for kind in ("labels", "centers") if kind in kinds and len(kinds) > 1]
    return runs.assign(objective=runs[f"objective_by_{halves[0]}"]) if halves else runs


def is_best(runs):
    lowest = runs.groupby(["dataset", "metric", "at", "draw"]).objective.transform("min")
    return runs.objective <= np.fmin(lowest * (1 + 1e-8), runs.reached)


def can_be_judged(runs):
    others = runs.groupby(["dataset", "metric", "at", "draw"]).ok.transform("sum") - runs.ok
    return (others > 0) | runs.known.notna() | runs.optimal.isin([True])


def right_k(own):
    if own.given.notna().all() or own.true_k.notna().all():
        return own.given.fillna(own.true_k).iloc[0]
    return own.k.mode().min()


def figures(runs, name):
    """For each cell, those of the runs that count."""
    best = is_best(by_one_rule(runs) if name == "matches_best" else runs)
    for cell, own in runs.groupby(CELL):
        has_index, given = own.centroid_index.notna().any(), own.given.iloc[0]
        if name == "success" and np.isnan(given):
            values = 100.0 * (own.k == own.true_k)[own.true_k.notna()]
        elif name == "located" or (name == "success" and has_index and given == own.true_k.max()):
            values = 100.0 * (own.centroid_index == 0)[: None if has_index else 0]
        elif name == "success" and not can_be_judged(runs)[own.index].any():
            values = own.k[:0]
        elif name in ("success", "matches_best"):
            values = 100.0 * best[own.index]
        elif name == "gap":
            values = 100 * (1 - own.lower_bound / own.objective)
        else:
            values = own[name][
                own.ok & ((own.k == right_k(own)) | (name not in ("objective", "mse")))
            ]
        yield cell, values.astype(float)


def grid(runs, name, statistic="mean"):
    return {(name, *cell): values.agg(statistic) for cell, values in figures(runs, name)}


def relative(runs, name, form):
    runs, is_error = (by_one_rule(runs), True) if name == "objective" else (runs, False)
    means = {cell: values.mean() for cell, values in figures(runs, name)}
    places = {
        cell: (cell[0], cell[2], cell[3].isdecimal(), right_k(own) if is_error else cell[3])
        for cell, own in runs.groupby(CELL)
    }
    found = {}
    for cell, mean in means.items():
        peers = pd.Series([means[other] for other in means if places[other] == places[cell]])
        best = peers.min() if is_error else peers.max()
        excess = 0.0 if mean == best else (mean - best) / abs(best)
        found[f"{form} {name}", *cell] = 1 + excess if form == "ratio" else 100 * excess
    return found


def summary(runs, name):
    found = {("mean seconds", *key[1:]): value for key, value in grid(runs, "seconds").items()}
    for cell, values in figures(runs, name):
        best = values.max() if name in ("ari", "lower_bound") else values.min()
        for column, value in {
            "best": best,
            "mean": values.mean(),
            "deviation": values.std(),
        }.items():
            found[f"{column} {name}", *cell] = value
    return found


def lower_bounds(runs):
    lowest, highest = grid(runs, "objective", "min"), grid(runs, "lower_bound", "max")
    found = {}
    for (_, *cell), bound in highest.items():
        if not np.isnan(bound):
            objective = lowest["objective", *cell]
            found["objective", *cell], found["lower_bound", *cell] = objective, bound
            found["gap", *cell] = 100 * (1 - bound / objective)
    return found


def comparison(runs):
    """A failed run is the worst there is, and so leaves its cell without a value."""
    runs = by_one_rule(runs)
    found = {}
    for (dataset, metric, k), rivals in runs[runs.given.notna()].groupby(
        ["dataset", "metric", "k_asked"]
    ):
        means = (
            rivals.objective.fillna(np.inf).groupby(rivals.algorithm).mean().replace(np.inf, np.nan)
        )
        best = (
            means.min()
            if "resample" in runs
            else np.fmin(rivals.objective.min(), rivals.known.min())
        )
        for algorithm, mean in means.items():
            found["excess objective", dataset, algorithm, metric, k] = 100 * (mean / best - 1)
    return found


def wilcoxon_p(excess, first, second):
    """From `comparison`, over data sets. A difference that would not show is none."""
    table = pd.Series(excess).droplevel(0).unstack(1).fillna(np.inf).groupby(level=0).mean()
    leads = (table[first] - table[second]).dropna()
    leads = leads[leads.abs() >= 0.001].clip(-1e9, 1e9)
    return stats.wilcoxon(leads).pvalue if len(leads) > 1 else 1.0


def work(runs):
    """With the runs as their own rivals: for each cell, the least trials for its success rate."""
    rates, trials = grid(runs, "success"), grid(runs, "iterations_done")
    cells = [
        (trials["iterations_done", *cell], rate, cell[0]) for (_, *cell), rate in rates.items()
    ]
    for own_trials, wanted, dataset in cells:
        curve = sorted((each[:2] for each in cells if each[2] == dataset), key=lambda each: each[0])
        place = next(i for i, (_, rate) in enumerate(curve) if rate >= wanted)
        (low, low_rate), (high, high_rate) = curve[max(place - 1, 0)], curve[place]
        share = (wanted - low_rate) / (high_rate - low_rate) if place else 0
        yield dataset, own_trials, wanted, low * (high / low) ** share
