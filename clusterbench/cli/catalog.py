"""`clusterbench list` and `clusterbench fetch`."""

import sys
from pathlib import Path

import click

from clusterbench.errors import DataUnavailable, unknown

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Look here first for the catalog's files.  [env: CLUSTERBENCH_DATA]",
)
offline_option = click.option(
    "--offline", is_flag=True, help="Never download.  [env: CLUSTERBENCH_OFFLINE=1]"
)


@click.command("list")
@click.argument("what", type=click.Choice(["algorithms", "datasets", "configs"]))
@data_dir_option
def list_(what: str, data_dir: Path | None) -> None:
    """List the algorithms, the data sets or the shipped configs."""
    if what == "algorithms":
        click.echo(_algorithms())
    else:
        click.echo(_datasets(data_dir) if what == "datasets" else _configs())


def _algorithms() -> str:
    from clusterbench.algorithms.registry import ALGORITHMS, K_KINDS

    lines = []
    for entry in ALGORITHMS.values():
        limit = f"; up to {entry.max_points:,} points" if entry.max_points else ""
        lines += [
            f"{entry.name}: {entry.summary}",
            f"    k: {K_KINDS[entry.k]}; metrics: {', '.join(entry.metrics)}{limit}",
        ]
        if entry.is_dp or entry.k == "criterion":
            lines.append(f"    criteria: {', '.join(entry.criteria)}")
        for name, parameter in entry.parameters.items():
            default = "" if parameter.default is None else f"={parameter.default}"
            choices = f" ({' | '.join(parameter.choices)})" if parameter.choices else ""
            lines.append(f"    {name + default:<22}{parameter.help}{choices}")
    return "\n".join(lines)


def _datasets(data_dir: Path | None) -> str:
    from tabulate import tabulate

    from clusterbench.data.catalog import CATALOG, availability
    from clusterbench.data.sources import Locator

    locator = Locator.from_environment(data_dir)
    rows = [
        (name, *entry.shape, entry.true_k, availability(name, locator), entry.credit)
        for name, entry in CATALOG.items()
    ]
    return tabulate(rows, ["name", "points", "dimensions", "k", "status", "credit"])


def _configs() -> str:
    from tabulate import tabulate

    from clusterbench.experiment.config import shipped_configs
    from clusterbench.yaml_file import read_yaml

    rows = [(name, read_yaml(p).plain()["description"]) for name, p in shipped_configs().items()]
    return tabulate(rows, ["name", "description"], maxcolwidths=[None, 76])


@click.command()
@click.argument("names", metavar="[DATASET]...", nargs=-1)
@data_dir_option
@offline_option
def fetch(names: tuple[str, ...], data_dir: Path | None, offline: bool) -> None:
    """Download data sets into the cache and check them; by default, all of them."""
    from clusterbench.data import catalog
    from clusterbench.data.sources import Locator

    for name in names:
        if name not in catalog.CATALOG:
            raise unknown("data set", name, catalog.CATALOG)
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
