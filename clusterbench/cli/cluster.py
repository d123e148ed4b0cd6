"""`clusterbench cluster`."""

import contextlib
import json
import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click
import cloup

from clusterbench.cli import completion
from clusterbench.cli.console import notices_about_data, progress_bar
from clusterbench.cli.examples import examples
from clusterbench.cli.reading import (
    DATA,
    DELIMITER_NAMES,
    FILE,
    check_destinations,
    json_option,
    output_option,
    print_summary,
    reading_options,
    scheduler_option,
    split_list,
)
from clusterbench.common.cores import limited_threads
from clusterbench.common.errors import InputError, Miscounted
from clusterbench.common.files import is_standard_output
from clusterbench.common.parameters import parse_time_limit
from clusterbench.common.text import printable
from clusterbench.explaining.file_names import check_plot_name, check_report_name

if TYPE_CHECKING:
    from clusterbench.explaining.answer import Step
    from clusterbench.preparing.encoder import Encoder
    from clusterbench.solving.labelling import Origin
    from clusterbench.solving.result import Result

_LISTS = ("columns", "exclude", "missing", "categorical")
# What the command to try next keeps of this one.
_KEPT_OPTIONS = (
    *("k", "label_column", "weight_column", "sheet", "header"),
    *("delimiter", "decimal", "encoding", "algorithm", "metric", "params", "scheduler"),
    *("prepare", "scale", "drop_missing", *_LISTS),
)
_REPLACED = {"prepare": ("scale", "drop_missing")}  # what a new setting takes the place of


