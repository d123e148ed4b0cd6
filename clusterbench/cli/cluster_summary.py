"""What `clusterbench cluster` prints."""

import math
from typing import Any

import numpy as np
from tabulate import tabulate

from clusterbench.algorithms.scoring import purity
from clusterbench.gaps import excess_text
from clusterbench.reading.table import Table
from clusterbench.results import OWN_K
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result

Summary = dict[str, Any]

_SHOWN_CLUSTERS, _SHOWN_COLUMNS = 50, 6


def summarise(table: Table, request: Request, result: Result, best_found: float | None) -> Summary:
    """`best_found` is the objective of a better clustering that bounding came upon."""
    value = result.criterion_value
    return {
        "n": len(table.points),
        "dimensions": table.points.shape[1],
        "columns": table.names,
        "dropped": int((~table.kept).sum()),
        "algorithm": request.algorithm.name,
        "metric": request.metric,
        "k_asked": OWN_K if request.own_k else request.k_text,
        "k": result.k,
        "objective": result.objective,
        "criterion": request.criterion or None,
        "criterion_value": value if value is not None and math.isfinite(value) else None,
        "optimal": result.optimal,
        "lower_bound": result.lower_bound,
        "bound": _bound_text(result),
        "best_found": best_found,
        "certificate": None,
        "remark": result.remark or None,
        "noise": result.noise,
        "timed_out": result.timed_out,
        "purity": None if table.classes is None else purity(result.labels, table.classes),
        "sizes": np.bincount(result.labels).tolist(),
        "centers": None,
        "labels": result.labels.tolist(),
    }


def _bound_text(result: Result) -> str | None:
    if result.optimal or result.lower_bound is None:
        return None
    return excess_text(result.objective, result.lower_bound)


def as_text(summary: Summary) -> str:
    names = summary["columns"][:_SHOWN_COLUMNS]
    more = ["..."] if summary["dimensions"] > _SHOWN_COLUMNS else []
    dropped = f"; {summary['dropped']} more dropped" if summary["dropped"] else ""
    chosen = f" (chosen from {summary['k_asked']})" if ".." in summary["k_asked"] else ""
    facts = {
        "read": f"{summary['n']} rows x {summary['dimensions']} columns "
        f"({', '.join(names + more)}){dropped}",
        "algorithm": summary["algorithm"],
        "k": f"{summary['k']}{chosen}",
        "objective": f"{summary['objective']:.8g} ({_qualifiers(summary)})",
        "bound": summary["bound"],
        "better": summary["best_found"] and _better_text(summary),
        "certified": summary["certificate"],
        summary["criterion"]: summary["criterion_value"],
        "purity": summary["purity"],
        "noise": summary["noise"] and f"{summary['noise']} rows, each put in the nearest cluster",
        "remark": summary["remark"],
    }
    lines = [
        f"{name:<11}{fact:{'.6g' if isinstance(fact, float) else ''}}"
        for name, fact in facts.items()
        if fact is not None
    ]
    centers = summary["centers"] or [[]] * summary["k"]
    rows = [[i, size, *centers[i][:_SHOWN_COLUMNS]] for i, size in enumerate(summary["sizes"])]
    headers = ["cluster", "size", *(names if summary["centers"] else [])]
    lines += ["", tabulate(rows[:_SHOWN_CLUSTERS], headers)]
    if len(rows) > _SHOWN_CLUSTERS or more:
        lines.append("--json gives every centre in full.")
    return "\n".join(lines)


def _better_text(summary: Summary) -> str:
    lower = 100 * (1 - summary["best_found"] / summary["objective"])
    return f"the bound came upon a clustering {lower:.2g}% lower; try --algorithm exact"


def _qualifiers(summary: Summary) -> str:
    bound = None if summary["optimal"] else summary["lower_bound"]
    remarks = [
        summary["metric"],
        summary["scale"] and f"after {summary['scale']} scaling",
        summary["optimal"] and "proven optimal",
        summary["timed_out"] and "the best at the time limit",
        bound and f"the optimum is at least {bound:.8g}",
    ]
    return ", ".join(filter(None, remarks))
