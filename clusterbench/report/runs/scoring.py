"""One rule of scoring for methods that are set against one another, whatever each returned.

Labels alone get their best centres, and centres alone their nearest points. Either is half a step
of k-means, which a method that returned both did not get. So then all get it.
"""

from dataclasses import replace
from typing import TypeVar

import pandas as pd

from clusterbench.report.runs.cells import is_selected
from clusterbench.report.spec.fields import BEST_KNOWN, ClaimSpec, Selection
from clusterbench.report.spec.kinds import kind_of
from clusterbench.results.experiment import Experiment

Spec = TypeVar("Spec", bound=Selection)

_RULES = {
    "labels": "Each run is scored by its labels, with the best centre for each cluster",
    "centers": "Each run is scored by its centres, with each point at the nearest",
}
_NEEDED = ["scored", "metric", *(f"objective_by_{half}" for half in _RULES)]
_ONLY = "only the objective can be"


def under_one_rule(spec: Spec, experiments: list[Experiment]) -> Spec:
    """With its rules, and a note that names them."""
    kind = kind_of(spec)
    is_ranked = (
        kind.compares_methods or kind.has_rivals or spec.relative or spec.above == BEST_KNOWN
    )
    if not (spec.measure == "matches_best" or (is_ranked and spec.measured.is_error)):
        return spec
    runs = pd.concat([e.runs.loc[e.is_ok & _are_concerned(e, spec), _NEEDED] for e in experiments])
    kinds = set(runs["scored"].unique())
    halves = [half for half in _RULES if half in kinds and len(kinds) > 1]
    rules = tuple(f"objective_by_{half}" for half in halves)
    can_be_rescored = spec.measure in ("objective", "matches_best") or (
        spec.measure == "mse" and (runs["metric"] == "sqeuclidean").all()
    )
    if not halves or spec.measure.startswith("objective_by"):
        is_fair, text = (
            True,
            "Each run is scored as it was returned." if spec.kind == "comparison" else "",
        )
    elif is_fair := bool(can_be_rescored and runs[list(rules)].notna().all(axis=None)):
        spec = replace(spec, rules=rules)
        text = f"{_RULES[halves[0]]}, as some methods return nothing else."
        if len(rules) > 1 and kind.compares_methods:
            text += (
                " Others return only centres: such a method ties with one whose centres cost the "
                "same, and a difference is significant only if it is so by the centres too."
            )
    else:
        why = "older runs lack that figure, until --force redoes them"
        text = (
            f"Some methods return only {halves[0].replace('centers', 'centres')}, which may favour "
            f"them. All should be scored by those, but {why if can_be_rescored else _ONLY}."
        )
    return replace(spec, is_fair=is_fair, note=f"{spec.note} {text}".strip())


def _are_concerned(experiment: Experiment, spec: Selection) -> pd.Series:
    """By run. The best that a cell is held against need not be selected itself."""
    is_against_best = spec.relative or spec.above == BEST_KNOWN or spec.measure == "matches_best"
    where = {} if is_against_best else spec.where
    sides = (spec.subject, spec.against) if isinstance(spec, ClaimSpec) else ({},)
    cells = [
        cell
        for cell, each in experiment.settings.items()
        if is_selected(each, where) and any(is_selected(each, side) for side in sides)
    ]
    return experiment.runs["cell"].isin(cells)
