"""Lower bounds: the table that sets them beside published values, and the check that none is
broken. An objective below a lower bound shows that one of the two is wrong."""

import math
import statistics
from dataclasses import replace
from typing import Any

import pandas as pd

from clusterbench.common.gaps import PROVEN_GAP, SAME_OBJECTIVE
from clusterbench.render.document import Entry, ReportTable
from clusterbench.report.papers.published import references_for
from clusterbench.report.papers.scoreboard import table_finding
from clusterbench.report.runs.cells import measure
from clusterbench.report.runs.references import find
from clusterbench.report.runs.wording import as_rows, format_number
from clusterbench.report.spec.fields import TableSpec
from clusterbench.results.experiment import Experiment


def broken_lower_bounds(experiments: list[Experiment]) -> list[list[str]]:
    """For each experiment, its runs that lie below a lower bound which any of them holds, or which
    is shipped with the best known values."""
    runs = pd.concat(map(_extremes, experiments), keys=range(len(experiments)), names=["folder"])
    runs = runs.reset_index("folder")
    shipped = runs.assign(lower_bound=runs["known_bound"], name="the list of best known values")
    bounds = pd.concat([runs, shipped]).dropna(subset="lower_bound").sort_values("lower_bound")
    highest = bounds.groupby("problem").last()[["lower_bound", "name"]].add_suffix("_highest")
    runs = runs.join(highest, on="problem")
    below = runs[runs["objective"] < runs["lower_bound_highest"] * (1 - SAME_OBJECTIVE)]
    faults: list[list[str]] = [[] for _ in experiments]
    for run in below.itertuples():
        faults[run.folder].append(
            f"Below a lower bound: {run.name}: {run.algorithm} on {run.shown} has "
            f"{run.objective:.10g}, but {run.name_highest} holds the lower bound "
            f"{run.lower_bound_highest:.10g}"
        )
    return faults


def _extremes(experiment: Experiment) -> pd.DataFrame:
    """For each problem, its lowest run with the highest lower bound of any."""
    runs = experiment.runs[["algorithm", "objective", "lower_bound"]].join(experiment.problems)
    runs["lower_bound"] = runs.groupby("problem")["lower_bound"].transform("max")
    lowest = runs["objective"].dropna().groupby(runs["problem"]).idxmin()
    return runs.loc[lowest].assign(name=experiment.name)


def lower_bounds_table(experiment: Experiment, spec: TableSpec) -> ReportTable:
    lowest = replace(spec, measure="objective", statistic="min")
    highest = replace(spec, measure="lower_bound", statistic="max")
    lower_bounds = {cell.cell: cell.value for cell in measure(experiment, highest)}
    cells = [
        cell for cell in measure(experiment, lowest) if not math.isnan(lower_bounds[cell.cell])
    ]
    published = references_for(experiment, lowest, cells)[0]
    asked = spec.rows or ("dataset", "metric", "k")
    names, rows = as_rows([(cell.settings, cell) for cell in cells], asked)
    columns = [*(["published"] if spec.published else []), "ours", "lower bound", "gap (%)"]
    table, gaps = ReportTable(spec.title, names, columns, []), []
    for labels, cell in rows:
        lower_bound = lower_bounds[cell.cell]
        gaps.append(1 - lower_bound / cell.value if cell.value else 0.0)
        gap = "proven" if gaps[-1] <= PROVEN_GAP else format_number(100 * gaps[-1], 2)
        entries = [
            Entry(format_number(cell.value, 7)),
            Entry(format_number(lower_bound, 7)),
            Entry(gap),
        ]
        record: dict[str, Any] = dict(zip(names, labels, strict=True))
        record |= {"runs": cell.runs, "failed": cell.failed}
        if reference := find(published, cell.settings):
            is_broken = reference.value + reference.last_digit < lower_bound
            entries.insert(
                0,
                Entry(format_number(reference.value), "below the lower bound" if is_broken else ""),
            )
            record["published"] = reference.value
            if is_broken:
                table.faults.append(
                    f"Below a lower bound: {experiment.name}, {spec.title}: {' '.join(labels)}: "
                    f"the published {reference.value:.10g} is under {lower_bound:.10g}"
                )
        elif spec.published:
            entries.insert(0, Entry("-"))
        table.rows.append((labels, entries))
        figures = {"objective": cell.value, "lower_bound": lower_bound, "gap": 100 * gaps[-1]}
        table.records += [record | {"measure": n, "value": v} for n, v in figures.items()]
    if gaps:
        proven = sum(gap <= PROVEN_GAP for gap in gaps)
        open_gaps = [100 * gap for gap in gaps if gap > PROVEN_GAP]
        found = f"{proven} of {len(gaps)} proven"
        if open_gaps:
            median = statistics.median(open_gaps)
            found += f", the rest within {max(open_gaps):.2g}% (median {median:.2g}%)"
        table.notes.append(f"No clustering lies below the lower bound: {found}.")
        table.finding = table_finding("bounded", found, spec, [])
    table.notes += [spec.note] if spec.note else []
    return table
