"""`clusterbench report` and `clusterbench compare`."""

import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import cloup

from clusterbench.cli.console import echo
from clusterbench.cli.documents import RESULTS, Destination, document_options
from clusterbench.cli.examples import examples


@cloup.command(
    short_help="Turn stored runs into tables, figures and verdicts.",
    epilog=examples(
        {
            "The verdicts on the four papers": "report --papers --summary",
            "Your own runs, as a web page": "report results/dls_a1 -o report.html",
        }
    ),
)
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=RESULTS)
@click.option("--papers", is_flag=True, help="Report the shipped runs of the four papers.")
@click.option("--summary", is_flag=True, help="Show only the verdicts.")
@document_options
@click.option(
    "--check",
    is_flag=True,
    help="Exit 1 if runs are missing or failed, a table differs from its paper for no listed "
    "reason, a verdict changed, or an objective lies below a lower bound.",
)
def report(paths: tuple[Path, ...], papers: bool, summary: bool, check: bool, **where: Any) -> None:
    """Turn the results in or below each PATH into verdicts, tables and figures."""
    from clusterbench.report.build import build_document
    from clusterbench.report.papers.shipped import shipped_runs
    from clusterbench.results.loading import find_experiments

    if not paths and not papers:
        raise click.UsageError("Give the PATH of some results, or --papers for the shipped ones.")
    destination = Destination(**where)
    with shipped_runs() if papers else nullcontext() as shipped:
        document = build_document(find_experiments([*filter(None, [shipped]), *paths]))
    destination.write(document, is_summary=summary, is_checked=check)
    if check:
        faults = [fault for section in document.sections for fault in section.faults]
        for fault in faults:
            echo(fault, err=True)
        echo(f"Check {'failed' if faults else 'passed'}.", err=True)
        sys.exit(1 if faults else 0)


@cloup.command(
    short_help="Rank methods, and test whether they differ.",
    epilog=examples(
        {
            "Rank the methods of a config by their objective": "compare results/mine",
            "Rank them by time, for a paper": (
                "compare results/mine --measure seconds --bare -o times.tex"
            ),
        }
    ),
)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=RESULTS)
@click.option(
    "--measure",
    default="objective",
    show_default=True,
    metavar="NAME",
    help="What to compare: objective, ari, nmi, seconds, or another measure of a report.",
)
@click.option(
    "--statistic",
    default="mean",
    show_default=True,
    metavar="NAME",
    help="How to sum up a method's repeats: mean, median, min or max.",
)
@click.option(
    "--reference",
    default="",
    metavar="METHOD",
    help="Count wins, ties and losses against this method.  [default: your own, or else the best]",
)
@document_options
def compare(
    paths: tuple[Path, ...], measure: str, statistic: str, reference: str, **where: Any
) -> None:
    """Rank and test the methods in or below each PATH, on the instances that they share."""
    from clusterbench.report.build import build_comparison
    from clusterbench.report.defaults import BY_OBJECTIVE
    from clusterbench.report.spec.parsing import FIELDS
    from clusterbench.results.loading import find_experiments

    destination, given = Destination(**where), {"measure": measure, "statistic": statistic}
    checked = {name: FIELDS[name]["reader"].check(name, text) for name, text in given.items()}
    table = replace(BY_OBJECTIVE, reference=reference, **checked)
    destination.write(build_comparison(find_experiments(list(paths)), table))
