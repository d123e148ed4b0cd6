"""The pricing step: the most that any centre earns, by splitting boxes, and those that come close.

In a box, a point's profit p = price - distance has a range, over which max(0, p) lies below its
chord. The sum of the chords is concave. It is a quadratic under squared distance, and lies below
its tangent plane under L1 and L∞, so its top in the box has a closed form.

A point that cannot pay in a box is dropped. One that pays throughout, with no kink, is folded into
a running sum. So a small box costs only as much as the points at the rim of its cluster.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.bounds.kd_tree import BlockKdTree, Blocks, extended
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.centers import fit_error
from clusterbench.kernels.distances import L1, LINF, SQEUCLIDEAN, distance

_MAX_DEPTH = 1500
_MAX_FOUND = 1 << 16
_FEW_POINTS = 20
_BOX_WORK, _FLOW_WORK = 12, 60  # in points looked at: for a box, and for each member of a flow
_VALUE, _COUNT, _SLOPE = range(3)  # a sum of profits about a box's middle; a slope for each axis
_BEST, _CEILING = range(2)
_TOP, _FOUND, _WORK = range(3)


class PriceAim(NamedTuple):
    level: float  # what the best known centre earns
    wanted: float  # centres that earn more than this are kept
    resolution: float  # one for each box in which the earnings are known this well
    tolerance: float  # how far the ceiling lies above the true maximum


class Pricing(NamedTuple):
    ceiling: float  # no centre earns more. Infinite if the work or the time ran out
    centers: Floats
    earnings: Floats
    work: int


class _Search(NamedTuple):
    points: Floats
    prices: Floats
    metric: int
    order: Blocks  # (n,) the points that a box on the stack still needs are a prefix of this
    members: Ints  # (n,) scratch
    lows: Floats  # (depth, d), a stack of boxes
    highs: Floats
    sums: Floats  # (depth, d + 2) of the folded points and the cell's bonus
    needed: Ints  # (depth,)
    cell: Ints  # (depth,)
    sampled: Flags  # (depth,) whether a box around this one has given its centre
    cell_lows: Floats  # (cells, d)
    cell_highs: Floats
    bonuses: Floats
    chords: Floats  # (d + 2,) scratch, laid out like a row of `sums`
    scratch: Floats  # (3, d) a box's middle, its peak, and a cluster's centre
    found: Floats  # (_MAX_FOUND, d); the first is the best
    found_earnings: Floats
    records: Floats
    counts: Ints


def solve_pricing(
    tree: BlockKdTree,
    prices: Floats,
    cells: tuple[Floats, Floats, Floats],
    aim: PriceAim,
    deadline: Deadline,
    max_work: float,
) -> Pricing:
    """Search the cells: boxes with lows, highs, and a bonus for a centre that lies in them."""
    (n_points, dimensions), (lows, highs, bonuses) = tree.points.shape, cells
    depth, count = _MAX_DEPTH + len(lows), len(lows)
    search = _Search(
        tree.points,
        prices,
        tree.metric,
        order=np.arange(n_points, dtype=np.uint32),
        members=np.empty(n_points, np.int64),
        lows=np.empty((depth, dimensions)),
        highs=np.empty((depth, dimensions)),
        sums=np.zeros((depth, dimensions + _SLOPE)),
        needed=np.full(depth, n_points),
        cell=np.arange(depth),
        sampled=np.zeros(depth, np.bool_),
        cell_lows=lows,
        cell_highs=highs,
        bonuses=bonuses,
        chords=np.empty(dimensions + _SLOPE),
        scratch=np.empty((3, dimensions)),
        found=np.empty((_MAX_FOUND, dimensions)),
        found_earnings=np.full(_MAX_FOUND, -np.inf),
        records=np.full(2, aim.level),
        counts=np.array([count - 1, 1, 0]),
    )
    search.lows[:count], search.highs[:count], search.sums[:count, _VALUE] = cells
    search.found[0] = lows[0]
    done = any(_split_boxes(search, aim, size) for size in deadline.slices(max_work, 10**6))
    found, work = search.counts[_FOUND:].tolist()
    best, highest = search.records.tolist()
    # The whole tolerance is kept, as a checker needs as much room as the search had.
    ceiling = max(best + aim.tolerance, highest) if done else np.inf
    return Pricing(ceiling, search.found[:found], search.found_earnings[:found], work)


@hot
def _split_boxes(search: _Search, aim: PriceAim, budget: int) -> bool:
    """Go on depth first. Says whether all boxes are done."""
    counts, records = search.counts, search.records
    stop = counts[_WORK] + budget
    while counts[_TOP] >= 0 and counts[_WORK] < stop:
        top = counts[_TOP]
        counts[_WORK] += _BOX_WORK + search.needed[top]
        bound, slack = _bound(search, top)
        enough = records[_BEST] + aim.tolerance
        if bound > (enough if search.sampled[top] else min(enough, aim.wanted)):
            earned = _earned_at_peak(search, top)
            _note(search, earned)
            if search.metric == LINF and slack < aim.tolerance < bound - earned:
                bound, earned = _settle_cluster(search, top, bound, earned, slack)
            # Far above the level, a rough place will do: the prices will move away from it.
            is_resolved = bound - earned <= max(aim.resolution, earned - aim.level)
            if is_resolved and not search.sampled[top]:
                search.sampled[top] = True
                if earned > aim.wanted and counts[_FOUND] < _MAX_FOUND:
                    _keep(search, counts[_FOUND], earned)
                    counts[_FOUND] += 1
            enough = records[_BEST] + aim.tolerance
            if (bound > enough or not search.sampled[top]) and _split(search, top):
                counts[_TOP] += 1
                continue
        records[_CEILING] = max(records[_CEILING], bound)
        counts[_TOP] -= 1
    return counts[_TOP] < 0


@inline
def _bound(search: _Search, top: int) -> tuple[float, float]:
    """The most that a centre in the box earns; and the most that it gains over serving just the
    points that pay at the box's middle. Leaves the middle and the likeliest peak in `scratch`."""
    low, high, sums, chords = search.lows[top], search.highs[top], search.sums[top], search.chords
    middle, peak, order, metric = search.scratch[0], search.scratch[1], search.order, search.metric
    for axis in range(len(low)):
        middle[axis] = (low[axis] + high[axis]) / 2
    for term in range(len(chords)):
        chords[term] = 0.0
    place, needed, slack, at_most = 0, search.needed[top], 0.0, 0.0
    while place < needed:
        row = order[place]
        point, price = search.points[row], search.prices[row]
        near = far = 0.0
        for axis in range(len(low)):
            below, above = low[axis] - point[axis], point[axis] - high[axis]
            near = extended(near, max(below, above, 0.0), metric)
            far = extended(far, -min(below, above), metric)
        most, least = price - near, price - far
        if most > 0 and (least < 0 or _has_kink(point, low, high, near, metric)):
            weight = most / (most - least) if least < 0 else 1.0
            profit = _add_profit(chords, weight, point, price, middle, metric)
            chords[_VALUE] -= weight * min(least, 0.0)
            slack += max(-least, 0.0) if profit > 0 else most
            at_most += most
            place += 1
            continue
        if most > 0:
            _add_profit(sums, 1.0, point, price, middle, metric)
        needed -= 1
        order[place], order[needed] = order[needed], row
    search.needed[top] = needed
    for term in range(len(chords)):
        chords[term] += sums[term]
    plain = at_most + _top_of(sums, low, high, middle, peak, metric)
    return min(plain, _top_of(chords, low, high, middle, peak, metric)), slack


