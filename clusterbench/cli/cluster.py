"""`clusterbench cluster`."""

import json
import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import cloup

from clusterbench.cli import completion
from clusterbench.cli.console import notices_so_far, progress_bar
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
)
from clusterbench.common.cores import limited_threads
from clusterbench.common.errors import InputError, Miscounted
from clusterbench.common.files import is_standard_output
from clusterbench.common.parameters import parse_time_limit
from clusterbench.common.text import printable
from clusterbench.explaining.file_names import check_plot_name, check_report_name

if TYPE_CHECKING:
    from clusterbench.explaining.answer import Answer

# What the command to try next keeps of this one.
_KEPT_OPTIONS = (
    *("k", "columns", "exclude", "label_column", "weight_column", "sheet", "header"),
    *("delimiter", "decimal", "encoding", "algorithm", "metric", "params", "scheduler"),
)


def _listed(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name.strip() for text in texts for name in text.split(","))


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
        callback=_listed,
        metavar="LIST",
        help="Cluster only these. Give names, numbers from 1, or ranges of either: x,y or 2..5,9 "
        "or height..weight.",
    ),
    cloup.option(
        "--exclude", multiple=True, callback=_listed, metavar="LIST", help="Leave these out."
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
        help="How many times each row counts. For auto, kmeans, convex-dp and jensen-dp.",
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
        default="sqeuclidean",
        show_default=True,
        metavar="NAME",
        help="The distance: sqeuclidean, l1, linf, cosine or precomputed.",
        shell_complete=completion.metrics,
    ),
    cloup.option(
        "--criterion",
        metavar="NAME",
        help="What chooses k: evidence, stability, f-test, dbi, wb or silhouette. For convex-dp "
        "and jensen-dp, what they minimise.  "
        "[default: evidence; f-test for a range from 2; stability with --prepare]",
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
    """Cluster the rows of FILE, and describe the clusters.

    FILE is CSV, TSV, blank-separated text, Parquet, .xlsx, .npy, .fvecs, ARFF or TSPLIB. It may be
    gzipped, a folder of Parquet files, or - for standard input.
    """
    from clusterbench.common.parameters import AUTO_K
    from clusterbench.common.wording import OPTIONS
    from clusterbench.preparing.table import MissingValue
    from clusterbench.reading.formats import open_source
    from clusterbench.reading.opening import open_file
    from clusterbench.reading.options import ReadOptions
    from clusterbench.reading.parts.workers import open_workers
    from clusterbench.solving.instance import Instance
    from clusterbench.solving.pipeline import cluster_data, needs_all_rows
    from clusterbench.solving.request import make_request, why_no_bound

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
    _check_outputs(plot, report, save, is_matrix=metric == "precomputed")
    check_destinations([file, init], as_json, output, plot, report, save, certificate)

    options = ReadOptions(**reading | {"columns": reading["columns"] or None})
    bounding = "--bound" if bound and not obstacle else "--certificate" if certificate else ""

    def check(instance: Instance) -> None:
        if save and (twice := instance.schema.repeated) is not None:
            raise InputError(
                f"--save cannot keep --columns that name {twice!r} twice. Name it once."
            )

    try:
        with open_workers(scheduler, threads) as workers, progress_bar(algorithm) as progress:
            setting = needs_all_rows(request, OPTIONS) or bounding
            result = cluster_data(
                open_file(file, options, workers.is_cluster, setting),
                request,
                options,
                scale=scale,
                init=centers,
                seed=seed,
                workers=workers,
                progress=lambda share: progress(share, 1),
                check=check,
            )
    except MissingValue as missing:
        raise InputError(f"{missing}\nTry next: {_command_with('prepare')}") from None
    assert result.origin
    instance = result.origin.instance

    from clusterbench.explaining.answer import Answer
    from clusterbench.solving.assessing import bounded

    best_found = None
    if bounding:
        with progress_bar("bound"):
            result, best_found = bounded(instance, result, seed, bound_seconds, bool(certificate))
    answer = Answer(instance, result, seed, best_found)
    answer.summary["try_next"] = answer.next_step and _command_with(answer.next_step)
    if bound and obstacle:
        answer.summary["bound"] = obstacle
    unwritten = None
    try:  # before any other output, as it reads the rows again and so counts them again
        if output and not is_standard_output(output):
            _write_rows(answer, output)
    except Miscounted:
        raise
    except (InputError, OSError) as error:  # which must not cost the other files
        unwritten = error
    try:  # before the summary, so that a closed pipe does not cost the files
        if save:
            result.save(save)
        if certificate:
            from clusterbench.certificates.saving import write_certificate

            saved = write_certificate(certificate, instance, result)
            answer.summary["certificate"] = f"{certificate}: {saved}"
        if unwritten:
            raise unwritten
        if plot:
            answer.plot(plot)
        if report:
            answer.report(
                report, [text for text in notices_so_far() if not text.startswith("Compiling")]
            )
        if output and is_standard_output(output):
            _write_rows(answer, output)
    finally:
        text = answer.as_json() if as_json else answer.as_text()
        if answer.summary["try_next"] and not as_json:
            text += f"\n\nTry next: {answer.summary['try_next']}"
        print_summary(text, as_json, output, save, certificate)


def _write_rows(answer: "Answer", output: Path) -> None:
    with progress_bar("writing") as progress:
        answer.write_rows(output, lambda share: progress(share, 1))


def _command_with(step: str) -> str:
    """This command, with `--prepare` or `--criterion stability`, and without its outputs."""
    context = click.get_current_context()
    words = ["clusterbench", "cluster", str(context.params["file"])]
    for option in (each for each in context.command.params if each.name in _KEPT_OPTIONS):
        name = str(option.name)
        if context.get_parameter_source(name) is click.core.ParameterSource.DEFAULT:
            continue
        if isinstance(value := context.params[name], bool):
            words += option.opts if value else option.secondary_opts
        elif name in ("columns", "exclude"):
            words += [option.opts[0], ",".join(value)]
        else:
            for each in value if isinstance(value, tuple) else [value]:
                words += [option.opts[0], DELIMITER_NAMES.get(str(each), str(each))]
    words += ["--prepare"] if step == "prepare" else ["--criterion", step]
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
