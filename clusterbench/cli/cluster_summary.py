"""The facts that `clusterbench cluster` gives, and their wording."""

import math
from typing import Any

import numpy as np
from tabulate import tabulate

from clusterbench.algorithms.scoring import purity
from clusterbench.explaining.profiles import Profiles
from clusterbench.gaps import excess_text
from clusterbench.reading.table import Table
from clusterbench.results import AUTO_K, OWN_K
from clusterbench.solving.entry import EVIDENCE
from clusterbench.solving.request import Request
from clusterbench.solving.result import Result
from clusterbench.text import printable

Summary = dict[str, Any]

_SHOWN_CLUSTERS, _SHOWN_COLUMNS = 50, 6


def summarise(
    table: Table, request: Request, result: Result, seed: int, best_found: float | None
) -> Summary:
    """`best_found` is the objective of a better clustering that bounding came upon."""
    scale = result.model.scaling.kind if result.model else "none"
    return {
        "n": len(table.points),
        "dimensions": table.points.shape[1],
        "columns": table.names,
        "dropped": table.n_dropped,
        "algorithm": request.algorithm.name,
        "metric": request.metric,
        "k_asked": OWN_K if request.own_k else request.k_text,
        "k": result.k,
        "objective": result.objective,
        "criterion": request.criterion or None,
        "criterion_value": _finite(result.criterion_value),
        "criterion_by_k": {k: _finite(value) for k, value in sorted(result.criterion_by_k.items())},
        "runner_up": runner_up_of(result),
        "clarity": result.clarity,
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
        "centers": None if result.centers is None else result.centers.tolist(),
        "scale": None if scale == "none" else scale,
        "seed": seed,
    }


def runner_up_of(result: Result) -> int | None:
    by_k = result.criterion_by_k
    others = (k for k in by_k if k != result.k and math.isfinite(by_k[k]))
    return result.runner_up if result.clarity else min(others, key=by_k.__getitem__, default=None)


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _bound_text(result: Result) -> str | None:
    if result.optimal or result.lower_bound is None:
        return None
    return excess_text(result.objective, result.lower_bound)


def facts_of(summary: Summary) -> dict[str, str]:
    names = list(map(printable, summary["columns"][:_SHOWN_COLUMNS]))
    more = ["..."] if summary["dimensions"] > _SHOWN_COLUMNS else []
    dropped = f"; {summary['dropped']} more dropped" if summary["dropped"] else ""
    criterion, value = summary["criterion"], summary["criterion_value"]
    facts = {
        "read": f"{summary['n']} rows x {summary['dimensions']} columns "
        f"({', '.join(names + more)}){dropped}",
        "algorithm": summary["algorithm"],
        "k": _k_text(summary),
        "choice": _choice_text(summary),
        "objective": f"{summary['objective']:.8g} ({_qualifiers(summary)})",
        "bound": summary["bound"],
        "better": summary["best_found"] and _better_text(summary),
        "certified": summary["certificate"],
        criterion: 1 - value if criterion == "silhouette" and value is not None else value,
        EVIDENCE: None,  # its value means little beside the choice
        "purity": summary["purity"],
        "noise": summary["noise"] and f"{summary['noise']} rows, each put in the nearest cluster",
        "remark": summary["remark"],
    }
    return {
        name: f"{fact:{'.6g' if isinstance(fact, float) else ''}}"
        for name, fact in facts.items()
        if fact is not None
    }


def as_text(summary: Summary, profiles: Profiles | None) -> str:
    lines = [f"{name:<11}{fact}" for name, fact in facts_of(summary).items()]
    centers = summary["centers"] or [[]] * summary["k"]
    rows = [[i, size, *centers[i][:_SHOWN_COLUMNS]] for i, size in enumerate(summary["sizes"])]
    names = map(printable, summary["columns"][:_SHOWN_COLUMNS] if summary["centers"] else [])
    lines += ["", tabulate(rows[:_SHOWN_CLUSTERS], ["cluster", "size", *names])]
    if len(rows) > _SHOWN_CLUSTERS or summary["dimensions"] > _SHOWN_COLUMNS:
        lines.append("--json gives every centre in full.")
    if profiles and summary["k"] > 1:
        lines += ["", "What sets each cluster apart (its mean against that of all rows):"]
        for cluster, each in enumerate(profiles.clusters[:_SHOWN_CLUSTERS]):
            lines += [f"{cluster:>4}  {each.description}", f"      most typical: {each.typical}"]
    return "\n".join(lines)


def _k_text(summary: Summary) -> str:
    k, asked = summary["k"], summary["k_asked"]
    if asked != AUTO_K and ".." not in asked:
        return str(k)
    how = f"by {summary['criterion']}" if asked == AUTO_K else f"from {asked}"
    finding = "no clusters were found in time" if summary["timed_out"] else "no clusters stand out"
    return f"{k} (chosen {how})" + f": {finding}" * (k == 1)


def _choice_text(summary: Summary) -> str | None:
    runner_up = summary["runner_up"] and f"the runner-up is k={summary['runner_up']}"
    return "; ".join(filter(None, (summary["clarity"], runner_up))) or None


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