@cloup.command(
    short_help="Cluster the rows of a file, and describe the clusters.",
    epilog=examples(
        {
            "Choose k for a mixed table, and explain the clusters": (
                "cluster data.csv --prepare --report clusters.html"
            ),
            "Five clusters by two columns; label the rows, and keep the model": (
                "cluster data.csv -k 5 --columns x,y -o out.csv --save model.json"
            ),
        }
    ),
)
@click.argument("file", type=DATA)
@cloup.option_group(
    "Everyday options",
    cloup.option(
        "-k",
        metavar="K",
        help="The number of clusters, or a range such as 1..30.  [default: chosen from the data]",
    ),
    cloup.option(
        "--prepare", is_flag=True, help="Scale, unskew, encode and fill each column as it needs."
    ),
    output_option,
    cloup.option("--report", type=FILE, help="Explain the clusters in one .html page."),
    cloup.option("--plot", type=FILE, help="Draw the clusters to a .png, .svg or .pdf file."),
    cloup.option("--save", type=FILE, help="Save a JSON model, for `assign`."),
    json_option,
)
@cloup.option_group(
    "Columns",
    cloup.option(
        "--columns",
        multiple=True,
        callback=split_list,
        metavar="LIST",
        help="Cluster only these. Give names, numbers from 1, or ranges of either: x,y or 2..5,9 "
        "or height..weight.",
    ),
    cloup.option(
        "--exclude", multiple=True, callback=split_list, metavar="LIST", help="Leave these out."
    ),
    cloup.option(
        "--categorical",
        multiple=True,
        callback=split_list,
        metavar="LIST",
        help="The numbers in these are codes: categories with --prepare, and else left out.",
    ),
    cloup.option(
        "--scale", type=click.Choice(["minmax", "zscore"]), help="Put the columns on one scale."
    ),
    cloup.option(
        "--label-column",
        metavar="NAME",
        help="True classes. They are not clustered, and the clusters are scored against them.",
    ),
    cloup.option(
        "--weight-column",
        metavar="NAME",
        help="How many times each row counts. For auto, kmeans, medoids and the dynamic programs.",
    ),
)
@cloup.option_group(
    "Method",
    cloup.option(
        "--algorithm",
        default="auto",
        show_default=True,
        metavar="NAME",
        help="A name from `clusterbench list algorithms`.",
        shell_complete=completion.algorithms,
    ),
    cloup.option(
        "--param",
        "params",
        multiple=True,
        metavar="NAME=VALUE",
        help="Set a parameter of the algorithm, such as effort=10.",
    ),
    cloup.option(
        "--metric",
        metavar="NAME",
        help="The distance: sqeuclidean, l1, linf, cosine, euclidean for medoids, or precomputed "
        "if FILE is a matrix of dissimilarities.  [default: sqeuclidean]",
        shell_complete=completion.metrics,
    ),
    cloup.option(
        "--criterion",
        metavar="NAME",
        help="What chooses k: evidence, stability, neighbours, f-test, dbi, wb, silhouette or "
        "module:function. For convex-dp and jensen-dp, what they minimise.  "
        "[default: evidence; f-test for a range from 2; stability with --prepare; "
        "neighbours for embeddings]",
        shell_complete=completion.criteria,
    ),
    cloup.option("--init", type=FILE, help="First centres for auto or kmeans, one to a row."),
    cloup.option(
        "--seed",
        type=click.IntRange(min=0),
        default=0,
        show_default=True,
        metavar="N",
        help="The same seed gives the same result.",
    ),
)
@cloup.option_group(
    "How close to optimal",
    cloup.option(
        "--bound",
        metavar="TIME",
        help="Spend up to this long on a lower bound, which no clustering can beat.",
    ),
    cloup.option("--certificate", type=FILE, help="Save the proof of that bound, for `verify`."),
)
@cloup.option_group(
    "Time and cores",
    cloup.option(
        "--time-limit",
        metavar="TIME",
        help="Return the best so far after this long, such as 90s or 10m.",
    ),
    cloup.option(
        "--threads",
        type=click.IntRange(1, 1024),
        metavar="N",
        help="The most threads to use.  [default: all cores]",
    ),
    scheduler_option,
)
@reading_options
def cluster(
    file: Path,
    k: str | None,
    scale: str | None,
    output: Path | None,
    as_json: bool,
    scheduler: str | None,
    report: Path | None,
    plot: Path | None,
    save: Path | None,
    algorithm: str,
    metric: str | None,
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
    """Cluster the rows of FILE, and describe the clusters.

    FILE is delimited text, JSON, Parquet, Feather, .xlsx, .npy, .fvecs, ARFF or TSPLIB. It may be
    compressed, a folder of Parquet files, or - for standard input.
    """
    from clusterbench.common.parameters import AUTO_K
    from clusterbench.preparing.table import MissingValue
    from clusterbench.reading.formats import open_source
    from clusterbench.reading.options import ReadOptions
    from clusterbench.solving.pipeline import cluster_data
    from clusterbench.solving.request import make_request, why_no_bound
    from clusterbench.solving.settings import Bounding, Settings

    _hold_to(threads)
    centers = None if init is None else open_source(init, ReadOptions())
    asked = k or (AUTO_K if centers is None else centers.n_rows)
    request = make_request(
        algorithm, asked, metric, criterion, _parse_params(params), time_limit, reading["prepare"]
    )
    bound_seconds = parse_time_limit(bound, "--bound")
    obstacle = why_no_bound(request, is_weighted=reading["weight_column"] is not None)
    if certificate and obstacle:
        raise InputError(f"--certificate: {obstacle}. Leave the option out.")
    if certificate and reading["prepare"]:
        raise InputError(
            "--certificate cannot be combined with --prepare, as `verify` would have to trust the "
            "preparation. Leave one out; --bound works with --prepare."
        )
    _check_outputs(plot, report, save, request.metric.is_matrix)
    check_destinations([file, init], as_json, output, plot, report, save, certificate)

    options = ReadOptions(**reading | {"columns": reading["columns"] or None})
    check = _check_can_save if save else None
    settings = Settings(options, scale, None, centers, seed, threads, scheduler, check=check)
    with contextlib.ExitStack() as bars:

        def show_bounding() -> None:
            bars.close()
            bars.enter_context(progress_bar("bound"))

        if (
            option := "--bound"
            if bound and not obstacle
            else "--certificate"
            if certificate
            else ""
        ):
            bounding = Bounding(option, bound_seconds, bool(certificate), show_bounding)
            settings = settings._replace(bounding=bounding)
        progress = bars.enter_context(progress_bar(request.algorithm.name))
        try:
            [result] = cluster_data(
                file, request, settings._replace(progress=lambda share: progress(share, 1))
            )
        except MissingValue as missing:
            raise InputError(f"{missing}\nTry next: {_command_with({'prepare': True})}") from None
    outputs = _Outputs(output, save, certificate, plot, report)
    _deliver(result, outputs, as_json, why_unbounded=obstacle if bound else "")


class _Outputs(NamedTuple):
    rows: Path | None
    model: Path | None
    certificate: Path | None
    plot: Path | None
    report: Path | None


def _deliver(result: "Result", outputs: _Outputs, as_json: bool, why_unbounded: str) -> None:
    from clusterbench.solving.describing import answer_of

    assert result.origin
    answer, rows = answer_of(result.origin), outputs.rows
    commands = list(map(_command_with, answer.next_steps))
    answer.summary.update(try_next=next(iter(commands), None), commands=commands)
    answer.summary["bound"] = why_unbounded or answer.summary["bound"]
    unwritten = None
    try:  # before any other output, as it reads the rows again and so counts them again
        if rows and not is_standard_output(rows):
            _write_rows(result.origin, rows)
    except Miscounted:
        raise
    except (InputError, OSError) as error:  # which must not cost the other files
        unwritten = error
    try:  # before the summary, so that a closed pipe does not cost the files
        if outputs.model:
            result.save(outputs.model)
        if outputs.certificate:
            from clusterbench.certificates.saving import write_certificate

            saved = write_certificate(outputs.certificate, result.origin.instance, result)
            answer.summary["certificate"] = f"{outputs.certificate}: {saved}"
        if unwritten:
            raise unwritten
        if outputs.plot:
            answer.plot(outputs.plot)
        if outputs.report:
            answer.report(outputs.report, notices_about_data())
        if rows and is_standard_output(rows):
            _write_rows(result.origin, rows)
    finally:
        text = answer.as_json() if as_json else answer.as_text()
        if commands and not as_json:
            text += "\n\nTry next: " + "\n      or: ".join(commands)
        print_summary(text, as_json, rows, outputs.model, outputs.certificate)


def _write_rows(origin: "Origin", output: Path) -> None:
    from clusterbench.reading.parts.base import parts_of
    from clusterbench.writing.labelled_rows import write_labelled

    sample = origin.instance.sample
    parts = sample.parts if sample else parts_of(origin.instance.table.source)
    with progress_bar("writing") as progress:
        write_labelled(parts, origin.whole.labels, origin.dropped, output, lambda x: progress(x, 1))


def _check_can_save(encoder: "Encoder") -> None:
    if (twice := encoder.repeated) is not None:
        raise InputError(f"--save cannot keep --columns that name {twice!r} twice. Name it once.")


def _command_with(step: "Step") -> str:
    """This command with those settings, and without its outputs."""
    context = click.get_current_context()
    words = ["clusterbench", "cluster", str(context.params["file"])]
    dropped = {*step, *(name for each in step for name in _REPLACED.get(each, ()))}
    options = {str(each.name): each for each in context.command.params}
    kept = {
        name: context.params[name]
        for name in options
        if name in _KEPT_OPTIONS
        and name not in dropped
        and context.get_parameter_source(name) is not click.core.ParameterSource.DEFAULT
    }
    for name, value in (kept | step).items():
        option = options[name]
        if isinstance(value, bool):
            words += option.opts if value else option.secondary_opts
        elif name in _LISTS:
            words += [option.opts[0], ",".join(value)]
        else:
            for each in value if isinstance(value, tuple) else [value]:
                words += [option.opts[0], DELIMITER_NAMES.get(str(each), str(each))]
    return printable(shlex.join(words))


def _hold_to(threads: int | None) -> None:
    """For all of the command: reading, bounding and drawing too."""
    context = click.get_current_context()
    limit = str(context.with_resource(limited_threads(threads)))
    # Arrow is not loaded yet, and asks the environment.
    if (before := os.environ.get("OMP_NUM_THREADS")) is None:
        context.call_on_close(lambda: os.environ.pop("OMP_NUM_THREADS"))
    else:
        context.call_on_close(lambda: os.environ.update(OMP_NUM_THREADS=before))
    os.environ["OMP_NUM_THREADS"] = limit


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
    if plot:
        check_plot_name(plot)
    if report:
        check_report_name(report)
    if save and is_matrix:
        raise InputError("--save: a dissimilarity matrix has no centres. Leave the option out.")
