"""`clusterbench cluster`."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clusterbench.cli.console import progress_bar
from clusterbench.errors import InputError

if TYPE_CHECKING:
    from clusterbench.algorithms.request import Request
    from clusterbench.algorithms.solve import Result
    from clusterbench.data.table import Table

_FILE = click.Path(dir_okay=False, path_type=Path)
_PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_SHOWN_CLUSTERS, _SHOWN_COLUMNS = 50, 6


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("-k", required=True, help="The number of clusters, or a range such as 2..50.")
@click.option("--algorithm", default="auto", show_default=True, help="See `list algorithms`.")
@click.option(
    "--metric", default="sqeuclidean", show_default=True, help="Or l1, linf, precomputed."
)
@click.option("--criterion", help="What chooses k: f-test (default), dbi or wb; or a DP criterion.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option("--param", "params", multiple=True, metavar="NAME=VALUE", help="Such as effort=10.")
@click.option("--time-limit", help="Return the best so far after this long: 90, 10m.")
@click.option("--scale", type=click.Choice(["minmax", "zscore"]), help="Scale each column first.")
@click.option("--columns", multiple=True, help="Names or numbers from 1, with commas between.")
@click.option("--label-column", help="True classes: not clustered, but used for purity.")
@click.option("--weight-column", help="Weights, for the DP algorithms.")
@click.option("--drop-missing", is_flag=True, help="Drop rows with a missing or bad number.")
@click.option("--header/--no-header", default=None, help="[default: detected]")
@click.option("--delimiter", type=click.Choice([",", ";", "|", "tab", "space"]))
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--encoding", help="Such as cp1251.  [default: detected]")
@click.option("-o", "--output", type=_FILE, help="Write the rows with a cluster column.")
@click.option("--plot", type=_FILE, help="Draw the clusters to a .png, .svg or .pdf file.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
def cluster(
    file: Path,
    k: str,
    algorithm: str,
    metric: str,
    criterion: str | None,
    seed: int,
    params: tuple[str, ...],
    time_limit: str | None,
    scale: str | None,
    columns: tuple[str, ...],
    delimiter: str | None,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Cluster the rows of FILE: CSV, TSV, blank-separated, TSPLIB, ARFF, .npy or .xlsx.

    It may be gzipped. With - it is standard input.
    """
    from clusterbench.algorithms.request import make_request
    from clusterbench.data.dataset import scaling_of
    from clusterbench.data.table import ReadOptions, read_table, write_labelled

    request = make_request(algorithm, k, metric, criterion, _parse_params(params), time_limit)
    _check_destinations(file, output, plot)
    names = tuple(name.strip() for text in columns for name in text.split(","))
    delimiter = {"tab": "\t", "space": " "}.get(delimiter or "", delimiter)
    table = read_table(file, ReadOptions(names or None, delimiter=delimiter, **reading))
    shift, factor = scaling_of(table.points, scale or "none")
    points = (table.points - shift) / factor if scale else table.points

    from clusterbench.api import run_request

    try:
        with progress_bar(algorithm) as progress:
            [result] = run_request(points, request, seed, table.weights, lambda x: progress(x, 1))
    except InputError as error:
        raise InputError(f"{table.layout.sheet.name}: {error}") from None

    summary = _summarise(table, request, result) | {"scale": scale, "seed": seed}
    if result.centers is not None:  # in the file's own units
        summary["centers"] = (result.centers * factor + shift).tolist()
    click.echo(json.dumps(summary) if as_json else _as_text(summary))
    if output:
        write_labelled(table, result.labels, output)
    if plot:
        from clusterbench.report.cluster_plot import plot_clusters

        shown = points if points.shape[1] > 2 else table.points
        curve = result.criterion_by_k
        plot_clusters(plot, shown, result.labels, table.names, request.criterion, curve)


def _parse_params(texts: tuple[str, ...]) -> dict[str, Any]:
    params = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--param {text}: write it as NAME=VALUE, such as effort=10.")
        try:
            params[name] = json.loads(value)
        except ValueError:
            params[name] = value
    return params


def _check_destinations(file: Path, output: Path | None, plot: Path | None) -> None:
    """Before the work, so that none is wasted."""
    for path in filter(None, (output, plot)):
        if not path.resolve().parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")
        if path.exists() and file.exists() and path.samefile(file):
            raise InputError(f"{path} is the input, and would be overwritten. Use another name.")
    if output and output.suffix.lower() in (".xlsx", ".npy", ".gz"):
        raise InputError(f"{output}: the rows are written as text. End the name in .csv or .tsv.")
    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"{plot}: end the name in one of {', '.join(_PLOT_SUFFIXES)}.")


def _summarise(table: "Table", request: "Request", result: "Result") -> dict[str, Any]:
    import numpy as np

    from clusterbench.algorithms.scoring import purity

    value = result.criterion_value
    return {
        "n": len(table.points),
        "dimensions": table.points.shape[1],
        "columns": table.names,
        "dropped": int((~table.kept).sum()),
        "algorithm": request.algorithm.name,
        "metric": request.metric,
        "k_asked": request.k_text,
        "k": result.k,
        "objective": result.objective,
        "criterion": request.criterion or None,
        "criterion_value": value if value is not None and math.isfinite(value) else None,
        "optimal": result.optimal,
        "lower_bound": result.lower_bound,
        "remark": result.remark,
        "timed_out": result.timed_out,
        "purity": None if table.classes is None else purity(result.labels, table.classes),
        "sizes": np.bincount(result.labels).tolist(),
        "centers": None,
        "labels": result.labels.tolist(),
    }


def _as_text(summary: dict[str, Any]) -> str:
    from tabulate import tabulate

    names = summary["columns"][:_SHOWN_COLUMNS]
    more = ["..."] if summary["dimensions"] > _SHOWN_COLUMNS else []
    dropped = f"; {summary['dropped']} more dropped" if summary["dropped"] else ""
    chosen = f" (chosen from {summary['k_asked']})" if ".." in summary["k_asked"] else ""
    remarks = [
        summary["metric"],
        summary["scale"] and f"after {summary['scale']} scaling",
        summary["optimal"] and "proven optimal",
        summary["timed_out"] and "the best at the time limit",
        summary["lower_bound"]
        and not summary["optimal"]
        and f"at least {summary['lower_bound']:.8g}",
    ]
    facts = {
        "read": f"{summary['n']} rows x {summary['dimensions']} columns "
        f"({', '.join(names + more)}){dropped}",
        "algorithm": summary["algorithm"],
        "k": f"{summary['k']}{chosen}",
        "objective": f"{summary['objective']:.8g} ({', '.join(filter(None, remarks))})",
    }
    for name, key in ((summary["criterion"], "criterion_value"), ("purity", "purity")):
        if summary[key] is not None:
            facts[name] = f"{summary[key]:.6g}"
    if summary["remark"]:
        facts["remark"] = summary["remark"]
    centers = summary["centers"] or [[]] * summary["k"]
    rows = [
        [number, size, *center[:_SHOWN_COLUMNS]]
        for number, size, center in zip(
            range(_SHOWN_CLUSTERS), summary["sizes"], centers, strict=False
        )
    ]
    lines = [f"{name:<11}{text}" for name, text in facts.items()]
    lines += ["", tabulate(rows, ["cluster", "size", *(names if summary["centers"] else [])])]
    if summary["k"] > _SHOWN_CLUSTERS or more:
        lines.append("--json gives every centre in full.")
    return "\n".join(lines)
