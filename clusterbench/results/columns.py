"""The columns of `runs.csv`, and the format in which each came."""

from collections.abc import Iterable

from clusterbench.common.fields import array
from clusterbench.results.measures import FIGURE_COLUMNS
from clusterbench.results.settings import SETTINGS

FORMAT_VERSION = 4

Row = dict[str, str]

LEADING_COLUMNS = (
    *("dataset", "algorithm", "criterion", "metric", "repeat", "seed", "status"),
    *(*FIGURE_COLUMNS, "k_asked"),
)
# JSON, stored if the config asks.
KEPT_COLUMNS = {
    "centers": array(2),
    "labels": array(1, 0, is_whole=True),
    "trace": [list],
    "history": array(2, 0),
    "criterion_by_k": dict,
}
# The cell comes last and has a fixed form, so a row that was cut short cannot pass as whole.
TRAILING_COLUMNS = ("scored", "revision", "error", "cell")
OWN_COLUMNS = frozenset({*LEADING_COLUMNS, *SETTINGS, *KEPT_COLUMNS, *TRAILING_COLUMNS})

NEW_IN_FORMAT = {
    2: ("distortion", "noise", "revision"),
    3: ("ari", "nmi", "labels", "history", "budget", "warm_up"),
    4: ("objective_by_labels", "objective_by_centers", "scored"),
}
FORMAT_1_COLUMNS = tuple(
    name
    for name in (*LEADING_COLUMNS, *TRAILING_COLUMNS)
    if not any(name in later for later in NEW_IN_FORMAT.values())
)


def column_of(parameter: str) -> str:
    return f"param_{parameter}" if parameter in OWN_COLUMNS else parameter


def order_columns(columns: Iterable[str]) -> list[str]:
    names = set(columns) - {*LEADING_COLUMNS, *TRAILING_COLUMNS}
    kept = [name for name in KEPT_COLUMNS if name in names]
    return [*LEADING_COLUMNS, *sorted(names - {*kept}), *kept, *TRAILING_COLUMNS]


def in_todays_names(header: list[str]) -> list[str]:
    """In an earlier format, a column with a later one's name is a parameter of a user's own."""
    lacking, later = set(order_columns([])) - set(header), set[str]()
    for new in NEW_IN_FORMAT.values():
        if later or lacking.intersection(new):
            later.update(new)
    return [column_of(name) if name in later else name for name in header]
