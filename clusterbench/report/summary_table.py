"""A table with several measures to a row: the best, the mean, the deviation and the time."""

from clusterbench.render.document import Entry, Table
from clusterbench.report.runs.measures import is_selected, key_of, varying
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.wording import format_number, in_order


def summary_table(experiment: Experiment, spec: Spec) -> Table:
    """Best, mean and deviation of the MSE, or of another measure, with the mean time."""
    runs, name = experiment.runs, "mse" if spec.is_rate or spec.measure == "gap" else spec.measure
    ok = runs["status"] == "ok"
    finished = runs[list({name, "seconds"})].where(ok).assign(failed=~ok)
    finished[name] *= spec.factor
    summary = finished.groupby(runs["cell"], sort=False).agg(
        best=(name, "max" if name in ("purity", "ari", "nmi") else "min"),
        mean=(name, "mean"),
        deviation=(name, "std"),
        seconds=("seconds", "mean"),
        runs=("failed", "size"),
        failed=("failed", "sum"),
    )
    cells = [
        (cell, experiment.settings[cell], dict(zip(summary.columns, figures, strict=True)))
        for cell, *figures in summary.itertuples()
        if is_selected(experiment.settings[cell], spec.where)
    ]
    names = list(spec.rows or ("dataset", "algorithm"))
    names += varying([settings for _, settings, _ in cells], names)
    rank = {key: i for i, key in enumerate(in_order([key_of(s, names) for _, s, _ in cells]))}
    digits = {"best": 6, "mean": 6, "deviation": 2, "seconds": 3, "runs": 9}
    if summary["failed"].any():
        digits["failed"] = 9
    table = Table(spec.title, names, list(digits), [], list(filter(None, [spec.note])))
    for cell, settings, figures in sorted(cells, key=lambda cell: rank[key_of(cell[1], names)]):
        if figures["deviation"] < 1e-12 * abs(figures["mean"]):
            figures["deviation"] = 0.0
        labels = key_of(settings, names)
        entries = [Entry(format_number(figures[column], n)) for column, n in digits.items()]
        entries[1] = Entry(entries[1].text, " ".join(experiment.caveats.get(cell, [])))
        table.rows.append((list(labels), entries))
        shared = dict(zip(names, labels, strict=True)) | {k: figures[k] for k in ("runs", "failed")}
        table.records += [
            shared | {"measure": f"{column} {name}", "value": figures[column]}
            for column in ("best", "mean", "deviation")
        ] + [shared | {"measure": "mean seconds", "value": figures["seconds"]}]
    return table
