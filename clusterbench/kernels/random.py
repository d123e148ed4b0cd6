"""Random numbers for jitted code: SplitMix64, with its state passed explicitly."""

import numpy as np
from numpy.typing import NDArray

from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import hot

RandomState = NDArray[np.uint64]


def new_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@hot
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(bits >> np.uint64(11)) / 2.0**53


@hot
def below(state: RandomState, bound: int) -> int:
    """An integer in [0, bound)."""
    return int(uniform(state) * bound)


@hot
def first_above(running: Floats, level: float) -> int:
    """The first place where a running sum passes `level`: a draw by weight, if that is uniform."""
    low, high = 0, len(running) - 1
    while low < high:
        middle = (low + high) >> 1
        if running[middle] > level:
            high = middle
        else:
            low = middle + 1
    return low
