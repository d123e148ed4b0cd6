"""What can be measured of a run: each column of figures, and what follows from those."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

# Takes an `Experiment`, and settings that runs must share to meet. Gives a Series, by run.
Derivation = Callable[[Any, Sequence[str]], Any]


class Measure(NamedTuple):
    label: str
    unit: str
    of: Derivation | None = None  # None for a column of `runs.csv`
    counts: str = ""  # for a rate, which runs
    higher_is_better: bool = False
    is_error: bool = False  # more clusters always lower it, and only one instance's can be compared
    is_axis: bool = False  # it may lie along a figure's x axis
    is_of_data: bool = False  # and so is the same for every method
    is_whole: bool = False  # in each run
    digits: int = 6  # that a table shows; 0 for a whole number
    lowest: float | None = 0.0  # that a stored one may be; None if it may be infinite too


def _rate(label: str, counts: str, of: Derivation | None = None) -> Measure:
    return Measure(label, "% of runs", of, counts, higher_is_better=True)


def _success(experiment: Any, _: Sequence[str]) -> Any:
    runs, tests = experiment.runs, experiment.by_run(experiment.success_tests)
    is_known = (tests == "true_k") & runs["true_k"].notna()
    found = (runs["k"] == runs["true_k"]).astype(float).where(is_known)
    found = found.mask(tests == "located", (runs["centroid_index"] == 0).astype(float))
    return found.mask(tests == "matches_best", _matches_best(experiment, ()))


def _located(experiment: Any, _: Sequence[str]) -> Any:
    return (
        (experiment.runs["centroid_index"] == 0).astype(float).where(experiment.has_centroid_index)
    )


def _misplaced(experiment: Any, _: Sequence[str]) -> Any:
    runs = experiment.runs
    return 100 * runs["centroid_index"] / runs[["k", "true_k"]].max(axis=1)


def _size(label: str, axis: int) -> Measure:
    def of(experiment: Any, _: Sequence[str]) -> Any:
        sizes = {cell: shape[axis] for cell, shape in experiment.shapes.items()}
        return experiment.by_run(sizes).astype(float)

    return Measure(label, "count", of, is_axis=True, is_of_data=True, digits=0)


def _matches_best(experiment: Any, within: Sequence[str]) -> Any:
    return (experiment.runs["objective"] <= experiment.best_objectives(within)).astype(float)


def _gap(experiment: Any, _: Sequence[str]) -> Any:
    runs = experiment.runs
    return 100 * (runs["objective"] - runs["lower_bound"]) / runs["objective"].replace(0, 1)


MEASURES = {
    "success": _rate("success", "runs that succeeded", _success),
    "located": _rate("every cluster located", "runs with centroid index 0", _located),
    "matches_best": _rate(
        "equal to the best",
        "runs that equal the best objective on the same instance",
        _matches_best,
    ),
    "k": Measure("k", "clusters", is_whole=True),
    "true_k": Measure("true k", "clusters", is_whole=True),
    "objective": Measure("objective", "sum of distances", is_error=True),
    "mse": Measure("MSE", "squared data units", is_error=True),
    "distortion": Measure("distortion", "squared data units", is_error=True),
    "criterion_value": Measure("criterion", "its own units", lowest=None),
    "centroid_index": Measure("centroid index", "clusters", is_whole=True),
    "misplaced": Measure("misplaced clusters", "% of the clusters", _misplaced, digits=3),
    "purity": Measure("purity", "share of points", higher_is_better=True),
    "ari": Measure("adjusted Rand index", "1 is best", higher_is_better=True, lowest=-1),
    "nmi": Measure("normalised mutual information", "1 is best", higher_is_better=True, lowest=-1),
    "iterations_done": Measure("iterations", "count", is_axis=True, is_whole=True, digits=0),
    "distance_evaluations": Measure("distance evaluations", "count", is_axis=True, is_whole=True),
    "optimal": _rate("proven optimal", "runs proven optimal"),
    "seconds": Measure("time", "s", is_axis=True, digits=3),
    "lower_bound": Measure(
        "lower bound",
        "sum of distances",
        higher_is_better=True,
        lowest=math.nextafter(-math.inf, 0),
    ),
    "nodes": Measure("nodes", "count", is_axis=True, is_whole=True, digits=0),
    "noise": Measure("noise", "points", is_whole=True),
    "objective_by_labels": Measure("objective by the labels", "sum of distances", is_error=True),
    "objective_by_centers": Measure("objective by the centres", "sum of distances", is_error=True),
    "gap": Measure("gap to the bound", "%", _gap, digits=3),
    "rows": _size("rows", 0),
    "dimensions": _size("dimensions", 1),
}
FIGURE_COLUMNS = tuple(name for name, each in MEASURES.items() if each.of is None)
