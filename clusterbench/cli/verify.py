"""`clusterbench verify`."""

import sys
from pathlib import Path

import click

from clusterbench.cli.console import progress_bar


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.argument("certificate", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def verify(file: Path, certificate: Path) -> None:
    """Check a CERTIFICATE from `cluster --certificate` against the data in FILE.

    Exits 0 if it holds, 1 if it does not, and 2 if it cannot be read.
    """
    from clusterbench.certificates import verifying

    try:
        with progress_bar("verify"):
            proven = verifying.verify(file, certificate)
    except verifying.Refuted as reason:
        click.echo(f"{certificate} does not hold: {reason}.")
        sys.exit(1)
    click.echo(f"{certificate} holds. {proven}")
