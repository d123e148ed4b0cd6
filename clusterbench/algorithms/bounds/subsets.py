"""The semidefinite bound at any size: bounds for disjoint subsets of the points add up.

A subset's own centres suit it better than the whole's would, and the sum loses that gain. So each
is made a likeness of the whole, and they are merged in pairs for as long as that pays.
"""

from collections.abc import Iterator

import numpy as np

from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.rounding import centers_of_pairs
from clusterbench.algorithms.bounds.semidefinite import Step, semidefinite_bounds
from clusterbench.algorithms.problem import Grounds
from clusterbench.arrays import Flags, Floats, Ints
from clusterbench.compiling.jit import hot
from clusterbench.kernels.assignment import own_distances

_SMALLEST, _SMALLEST_FOR_EACH_CLUSTER, _LARGEST = 250, 8, 3000
_ALWAYS_WHOLE = 1000
_MAX_ENTRIES = 10**8  # of all the subsets' matrices together
_MAX_STEPS = 80
_STEP_SECONDS = 4e-10  # times the cube of a subset's size
# A step that gains less than this share of the gap ends the work on the whole, or on a subset.
_LEAST_GAIN, _LEAST_GAIN_OF_SUBSET = 0.002, 0.03


def bound_by_subsets(proof: Proof) -> Iterator[float]:
    """Pauses after each size of subset, and gives the sum so far."""
    lengths = own_distances(proof.points, proof.centers, proof.labels, proof.metric)
    parts: dict[range, tuple[float, dict]] = {}  # by the smallest subsets that each covers
    smallest = _likenesses(proof, lengths)
    span, total = 1, 0.0
    while span <= len(smallest) and proof.is_open:
        size = span * len(smallest[0])
        if span > 1 and (size > _LARGEST or size * len(lengths) > 2 * _MAX_ENTRIES):
            return
        for first in range(0, len(smallest), span):
            rows = np.sort(np.concatenate(smallest[first : first + span]))
            if not proof.has_time_for(_STEP_SECONDS * len(rows) ** 3):
                break
            inside = [part for part in parts if first <= part.start < first + span]
            before, cost = sum(parts[part][0] for part in inside), lengths[rows].sum()
            for step in _steps(proof, rows, cost) if cost and len(rows) > proof.k else ():
                if step.floor > before:
                    for part in inside:
                        del parts[part]
                    inside = [range(first, first + span)]
                    parts[inside[0]] = step.floor, {"rows": rows, **step.values}
                    total, before = total + step.floor - before, step.floor
                    subsets = [values for _, values in parts.values()]
                    proof.establish(Grounds(total, "subsets", {"subsets": subsets}))
            if not proof.is_open:
                break
        span *= 2
        yield total


def _steps(proof: Proof, rows: Ints, cost: float) -> Iterator[Step]:
    points, is_whole = proof.points[rows], len(rows) == len(proof.points)
    least_gain, floors = _LEAST_GAIN if is_whole else _LEAST_GAIN_OF_SUBSET, [-np.inf] * 2
    for step in semidefinite_bounds(points, proof.metric, proof.k, cost, proof.deadline):
        yield step
        floors.append(max(step.floor, floors[-1]))
        is_stalled = floors[-1] - floors[-3 if is_whole else -2] < least_gain * (cost - floors[-1])
        if is_stalled or len(floors) > _MAX_STEPS or not proof.is_open:
            break
    if is_whole and proof.is_open:
        proof.offer(centers_of_pairs(step.shares, points, proof.k))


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
