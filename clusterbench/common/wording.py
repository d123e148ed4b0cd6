"""How the command and Python each name a setting, and how each is told things."""

import logging
import os
import sys
import warnings
from typing import NamedTuple

from clusterbench.common.text import printable

log = logging.getLogger(__name__)

ON_EVERY_WORKER = "Check the path, which must be the same on every worker."

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class Wording(NamedTuple):
    columns: str
    exclude: str
    scale: str
    weights: str
    k: str
    metric: str
    criterion: str
    prepare: str
    drop: str  # takes the number of rows

    def tell(self, source: str, text: str, level: int) -> None:
        if self is ARGUMENTS:
            warn_caller(text)
        else:
            log.log(level, "%s: %s", printable(source), text)


OPTIONS = Wording(
    *("--columns", "--exclude", "--scale zscore", "--weight-column", "-k"),
    *("--metric", "--criterion", "--prepare", "--drop-missing would drop {}"),
)
ARGUMENTS = Wording(
    *("columns=", "exclude=", 'scale="zscore"', "weights=", "k"),
    *("metric=", "criterion=", "prepare=True", "Dropping each such row would cost {}"),
)
KEYS = OPTIONS._replace(
    scale="scale: zscore", metric="metric:", prepare="prepare: true"
)  # of a config


def warn_caller(text: str) -> None:
    """At the line of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)
