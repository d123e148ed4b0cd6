"""Tables of several measures as one, with each column's measures next to one another."""

from dataclasses import replace

from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.runs.wording import measure_label
from clusterbench.report.spec.fields import TableSpec


def side_by_side(tables: list[ReportTable], specs: list[TableSpec], main: int) -> ReportTable:
    """The `main` one gives the rows and the columns, as only it may have published values."""
    lead, has_columns = tables[main], bool(specs[main].columns)
    width = min(len(table.label_names) for table in tables)  # of the labels that all have
    entries = [
        {
            (*labels[:width], name if has_columns else ""): entry
            for labels, row in table.rows
            for name, entry in zip(table.column_names, row, strict=True)
        }
        for table in tables
    ]
    columns = [
        (name, place)
        for name in (lead.column_names if has_columns else [""])
        for place in range(len(tables))
    ]
    return replace(
        lead,
        column_names=[
            ": ".join(filter(None, [name, _heading(specs[place])])) for name, place in columns
        ],
        rows=[
            (labels, [entries[at].get((*labels[:width], name), Entry()) for name, at in columns])
            for labels, _ in lead.rows
        ],
        notes=list(dict.fromkeys(note for table in tables for note in table.notes)),
        records=[record for table in tables for record in table.records],
    )


def _heading(spec: TableSpec) -> str:
    if spec.above:
        return "error (%)"
    is_brief = not (spec.is_rate or spec.relative or spec.unit) and spec.measured.unit != "s"
    return spec.measured.label if is_brief else measure_label(spec)
