"""Every algorithm, with its parameters. Validation, `clusterbench list` and the docs read this."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from clusterbench.common.metrics import METRICS
from clusterbench.common.parameters import Parameter
from clusterbench.solving.entry import (
    DP_CRITERIA,
    DP_METRICS,
    JUDGES,
    POINT_METRICS,
    Algorithm,
    WarmUp,
)

K_KINDS = {
    "fixed": "given, or picked from a run for each",
    "each": "given or picked; one run serves all",
    "criterion": "given, or chosen as it searches",
    "own rule": "chosen by its own rule",
}

_PARTITIONS = Parameter(int, 3, "K-means steps in each trial", low=1)


def _iterations(default: int | None, meaning: str) -> Parameter:
    return Parameter(int, default, meaning, low=1, high=10**8)


_LOOKING_AHEAD = {
    "depth": Parameter(int, 2, "Merges to look ahead, the paper's Z; 1 is PNN", low=1),
    "score": Parameter(
        str,
        "merges",
        "Judge a path by its merges' cost, or with each point at its nearest centroid",
        ("merges", "nearest"),
    ),
}
# These hold tables of n² numbers.
_TREE_POINTS = 2000
_MANY_CLUSTERS = WarmUp((300, 2), 12)
_IN_BULK = tuple(
    WarmUp(shape, k, dtype=dtype)
    for dtype in ("float64", "float32")
    for shape, k in (((6000, 32), 20), ((30_000, 96), 30))
)

_EFFORT = Parameter(float, 1.0, "More searches longer, for a lower objective", low=0.01, high=1e6)
_GAP = Parameter(float, 1e-6, "The relative gap at which to stop", low=1e-9, high=0.1)
_MEDOIDS = Algorithm(
    "medoids",
    "medoids.medoids:medoids",
    "Centres that are rows, for points or for any matrix of dissimilarities; with a bound",
    aliases=("k-medoids", "p-median"),
    metrics=tuple(METRICS),
    criteria=(),
    has_medoids=True,
    takes_weights=True,
    reads_in_place=True,
    loop="effort",
    sketch={"effort": 0.01, "gap": None},
    parameters={
        "effort": _EFFORT,
        "gap": replace(_GAP, default=None, help="Branch until the bound is within this share"),
    },
    warm_ups=tuple(
        WarmUp((200, 3), 20, {"gap": 1e-6}, "precomputed", dtype=dtype)
        for dtype in ("float64", "float32")
    ),
)

_ENTRIES = (
    Algorithm(
        "auto",
        "auto.auto:auto",
        "The default: a fast search for the best clustering; exact for one column",
        loop="effort",
        k="criterion",
        metrics=(*POINT_METRICS, "cosine"),
        criteria=JUDGES,
        takes_weights=True,
        takes_init=True,
        reads_in_place=True,
        sweep="sketches",
        reorders_centers=True,
        works_in_passes=True,
        heeds_evidence=True,
        for_matrix=_MEDOIDS,
        warm_ups=(
            _MANY_CLUSTERS,
            *_IN_BULK,
            WarmUp((40, 2), 4, {"effort": 10}, "sqeuclidean"),
            WarmUp((300, 2), "auto", metric="sqeuclidean"),
        ),
        revision=4,
        parameters={
            "effort": _EFFORT,
            "min_size": Parameter(
                int, 2, "Clusters of fewer points do not count in choosing k", low=1
            ),
        },
    ),
    Algorithm(
        "random",
        "local_search.random_clustering:random_clustering",
        "Random points as centres",
        metrics=POINT_METRICS,
    ),
    Algorithm(
        "kmeans",
        "local_search.kmeans:kmeans",
        "K-means (GLA)",
        aliases=("GLA", "Lloyd"),
        metrics=(*POINT_METRICS, "cosine"),
        takes_weights=True,
        takes_init=True,
        reads_in_place=True,
        warm_ups=_IN_BULK,
        parameters={
            "iterations": _iterations(1000, "The most k-means steps"),
            "start": Parameter(
                str,
                "random",
                "After a random point, each first centre is another, one drawn by its distance, "
                "or the farthest",
                ("random", "k-means++", "maxmin"),
                is_late=True,
            ),
            "restarts": Parameter(
                int, 1, "Runs in all, of which the best is kept", low=1, high=10**8, is_late=True
            ),
        },
    ),
    Algorithm(
        "global-kmeans",
        "incremental.global_kmeans:global_kmeans",
        "Adds each centre at the point from which k-means ends best",
        aliases=("GKM",),
        is_random=False,
        k="each",
        metrics=POINT_METRICS,
    ),
    Algorithm(
        "fast-global-kmeans",
        "incremental.global_kmeans:fast_global_kmeans",
        "Adds each centre at the point that gains most at once, then k-means",
        aliases=("FGKM",),
        is_random=False,
        k="each",
        metrics=POINT_METRICS,
    ),
    Algorithm(
        "rls",
        "local_search.rls:rls",
        "Randomised local search (random swap)",
        aliases=("random swap", "RS"),
        loop="iterations",
        metrics=POINT_METRICS,
        parameters={"iterations": _iterations(5000, "Swaps to try"), "partitions": _PARTITIONS},
    ),
    Algorithm(
        "dls",
        "local_search.dls:dls",
        "Dynamic local search: swaps, additions and removals",
        aliases=("dynamic local search",),
        loop="iterations",
        k="criterion",
        parameters={
            "iterations": _iterations(None, "The most trials: 2000, or 100000 with `stop`"),
            "alpha": Parameter(
                float, 3.0, "Larger values change fewer centres at once (equation 3)", low=0.01
            ),
            "partitions": _PARTITIONS,
            "empty": Parameter(
                str,
                "reject",
                "If a cluster empties: reject the trial, or drop the cluster",
                ("reject", "drop"),
            ),
            "stop": Parameter(
                str, "none", "End early by the paper's 50-50 rule", ("none", "static", "dynamic")
            ),
            "min_iterations": Parameter(int, 400, "Trials before `stop` may end the run", low=1),
            "threshold": Parameter(
                float,
                1e-5,
                "`stop` ends the run once its second half gained this share of its first",
                low=0,
            ),
            "settle": Parameter(int, 200, "Trials for which k must hold, under `dynamic`", low=1),
            "check_every": Parameter(int, 1, "Trials between two tests of `stop`", low=1),
        },
    ),
    Algorithm(
        "brute-force",
        "local_search.brute_force:brute_force",
        "Random swap for every k in the range",
        aliases=("BF",),
        k="criterion",
        sweep="every k",
        parameters={"iterations": _iterations(500, "Swaps for each k"), "partitions": _PARTITIONS},
    ),
    Algorithm("lbgu", "local_search.lbgu:lbgu", "K-means that relocates its least useful centre"),
    Algorithm(
        "stepwise-gla",
        "local_search.stepwise:stepwise_gla",
        "Adds a random centre for each k, then k-means",
        k="criterion",
        sweep="every k",
    ),
    Algorithm(
        "stepwise-lbgu",
        "local_search.stepwise:stepwise_lbgu",
        "Adds a random centre for each k, then LBG-U",
        k="criterion",
        sweep="every k",
    ),
    Algorithm(
        "competitive-agglomeration",
        "local_search.competitive_agglomeration:competitive_agglomeration",
        "Fuzzy clusters compete for points, from the top of the range down",
        aliases=("CA",),
        k="own rule",
        parameters={
            "threshold": Parameter(float, 1e-2, "Drop a cluster below this share", low=0, high=1),
            "eta": Parameter(float, 2.5, "How strongly clusters compete at first", low=0),
            "tau": Parameter(
                float, 10.0, "The steps in which that strength falls by a factor of e", low=0.01
            ),
            "iterations": _iterations(40, "The most steps of competition"),
        },
    ),
    Algorithm(
        "inca",
        "incremental.inca:inca",
        "Incremental nonsmooth clustering; deterministic",
        revision=2,
        warm_ups=(_MANY_CLUSTERS,),
        is_random=False,
        k="each",
        metrics=POINT_METRICS,
        parameters={
            "solver": Parameter(
                str,
                "alternating",
                "The local solver; `dgm` is the paper's, and `alternating` is faster",
                ("alternating", "dgm"),
            ),
            "gamma1": Parameter(
                float,
                None,
                "A point is a candidate centre if it gains this share of the most that any does "
                "(equation 14); by default set by size",
                low=0,
                high=1,
            ),
            "gamma2": Parameter(
                float,
                None,
                "The same share, for the centres of those candidates (equation 16); "
                "by default set by size",
                low=0,
                high=1,
            ),
            "gamma3": Parameter(
                float,
                None,
                "A refined candidate goes on if it is within this factor of the best "
                "(equation 18); by default set by size",
                low=1,
            ),
            "epsilon": Parameter(
                float,
                1e-4,
                "Candidates count as one if closer than this times the mean distance to a single "
                "centre, over k",
                low=0,
            ),
            "max_starts": Parameter(int, 30, "Candidates kept for each k; 0 keeps all", low=0),
        },
    ),
    Algorithm(
        "xmeans",
        "incremental.xmeans:xmeans",
        "X-means: splits clusters, and chooses k by BIC",
        revision=2,
        k="own rule",
        metrics=POINT_METRICS,
        parameters={
            "center": Parameter(
                str,
                "exact",
                "A cluster's centre: the best point for the metric, or the mean",
                ("exact", "mean"),
            ),
            "start": Parameter(
                str,
                "one",
                "A given k grows from one cluster, or starts from k random points",
                ("one", "k"),
            ),
            "scaled": Parameter(
                bool,
                False,
                "Search on columns scaled to [0, 1], and answer in the raw ones",
                is_late=True,
            ),
        },
    ),
    Algorithm(
        "pnn",
        "optimal.pnn:pnn",
        "Pairwise nearest neighbour (Ward) merging",
        aliases=("Ward",),
        is_random=False,
        k="each",
    ),
    Algorithm(
        "split",
        "optimal.split:split",
        "Greedy splitting, the opposite of PNN",
        is_random=False,
        k="each",
    ),
    Algorithm(
        "merge-bb",
        "optimal.merge_bb:merge_bb",
        "Branch-and-bound over merges; exponential",
        is_random=False,
        metrics=POINT_METRICS,
        parameters={
            "bound": Parameter(
                str,
                "simple",
                "What cuts off branches; `strong` may cut off the optimum",
                ("none", "simple", "strong"),
            )
        },
        max_points=_TREE_POINTS,
        revision=2,
    ),
    Algorithm(
        "partition-bb",
        "optimal.partition_bb:partition_bb",
        "Branch-and-bound over assignments; exponential",
        is_random=False,
        metrics=POINT_METRICS,
        parameters={
            "bound": Parameter(
                str,
                "partial",
                "What cuts off branches; `none` tries every partition",
                ("none", "partial"),
            ),
            "start": Parameter(str, "pnn", "The first solution to beat", ("pnn", "none")),
        },
        max_points=_TREE_POINTS,
        revision=2,
    ),
    Algorithm(
        "piecewise",
        "optimal.limited_depth:piecewise",
        "Makes the best sequence of `depth` merges, over and over",
        is_random=False,
        parameters=_LOOKING_AHEAD,
        max_points=_TREE_POINTS,
        instead="pnn or auto",
    ),
    Algorithm(
        "lookahead",
        "optimal.limited_depth:lookahead",
        "Makes the first merge of the best sequence of `depth`, over and over",
        is_random=False,
        parameters=_LOOKING_AHEAD,
        max_points=_TREE_POINTS,
        instead="pnn or auto",
    ),
    Algorithm(
        "gais",
        "optimal.gais:gais",
        "A genetic algorithm with iterative shrinking",
        parameters={
            "population": Parameter(int, 50, "Solutions in a generation", low=2, high=10_000),
            "generations": _iterations(50, "The most generations"),
        },
    ),
    Algorithm(
        "repetitive-bb",
        "optimal.repetitive_bb:repetitive_bb",
        "Branch-and-bound on ever longer suffixes; exponential",
        is_random=False,
        metrics=POINT_METRICS,
        parameters={
            "order": Parameter(str, "pairs", "How to order the points", ("pairs", "farthest"))
        },
        max_points=_TREE_POINTS,
        revision=4,
    ),
    Algorithm(
        "exact",
        "bounds.exact:exact",
        "Proves the optimum, or how close to it its clustering is",
        is_random=False,
        metrics=POINT_METRICS,
        parameters={
            "method": Parameter(
                str,
                "auto",
                "How to bound; `columns` is an old name for `prices`, and `cuts` "
                "for `semidefinite`",
                ("auto", "root", "prices", "semidefinite", "cuts", "branch", "columns"),
            ),
            "gap": _GAP,
        },
        for_matrix=replace(_MEDOIDS, parameters={"gap": _GAP}, loop="", is_random=False),
        warm_ups=(_MANY_CLUSTERS, WarmUp((60, 24), 4, {"method": "semidefinite"}, "sqeuclidean")),
        revision=5,
    ),
    _MEDOIDS,
    Algorithm(
        "convex-dp",
        "ordered.convex_dp:convex_dp",
        "The best clustering into intervals of ordered units",
        is_random=False,
        k="each",
        metrics=DP_METRICS,
        criteria=DP_CRITERIA,
        minimises_criterion=True,
        takes_weights=True,
        parameters={
            "order": Parameter(
                str,
                None,
                "Keep the rows' order, or sort them column by column; by default only a single "
                "column is sorted",
                ("given", "sorted"),
            )
        },
        revision=2,
    ),
    Algorithm(
        "jensen-dp",
        "ordered.jensen_dp:jensen_dp",
        "The best clustering of all, by dynamic programming over subsets",
        is_random=False,
        k="each",
        metrics=DP_METRICS,
        criteria=DP_CRITERIA,
        minimises_criterion=True,
        takes_weights=True,
        max_points=22,
        instead="convex-dp for ordered units, or exact for the sum of squares,",
    ),
)

ALGORITHMS = {entry.name: entry for entry in _ENTRIES}
ALGORITHM_ALIASES = {alias: entry.name for entry in _ENTRIES for alias in entry.aliases}


def variant_for(algorithm: Algorithm, metric: Any) -> Algorithm:
    """What runs under its name with the metric of that name."""
    is_matrix = isinstance(metric, str) and metric in METRICS and METRICS[metric].is_matrix
    if is_matrix and algorithm.for_matrix:
        return replace(algorithm.for_matrix, name=algorithm.name, revision=algorithm.revision)
    return algorithm


def names_of_those(can: Callable[[Algorithm], object]) -> list[str]:
    return [entry.name for entry in _ENTRIES if can(entry)]
