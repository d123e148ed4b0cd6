"""Helpers for tests of data in parts. With `small_memory`, 9000 rows are too many to read whole."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

N, XYZ = 9000, ["x", "y", "z"]
TRUTH = np.arange(N) * 6 // N  # sorted, as files often are


def small_limits(block_bytes=20_000, whole_bytes=100_000, sample_rows=600):
    return {
        "block_bytes": block_bytes,
        "whole_bytes": whole_bytes,
        "whole_parquet_bytes": whole_bytes,
        "quick_from_bytes": 1000,
        "sample_rows": sample_rows,
        "sample_rows_each": 1,
    }


def six_groups():
    centers = np.vstack([np.eye(3), -np.eye(3)]) * 10 + 1
    points = (centers[TRUTH] + np.random.default_rng(0).normal(size=(N, 3))).round(4)
    return pd.DataFrame(points, columns=XYZ).assign(name=[f"item {i}" for i in range(N)])


def saved(frame, name):
    if name == "folder":
        Path(name).mkdir(exist_ok=True)
        Path(name, "_SUCCESS").touch()
        for number, start in enumerate(range(0, len(frame), 750)):
            frame[start : start + 750].to_parquet(f"{name}/part.{number}.parquet", index=False)
    elif name.endswith(".parquet"):
        frame.to_parquet(name, row_group_size=1100)
    elif name.endswith(".npy"):
        np.save(name, frame[XYZ].to_numpy())
    else:
        frame.to_csv(name, index=False)
    return name


def summary(cli, *arguments):
    return json.loads(cli(*arguments, "--json").stdout)
