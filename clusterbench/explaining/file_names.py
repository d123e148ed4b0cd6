"""What a plot and a page may be called. It imports little, so that a mistake is told at once."""

from pathlib import Path

from clusterbench.common.errors import InputError

_PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_plot_name(path: Path) -> None:
    if path.suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"{path}: end the name in one of {', '.join(_PLOT_SUFFIXES)}.")


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the report is a web page. End the name in .html.")
