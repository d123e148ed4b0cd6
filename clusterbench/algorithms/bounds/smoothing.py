"""The price bound over a pool of centres, made smooth, and its ascent by L-BFGS.

The maximum over the centres becomes a log-sum-exp at some temperature, and each max(0, profit) is
rounded over some width. The pool then shares k among its centres, like a fractional clustering.
"""

import math
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.bounds.kd_tree import BlockKdTree, BlockLists
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, Lanes, load, maximum, minimum, splat, store, total
from clusterbench.kernels.distances import block_distances

_MEMORY = 10
_NEGLIGIBLE_SHARE = 1e-7
_MAX_BACKTRACKS = 20
_START, _HALF_WIDTH, _INVERSE_WIDTH, _UNMET = range(4)


class Smoothed(NamedTuple):
    """Vectors have an entry for each place in the tree's blocks, and then one for each box
    that must hold a centre; they are padded to a multiple of eight."""

    tree: BlockKdTree
    lists: BlockLists
    cells: Ints  # (pool,) that each centre lies in
    regions: Floats  # (cells, blocks past the points, 8) 1 where a cell lies in such a box
    k: int
    temperature: float
    widths: Floats
    demands: Floats  # 1, or 0 for padding
    anchor: Floats  # the prices at the start. The pool says little of prices far from them
    proximal_weights: Floats  # the pull towards those
    shares: Floats  # (pool,) out


class _Ascent(NamedTuple):
    prices: Floats  # (2, entries): now, and on trial
    slopes: Floats  # (2, entries) likewise
    steps: Floats  # (_MEMORY, entries)
    changes: Floats  # (_MEMORY, entries) how the slope fell in each step
    curvatures: Floats  # (_MEMORY,)
    factors: Floats  # (_MEMORY,) scratch
    direction: Floats
    hinges: Floats  # (entries / 8, 4, 8) all that a block needs, side by side in memory
    state: Floats  # the value, the scale of a step, and the steps remembered so far


def ascend(smoothed: Smoothed, steps: int, deadline: Deadline) -> Floats:
    """Better prices. Leaves the pool's shares at those prices in `smoothed`."""
    entries, widths = len(smoothed.anchor), smoothed.widths.reshape(-1, WIDTH)
    ascent = _Ascent(
        prices=np.tile(smoothed.anchor, (2, 1)),
        slopes=np.zeros((2, entries)),
        steps=np.zeros((_MEMORY, entries)),
        changes=np.zeros((_MEMORY, entries)),
        curvatures=np.zeros(_MEMORY),
        factors=np.zeros(_MEMORY),
        direction=np.zeros(entries),
        hinges=np.stack([widths, widths / 2, 1 / widths, widths], axis=1),
        state=np.array([0.0, 0.1, 0.0]),
    )
    first = 1 + 10**6 // (len(smoothed.lists.blocks) + entries)
    for size in deadline.slices(steps, first):
        if not _take_steps(smoothed, ascent, size):
            break
    return ascent.prices[0]


@hot
def earnings_at(tree: BlockKdTree, lists: BlockLists, prices: Floats, out: Floats) -> None:
    """What each centre earns, unsmoothed."""
    for index in range(len(out)):
        center, earned = lists.centers[index], splat(0.0)
        for block in lists.blocks[lists.ends[index] : lists.ends[index + 1]]:
            lengths = block_distances(tree.blocks[block], center, tree.metric)
            earned += maximum(load(prices[WIDTH * block :]) - lengths, splat(0.0))
        out[index] = total(earned)


@hot
def _take_steps(smoothed: Smoothed, ascent: _Ascent, steps: int) -> bool:
    """Says whether there is more to gain."""
    prices, slopes, state = ascent.prices, ascent.slopes, ascent.state
    if state[2] == 0:
        state[0] = _evaluate(smoothed, prices[0], ascent.hinges, slopes[0])
    for _ in range(steps):
        _aim(ascent, smoothed.widths)
        promise, length = _dot(slopes[0], ascent.direction), 1.0
        for _ in range(_MAX_BACKTRACKS):
            for entry in range(prices.shape[1]):
                prices[1, entry] = prices[0, entry] + length * ascent.direction[entry]
            value = _evaluate(smoothed, prices[1], ascent.hinges, slopes[1])
            # Concavity makes the second test enough, and it works where values have no digits left.
            ahead = _dot(slopes[1], ascent.direction)
            if value >= state[0] + 1e-4 * length * promise or ahead >= 0:
                break
            length *= min(max(promise / (promise - ahead), 0.1), 0.5)
        else:
            _evaluate(smoothed, prices[0], ascent.hinges, slopes[0])
            return False
        state[0] = value
        if not _remember(ascent, smoothed.widths) or promise < 1e-9 * smoothed.temperature:
            return False
    return True


