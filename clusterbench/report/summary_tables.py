"""Tables with several measures to a row: errors and times, and the work that success takes."""

import math
from dataclasses import replace

from clusterbench.report.document import Entry, Table
from clusterbench.report.grid_table import format_number, in_order
from clusterbench.report.measures import Measured, is_selected, key_of, measure, varying
from clusterbench.report.spec import Spec
from clusterbench.report.stored import Experiment, load_experiment
from clusterbench.results import RUNS


def summary_table(experiment: Experiment, spec: Spec) -> Table:
    """Best, mean and deviation of the MSE, or of another measure, with the mean time."""
    runs, name = experiment.runs, "mse" if spec.is_rate or spec.measure == "gap" else spec.measure
    ok = runs["status"] == "ok"
    finished = runs[[name, "seconds"]].where(ok).assign(failed=~ok)
    summary = finished.groupby(runs["cell"], sort=False).agg(
        best=(name, "max" if name == "purity" else "min"),
        mean=(name, "mean"),
        deviation=(name, "std"),
        seconds=("seconds", "mean"),
        runs=("failed", "size"),
        failed=("failed", "sum"),
    )
    cells = [
        (experiment.settings[cell], dict(zip(summary.columns, figures, strict=True)))
        for cell, *figures in summary.itertuples()
        if is_selected(experiment.settings[cell], spec)
    ]
    names = list(spec.rows or ("dataset", "algorithm"))
    names += varying([settings for settings, _ in cells], names)
    rank = {key: i for i, key in enumerate(in_order([key_of(s, names) for s, _ in cells]))}
    digits = {"best": 6, "mean": 6, "deviation": 2, "seconds": 3, "runs": 9}
    if summary["failed"].any():
        digits["failed"] = 9
    table = Table(spec.title, names, list(digits), [], list(filter(None, [spec.note])))
    for settings, figures in sorted(cells, key=lambda cell: rank[key_of(cell[0], names)]):
        if figures["deviation"] < 1e-12 * abs(figures["mean"]):
            figures["deviation"] = 0.0
        labels = key_of(settings, names)
        entries = [Entry(format_number(figures[column], n)) for column, n in digits.items()]
        table.rows.append((list(labels), entries))
        shared = dict(zip(names, labels, strict=True)) | {k: figures[k] for k in ("runs", "failed")}
        table.records += [
            shared | {"measure": f"{column} {name}", "value": figures[column]}
            for column in ("best", "mean", "deviation")
        ] + [shared | {"measure": "mean seconds", "value": figures["seconds"]}]
    return table


def work_table(experiment: Experiment, spec: Spec) -> Table:
    """For each cell of the included experiment, the least work here that succeeds as often."""
    columns = ["success", "trials", "seconds"]
    table = Table(
        spec.title,
        ["dataset"],
        [*(f"rival {c}" for c in columns), *columns, "trials ratio", "seconds ratio"],
        [],
        list(filter(None, [spec.note])),
    )
    file = experiment.folder.resolve().parent / str(spec.include) / RUNS
    if not file.is_file():
        table.notes = [f"This table needs the results of {spec.include} in the folder beside."]
        return table
    own = _work(experiment, spec)
    for rival, their in _work(load_experiment(file, ""), spec):
        dataset = rival.settings["dataset"]
        matches = [f for cell, f in own if cell.settings["dataset"] == dataset and f[0] >= their[0]]
        ours = min(matches, key=lambda figures: figures[1], default=(math.nan,) * 3)
        figures = (*their, *ours, their[1] / ours[1], their[2] / ours[2])
        texts = [f"{value:.0f}" if value >= 10 else format_number(value, 2) for value in figures]
        table.rows.append(([dataset], [Entry(text) for text in texts]))
        table.records += [
            {"dataset": dataset, "rival_trials": their[1], "measure": name, "value": value}
            for name, value in zip(table.column_names, figures, strict=True)
        ]
    return table


def _work(experiment: Experiment, spec: Spec) -> list[tuple[Measured, tuple[float, ...]]]:
    """Each cell's success rate, mean trials and mean seconds."""
    measures = ("success", "iterations_done", "seconds")
    columns = [measure(experiment, replace(spec, measure=name)) for name in measures]
    return [(c[0], tuple(each.value for each in c)) for c in zip(*columns, strict=True)]
