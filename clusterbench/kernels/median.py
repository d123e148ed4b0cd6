"""Medians by selection, in linear time."""

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import hot, inline


@hot
def median(values: Floats, guess: float) -> float:
    """The median, midway between the middle two of an even count. Reorders `values`.

    A close `guess`, such as the median of nearly the same values, saves most of the work.
    """
    rank = len(values) // 2
    upper = _select(values, rank, guess)
    if len(values) % 2:
        return upper
    lower = -np.inf
    for position in range(rank):
        lower = values[position] if values[position] > lower else lower
    return lower + (upper - lower) / 2


@inline
def _select(values: Floats, rank: int, pivot: float) -> float:
    """Quickselect: put the value of the given rank in its place, with none larger before it."""
    start, stop = 0, len(values)
    while stop - start > 1:
        split = start + _move_smaller_first(values[start:stop], pivot)
        if split == start:
            # Nothing is below the pivot, so split off its copies to make progress.
            split += _move_smaller_first(values[start:stop], np.nextafter(pivot, np.inf))
            if rank < split:
                break
        if rank < split:
            stop = split
        else:
            start = split
        pivot = _next_pivot(values[start:stop], rank - start)
    return values[rank]


@inline
def _move_smaller_first(values: Floats, pivot: float) -> int:
    # Swapping unconditionally avoids a branch that would be mispredicted half the time.
    count = np.uint64(0)
    for position in range(len(values)):
        value = values[position]
        values[position] = values[count]
        values[count] = value
        count += np.uint64(value < pivot)
    return int(np.int64(count))


@inline
def _next_pivot(values: Floats, rank: int) -> float:
    """The extreme of a sample if the rank is near that end, or else a median of three."""
    size = len(values)
    margin = min(rank, size - 1 - rank)
    if 8 * margin < size:
        pivot = values[size // 2]
        for position in range(0, size, 3 * margin + 3):
            pivot = min(pivot, values[position]) if margin == rank else max(pivot, values[position])
        return pivot
    a, b, c = values[size // 4], values[size // 2], values[3 * size // 4]
    return max(min(a, b), min(max(a, b), c))
