"""Helpers for tests that run configs."""

import csv
import io
import time
from pathlib import Path

import pandas as pd
import yaml

SMALL = {"algorithm": "kmeans", "dataset": "iris", "k": 3, "repeats": 3}


def write_config(name="small", **changes):
    path = Path(f"{name}.yaml")
    path.parent.mkdir(exist_ok=True)
    path.write_text(yaml.safe_dump(SMALL | changes, sort_keys=False))
    return path


def rows(name="small", out="results", timings=True):
    with Path(out, name, "runs.csv").open(newline="", encoding="utf-8") as file:
        return [row if timings else row | {"seconds": ""} for row in csv.DictReader(file)]


def wait_until(condition, seconds=180):
    """Long enough for a first compilation on a busy machine."""
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.02)


def has_rows(count, name="small"):
    path = Path("results", name, "runs.csv")
    return lambda: path.exists() and path.read_text("utf-8").count("\n") > count


def records(cli, *paths):
    """The report's figures, by default those of all results."""
    text = cli("report", *paths or ["results"], "--format", "csv").stdout
    return list(csv.DictReader(io.StringIO(text)))


def edit_runs(name, change):
    """Rewrite a folder's rows: `change` takes them as a data frame of text, and returns it."""
    path = Path("results", name, "runs.csv")
    change(pd.read_csv(path, dtype=str, keep_default_na=False)).to_csv(path, index=False)
