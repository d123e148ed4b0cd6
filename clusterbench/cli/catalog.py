"""`clusterbench list` and `clusterbench fetch`."""

import itertools
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import cloup

from clusterbench.cli import completion
from clusterbench.cli.examples import examples
from clusterbench.common.errors import DataUnavailable, unknown
from clusterbench.common.parameters import Parameter
from clusterbench.common.text import own_spelling

if TYPE_CHECKING:
    from clusterbench.data.suites import Suite

data_dir_option = cloup.option(
    "--data-dir",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Look here first for the catalog's files.  [env: CLUSTERBENCH_DATA]",
)
offline_option = cloup.option(
    "--offline", is_flag=True, help="Never download.  [env: CLUSTERBENCH_OFFLINE=1]"
)


@cloup.command(
    "list",
    short_help="List the algorithms, data sets, suites or shipped configs.",
    epilog=examples(
        {
            "Each algorithm, with its parameters": "list algorithms",
            "Which data sets are on this machine": "list datasets",
        }
    ),
)
@click.argument("what", type=click.Choice(["algorithms", "datasets", "suites", "configs"]))
@click.option("--markdown", is_flag=True, help="Print a Markdown table.")
@data_dir_option
def list_(what: str, markdown: bool, data_dir: Path | None) -> None:
    """List the algorithms, the data sets, the suites of them or the shipped configs."""
    from tabulate import tabulate

    listers = {
        "algorithms": _algorithms,
        "datasets": lambda: _datasets(data_dir),
        "suites": _suites,
        "configs": _configs,
    }
    rows = listers[what]()
    if markdown:
        rule = dict.fromkeys(rows[0], "---")
        for row in [{name: name for name in rule}, rule, *rows]:
            cells = (str(cell or "").replace("\n", "<br>") for cell in row.values())
            click.echo(f"| {' | '.join(cells)} |")
    elif what == "algorithms":
        for row in rows:
            click.echo(f"{row['name']}: {row['what it is']}\n    k: {row['k']}; {row['metrics']}")
            for line in row["parameters"].splitlines():
                click.echo(f"    {line.replace('`', '')}")
    else:
        widths = {"configs": [None, 76], "suites": [None, 28, None, 46]}.get(what)
        click.echo(tabulate(rows, "keys", maxcolwidths=widths))


def _algorithms() -> list[dict[str, Any]]:
    from clusterbench.solving.registry import ALGORITHMS, K_KINDS

    def describe(name: str, parameter: Parameter) -> str:
        default = "" if parameter.default is None else f"={parameter.default}"
        choices = f" ({', '.join(parameter.choices)})" if parameter.choices else ""
        return f"`{name}{default}`: {parameter.help}{choices}"

    return [
        {
            "name": a.name,
            "what it is": a.summary + (f"; up to {a.max_points} points" if a.max_points else ""),
            "k": K_KINDS[a.k],
            "metrics": ", ".join(a.metrics),
            "parameters": "\n".join(describe(*item) for item in a.parameters.items()),
        }
        for a in ALGORITHMS.values()
    ]


def _datasets(data_dir: Path | None) -> list[dict[str, Any]]:
    from clusterbench.data.catalog import CATALOG, availability
    from clusterbench.data.sources import Locator

    locator = Locator.from_environment(data_dir)
    return [
        {
            "name": name,
            "points": entry.shape[0],
            "dimensions": entry.shape[1],
            "k": entry.true_k,
            "status": availability(name, locator),
            "credit": entry.credit,
        }
        for name, entry in CATALOG.items()
    ]


def _suites() -> list[dict[str, Any]]:
    from clusterbench.data.suites import SUITES

    def describe(suite: "Suite") -> str:
        groups = itertools.groupby(suite.members, lambda member: member[1:])
        return "; ".join(
            f"{' '.join(member.dataset for member in members)} at {', '.join(map(str, ks))}"
            + (f" ({scale})" if scale != "none" else "")
            for (ks, scale), members in groups
        )

    return [
        {
            "name": name,
            "what it is": suite.description,
            "instances": sum(len(member.ks) for member in suite.members),
            "sets and k": describe(suite),
        }
        for name, suite in SUITES.items()
    ]


def _configs() -> list[dict[str, Any]]:
    from clusterbench.common.yaml_file import read_yaml
    from clusterbench.experiment.config import shipped_configs

    return [
        {"name": name, "description": read_yaml(path).plain()["description"]}
        for name, path in shipped_configs().items()
    ]


@cloup.command(
    short_help="Download data sets of the catalog.",
    epilog=examples({"Two data sets": "fetch a1 s1", "Every set of a suite": "fetch sipu"}),
)
@click.argument("names", metavar="[DATASET]...", nargs=-1, shell_complete=completion.datasets)
@data_dir_option
@offline_option
def fetch(names: tuple[str, ...], data_dir: Path | None, offline: bool) -> None:
    """Download each DATASET or suite into the cache, and check it. By default, all of them."""
    from clusterbench.data import catalog
    from clusterbench.data.sources import Locator
    from clusterbench.data.suites import SUITES

    names = tuple(catalog.dataset_name(own_spelling(name, SUITES)) for name in names)
    for name in names:
        if name not in catalog.CATALOG and name not in SUITES:
            raise unknown("data set", name, [*catalog.CATALOG, *SUITES])
    groups = ([m.dataset for m in SUITES[n].members] if n in SUITES else [n] for n in names)
    names = tuple(dict.fromkeys(itertools.chain(*groups)))
    locator, complete = Locator.from_environment(data_dir, offline), True
    for name in names or catalog.CATALOG:
        try:
            n_points, dimensions = catalog.load(name, locator).points.shape
            click.echo(f"{name}: {n_points} x {dimensions}, {catalog.availability(name, locator)}")
        except DataUnavailable as error:
            click.echo(f"Error: {name}: {error}", err=True)
            complete = False
    if not complete:
        sys.exit(2)
