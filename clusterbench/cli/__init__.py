"""The command line. Each command imports what it needs when it runs, so that --help is quick."""

import atexit
import gc
import io
import signal
import sys
from typing import Any

import click
import cloup

from clusterbench import __version__
from clusterbench.cli.assign import assign
from clusterbench.cli.catalog import fetch, list_
from clusterbench.cli.cluster import cluster
from clusterbench.cli.console import echo, show_notices
from clusterbench.cli.examples import examples
from clusterbench.cli.report import compare, report
from clusterbench.cli.run import run
from clusterbench.cli.verify import verify
from clusterbench.cli.warm import warm
from clusterbench.common.errors import InputError


class _Commands(cloup.Group):
    """Turns what a user can cause into a message and an exit code."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        # A character that the terminal's encoding lacks is shown by its number.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        atexit.register(gc.freeze)  # a last collection over Numba's objects takes 0.2 s
        return super().main(*arguments, **options)

    def invoke(self, context: click.Context) -> Any:
        try:
            with show_notices():
                return super().invoke(context)
        except InputError as error:
            message, code = f"Error: {error}", 2
        except KeyboardInterrupt:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            message, code = "Interrupted.", 130
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            mend = " Make room, or choose a place that can be written." if error.filename else ""
            message, code = f"Error: {place}{error.strerror or error}.{mend}", 2
        except MemoryError:
            message, code = "Error: out of memory. Use fewer rows or clusters.", 2
        echo(message, err=True)
        sys.exit(code)


@cloup.group(
    "clusterbench",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples(
        {
            "Find the groups in a table": "cluster data.csv --prepare",
            "See which of four papers' claims hold": "report --papers --summary",
        }
    ),
)
@click.version_option(__version__, prog_name="clusterbench")
def main() -> None:
    """Cluster a file, or run and report clustering experiments.

    `clusterbench COMMAND --help` explains a command.
    """


main.section("Your own data", cluster, assign, verify)
main.section("Experiments", run, report, compare)
main.section("Setting up", list_, fetch, warm)
