"""What the shell offers when Tab is pressed."""

from collections.abc import Callable, Iterable

import click
from click.shell_completion import CompletionItem

Completer = Callable[[click.Context, click.Parameter, str], list[CompletionItem]]


def _offering(names: Callable[[], Iterable[str]]) -> Completer:
    return lambda _, __, start: [CompletionItem(name) for name in names() if name.startswith(start)]


@_offering
def algorithms() -> Iterable[str]:
    from clusterbench.solving.registry import ALGORITHMS

    return ALGORITHMS


@_offering
def metrics() -> Iterable[str]:
    from clusterbench.common.metrics import METRICS

    return METRICS


@_offering
def criteria() -> Iterable[str]:
    from clusterbench.solving.names import CRITERIA

    return CRITERIA


@_offering
def datasets() -> Iterable[str]:
    from clusterbench.data.catalog import CATALOG
    from clusterbench.data.suites import SUITES

    return *CATALOG, *SUITES


def configs(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    """The shipped names, and the YAML files and folders here."""
    from glob import escape, glob

    from clusterbench.experiment.config import shipped_configs

    here = [path for end in ("*.yaml", "*.yml", "*/") for path in glob(escape(start) + end)]
    return _offering(lambda: [*shipped_configs(), *sorted(here)])(context, parameter, start)
