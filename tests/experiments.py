"""Helpers for tests that run configs."""

import csv
import time
from pathlib import Path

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
    return lambda: path.exists() and path.read_text().count("\n") > count
