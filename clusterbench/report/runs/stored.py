"""A results folder, loaded."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from clusterbench.errors import InputError
from clusterbench.render.document import Paper
from clusterbench.report.runs.citations import parse_paper
from clusterbench.report.runs.origin import edited_specs
from clusterbench.report.runs.spec import Spec, parse_specs
from clusterbench.results import (
    CONFIG,
    FIGURE_COLUMNS,
    OWN_K,
    PROVENANCE,
    RUNS,
    order_columns,
    read_provenance,
    read_rows,
    setting_columns,
    stored_revision,
)
from clusterbench.yaml_file import read_yaml

Settings = dict[str, str]


@dataclass(frozen=True)
class Experiment:
    name: str
    folder: Path
    description: str
    paper: Paper | None
    runs: pd.DataFrame  # figures as floats, all else as text
    settings: dict[str, Settings]  # of each cell; `k` is the k that was asked for
    specs: list[Spec]
    provenance: dict[str, Any]

    @property
    def is_reduced(self) -> bool:
        """Whether `--quick`, `--repeats` or `--skip-unavailable` cut the config down."""
        return bool(self.provenance.get("reduced"))

    @functools.cached_property
    def planned(self) -> dict[str, int]:
        """The runs that each cell should have. Repeats count from 0, so a gap is a missing run."""
        repeats = self.runs["repeat"].astype(int).groupby(self.runs["cell"], sort=False).max() + 1
        planned = dict(self.provenance.get("planned_repeats", {}))
        return planned | {cell: max(n, planned.get(cell, 0)) for cell, n in repeats.items()}

    @property
    def n_planned(self) -> int:
        return max(sum(self.planned.values()), self.provenance.get("planned_runs", 0))

    @functools.cached_property
    def caveats(self) -> dict[str, list[str]]:
        """For the cells that have any: what a reader must know beside the figure."""
        runs = self.runs[self.runs["status"] == "ok"]
        caveats: dict[str, list[str]] = {}
        asked = pd.to_numeric(runs["k_asked"], errors="coerce")
        for cell, count in runs["cell"][runs["k"] < asked].value_counts().items():
            caveats.setdefault(cell, []).append(f"{count} with fewer clusters")
        for cell, count in runs["cell"][runs["k"] > asked].value_counts().items():
            caveats.setdefault(cell, []).append(f"{count} with more clusters than asked")
        for cell, mean in runs["noise"].fillna(0).groupby(runs["cell"]).mean().items():
            if mean:
                caveats.setdefault(cell, []).append(f"{mean:.3g} noise points")
        revisions = map(stored_revision, runs["algorithm"], runs["revision"])
        pairs = pd.DataFrame({"cell": runs["cell"], "revision": list(revisions)}).drop_duplicates()
        pairs = pairs[pairs["revision"] != ""]
        for cell, each in pairs[pairs.duplicated("cell", keep=False)].groupby("cell")["revision"]:
            caveats.setdefault(cell, []).append(f"mixes revisions {' and '.join(sorted(each))}")
        return caveats

    @functools.cached_property
    def histories(self) -> dict[str, list[str]]:
        """For the cells that have them, each finished run's history, as JSON."""
        if "history" not in self.runs:
            return {}
        runs = self.runs[(self.runs["status"] == "ok") & (self.runs["history"] != "")]
        return runs["history"].groupby(runs["cell"]).agg(list).to_dict()

    def beside(self, name: str | None) -> "Experiment | None":
        """The results folder of that name next to this one."""
        file = self.folder.resolve().parent / str(name) / RUNS
        return load_experiment(file, str(name)) if file.is_file() else None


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
        files = [path] if path.is_file() else _runs_files(path)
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


def _runs_files(folder: Path) -> list[Path]:
    """Also where a results folder has lost the file, which must not pass unseen."""
    emptied = (each for each in folder.rglob(PROVENANCE) if each.with_name(CONFIG).is_file())
    return sorted({*folder.rglob(RUNS), *(each.with_name(RUNS) for each in emptied)})


def load_experiment(file: Path, name: str) -> Experiment:
    folder = file.parent
    provenance = read_provenance(folder)
    header, rows = read_rows(file) if file.is_file() else (order_columns([]), [])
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
    # Format 1 let a user's own algorithm return more clusters than it was asked for.
    for cell in set(runs["cell"][runs["k"] > pd.to_numeric(runs["k_asked"], errors="coerce")]):
        settings[cell]["k"] = OWN_K
    if "drop_isolated" in names:  # left empty at its default, which a table must still name
        for each in settings.values():
            each["drop_isolated"] = each["drop_isolated"] or "0"
    config = read_yaml(folder / CONFIG).mapping("a config") if (folder / CONFIG).is_file() else {}
    specs = parse_specs(config["report"], folder, None) if "report" in config else []
    specs = specs if (edited := edited_specs(folder, provenance)) is None else edited
    description = str(config["description"].plain()) if "description" in config else ""
    paper = parse_paper(config.get("paper"))
    return Experiment(name, folder, description, paper, runs, settings, specs, provenance)
