"""Lower bounds: the table that sets them beside published values, and the check that none is
broken. An objective below a lower bound shows that one of the two is wrong."""

import math
import statistics
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from clusterbench.data.best_known import best_known
from clusterbench.gaps import PROVEN_GAP, SAME_OBJECTIVE
from clusterbench.render.document import Entry, Table
from clusterbench.report.papers.published import references_for
from clusterbench.report.papers.scoreboard import table_finding
from clusterbench.report.runs.instances import instances_of
from clusterbench.report.runs.measures import key_of, measure, varying
from clusterbench.report.runs.references import find
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.wording import format_number, in_order


def broken_lower_bounds(experiments: list[Experiment]) -> list[list[str]]:
    """For each experiment, its runs that lie below a lower bound which any of them holds, or which
    is shipped with the best known values."""
    runs = pd.concat(map(_keyed, experiments), keys=range(len(experiments)), names=["folder", None])
    runs = runs.reset_index("folder")
    shipped = runs.assign(lower_bound=runs["shipped"], name="the list of best known values")
    highest = (
        pd.concat([runs, shipped])
        .dropna(subset="lower_bound")
        .sort_values("lower_bound")
        .groupby("key")
        .last()
    )
    runs = runs.join(highest[["lower_bound", "name"]].add_suffix("_highest"), on="key")
    below = runs[runs["objective"] < runs["lower_bound_highest"] * (1 - SAME_OBJECTIVE)]
    faults: list[list[str]] = [[] for _ in experiments]
    for run in below.sort_values("objective").drop_duplicates(["folder", "key"]).itertuples():
        faults[run.folder].append(
            f"Below a lower bound: {run.name}: {run.algorithm} on {run.shown} has "
            f"{run.objective:.10g}, but {run.name_highest} holds the lower bound "
            f"{run.lower_bound_highest:.10g}"
        )
    return faults


def _keyed(experiment: Experiment) -> pd.DataFrame:
    runs, instances = experiment.runs.dropna(subset=["objective", "k"]), instances_of(experiment)
    if "resample" not in runs:  # only a cell's lowest objective and highest lower bound can clash
        extremes = {"algorithm": "first", "objective": "min", "lower_bound": "max"}
        runs = runs.groupby(["cell", "k"], as_index=False, sort=False).agg(extremes)
    shown = runs["cell"].map({c: f"{i.dataset}, {i.metric}, k=" for c, i in instances.items()})
    shown = shown.astype(object) + runs["k"].astype(int).astype(str).astype(object)
    key = shown + runs["cell"].map({c: f" {i.checksum} " for c, i in instances.items()})
    if "resample" in runs:  # each repeat then has its own points
        key += runs["repeat"].where(runs["resample"] != "", "")
    columns = {
        "key": key,
        "shown": shown,
        "name": experiment.name,
        "lower_bound": runs["lower_bound"],
    }
    pairs = list(zip(runs["cell"], runs["k"], strict=True))
    known = {(c, k): best_known(experiment.settings[c], f"{k:.0f}") for c, k in set(pairs)}
    shipped = np.array([each.lower_bound if (each := known[pair]) else np.nan for pair in pairs])
    return runs[["algorithm", "objective"]].assign(**columns, shipped=shipped)


def lower_bounds_table(experiment: Experiment, spec: Spec) -> Table:
    lowest = replace(spec, measure="objective", statistic="min")
    highest = replace(spec, measure="lower_bound", statistic="max")
    lower_bounds = {cell.cell: cell.value for cell in measure(experiment, highest)}
    cells = [
        cell for cell in measure(experiment, lowest) if not math.isnan(lower_bounds[cell.cell])
    ]
    published = references_for(experiment, lowest, cells)[0]
    names = list(spec.rows or ("dataset", "metric", "k"))
    names += varying([cell.settings for cell in cells], names)
    rank = {key: i for i, key in enumerate(in_order([key_of(c.settings, names) for c in cells]))}
    columns = [*(["published"] if spec.published else []), "ours", "lower bound", "gap (%)"]
    table, gaps = Table(spec.title, names, columns, []), []
    for cell in sorted(cells, key=lambda cell: rank[key_of(cell.settings, names)]):
        labels, lower_bound = key_of(cell.settings, names), lower_bounds[cell.cell]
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
                0, Entry(format_number(reference.value), "below the lower bound" * is_broken)
            )
            record["published"] = reference.value
            if is_broken:
                table.faults.append(
                    f"Below a lower bound: {experiment.name}, {spec.title}: {' '.join(labels)}: "
                    f"the published {reference.value:.10g} is under {lower_bound:.10g}"
                )
        elif spec.published:
            entries.insert(0, Entry("-"))
        table.rows.append((list(labels), entries))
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
