"""Work out the bound that a certificate gives for medoids. It imports nothing from the search.

Whatever price each row has, no k medoids cost less than the sum of the prices and of the k lowest
gains, where a candidate's gain is the sum of min(0, cost − price) over the rows. A proof is a list
of steps. Each has prices, and acts on the last of the cases that are still open.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

EPSILON = 2.0**-50  # eight times the rounding of one operation
_FIX, _CLOSE = -1, -2  # any other action is the candidate to branch on
_OUT, _FREE, _IN = -1, 0, 1
# SciPy's name for each distance, and whether it is between unit vectors. A matrix needs none.
_DISTANCES = {
    "sqeuclidean": ("sqeuclidean", False),
    "euclidean": ("euclidean", False),
    "l1": ("cityblock", False),
    "linf": ("chebyshev", False),
    "cosine": ("sqeuclidean", True),  # and then halved
    "precomputed": ("", False),
}


class WeightedCosts:
    """Weighted, of each row under each candidate."""

    def __init__(self, data: Floats, metric: str, weights: Floats) -> None:
        self._distance, is_directional = _DISTANCES[metric]
        if is_directional:
            data = data / np.abs(data).max(axis=1, keepdims=True)
            data = data / np.linalg.norm(data, axis=1, keepdims=True)
        self._data, self.weights = data, weights
        self._factors = weights[:, None] / (2 if is_directional else 1)
        are_whole = (data == data.round()).all() and (weights == weights.round()).all()
        self.are_whole = bool(are_whole) and not is_directional and self._distance != "euclidean"

    def to(self, candidates: Ints) -> Iterator[Floats]:
        """A few columns at a time."""
        for start in range(0, len(candidates), step := 1 + 2**21 // len(self._data)):
            some = candidates[start : start + step]
            if self._distance:
                yield self._factors * cdist(self._data, self._data[some], self._distance)
            else:
                yield self._factors * self._data.take(some, axis=1)

    def objective(self, medoids: Ints, labels: Ints) -> float:
        each = (next(self.to(medoids[[n]]))[labels == n].sum() for n in range(len(medoids)))
        return math.fsum(each)


def proves(
    claim: float,
    costs: WeightedCosts,
    k: int,
    steps: Iterable[Mapping[str, Any]],
    heed_limit: Callable[[], None],
) -> bool:
    """Whether no k medoids cost less than `claim`."""
    cases: list[Ints | None] = [
        np.full(len(costs.weights), _FREE)
    ]  # None for one that is ruled out
    for step in steps:
        if not cases:
            break
        case, action = cases.pop(), step["action"]
        case = (
            None if case is None else _narrowed(case, claim, costs, k, step["prices"], heed_limit)
        )
        if action == _CLOSE and case is not None:
            return False
        if action == _FIX:
            cases.append(case)
        elif action != _CLOSE:
            cases += [_with(case, action, _OUT), _with(case, action, _IN)]
    return claim <= 0 or all(case is None for case in cases)


def _with(case: Ints | None, candidate: int, status: int) -> Ints | None:
    if case is None or case[candidate] == -status:
        return None
    case = case.copy()
    case[candidate] = status
    return case


def _narrowed(
    case: Ints,
    claim: float,
    costs: WeightedCosts,
    k: int,
    prices: Floats,
    heed_limit: Callable[[], None],
) -> Ints | None:
    """It keeps every set of medoids that costs less than the claim. None if there is none."""
    left, wanted = np.flatnonzero(case != _OUT), k - int((case == _IN).sum())
    if wanted < 0 or len(left) < k:
        return None
    gains, sums = np.zeros(len(case)), []
    for block in costs.to(left):
        heed_limit()
        sums.append(np.minimum(block - prices[:, None], 0).sum(axis=0))
    gains[left] = np.concatenate(sums)
    free = np.flatnonzero(case == _FREE)
    chosen, others = np.split(free[np.argsort(gains[free])], [wanted])
    gain = gains[case == _IN].sum() + gains[chosen].sum()
    bound = prices.sum() + gain - EPSILON * (len(case) + 1000) * (3 * np.abs(prices).sum() - gain)

    def reaches(bounds: Floats) -> NDArray[np.bool_]:
        return np.asarray((np.ceil(bounds) if costs.are_whole else bounds) >= claim)

    if reaches(bound):
        return None
    case = case.copy()
    if len(chosen) and len(others):
        case[others[reaches(bound + gains[others] - gains[chosen[-1]])]] = _OUT
        case[chosen[reaches(bound + gains[others[0]] - gains[chosen])]] = _IN
    return case
