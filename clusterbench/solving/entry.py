"""What the registry knows of an algorithm."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from clusterbench.common.parameters import Parameter

SQUARES_ONLY = ("sqeuclidean",)
POINT_METRICS = ("sqeuclidean", "l1", "linf")
DP_METRICS = (*POINT_METRICS, "precomputed")
K_CRITERIA = ("f-test", "dbi", "wb")
JUDGES = (*K_CRITERIA, "silhouette")  # of any algorithm's partitions
DP_CRITERIA = ("SR", "SS", "MS", "SSbar", "MSbar", "SM", "MM", "MR")


class WarmUp(NamedTuple):
    """Random points that take an algorithm down one path, so that its kernels are compiled."""

    shape: tuple[int, int] = 12, 3
    k: int | str = 3
    params: Mapping[str, Any] = {}
    metric: str = ""  # or else each of the algorithm's
    criterion: str | None = None
    dtype: str = "float64"


@dataclass(frozen=True)
class Algorithm:
    """An algorithm, described without importing it. Code asks what it can do, never its name.

    `target` is `module:function` below `clusterbench.algorithms`. The function takes a `Problem`
    and the parameters by name, and returns a `Solution`. What it does about k:

    - `fixed`: it needs a number. Given a range, it is run for each k, and a criterion picks.
    - `each`: likewise, but it yields a solution for each of `problem.ks` from one run.
    - `criterion`: given a range, it chooses k by the criterion.
    - `own rule`: given a range, it chooses k in its own way.

    With a `sweep`, it leaves the criterion to `choosing/`. Under `every k` it yields a solution for
    each k of the range, and under `sketches` it is given only one k.
    """

    name: str
    target: str
    summary: str
    k: Literal["fixed", "each", "criterion", "own rule"] = "fixed"
    metrics: tuple[str, ...] = SQUARES_ONLY
    criteria: tuple[str, ...] = K_CRITERIA  # that it can search by itself
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()  # what papers call it
    max_points: int | None = None
    instead: str = "auto"  # what to use past `max_points`
    sweep: Literal["", "every k", "sketches"] = ""
    minimises_criterion: bool = False  # which is then its objective, and chooses no k
    takes_weights: bool = False
    takes_init: bool = False
    reorders_centers: bool = False  # so its clusters are numbered by `init` afterwards
    reads_in_place: bool = False  # float32 or read-only points need no copy
    works_in_passes: bool = False  # on a sample, whose centres passes over all rows then refine
    heeds_evidence: bool = False  # which may move its centres to the groups, and doubt its F-test
    has_medoids: bool = False  # its centres are rows, which makes it a problem of its own
    for_matrix: "Algorithm | None" = None  # what runs under its name on dissimilarities
    sketch: Mapping[str, Any] = field(default_factory=dict)  # parameters for trying each k
    is_random: bool = True  # another seed may give a better result
    is_external: bool = False  # a user's own
    loop: str = ""  # the parameter that makes it search longer, under a budget
    warm_ups: tuple[WarmUp, ...] = ()  # beside those that its other fields imply
    revision: int = 1  # raised whenever a seed's result changes
