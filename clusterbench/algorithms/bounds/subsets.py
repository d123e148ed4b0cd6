"""The semidefinite bound at any size: bounds for disjoint subsets of the points add up.

A subset's own centres suit it better than the whole's would, and the sum loses that gain. So each
is made a likeness of the whole, and they are merged in pairs for as long as that pays.
"""

import math
from collections.abc import Iterator

import numpy as np

from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.semidefinite import Semidefinite
from clusterbench.algorithms.problem import Grounds
from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.compiling.jit import hot
from clusterbench.kernels.assignment import own_distances

_ALWAYS_WHOLE = 1000
_SMALLEST, _SMALLEST_FOR_EACH_CLUSTER, _LARGEST = 250, 8, 3000
_MAX_ENTRIES = 10**8  # of all the subsets' matrices together
_FIRST_STEP_SECONDS = 4e-10  # times the cube of a subset's size
_AMPLE_SECONDS = 2e-5  # times the square of the number of points, for the bound of the whole
# Without a time limit, the rounds on the whole times the square of its size are held to this.
_MOST_WORK = 1e8
# A subset is left after so many rounds, or after two that gain less than this share of its gap.
_MOST_ROUNDS, _LEAST_GAIN = 50, 0.15
# The whole is left once the later half of its rounds closed less than this share of the gap.
_FEWEST_ROUNDS, _LEAST_GAIN_OF_WHOLE = 12, 0.25


class Subsets:
    def __init__(self, proof: Proof, is_brief_at_first: bool = False) -> None:
        """If so, the smallest subsets first get a single round, and are then taken up again."""
        self._proof = proof
        self._parts: dict[range, tuple[float, dict]] = {}  # by the smallest that each covers
        self.whole: Semidefinite | None = None  # once it has come so far
        self.sizes = self._grow(is_brief_at_first)  # pauses after each size of subset

    def _grow(self, is_brief_at_first: bool) -> Iterator[None]:
        proof = self._proof
        lengths = own_distances(proof.points, proof.centers, proof.labels, proof.metric)
        smallest = _likenesses(proof, lengths)
        for count, span in enumerate(self._spans(smallest, is_brief_at_first)):
            most = 1 if is_brief_at_first and not count else _MOST_ROUNDS
            for first in range(0, len(smallest), span):
                rows = np.sort(np.concatenate(smallest[first : first + span]))
                if not proof.is_open or not proof.has_time_for(
                    _FIRST_STEP_SECONDS * len(rows) ** 3
                ):
                    return
                if (cost := lengths[rows].sum()) and len(rows) > proof.k:
                    self._bound(rows, range(first, first + span), cost, most)
            yield

    def _spans(self, smallest: list[Ints], repeats_first: bool) -> Iterator[int]:
        """How many of the smallest make one, at each size. With ample time it skips to all."""
        n_points = len(self._proof.points)
        yield from [1] if repeats_first else []
        span = 1
        while span <= len(smallest):
            size = span * len(smallest[0])
            if span > 1 and (size > _LARGEST or size * n_points > 2 * _MAX_ENTRIES):
                return
            has_time = (
                n_points <= _LARGEST and self._proof.deadline.left() > _AMPLE_SECONDS * n_points**2
            )
            if span in (1, len(smallest)) or not has_time:
                yield span
            span *= 2

    def _bound(self, rows: Ints, covered: range, cost: float, most_rounds: int) -> None:
        proof, is_whole = self._proof, len(rows) == len(self._proof.points)
        node = self.whole or Semidefinite(proof.points[rows], proof.metric, proof.k, cost)
        self.whole = node if is_whole else None
        while proof.is_open:
            node.improve(proof.deadline)
            self._note(node, rows, covered)
            if is_whole:
                is_settled = most_rounds == 1 or self._has_settled(node)
                if proof.is_open and (is_settled or len(node.lower_bounds) % 4 == 0):
                    proof.offer(node.suggestion())
            else:
                gain = node.bound - node.lower_bounds[-3] if len(node.lower_bounds) > 2 else np.inf
                is_settled = len(node.lower_bounds) >= most_rounds or gain < _LEAST_GAIN * (
                    cost - node.bound
                )
            proof.search_on()
            if is_settled:
                return

    def _has_settled(self, whole: Semidefinite) -> bool:
        rounds, proof = len(whole.lower_bounds), self._proof
        if proof.deadline.left() == np.inf and rounds * len(whole.points) ** 2 > _MOST_WORK:
            return True
        return rounds >= _FEWEST_ROUNDS and whole.is_slow(_LEAST_GAIN_OF_WHOLE, proof.target)

    def _note(self, node: Semidefinite, rows: Ints, covered: range) -> None:
        """It takes the place of the subsets inside it, once it passes their sum."""
        inside = [part for part in self._parts if part.start in covered]
        if node.bound > sum(self._parts[part][0] for part in inside):
            for part in inside:
                del self._parts[part]
            self._parts[covered] = node.bound, {"rows": rows, **node.values}
            lower_bounds, subsets = zip(*self._parts.values(), strict=True)
            self._proof.establish(
                Grounds(math.fsum(lower_bounds), "cuts", {"subsets": list(subsets)})
            )


def _likenesses(proof: Proof, lengths: Floats) -> list[Ints]:
    """Subsets, a power of two of them. Each aligned run of 2, 4, 8... is a likeness too."""
    subsets = [np.lexsort((-lengths, proof.labels))]
    size = min(max(_SMALLEST, _SMALLEST_FOR_EACH_CLUSTER * proof.k), _LARGEST // 2)
    while len(lengths) > _ALWAYS_WHOLE and len(subsets[0]) >= 2 * size and proof.is_open:
        halves = []
        for rows in subsets:
            sides = np.zeros(len(rows), np.bool_)
            _halve(proof.points, proof.labels, rows, sides, np.zeros(proof.points.shape[1]))
            halves += [rows[~sides], rows[sides]]
        subsets = halves
    return subsets


@hot
def _halve(points: Floats, labels: Ints, rows: Ints, sides: Flags, lead: Floats) -> None:
    """Part each two neighbours in the order, so that a cluster's halves keep nearly one mean."""
    for place in range(0, len(rows) - 1, 2):
        a, b, agreement = points[rows[place]], points[rows[place + 1]], 0.0
        is_pair = labels[rows[place]] == labels[rows[place + 1]]
        for axis in range(len(lead)):
            agreement += lead[axis] * (a[axis] - b[axis])
        sides[place], sides[place + 1] = agreement > 0, agreement <= 0
        for axis in range(len(lead)):
            step = b[axis] - a[axis] if sides[place] else a[axis] - b[axis]
            lead[axis] = lead[axis] + step if is_pair else 0.0
