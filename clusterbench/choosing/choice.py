"""A chosen number of clusters, and how clear the choice is."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.problem import Solution
from clusterbench.common.arrays import Ints

CLEAR, FAIRLY_CLEAR, CLOSE_CALL = "clear", "fairly clear", "a close call"


class DenseGroups(NamedTuple):
    """Some of the points, parted by dips in their density."""

    rows: Ints
    labels: Ints


@dataclass(frozen=True)
class Choice:
    k: int
    runner_up: int | None
    clarity: str | None
    by_k: dict[int, float]  # lower is better
    remark: str = ""
    groups: DenseGroups | None = None  # k of them, if the points do fall into so many
    outliers: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # rows to set aside
    are_segments: bool = False  # they divide one mass of rows
    beats_chance: bool | None = None  # None if that was not asked, as of separate groups
    other_ks: tuple[int, ...] = ()  # coarser or finer levels that are about as good
    solution: Solution | None = None  # if the choice was among the algorithm's own
    seconds: float = 0.0
    was_hurried: bool = False
