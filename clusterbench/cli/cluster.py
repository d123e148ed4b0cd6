"""`clusterbench cluster`."""

import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clusterbench.cli import completion
from clusterbench.cli.console import progress_bar
from clusterbench.cli.reading import (
    FILE,
    FILE_OR_STDIN,
    blamed_on,
    check_destinations,
    file_options,
)
from clusterbench.errors import InputError
from clusterbench.parameters import parse_time_limit

if TYPE_CHECKING:
    from clusterbench.arrays import Floats
    from clusterbench.reading.table import Table

log = logging.getLogger(__name__)

_PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def _listed(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for text in texts for name in text.split(","))


@click.command()
@click.argument("file", type=FILE_OR_STDIN)
@click.option("-k", help="The number of clusters, or a range such as 1..30.  [default: chosen]")
@click.option("--scale", type=click.Choice(["minmax", "zscore"]), help="Scale each column first.")
@click.option("--columns", multiple=True, callback=_listed, help="Such as x,y or 2..5,9.")
@click.option("--exclude", multiple=True, callback=_listed, help="Columns to leave out.")
@click.option("--label-column", help="True classes: not clustered, but used for purity.")
@click.option("--weight-column", help="Weights, for auto, kmeans and the DP algorithms.")
@file_options
@click.option("--report", type=FILE, help="Explain the clusters in one .html page.")
@click.option("--plot", type=FILE, help="Draw the clusters to a .png, .svg or .pdf file.")
@click.option("--save", type=FILE, help="Save a JSON model, for `assign`.")
@click.option(
    "--algorithm",
    default="auto",
    show_default=True,
    help="See `list algorithms`.",
    shell_complete=completion.algorithms,
)
@click.option(
    "--metric",
    default="sqeuclidean",
    show_default=True,
    help="Or l1, linf, cosine, precomputed.",
    shell_complete=completion.metrics,
)
@click.option(
    "--criterion",
    help="What chooses k: evidence, f-test, dbi, wb or silhouette; or a DP criterion.  "
    "[default: evidence, or f-test for a range from 2]",
    shell_complete=completion.criteria,
)
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option("--param", "params", multiple=True, metavar="NAME=VALUE", help="Such as effort=10.")
@click.option("--init", type=FILE, help="First centres for auto or kmeans, one to a row.")
@click.option("--threads", type=click.IntRange(1, 1024), help="[default: all cores]")
@click.option("--time-limit", help="Return the best so far after this long: 90, 10m.")
@click.option(
    "--bound", metavar="TIME", help="Spend up to this long on how close to optimal it is."
)
@click.option("--certificate", type=FILE, help="Save what the bound rests on, for `verify`.")
def cluster(
    file: Path,
    k: str | None,
    scale: str | None,
    output: Path | None,
    as_json: bool,
    report: Path | None,
    plot: Path | None,
    save: Path | None,
    algorithm: str,
    metric: str,
    criterion: str | None,
    seed: int,
    params: tuple[str, ...],
    init: Path | None,
    threads: int | None,
    time_limit: str | None,
    bound: str | None,
    certificate: Path | None,
    **reading: Any,
) -> None:
    """Cluster the rows of FILE: CSV, TSV, blank-separated, TSPLIB, ARFF, .npy or .xlsx.

    It may be gzipped. With - it is standard input.
    """
    from clusterbench.reading import advice
    from clusterbench.reading.options import ReadOptions
    from clusterbench.reading.table import read_table
    from clusterbench.results import AUTO_K
    from clusterbench.solving.request import make_request, why_no_bound
    from clusterbench.solving.validation import scaling_for

    centers = None if init is None else read_table(init, ReadOptions())
    asked = k or (AUTO_K if centers is None else len(centers.points))
    request = make_request(algorithm, asked, metric, criterion, _parse_params(params), time_limit)
    bound_seconds = parse_time_limit(bound, "--bound")
    obstacle = why_no_bound(request, is_weighted=reading["weight_column"] is not None)
    if certificate and obstacle:
        raise InputError(f"--certificate: {obstacle}. Leave the option out.")
    is_matrix = metric == "precomputed"
    _check_outputs(plot, report, save, is_matrix)
    check_destinations([file, init], output, plot, report, save, certificate)

    reading |= {"columns": reading["columns"] or None, "leave_out_ids": not is_matrix}
    table = read_table(file, options := ReadOptions(**reading))
    if not (scale or is_matrix):
        for warning in advice.lopsidedness(table.points, table.names, advice.OPTIONS):
            log.warning("%s: %s", table.layout.sheet.name, warning)
    with blamed_on(table):
        scaling = scaling_for(table.points, scale, metric)
    points = scaling.apply(table.points)
    start = None if centers is None else scaling.apply(_aligned(centers, table.names))

    # Only now, so that a mistake in the file is reported without waiting for Numba.
    from clusterbench.api import run_request
    from clusterbench.cli.cluster_answer import Answer
    from clusterbench.reading.labelled_rows import write_labelled
    from clusterbench.solving.bounding import bounded
    from clusterbench.solving.result import with_model

    with blamed_on(table), progress_bar(algorithm) as progress:
        [result] = run_request(
            points, request, seed, table.weights, lambda x: progress(x, 1), start, threads
        )
    best_found = None
    if (bound or certificate) and not obstacle:
        with progress_bar("bound"):
            result, best_found = bounded(
                points, request, result, seed, bound_seconds, certify=certificate is not None
            )
    modelled = with_model(result, points, metric, scaling, table.identifiers)
    answer = Answer(table, points, request, modelled, seed, best_found)
    if bound and obstacle:
        answer.summary["bound"] = obstacle
    try:  # first, so that a closed pipe does not cost the files
        if output:
            write_labelled(table, result.labels, output)
        if save:
            modelled.save(save)
        if certificate:
            from clusterbench.certificates.saving import write_certificate

            saved = write_certificate(certificate, table, options, scale, metric, result)
            answer.summary["certificate"] = f"{certificate}: {saved}"
        if plot or report:
            answer.draw(plot, report)
    finally:
        click.echo(answer.as_json() if as_json else answer.as_text())


def _aligned(table: "Table", names: list[str]) -> "Floats":
    """First centres, by the data's names if their file has them all, and else by position."""
    if table.layout.header and set(names) <= set(table.names):
        return table.points[:, [table.names.index(name) for name in names]]
    is_named = table.layout.header and not all(map(str.isdecimal, names))
    if is_named or len(table.names) != len(names):
        raise InputError(
            f"{table.layout.sheet.name}: the centres have the columns {', '.join(table.names)}, "
            f"but the data has {', '.join(names)}. Give them the same names, or as many columns "
            "and no header."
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


def _check_outputs(
    plot: Path | None, report: Path | None, save: Path | None, is_matrix: bool
) -> None:
    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"{plot}: end the name in one of {', '.join(_PLOT_SUFFIXES)}.")
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{report}: the report is a web page. End the name in .html.")
    if save and is_matrix:
        raise InputError("--save: a dissimilarity matrix has no centres. Leave the option out.")
