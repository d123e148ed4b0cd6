"""All that is done to a folder of an earlier format, so that no other code need know of one."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from clusterbench.common.gaps import SAME_OBJECTIVE
from clusterbench.common.lateness import LATE, is_late
from clusterbench.common.parameters import OWN_K
from clusterbench.results.columns import Row, order_columns
from clusterbench.results.rows import kept_value, read_columns
from clusterbench.results.settings import Settings, limit_of, view_of

_ROUNDING = 0.005  # of a stored time
_OF_LATENESS = ("status", "seconds", "objective", "history", "time_limit", "budget")


def upgraded_columns(path: Path) -> dict[str, list[str]]:
    """All of today's. Some late runs were stored as `ok`, and become `timeout`."""
    columns = read_columns(path) if path.is_file() else {}
    count = len(columns.get("cell", ()))
    columns |= {name: [""] * count for name in order_columns([]) if name not in columns}
    timed = {name: columns[name] for name in _OF_LATENESS if name in columns}
    for place, row in enumerate(rows_of(timed) if {"time_limit", "budget"} & {*timed} else ()):
        if _is_late(row, path.parent):
            columns["status"][place], columns["error"][place] = "timeout", LATE
    return columns


def rows_of(columns: dict[str, list[str]]) -> Iterator[Row]:
    return (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))


def _is_late(row: Row, folder: Path) -> bool:
    """Under a budget, a run may have had its objective long before it ended."""
    limit, seconds = limit_of(row) * (1 + _ROUNDING), float(row["seconds"] or 0)
    if row["status"] != "ok" or seconds <= limit:
        return False
    history = kept_value(row["history"], "history", folder) if row.get("history") else []
    objective = float(row["objective"])
    reached = (s for s, value in history if math.isclose(value, objective, rel_tol=SAME_OBJECTIVE))
    return is_late(next(reached, seconds), limit)


def stored_revision(algorithm: str, revision: str) -> str:
    """Format 1 stored none. Every built-in algorithm was then at its first."""
    return revision or ("" if ":" in algorithm else "1")


def upgrade_runs(runs: Any) -> None:
    """In a DataFrame. Before format 4, a user's own algorithm was always scored by its labels."""
    is_old = runs["objective"].notna() & (runs["scored"] == "")
    if not is_old.any():
        return
    is_own = runs["algorithm"].isin([name for name in runs["algorithm"].unique() if ":" in name])
    runs.loc[is_old, "scored"] = is_own.map({True: "labels", False: "both"})
    runs.loc[is_old & is_own, "objective_by_labels"] = runs["objective"]
    runs.loc[is_old & ~is_own & (runs["revision"] == ""), "revision"] = stored_revision("", "")


def upgrade_settings(settings: dict[str, Settings], overshot: set[str]) -> None:
    """Format 1 let a user's own algorithm return more clusters than it was asked for."""
    for cell in overshot:
        settings[cell]["k"] = OWN_K


def data_checksums(
    provenance: dict[str, Any], settings: dict[str, Settings], folder: Path
) -> dict[str, str]:
    """By cell. Before format 3, a folder lists its data sets, but not which cell used which."""
    listed: dict[str, list[str]] = {}
    known: dict[str, str] = {}
    for each in provenance.get("datasets", []):
        listed.setdefault(each["name"], []).append(each["sha256"])
        known |= dict.fromkeys(each.get("cells", []), each["sha256"])
    views: dict[str, set[str]] = {}
    for own in settings.values():
        views.setdefault(own["dataset"], set()).add(str(view_of(own | {"sample": ""})))

    def inferred(cell: str, name: str) -> str:
        if name not in listed:
            return str(folder)
        return "+".join(listed[name]) if len(listed[name]) <= len(views[name]) else cell

    return {
        cell: known.get(cell) or inferred(cell, own["dataset"]) for cell, own in settings.items()
    }
