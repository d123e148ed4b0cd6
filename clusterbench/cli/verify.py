"""`clusterbench verify`."""

import sys
from pathlib import Path

import click
import cloup

from clusterbench.cli.console import echo, progress_bar
from clusterbench.cli.examples import examples
from clusterbench.common.parameters import parse_time_limit


@cloup.command(
    short_help="Check the proof of a lower bound against the data.",
    epilog=examples(
        {
            "Check a certificate": "verify data.csv proof.json",
            "Allow a large one more time": "verify data.csv proof.json --time-limit 10m",
        }
    ),
)
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.argument("certificate", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--time-limit",
    metavar="TIME",
    help="Give up after this long, such as 90s or 10m.  "
    "[default: 30 s, and 1 s more for every 20 rows]",
)
def verify(file: Path, certificate: Path, time_limit: str | None) -> None:
    """Check a CERTIFICATE from `cluster --certificate` against the data in FILE.

    Exits 0 if it holds, 1 if it does not, and 2 if it cannot be read, or checked in time.
    """
    from clusterbench.certificates import verifying

    try:
        with progress_bar("verify"):
            proven = verifying.verify(
                file, certificate, parse_time_limit(time_limit, "--time-limit")
            )
    except verifying.Refuted as reason:
        echo(f"{certificate} does not hold: {reason}.")
        sys.exit(1)
    except verifying.Unchecked as reason:
        echo(f"{certificate} could not be checked, so it proves nothing yet: {reason}.")
        sys.exit(2)
    echo(f"{certificate} holds. {proven}")
