"""A table with several figures to a row: the best, the mean, the deviation and the time."""

from dataclasses import replace

from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.runs.caveats import at_k_text, caveats_of, what_counts
from clusterbench.report.runs.cells import deviations_of, measure, per_run
from clusterbench.report.runs.wording import as_rows, format_number
from clusterbench.report.spec.fields import TableSpec
from clusterbench.results.experiment import Experiment


def summary_table(experiment: Experiment, spec: TableSpec) -> ReportTable:
    cells, caveats = measure(experiment, spec), caveats_of(experiment)
    values = per_run(experiment, spec).groupby(experiment.runs["cell"])
    bests = values.max() if spec.measured.higher_is_better else values.min()
    deviations = deviations_of(experiment, spec)
    times = {
        c.cell: c.value for c in measure(experiment, replace(spec, measure="seconds", factor=1))
    }
    digits = {"best": 6, "mean": 6, "deviation": 2, "seconds": 3, "runs": 9}
    if any(cell.failed for cell in cells):
        digits["failed"] = 9
    names, rows = as_rows(
        [(c.settings, c) for c in cells], spec.rows or ("dataset", experiment.method_setting)
    )
    notes = [*filter(None, [spec.note]), *what_counts(experiment, spec, cells, says_all=True)]
    table = ReportTable(spec.title, names, list(digits), [], notes)
    for labels, cell in rows:
        own = {"best": bests[cell.cell], "mean": cell.value, "deviation": deviations[cell.cell]}
        counts = {"runs": cell.runs, "failed": cell.failed}
        figures = own | counts | {"seconds": times[cell.cell]}
        entries = [Entry(format_number(figures[column], n)) for column, n in digits.items()]
        entries[1] = Entry(
            entries[1].text, " ".join([*at_k_text(cell), *caveats.get(cell.cell, [])])
        )
        table.rows.append((labels, entries))
        shared = dict(zip(names, labels, strict=True)) | counts | cell.at_k_record
        named = {f"{column} {spec.measure}": value for column, value in own.items()}
        named["mean seconds"] = figures["seconds"]
        table.records += [shared | {"measure": n, "value": value} for n, value in named.items()]
    return table