@inline
def _has_kink(point: Floats, low: Floats, high: Floats, near: float, metric: int) -> bool:
    """Whether the distance to the point is other than one smooth piece throughout the box."""
    if metric == SQEUCLIDEAN:
        return False
    inside = rivals = 0
    for axis in range(len(low)):
        inside += low[axis] < point[axis] < high[axis]
        rivals += max(high[axis] - point[axis], point[axis] - low[axis]) >= near
    return inside > 0 if metric == L1 else rivals > 1 or near == 0


@inline
def _add_profit(
    sums: Floats, weight: float, point: Floats, price: float, middle: Floats, metric: int
) -> float:
    """Add the point's profit, or its tangent plane, about the middle. Returns it at the middle."""
    length = distance(point, middle, metric)
    sums[_VALUE] += weight * (price - length)
    sums[_COUNT] += weight if metric == SQEUCLIDEAN else 0.0
    for axis in range(len(middle)):
        gap = point[axis] - middle[axis]
        if metric == SQEUCLIDEAN:
            sums[_SLOPE + axis] += 2 * weight * gap
        elif metric == L1 or abs(gap) == length:
            sums[_SLOPE + axis] += weight * ((gap > 0) - (gap < 0))
            if metric == LINF:
                break
    return price - length


@inline
def _top_of(
    sums: Floats, low: Floats, high: Floats, middle: Floats, peak: Floats, metric: int
) -> float:
    value = sums[_VALUE]
    for axis in range(len(low)):
        slope = sums[_SLOPE + axis]
        step = slope / (2 * sums[_COUNT]) if sums[_COUNT] > 0 else np.inf if slope > 0 else -np.inf
        step = min(max(step, low[axis] - middle[axis]), high[axis] - middle[axis])
        peak[axis] = min(max(middle[axis] + step, low[axis]), high[axis])
        value += step * (slope - sums[_COUNT] * step)
    return value


