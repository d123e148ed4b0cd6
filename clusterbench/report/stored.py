"""A results folder, loaded."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from clusterbench.errors import InputError
from clusterbench.report.spec import Spec, parse_specs
from clusterbench.results import (
    CONFIG,
    FIGURE_COLUMNS,
    RUNS,
    read_provenance,
    read_rows,
    setting_columns,
)
from clusterbench.yaml_file import read_yaml

Settings = dict[str, str]


@dataclass(frozen=True)
class Experiment:
    name: str
    folder: Path
    description: str
    runs: pd.DataFrame  # figures as floats, all else as text
    settings: dict[str, Settings]  # of each cell; `k` is the k that was asked for
    specs: list[Spec]
    provenance: dict[str, Any]


def canonical(value: Any) -> str:
    """One spelling for a setting, whether it comes from YAML, a CSV file or a spreadsheet."""
    text = "" if value is None else str(value).strip()
    try:
        return f"{float(text):.12g}"
    except ValueError:
        return text.lower() if text.lower() in ("true", "false") else text


def find_experiments(paths: list[Path]) -> list[Experiment]:
    """Each path is a runs.csv, or a folder with results folders anywhere below it."""
    found: dict[Path, tuple[Path, str]] = {}
    for path in paths:
        files = [path] if path.is_file() else sorted(path.rglob(RUNS))
        if not files:
            raise InputError(
                f"{path}: there is no {RUNS} in or below it. Make one with `clusterbench run`."
            )
        for file in files:
            inside = file != path and file.parent != path
            name = (
                file.parent.relative_to(path).as_posix() if inside else file.resolve().parent.name
            )
            found.setdefault(file.resolve(), (file, name))
    return [load_experiment(file, name) for file, name in found.values()]


def load_experiment(file: Path, name: str) -> Experiment:
    folder = file.parent
    provenance = read_provenance(folder)
    header, rows = read_rows(file)
    runs = pd.DataFrame(
        np.array(rows, object).reshape(-1, len(header)), columns=header, dtype=object
    )
    runs = runs.drop_duplicates(["cell", "repeat"], keep="last")
    runs["optimal"] = runs["optimal"].isin(["True", "TRUE", "true", "1"])
    for column in FIGURE_COLUMNS:
        values = runs[column].to_numpy()
        runs[column] = np.where(values == "", np.nan, values).astype(np.float64)

    columns = setting_columns(header)
    names = ["k" if column == "k_asked" else column for column in columns]
    firsts = runs.drop_duplicates("cell")
    settings = {
        cell: dict(zip(names, map(canonical, values), strict=True))
        for cell, values in zip(firsts["cell"], firsts[columns].to_numpy(), strict=True)
    }
    config = read_yaml(folder / CONFIG).mapping("a config") if (folder / CONFIG).is_file() else {}
    specs = parse_specs(config["report"], folder, None) if "report" in config else []
    description = str(config["description"].plain()) if "description" in config else ""
    return Experiment(name, folder, description, runs, settings, specs, provenance)
