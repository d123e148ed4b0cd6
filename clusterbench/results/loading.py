"""Find results folders, and load each as an `Experiment`."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from clusterbench.common.arrays import Floats
from clusterbench.common.errors import InputError
from clusterbench.common.yaml_file import Node, read_yaml
from clusterbench.results import upgrading
from clusterbench.results.columns import OWN_COLUMNS, column_of
from clusterbench.results.experiment import Experiment, InstanceKey
from clusterbench.results.measures import FIGURE_COLUMNS
from clusterbench.results.provenance import CONFIG, PROVENANCE, read_provenance
from clusterbench.results.rows import RUNS
from clusterbench.results.settings import SETTINGS, Settings, canonical, other_objective, view_of
from clusterbench.solving.registry import ALGORITHMS

_TRUE = {"True", "TRUE", "true", "1"}


def find_experiments(paths: list[Path]) -> list[Experiment]:
    """Each path is a runs.csv, or a folder with results folders anywhere below it."""
    found: dict[Path, tuple[Path, str]] = {}
    for path in paths:
        if not (files := [path] if path.is_file() else _runs_files(path)):
            raise InputError(
                f"{path}: there is no {RUNS} in or below it. Make one with `clusterbench run`."
            )
        for file in files:
            inside = path not in (file, file.parent)
            name = (
                file.parent.relative_to(path).as_posix() if inside else file.resolve().parent.name
            )
            found.setdefault(file.resolve(), (file, name))
    return [_load(file, name) for file, name in found.values()]


def beside(experiment: Experiment, name: str | None) -> Experiment | None:
    """The results folder of that name next to it."""
    if name and name not in experiment.neighbours:
        file = experiment.folder.resolve().parent / name / RUNS
        experiment.neighbours[name] = _load(file, name) if file.is_file() else None
    return experiment.neighbours.get(name or "")


def _runs_files(folder: Path) -> list[Path]:
    """Also where a results folder has lost the file, which must not pass unseen."""
    emptied = (each for each in folder.rglob(PROVENANCE) if each.with_name(CONFIG).is_file())
    return sorted({*folder.rglob(RUNS), *(each.with_name(RUNS) for each in emptied)})


def _load(file: Path, name: str) -> Experiment:
    folder, provenance, runs = file.parent, read_provenance(file.parent), _runs_in(file)
    config = read_yaml(folder / CONFIG).mapping("a config") if (folder / CONFIG).is_file() else {}
    firsts = runs.drop_duplicates("cell").set_index("cell")
    named = _setting_names(firsts, config)
    settings = {
        cell: {
            name: canonical(text, name) for name, text in zip(named.values(), texts, strict=True)
        }
        for cell, texts in zip(firsts.index, firsts[list(named)].to_numpy(), strict=True)
    }
    asked = runs["cell"].map(pd.to_numeric(firsts["k_asked"], errors="coerce"))
    upgrading.upgrade_settings(settings, set(runs["cell"][runs["k"] > asked]))
    for cell, own in settings.items() if provenance.get("names") else ():
        method = provenance["names"].get(cell, own["algorithm"])
        settings[cell] = {"dataset": own["dataset"], "name": method} | own
    # Repeats count from 0, so a gap among them is a missing run.
    repeats = runs["repeat"].astype(int).groupby(runs["cell"], sort=False).max() + 1
    planned = dict(provenance.get("planned_repeats", {}))
    planned |= {cell: max(count, planned.get(cell, 0)) for cell, count in repeats.items()}
    instances = _instances(provenance, settings, folder)
    experiment = Experiment(name, folder, runs, settings, instances, planned, config, provenance)
    _part_by_scoring(experiment)
    return experiment


def _runs_in(file: Path) -> pd.DataFrame:
    columns = upgrading.upgraded_columns(file)
    columns["optimal"] = ["1" if each in _TRUE else "0" for each in columns["optimal"]]
    typed = {
        name: _floats(cells) if name in FIGURE_COLUMNS else pd.Series(cells, dtype=object)
        for name, cells in columns.items()
    }
    runs = pd.DataFrame(typed).drop_duplicates(["cell", "repeat"], keep="last", ignore_index=True)
    upgrading.upgrade_runs(runs)
    return runs


def _floats(cells: list[str]) -> Floats:
    if not any(cells):
        return np.full(len(cells), np.nan)
    return np.fromiter(map(float, cells if all(cells) else [c or "nan" for c in cells]), np.float64)


def _setting_names(firsts: pd.DataFrame, config: dict[str, Node]) -> dict[str, str]:
    """By column. One that is no setting, outcome or parameter of these runs is a user's notes."""
    algorithms = set(firsts["algorithm"])
    names = {
        name for each in algorithms & ALGORITHMS.keys() for name in ALGORITHMS[each].parameters
    }
    for block in config["runs"].each() if "runs" in config else ():
        names.update(block.mapping("a block").get("params", Node(None, "")).mapping("params"))
    if "runs" not in config and not algorithms <= ALGORITHMS.keys():  # so nothing can tell
        names = set(firsts) - OWN_COLUMNS
    columns = {*SETTINGS, "k_asked", *map(column_of, names)} - {"k"}
    return {each: "k" if each == "k_asked" else each for each in firsts if each in columns}


def _instances(
    provenance: dict[str, Any], settings: dict[str, Settings], folder: Path
) -> dict[str, InstanceKey]:
    instances = {}
    for cell, checksum in upgrading.data_checksums(provenance, settings, folder).items():
        own, view = settings[cell], view_of(settings[cell])
        if "sample" in view:  # an older folder does not say what drew it
            seed = provenance.get("sample_seeds", {}).get(cell, folder)
            checksum += f" {view.get('resample', '')} {seed}"
        shown = [f"{name}={text}" for name, text in view.items() if name != "resample"]
        words = ", ".join(filter(None, [*shown, other_objective(own)]))
        name = f"{own['dataset']} ({words})" if words else own["dataset"]
        instances[cell] = InstanceKey(name, checksum, own["metric"], own["k"], "resample" in view)
    return instances


def _part_by_scoring(experiment: Experiment) -> None:
    """Runs of one cell that were scored by different rules become different cells."""
    runs, settings = experiment.runs, experiment.settings
    kinds = runs.loc[runs["scored"] != "", ["cell", "scored"]].drop_duplicates()
    for cell, own in kinds[kinds.duplicated("cell", keep=False)].groupby("cell")["scored"]:
        first, *others = sorted(own)
        for kind in others:
            other, moved = f"{cell} {kind}", (runs["cell"] == cell) & (runs["scored"] == kind)
            runs.loc[moved, "cell"], experiment.planned[other] = other, int(moved.sum())
            experiment.planned[cell] -= experiment.planned[other]
            experiment.instances[other] = experiment.instances[cell]
            settings[other] = settings[cell] | {"scored": kind}
        settings[cell]["scored"] = first
