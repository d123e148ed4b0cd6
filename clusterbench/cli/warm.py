"""`clusterbench warm`."""

import time

import click
import cloup

from clusterbench.cli import completion
from clusterbench.cli.console import progress_bar, spoken
from clusterbench.cli.examples import examples
from clusterbench.common.cores import available_cores


@cloup.command(
    short_help="Compile the algorithms ahead of their first use.",
    epilog=examples(
        {"All of them, as for a container image": "warm", "Only two": "warm auto exact"}
    ),
)
@click.argument(
    "algorithms", metavar="[ALGORITHM]...", nargs=-1, shell_complete=completion.algorithms
)
@click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Worker processes.  [default: all cores]",
)
def warm(algorithms: tuple[str, ...], jobs: int | None) -> None:
    """Compile each ALGORITHM now, and not on its first use. By default, all of them."""
    from clusterbench.solving.warming import cache_root, warm_algorithms

    started = time.monotonic()
    with progress_bar("warm") as progress:
        warm_algorithms(algorithms, jobs or available_cores(), progress)
    click.echo(f"Compiled into {cache_root()} in {spoken(time.monotonic() - started)}.")
