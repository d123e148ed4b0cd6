"""`clusterbench cluster`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clusterbench.cli.console import progress_bar
from clusterbench.errors import BadRow, InputError
from clusterbench.parameters import parse_time_limit

if TYPE_CHECKING:
    from clusterbench.arrays import Floats

_FILE = click.Path(dir_okay=False, path_type=Path)
_PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("-k", required=True, help="The number of clusters, or a range such as 2..50.")
@click.option("--algorithm", default="auto", show_default=True, help="See `list algorithms`.")
@click.option(
    "--metric", default="sqeuclidean", show_default=True, help="Or l1, linf, cosine, precomputed."
)
@click.option("--criterion", help="What chooses k: f-test (default), dbi or wb; or a DP criterion.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option("--param", "params", multiple=True, metavar="NAME=VALUE", help="Such as effort=10.")
@click.option("--time-limit", help="Return the best so far after this long: 90, 10m.")
@click.option(
    "--bound", metavar="TIME", help="Spend up to this long on how close to optimal it is."
)
@click.option("--certificate", type=_FILE, help="Save what the bound rests on, for `verify`.")
@click.option("--scale", type=click.Choice(["minmax", "zscore"]), help="Scale each column first.")
@click.option("--columns", multiple=True, help="Names or numbers from 1, with commas between.")
@click.option("--label-column", help="True classes: not clustered, but used for purity.")
@click.option("--weight-column", help="Weights, for auto, kmeans and the DP algorithms.")
@click.option("--init", type=_FILE, help="First centres for auto or kmeans, one to a row.")
@click.option("--threads", type=click.IntRange(1, 1024), help="[default: all cores]")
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
    bound: str | None,
    certificate: Path | None,
    scale: str | None,
    columns: tuple[str, ...],
    init: Path | None,
    threads: int | None,
    delimiter: str | None,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Cluster the rows of FILE: CSV, TSV, blank-separated, TSPLIB, ARFF, .npy or .xlsx.

    It may be gzipped. With - it is standard input.
    """
    import numpy as np

    from clusterbench.data.dataset import scaling_of
    from clusterbench.reading.labelled_rows import write_labelled
    from clusterbench.reading.table import ReadOptions, read_table
    from clusterbench.solving.request import make_request, why_no_bound

    request = make_request(algorithm, k, metric, criterion, _parse_params(params), time_limit)
    bound_seconds = parse_time_limit(bound, "--bound")
    obstacle = why_no_bound(request, is_weighted=reading["weight_column"] is not None)
    if certificate and obstacle:
        raise InputError(f"--certificate: {obstacle}. Leave the option out.")
    _check_destinations([file, *filter(None, [init])], output, plot, certificate)
    names = tuple(name.strip() for text in columns for name in text.split(","))
    delimiter = {"tab": "\t", "space": " "}.get(delimiter or "", delimiter)
    options = ReadOptions(names or None, delimiter=delimiter, **reading)
    table = read_table(file, options)
    points = table.points.astype(np.float64, copy=False) if scale else table.points
    shift, factor = scaling_of(points, scale or "none")
    points = (points - shift) / factor if scale else points
    start = None if init is None else (_read_centers(init, table.names) - shift) / factor

    # Only now, so that a mistake in the file is reported without waiting for Numba.
    from clusterbench.api import run_request
    from clusterbench.certificates.saving import write_certificate
    from clusterbench.cli.cluster_summary import as_text, summarise
    from clusterbench.solving.bounding import bounded

    try:
        with progress_bar(algorithm) as progress:
            [result] = run_request(
                points, request, seed, table.weights, lambda x: progress(x, 1), start, threads
            )
    except InputError as error:
        if isinstance(error, BadRow) and error.array != "init":
            what = {"points": "the point", "weights": "the weight"}[error.array]
            raise InputError(f"{table.place_of(error.row)}: {what} {error.fault}") from None
        raise InputError(f"{table.layout.sheet.name}: {error}") from None

    best_found = None
    if (bound or certificate) and not obstacle:
        with progress_bar("bound"):
            result, best_found = bounded(
                points, request, result, seed, bound_seconds, certify=certificate is not None
            )
    summary = summarise(table, request, result, best_found) | {"scale": scale, "seed": seed}
    if bound and obstacle:
        summary["bound"] = obstacle
    if result.centers is not None:  # in the file's own units; a direction has none
        centers = result.centers if metric == "cosine" else result.centers * factor + shift
        summary["centers"] = centers.tolist()
    try:  # first, so that a closed pipe does not cost the files
        if output:
            write_labelled(table, result.labels, output)
        if certificate:
            saved = write_certificate(certificate, table, options, scale, metric, result)
            summary["certificate"] = f"{certificate}: {saved}"
    finally:
        click.echo(json.dumps(summary) if as_json else as_text(summary))
    if plot:
        from clusterbench.report.cluster_plot import plot_clusters

        shown = points if points.shape[1] > 2 else table.points
        curve = result.criterion_by_k
        plot_clusters(plot, shown, result.labels, table.names, request.criterion, curve)


def _read_centers(path: Path, names: list[str]) -> "Floats":
    """By the data's names if the file has them all, and else by position."""
    from clusterbench.reading.table import ReadOptions, read_table

    table = read_table(path, ReadOptions())
    if table.layout.header and set(names) <= set(table.names):
        return table.points[:, [table.names.index(name) for name in names]]
    is_named = table.layout.header and not all(map(str.isdecimal, names))
    if is_named or len(table.names) != len(names):
        raise InputError(
            f"{path}: the centres have the columns {', '.join(table.names)}, but the data has "
            f"{', '.join(names)}. Give them the same names, or as many columns and no header."
        )
    return table.points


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


def _check_destinations(
    inputs: list[Path], output: Path | None, plot: Path | None, certificate: Path | None
) -> None:
    """Before the work, so that none is wasted."""
    for path in filter(None, (output, plot, certificate)):
        if not path.resolve().parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")
        if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
            raise InputError(f"{path} is the input, and would be overwritten. Use another name.")
    if output and output.suffix.lower() in (".xlsx", ".npy", ".gz"):
        raise InputError(f"{output}: the rows are written as text. End the name in .csv or .tsv.")
    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"{plot}: end the name in one of {', '.join(_PLOT_SUFFIXES)}.")