@inline
def _earned_at_peak(search: _Search, top: int) -> float:
    middle, peak, sums = search.scratch[0], search.scratch[1], search.sums[top]
    earned = sums[_VALUE]
    for axis in range(len(peak)):
        step = peak[axis] - middle[axis]
        earned += step * (sums[_SLOPE + axis] - sums[_COUNT] * step)
    for row in search.order[: search.needed[top]]:
        earned += max(search.prices[row] - distance(search.points[row], peak, search.metric), 0.0)
    return earned


@inline
def _settle_cluster(
    search: _Search, top: int, bound: float, earned: float, slack: float
) -> tuple[float, float]:
    """A better bound and peak, from the best centre of the points that pay at the middle.

    The kinks of L∞ run across the boxes, so tangent planes alone never settle a flat top.
    """
    middle, peak, center = search.scratch[0], search.scratch[1], search.scratch[2]
    cell, count = search.cell[top], 0
    most = search.bonuses[cell]
    for row in range(len(search.points)):
        if distance(search.points[row], middle, LINF) < search.prices[row]:
            search.members[count] = row
            count += 1
            most += search.prices[row]
    search.counts[_WORK] += len(search.points) + _FLOW_WORK * count
    for axis in range(len(center)):
        center[axis] = middle[axis]
    if count:
        most -= fit_error(search.points, search.members[:count], search.metric, center)
    for axis in range(len(center)):
        if not search.cell_lows[cell, axis] <= center[axis] <= search.cell_highs[cell, axis]:
            return min(bound, most + slack), earned
    for axis in range(len(center)):
        peak[axis] = center[axis]
    _note(search, most)
    return min(bound, most + slack), most


@inline
def _note(search: _Search, earned: float) -> None:
    if earned > search.records[_BEST]:
        search.records[_BEST] = earned
        _keep(search, 0, earned)


@inline
def _keep(search: _Search, place: int, earned: float) -> None:
    search.found_earnings[place] = earned
    for axis in range(search.found.shape[1]):
        search.found[place, axis] = search.scratch[1, axis]


@inline
def _split(search: _Search, top: int) -> bool:
    """Replace the box by its halves, the likelier on top. False if it cannot be split."""
    low, high, middle = search.lows[top], search.highs[top], search.scratch[0]
    axis, cut = _where_to_cut(search, top)
    if top + 1 == len(search.lows) or not low[axis] < cut < high[axis]:
        return False
    for each in range(len(low)):
        search.lows[top + 1, each], search.highs[top + 1, each] = low[each], high[each]
    for term in range(search.sums.shape[1]):
        search.sums[top + 1, term] = search.sums[top, term]
    search.needed[top + 1], search.cell[top + 1] = search.needed[top], search.cell[top]
    search.sampled[top + 1] = search.sampled[top]
    upper = search.scratch[1, axis] > cut
    search.lows[top + upper, axis] = search.highs[top + 1 - upper, axis] = cut
    for half in range(top, top + 2):
        sums = search.sums[half]
        step = (search.lows[half, axis] + search.highs[half, axis]) / 2 - middle[axis]
        sums[_VALUE] += step * (sums[_SLOPE + axis] - sums[_COUNT] * step)
        sums[_SLOPE + axis] -= 2 * sums[_COUNT] * step
    return True


@inline
def _where_to_cut(search: _Search, top: int) -> tuple[int, float]:
    """The middle of the widest axis; or where a profit has a kink that a cut can remove."""
    low, high, needed = search.lows[top], search.highs[top], search.needed[top]
    widest = 0
    for axis in range(len(low)):
        if high[axis] - low[axis] > high[widest] - low[widest]:
            widest = axis
    best_axis, cut = widest, search.scratch[0, widest]
    best_depth = 1e-9 * (high[widest] - low[widest])
    if search.metric == L1:
        for row in search.order[:needed]:
            value = search.points[row, widest]
            depth = min(value - low[widest], high[widest] - value)
            if depth > best_depth:
                cut, best_depth = value, depth
    elif search.metric == LINF and needed <= _FEW_POINTS:
        for row in search.order[:needed]:
            for face in range(2 * len(low)):  # of the cube in which the point pays
                axis = face // 2
                value = search.points[row, axis] + (face % 2 * 2 - 1) * search.prices[row]
                depth = min(value - low[axis], high[axis] - value)
                if depth > best_depth:
                    best_axis, cut, best_depth = axis, value, depth
    return best_axis, cut
