"""How Python, the command and a config each name a setting, and how a user is told things."""

import logging
import os
import sys
import warnings
from typing import NamedTuple

from clusterbench.common.scoped import Scoped
from clusterbench.common.text import printable

log = logging.getLogger(__name__)

Notice = tuple[int, str]  # its level of logging, and its text

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class Wording(NamedTuple):
    columns: str = "--columns"
    exclude: str = "--exclude"
    scale: str = "--scale {}"
    weights: str = "--weight-column"
    k: str = "-k"
    metric: str = "--metric"
    criterion: str = "--criterion"
    prepare: str = "--prepare"
    drop: str = "--drop-missing would drop {}"
    missing: str = "--missing"
    missing_values: str = "--missing {}"  # takes a list with commas
    categorical: str = "--categorical"
    is_python: bool = False  # a notice is then a warning, and no message names the data


OPTIONS = Wording()
KEYS = Wording(scale="scale: {}", metric="metric:", prepare="prepare: true")
KEYS = KEYS._replace(missing="missing:", missing_values="missing: [{}]", categorical="categorical:")
ARGUMENTS = Wording(
    *("columns=", "exclude=", 'scale="{}"', "weights=", "k", "metric=", "criterion="),
    *("prepare=True", "Dropping each such row would cost {}"),
    *("missing=", "missing=[{}]", "categorical="),
    is_python=True,
)
wording = Scoped(ARGUMENTS)
held_notices = Scoped[list[Notice] | None](None)  # where they go, instead of being told


def tell(subject: str, text: str, level: int = logging.INFO) -> None:
    if (held := held_notices()) is not None:
        held.append((level, text))
    elif wording().is_python:
        warn_caller(text)
    else:
        log.log(level, "%s: %s", printable(subject), text)


def warn(subject: str, text: str) -> None:
    tell(subject, text, logging.WARNING)


def warn_caller(text: str) -> None:
    """At the line of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)