@inline
def _aim(ascent: _Ascent, scales: Floats) -> None:
    """The two loops of L-BFGS, with the widths as the first guess at the inverse curvature."""
    direction, count = ascent.direction, int(ascent.state[2])
    for entry in range(len(direction)):
        direction[entry] = ascent.slopes[0, entry]
    for age in range(count - 1, max(count - _MEMORY, 0) - 1, -1):
        slot = age % _MEMORY
        ascent.factors[slot] = _dot(ascent.steps[slot], direction) / ascent.curvatures[slot]
        _add(direction, -ascent.factors[slot], ascent.changes[slot])
    for entry in range(len(direction)):
        direction[entry] *= ascent.state[1] * scales[entry]
    for age in range(max(count - _MEMORY, 0), count):
        slot = age % _MEMORY
        back = _dot(ascent.changes[slot], direction) / ascent.curvatures[slot]
        _add(direction, ascent.factors[slot] - back, ascent.steps[slot])


@inline
def _remember(ascent: _Ascent, scales: Floats) -> bool:
    """Move to the trial. False if it shows no curvature."""
    slot = int(ascent.state[2]) % _MEMORY
    step, change, scaled = ascent.steps[slot], ascent.changes[slot], ascent.direction
    for entry in range(len(step)):
        step[entry] = ascent.prices[1, entry] - ascent.prices[0, entry]
        change[entry] = ascent.slopes[0, entry] - ascent.slopes[1, entry]
        scaled[entry] = change[entry] * scales[entry]
        ascent.prices[0, entry] = ascent.prices[1, entry]
        ascent.slopes[0, entry] = ascent.slopes[1, entry]
    ascent.curvatures[slot] = _dot(step, change)
    ascent.state[1] = ascent.curvatures[slot] / _dot(scaled, change)
    ascent.state[2] += 1
    return ascent.curvatures[slot] > 0


@hot
def _evaluate(smoothed: Smoothed, prices: Floats, hinges: Floats, slope: Floats) -> float:
    value = splat(0.0)
    for block in range(len(hinges)):
        at = WIDTH * block
        price, demand = load(prices[at:]), load(smoothed.demands[at:])
        moved = price - load(smoothed.anchor[at:])
        pull = moved * load(smoothed.proximal_weights[at:])
        value += demand * price - splat(0.5) * pull * moved
        store(hinges[block, _START], price + load(hinges[block, _HALF_WIDTH]))
        store(hinges[block, _UNMET], demand - pull)

    shares, best, weight = smoothed.shares, -np.inf, 0.0
    for index in range(len(shares)):
        shares[index] = _earn(smoothed, hinges, index)
        best = max(best, shares[index])
    for index in range(len(shares)):
        shares[index] = math.exp(max((shares[index] - best) / smoothed.temperature, -50))
        weight += shares[index]
    for index in range(len(shares)):
        shares[index] *= smoothed.k / weight
        if shares[index] > _NEGLIGIBLE_SHARE:
            _serve(smoothed, hinges, index)
    for block in range(len(hinges)):
        store(slope[WIDTH * block :], load(hinges[block, _UNMET]))
    return total(value) - smoothed.k * (best + smoothed.temperature * math.log(weight))


@inline
def _earn(smoothed: Smoothed, hinges: Floats, index: int) -> float:
    tree, lists, earned = smoothed.tree, smoothed.lists, splat(0.0)
    center, inside = lists.centers[index], smoothed.regions[smoothed.cells[index]]
    for block in lists.blocks[lists.ends[index] : lists.ends[index + 1]]:
        lengths = block_distances(tree.blocks[block], center, tree.metric)
        earned += _hinge(hinges[block], lengths)[0]
    for block in range(len(inside)):
        earned += load(inside[block]) * _hinge(hinges[len(tree.blocks) + block], splat(0.0))[0]
    return total(earned)


@inline
def _serve(smoothed: Smoothed, hinges: Floats, index: int) -> None:
    """Take a centre's share off the demand of all that pay it."""
    tree, lists, share = smoothed.tree, smoothed.lists, splat(smoothed.shares[index])
    center, inside = lists.centers[index], smoothed.regions[smoothed.cells[index]]
    for block in lists.blocks[lists.ends[index] : lists.ends[index + 1]]:
        hinge, lengths = hinges[block], block_distances(tree.blocks[block], center, tree.metric)
        store(hinge[_UNMET], load(hinge[_UNMET]) - share * _hinge(hinge, lengths)[1])
    for block in range(len(inside)):
        hinge = hinges[len(tree.blocks) + block]
        served = load(inside[block]) * _hinge(hinge, splat(0.0))[1]
        store(hinge[_UNMET], load(hinge[_UNMET]) - share * served)


@inline
def _hinge(hinge: Floats, lengths: Lanes) -> tuple[Lanes, Lanes]:
    """max(0, price - length), rounded by a parabola, and its slope."""
    excess = load(hinge[_START]) - lengths
    slope = minimum(maximum(excess * load(hinge[_INVERSE_WIDTH]), splat(0.0)), splat(1.0))
    return slope * (excess - slope * load(hinge[_HALF_WIDTH])), slope


@inline
def _dot(a: Floats, b: Floats) -> float:
    result = splat(0.0)
    for at in range(0, len(a), WIDTH):
        result += load(a[at:]) * load(b[at:])
    return total(result)


@inline
def _add(target: Floats, factor: float, vector: Floats) -> None:
    for entry in range(len(target)):
        target[entry] += factor * vector[entry]
