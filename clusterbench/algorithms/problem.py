"""What an algorithm is given, and what it hands back."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points
from clusterbench.compiling.jit import clock

# A jitted loop is deaf to Ctrl-C and to time limits, so it returns to Python about this often.
SLICE_SECONDS = 0.05


class OutOfTime(Exception):
    """The deadline passed in a step that has nothing to show until it ends."""


class Deadline:
    """A time limit, and the clock that it is read from. By default that leaves compiling out."""

    def __init__(self, seconds: float | None = None, clock: Callable[[], float] = clock) -> None:
        self.clock, self._began = clock, clock()
        self._end = math.inf if seconds is None else self._began + seconds

    def passed(self) -> bool:
        return self.clock() >= self._end

    def left(self) -> float:
        return self._end - self.clock()

    def elapsed(self) -> float:
        return self.clock() - self._began

    def another(self, seconds: float | None = None) -> "Deadline":
        """From now, on the same clock."""
        return Deadline(seconds, self.clock)

    def slices(self, total: float = math.inf, first: int = 1) -> Iterator[int]:
        """Split `total` units of work into sizes that take about SLICE_SECONDS, until the limit."""
        size = first
        while total > 0:
            size = int(min(size, total))
            started = self.clock()
            yield size
            total -= size
            if total > 0 and self.passed():
                return
            seconds = min(SLICE_SECONDS, self.left() / 2)  # a slice may be slower than the last
            size = max(1, int(size * min(8.0, seconds / max(self.clock() - started, 1e-9))))


def ignore(figure: float) -> None:
    """For a callback that nobody listens to."""


@dataclass(frozen=True)
class Problem:
    """A checked instance."""

    points: Floats  # (n, d), or (n, n) dissimilarities. For `auto`, also float32 or read-only
    metric: int
    ks: tuple[int, ...]  # ascending: one k, the two ends of a range, or each k wanted of one run
    criterion: str
    weights: Floats | None
    rng: np.random.Generator
    deadline: Deadline
    progress: Callable[[float], None] = ignore  # takes the share of the work that is done
    init: Floats | None = None  # (k, d) centres to start from
    threads: int = 1
    improved: Callable[[float], None] = ignore  # takes the best objective so far
    measurements: Points | None = None  # (n, m) with gaps: what the evidence sees, if not `points`
    origins: Ints | None = None  # (d,), the column of each value, if a column may have several
    is_open: bool = False  # no range of k was given, so its top is only what the data allows

    @property
    def k_min(self) -> int:
        return self.ks[0]

    @property
    def k(self) -> int:
        """The number of clusters, or the largest that is allowed or wanted."""
        return self.ks[-1]


@dataclass(frozen=True)
class Grounds:
    """What a lower bound rests on, in a form that a certificate can hold."""

    lower_bound: float  # the bound that follows from these alone
    kind: str  # `prices`, `cuts`, `spectral` or `medoids`
    values: dict[str, Any] = field(default_factory=dict)


COUNTS = ("iterations", "distance_evaluations", "nodes")  # of a solution's work


@dataclass
class Solution:
    """A clustering, unscored. Without `centers`, each cluster gets its best centre."""

    labels: Ints
    centers: Floats | None = None
    optimal: bool = False
    lower_bound: float | None = None
    grounds: Grounds | None = None
    rests_on: str = ""  # what took `lower_bound` past the grounds, such as "branching"
    remark: str = ""
    is_bulk: bool = False  # its points were read in place, and so must be for scoring
    cut_short: bool = False  # it stopped early, so as to be done by the time limit
    iterations: int | None = None
    distance_evaluations: int | None = None
    nodes: int | None = None
    noise: int | None = None  # points that a user's own algorithm left without a cluster
    scored: str = "both"  # or `labels` or `centers`, if a user's own algorithm gave only those
    trace: list[tuple[int, int, float]] = field(default_factory=list)  # iteration, k, criterion
    history: list[tuple[float, float]] = field(default_factory=list)  # seconds, objective
    criterion_by_k: dict[int, float] = field(default_factory=dict)
    medoids: Ints | None = None  # (k,), if the centres are rows
