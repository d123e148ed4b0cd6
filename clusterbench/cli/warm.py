"""`clusterbench warm`."""

import time

import click

from clusterbench.cli import completion
from clusterbench.cli.console import progress_bar, spoken
from clusterbench.cores import available_cores


@click.command()
@click.argument(
    "algorithms", metavar="[ALGORITHM]...", nargs=-1, shell_complete=completion.algorithms
)
@click.option("--jobs", type=click.IntRange(1, 1024), help="Processes.  [default: all cores]")
def warm(algorithms: tuple[str, ...], jobs: int | None) -> None:
    """Compile the algorithms ahead of their first use; by default all of them."""
    from clusterbench.solving.warming import cache_root, warm_algorithms

    started = time.monotonic()
    with progress_bar("warm") as progress:
        warm_algorithms(algorithms, jobs or available_cores(), progress)
    click.echo(f"Compiled into {cache_root()} in {spoken(time.monotonic() - started)}.")
