"""Every algorithm, with its parameters. Validation, `clusterbench list` and the docs read this."""

from clusterbench.algorithms.entry import POINT_METRICS, Algorithm
from clusterbench.parameters import Parameter

K_KINDS = {
    "fixed": "given",
    "each": "given; one run serves a list",
    "criterion": "given, or chosen by a criterion",
    "own rule": "chosen by its own rule",
}

_PARTITIONS = Parameter(int, 3, "Partitions in a trial, each followed by new centres", low=1)


def _iterations(default: int | None, meaning: str) -> Parameter:
    return Parameter(int, default, meaning, low=1, high=10**8)


_ENTRIES = (
    Algorithm(
        "random",
        "local_search.random_clustering:random_clustering",
        "Random points as centres",
        metrics=POINT_METRICS,
    ),
    Algorithm(
        "kmeans",
        "local_search.kmeans:kmeans",
        "K-means (GLA) from random points",
        metrics=POINT_METRICS,
        parameters={"iterations": _iterations(1000, "The most k-means steps")},
    ),
    Algorithm(
        "rls",
        "local_search.rls:rls",
        "Randomised local search (random swap)",
        metrics=POINT_METRICS,
        parameters={"iterations": _iterations(5000, "Swaps to try"), "partitions": _PARTITIONS},
    ),
    Algorithm(
        "dls",
        "local_search.dls:dls",
        "Dynamic local search: swaps, additions and removals",
        k="criterion",
        parameters={
            "iterations": _iterations(None, "The most trials: 2000, or 100000 with `stop`"),
            "alpha": Parameter(float, 3.0, "Equation 3: larger favours small changes", low=0.01),
            "partitions": _PARTITIONS,
            "empty": Parameter(
                str, "reject", "A cluster empties: reject the trial, or drop it", ("reject", "drop")
            ),
            "stop": Parameter(str, "none", "50-50 stopping rule", ("none", "static", "dynamic")),
            "min_iterations": Parameter(int, 400, "Trials before `stop` may end the run", low=1),
            "threshold": Parameter(float, 1e-5, "The 50-50 ratio that stops", low=0),
            "settle": Parameter(int, 200, "Trials for which k must hold, under `dynamic`", low=1),
        },
    ),
    Algorithm(
        "inca",
        "incremental.inca:inca",
        "Incremental nonsmooth clustering; deterministic",
        k="each",
        metrics=POINT_METRICS,
        parameters={
            "solver": Parameter(str, "alternating", "The local solver", ("alternating", "dgm")),
            "gamma1": Parameter(float, None, "Equation 14; by default set by size", low=0, high=1),
            "gamma2": Parameter(float, None, "Equation 16; by default set by size", low=0, high=1),
            "gamma3": Parameter(float, None, "Equation 18; by default set by size", low=1),
            "epsilon": Parameter(float, 1e-4, "Starts closer than this times f1/k merge", low=0),
            "max_starts": Parameter(int, 30, "Candidates kept for each k; 0 keeps all", low=0),
        },
    ),
    Algorithm(
        "xmeans",
        "incremental.xmeans:xmeans",
        "X-means: splits clusters, and chooses k by BIC",
        k="own rule",
        metrics=POINT_METRICS,
    ),
)

ALGORITHMS = {entry.name: entry for entry in _ENTRIES}
