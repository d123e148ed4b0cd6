"""The workloads of `benchmarks.outcomes`. It runs them in an empty folder, on either checkout.

So that they run on any release, all but the cells' ids go through the documented interface.
"""

import gzip
import hashlib
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from click.testing import CliRunner
from distributed import LocalCluster

import clusterbench
from clusterbench.cli import main

Outcome = dict[str, str]

CHECKOUT = Path(clusterbench.__file__).parents[1]
MANY = 320_000  # rows; with fewer, a sample would be all of them
XYZ = ["x", "y", "z"]
RESULT_FIELDS = (
    *("k", "objective", "criterion_value", "criterion_by_k", "optimal", "lower_bound", "remark"),
    *("iterations", "distance_evaluations", "nodes", "runner_up", "clarity", "are_segments"),
    *("stability", "cluster_stability", "outliers"),
)


def groups(n_rows: int, width: int, k: int) -> np.ndarray:
    rng = np.random.default_rng([n_rows, width, k])
    centers = 5 * rng.normal(size=(k, width))
    return (centers[np.arange(n_rows) * k // n_rows] + rng.normal(size=(n_rows, width))).round(4)


def table(n_rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(n_rows)
    return pd.DataFrame(groups(n_rows, 3, 4), columns=XYZ).assign(
        id=np.arange(n_rows),
        kind=np.array(list("abcd"))[np.arange(n_rows) * 4 // n_rows],
        postcode=[f"{code:05}" for code in rng.integers(1000, 1004, n_rows)],
    )


def untidy(n_rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    income = rng.lognormal(10, 1, n_rows).round(2)
    return table(n_rows).assign(income=np.where(rng.random(n_rows) < 0.05, np.nan, income))


def write_files() -> None:
    small = table(400)
    small.to_csv("plain.csv", index=False)
    small.to_csv("german.csv", index=False, sep=";", decimal=",", encoding="utf-16")
    small[XYZ].to_csv("r.csv", index_label=False)
    small.to_excel("book.xlsx", index=False)
    small.to_parquet("plain.parquet")
    small.assign(w=np.arange(400) % 4).to_csv("weighted.csv", index=False)
    small[XYZ][50::100].to_csv("init.csv", index=False)
    small[XYZ][::10].to_csv("few.csv", index=False)
    untidy(600).to_csv("untidy.csv", index=False)
    table(40_000).to_csv("long.csv", index=False)
    pd.DataFrame({"vector": groups(300, 16, 5).tolist()}).to_parquet("vectors.parquet")
    np.save("plain.npy", groups(500, 4, 5).astype(np.float32))
    rows = small[[*XYZ, "kind"]].to_csv(index=False, header=False)
    attributes = "".join(f"@attribute {name} numeric\n" for name in XYZ)
    Path("plain.arff").write_text(f"@relation r\n{attributes}@attribute kind string\n@data\n{rows}")
    large = untidy(MANY)
    large.to_csv("large.csv", index=False)
    Path("large.csv.gz").write_bytes(gzip.compress(Path("large.csv").read_bytes(), 1, mtime=0))
    Path("folder").mkdir()
    for part in range(4):
        large[part * MANY // 4 :][: MANY // 4].to_parquet(f"folder/{part}.parquet", index=False)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def command(*lines: str) -> Outcome:
    """What the commands print, and the files named `out.*` that they write."""
    outcome = {}
    for number, line in enumerate(lines, start=1):
        done = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        said = [each for each in done.stderr.splitlines() if "Compiling" not in each]
        outcome |= {
            f"exit code {number}": str(done.exit_code),
            f"output {number}": done.stdout.replace(', "', ',\n"'),
            f"notices {number}": "\n".join(said),
        }
    for path in sorted(Path().glob("out.*")):
        is_parquet = path.suffix == ".parquet"
        content = pd.read_parquet(path).to_csv().encode() if is_parquet else path.read_bytes()
        outcome[path.name] = digest(content)
        path.unlink()
    return outcome


def clustered(file: str, options: str, reading: str = "") -> Outcome:
    return command(
        f"cluster {file} {options} {reading} --json -o out.csv --save out.json",
        f"assign out.json {file} {reading} -o out.parquet",
    )


def in_passes(file: str, options: str, reading: str = "") -> Outcome:
    """A scheduler has data of any size read in parts."""
    settings = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **settings) as local:
        address = local.scheduler_address
        outcome = clustered(file, options, f"{reading} --scheduler {address}")
    return {part: text.replace(address, "ADDRESS") for part, text in outcome.items()}


def called(call: Callable[[], Any]) -> Outcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call()
    said = (str(each.message) for each in caught if each.category is UserWarning)
    return {name: repr(getattr(result, name)) for name in RESULT_FIELDS} | {
        "labels": digest(result.labels.tobytes()),
        "centers": "none" if result.centers is None else digest(result.centers.tobytes()),
        "description": result.describe().to_csv(),
        "warnings": "\n".join(said),
    }


def function(data: Callable[[], Any], *arguments: Any, **options: Any) -> Outcome:
    return called(lambda: clusterbench.cluster(data(), *arguments, **options))


def cell_ids(config: Path) -> Outcome:
    from clusterbench.data.sources import Locator
    from clusterbench.experiment.config import load_config
    from clusterbench.experiment.identity import run_seed
    from clusterbench.experiment.plan import DataPolicy, make_plan

    policy = DataPolicy(Locator.from_environment(), skip_unavailable=True)
    cells = make_plan(load_config(config), policy).cells
    lines = (
        f"{key} {run_seed(each.identity, 0)} {sorted(each.settings.items())}"
        for key, each in cells.items()
    )
    return {"cells": "\n".join(lines)}


def own_run() -> Outcome:
    Path("own.yaml").write_text(
        "{algorithm: [kmeans, pnn, auto], dataset: untidy.csv, label_column: kind, k: 4, "
        "prepare: [true, false], drop_missing: true, repeats: 2, keep: labels}"
    )
    command("run own.yaml --jobs 1")
    runs = clusterbench.load_results("results/own").drop(columns="seconds")
    return {name: runs[name].to_csv(index=False) for name in runs}


def reported(folder: Path) -> Outcome:
    return command(*(f"report {folder} --format {form}" for form in ("text", "csv")))


def workloads() -> Iterator[tuple[str, Callable[[], Outcome]]]:
    for file in ("plain.csv", "german.csv", "r.csv", "book.xlsx", "plain.parquet", "plain.npy"):
        yield f"file: {file}", partial(clustered, file, "-k 4")
    for name, file, options, reading in (
        ("file: plain.arff", "plain.arff", "-k 4 --label-column kind", ""),
        ("file: long.csv", "long.csv", "-k 12 --scale zscore", ""),
        ("file: vectors", "vectors.parquet", "-k 5 --metric cosine", ""),
        ("file: dropped rows", "untidy.csv", "-k 4 --scale minmax", "--drop-missing"),
        ("file: refused", "untidy.csv", "-k 4", ""),
        ("file: first centres", "plain.csv", "--init init.csv --metric l1", ""),
        ("prepare: k given", "untidy.csv", "-k 4 --prepare", ""),
        ("prepare: k chosen", "untidy.csv", "--prepare --exclude kind", ""),
        ("choose: evidence", "plain.csv", "", ""),
        ("choose: f-test", "plain.csv", "-k 2..9", ""),
        ("choose: silhouette", "plain.csv", "-k 2..9 --criterion silhouette", ""),
        ("choose: stability", "plain.csv", "--criterion stability", ""),
        ("choose: dls", "plain.csv", "-k 2..9 --algorithm dls", ""),
        ("weights: column", "weighted.csv", "-k 4 --weight-column w --scale zscore", ""),
    ):
        yield name, partial(clustered, file, options, reading)
    yield (
        "file: summary and page",
        partial(command, "cluster untidy.csv --prepare --report out.html"),
    )
    for metric in ("sqeuclidean", "l1"):
        certify = f"cluster few.csv -k 4 --metric {metric} --certificate out.json"
        yield f"bounds: {metric}", partial(command, certify, "verify few.csv out.json")
    yield "bounds: --bound", partial(command, "cluster few.csv -k 5 --algorithm pnn --bound 10m")

    narrow, wide = partial(groups, 3000, 2, 15), partial(groups, 20_000, 48, 30)
    yield "array: narrow", partial(function, narrow, 15)
    yield "array: linf", partial(function, narrow, 15, metric="linf", effort=0.1)
    yield "array: wide", partial(function, lambda: wide().astype(np.float32), 40)
    yield "array: one column", partial(function, partial(groups, 3000, 1, 5), 5)
    yield "array: ordered", partial(function, partial(groups, 200, 2, 5), 5, "convex-dp")
    yield "choose: wide", partial(function, partial(groups, 4000, 48, 12))
    yield "weights: array", partial(function, narrow, 15, weights=np.arange(3000) % 3)
    yield "frame: pandas", partial(function, partial(table, 400), 4, scale="zscore")
    yield "frame: polars", partial(function, lambda: pl.from_pandas(untidy(600)), prepare=True)
    yield "frame: Arrow", partial(function, lambda: pa.table(table(400)), 4, columns=["x", "z"])
    estimator = clusterbench.Clusterer("auto", prepare=True, random_state=1)
    yield "frame: estimator", partial(called, lambda: estimator.fit(untidy(600)).result_)

    yield "passes: text", partial(in_passes, "large.csv", "-k 6 --scale zscore", "--drop-missing")
    yield "passes: gzip", partial(in_passes, "large.csv.gz", "-k 4 --columns x..z --metric l1")
    yield "passes: folder", partial(in_passes, "folder", "-k 4 --prepare")
    yield "passes: Dask array", partial(function, lambda: da.from_array(groups(MANY, 3, 5), 10**5))
    lazy = partial(dd.from_pandas, table(MANY), 3)
    yield "passes: Dask frame", partial(function, lazy, 5, weights=np.arange(MANY) % 3)

    yield "run: own file", own_run
    for config in sorted(CHECKOUT.glob("configs/*.yaml")):
        yield f"ids: {config.stem}", partial(cell_ids, config)
    for runs in sorted(CHECKOUT.glob("results/**/provenance.json")):
        if runs.relative_to(CHECKOUT).parts[1] in ("paper", "best_known"):
            yield f"report: {runs.parent.name}", partial(reported, runs.parent)
    yield "report: scoreboard", partial(command, "report --papers --summary --check")
    for form in ("markdown", "latex", "html"):
        yield f"report: papers as {form}", partial(command, f"report --papers --format {form}")


if __name__ == "__main__":
    assert CHECKOUT.samefile(os.environ["PYTHONPATH"]), "another clusterbench was imported"
    write_files()
    outcomes = {}
    for name, work in workloads():
        if not sys.argv[1:] or any(word in name for word in sys.argv[1:]):
            print(f"{CHECKOUT}: {name}", file=sys.stderr)
            texts = work().items()
            outcomes[name] = {part: text.replace(str(CHECKOUT), "") for part, text in texts}
    Path("outcomes.json").write_text(json.dumps(outcomes))
