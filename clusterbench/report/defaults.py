"""The report of a config that asks for none, and of `compare`."""

from dataclasses import replace

from clusterbench.report.spec.fields import FigureSpec, Selection, TableSpec
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import chooses_k

BY_OBJECTIVE = TableSpec(title="Comparison", kind="comparison", measure="objective")
_FEWEST_REPEATS = 4  # with fewer, no difference over the repeats could be significant


def default_specs(experiment: Experiment, n_methods: int) -> list[Selection]:
    """Success rates, a comparison of the `n_methods` that are given k, and errors."""
    runs, cells, rows = experiment.runs, experiment.settings, ("dataset", experiment.method_setting)
    chosen = runs[runs["cell"].isin([cell for cell, each in cells.items() if chooses_k(each)])]
    note = "-: the true number of clusters is not known." if chosen["true_k"].isna().any() else ""
    specs: list[Selection] = [TableSpec(title="Success rate", kind="grid", rows=rows, note=note)]
    if chosen["centroid_index"].notna().any():
        where = {"k": [cells[cell]["k"] for cell in chosen["cell"].unique()]}
        specs.append(
            replace(
                specs[0], title="Every cluster located", measure="located", where=where, note=""
            )
        )
    specs += comparison_specs([experiment], n_methods, BY_OBJECTIVE) if n_methods else []
    specs.append(TableSpec(title="MSE", kind="summary", measure="mse"))
    if (runs["metric"] != "sqeuclidean").any() or (
        runs["objective"] == runs["criterion_value"]
    ).any():
        specs.append(TableSpec(title="Objective", kind="summary", measure="objective"))
    return specs


def comparison_specs(
    experiments: list[Experiment], n_methods: int, table: TableSpec
) -> list[Selection]:
    """That comparison table, and what goes with it."""
    if n_methods < 2:
        return [table]
    titles = {"critical-difference": "Critical differences", "profile": "Performance profile"}
    if table.measure != "seconds":
        titles["quality-time"] = "Quality against time"
    if table.measure == "objective" and any("history" in each.runs for each in experiments):
        titles["history"] = "The best objective over time"
    figure = FigureSpec(measure=table.measure, statistic=table.statistic)
    figures = [replace(figure, title=title, kind=kind) for kind, title in titles.items()]
    tests = [replace(table, title="Significance", kind="significance")]
    if any(max(each.planned.values(), default=0) >= _FEWEST_REPEATS for each in experiments):
        tests.append(replace(table, title="Significance on each instance", kind="repeats"))
    return [table, *tests, *figures]
