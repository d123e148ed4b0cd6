"""Stored runs and the catalog's data, for use from Python."""

import functools
import os
from pathlib import Path

import pandas as pd

from clusterbench.common.errors import InputError
from clusterbench.data import catalog
from clusterbench.data.dataset import Dataset
from clusterbench.data.sources import Locator
from clusterbench.results.columns import KEPT_COLUMNS, LEADING_COLUMNS, TRAILING_COLUMNS
from clusterbench.results.experiment import Experiment
from clusterbench.results.loading import find_experiments
from clusterbench.results.measures import FIGURE_COLUMNS, MEASURES
from clusterbench.results.rows import kept_value

_WHOLE_NUMBERS = ("repeat", "seed", *(name for name, each in MEASURES.items() if each.is_whole))


def load_results(*paths: str | os.PathLike[str]) -> pd.DataFrame:
    """A DataFrame of the runs in or below the paths, with each folder's name under `results`.

    Figures and numeric settings are numbers, and kept columns such as `labels` are lists. What a
    run lacks is missing. Where a config names its methods, the column `name` has those names.
    """
    if not paths:
        raise InputError("give the path of at least one results folder.")
    folders = list(map(_with_lists, find_experiments([*map(Path, paths)])))
    runs = pd.concat(folders, ignore_index=True)
    runs["optimal"] = runs["optimal"].astype(bool)
    for name in runs.columns.difference([*FIGURE_COLUMNS, "results"]):
        column = runs[name].where(runs[name] != "")
        if name not in (*LEADING_COLUMNS, *KEPT_COLUMNS, *TRAILING_COLUMNS):
            column = _typed(column)
        runs[name] = column
    for name in _WHOLE_NUMBERS:
        whole = pd.to_numeric(runs[name])
        runs[name] = whole if whole.isna().any() else whole.astype("int64")
    return runs[["results", *runs.columns.drop("results")]]


def load_dataset(name: str, data_dir: str | os.PathLike[str] | None = None) -> Dataset:
    """A `Dataset` of the catalog. It is looked for in `data_dir`, and downloaded if need be."""
    return catalog.load(
        name, Locator.from_environment(None if data_dir is None else Path(data_dir))
    )


def _with_lists(experiment: Experiment) -> pd.DataFrame:
    runs = experiment.runs.assign(results=experiment.name)
    runs["cell"] = [cell.partition(" ")[0] for cell in runs["cell"]]  # as it is stored
    if experiment.method_setting == "name" and "name" not in runs:
        runs["name"] = experiment.by_run(
            {c: each["name"] for c, each in experiment.settings.items()}
        )
    for name in runs.columns.intersection(list(KEPT_COLUMNS)):
        value_of = functools.partial(kept_value, column=name, folder=experiment.folder)
        runs[name] = runs[name].where(runs[name] != "").map(value_of, na_action="ignore")
    return runs


def _typed(setting: pd.Series) -> pd.Series:
    if setting.dropna().isin(["True", "False"]).all():
        return setting.map({"True": True, "False": False})
    numbers = pd.to_numeric(setting, errors="coerce")
    return numbers if numbers.count() == setting.count() else setting
