"""A document as CSV."""

import csv
import io
import math
from typing import Any

from clusterbench.common.files import as_inert
from clusterbench.common.text import as_text
from clusterbench.render.document import Document

_FIGURES = ("measure", "value", "low", "high", "runs", "failed", "published", "verdict")


def as_csv(document: Document) -> str:
    """A row for each figure of every table, unrounded, and for each claim."""
    records: list[dict[str, Any]] = []
    for section in document.sections:
        records += (
            {"results": section.name, "measure": "note", "verdict": w} for w in section.warnings
        )
        for table in section.tables:
            records += ({"results": section.name, "table": table.title} | r for r in table.records)
        records += (
            {
                "results": section.name,
                "table": c.statement,
                "measure": "claim",
                "verdict": c.verdict,
            }
            for c in section.claims
        )
    names = dict.fromkeys(name for record in records for name in record)
    return _write(records, [*(name for name in names if name not in _FIGURES), *_FIGURES])


def scoreboard_as_csv(document: Document) -> str:
    columns = ["paper", "item", "verdict", "found", "settings"]
    rows = (
        (group.heading, each.statement, each.verdict, each.figure, ", ".join(each.settings))
        for group in document.scoreboard
        for each in group.findings
    )
    return _write([dict(zip(columns, row, strict=True)) for row in rows], columns)


def _write(records: list[dict[str, Any]], columns: list[str]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_inert, columns))
    for record in records:
        values = (record.get(column) for column in columns)
        writer.writerow(
            "" if isinstance(v, float) and math.isnan(v) else as_inert(as_text(v)) for v in values
        )
    return text.getvalue()
