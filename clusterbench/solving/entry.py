"""What the registry knows of an algorithm."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal

from clusterbench.common.parameters import Parameter

SQUARES_ONLY = ("sqeuclidean",)
POINT_METRICS = ("sqeuclidean", "l1", "linf")
DP_METRICS = (*POINT_METRICS, "precomputed")
METRICS = (*DP_METRICS, "cosine")
K_CRITERIA = ("f-test", "dbi", "wb")
EVIDENCE, STABILITY = "evidence", "stability"
CHOSEN_FIRST = (EVIDENCE, STABILITY)  # before the algorithm runs, so they suit any but the DP ones
DP_CRITERIA = ("SR", "SS", "MS", "SSbar", "MSbar", "SM", "MM", "MR")


@dataclass(frozen=True)
class Algorithm:
    """An algorithm, described without importing it.

    `target` is `module:function` below `clusterbench.algorithms`. The function takes a `Problem`
    and the parameters by name, and returns a `Solution`. What it does about k:

    - `fixed`: it needs a number.
    - `each`: likewise, but it yields a solution for each of `problem.ks` from one run.
    - `criterion`: given a range, it chooses k by the criterion.
    - `own rule`: given a range, it chooses k in its own way.
    """

    name: str
    target: str
    summary: str
    k: Literal["fixed", "each", "criterion", "own rule"] = "fixed"
    metrics: tuple[str, ...] = SQUARES_ONLY
    criteria: tuple[str, ...] = K_CRITERIA
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    max_points: int | None = None
    instead: str = "auto"  # what to use past `max_points`
    is_general: bool = False  # it takes weights, first centres, and points as they are
    is_random: bool = True  # another seed may give a better result
    loop: str = ""  # the parameter that makes it search longer, under a budget
    revision: int = 1  # raised whenever a seed's result changes

    @property
    def is_dp(self) -> bool:
        """Whether it minimises one of the DP paper's criteria, and so takes weights."""
        return self.criteria == DP_CRITERIA

    @property
    def is_external(self) -> bool:
        return ":" in self.name

    def load(self) -> Callable[..., Any]:
        module, function = self.target.split(":")
        return getattr(import_module(f"clusterbench.algorithms.{module}"), function)
