"""The exact minimiser of a weighted sum of L∞ distances, as a minimum-cost flow.

Give each of the 2d faces of a cube a level: x[j] for face 2j and -x[j] for face 2j + 1, and write
a point's coordinates in the same way. Its distance to x is then the largest of (level - its
coordinate) over the faces, and also minus the smallest. Say that a point *tops* the face where
that difference is largest and *bottoms* the one where it is smallest. By duality the levels are
optimal when every face is topped by as much weight as bottoms it.

Successive shortest paths move surplus weight between faces until that holds. The graph has only
2d nodes, and the levels are its potentials, so a start near the answer needs few paths.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import inline, jit, runtime_int

TOP, BOTTOM = map(runtime_int, range(2))
_MANY_POINTS, _MAX_APPROACHES = 400, 100


class _Flow(NamedTuple):
    coordinates: Floats  # (n, faces)
    holders: Ints  # (2, faces, n): the points that top, or bottom, each face
    amounts: Floats  # (2, faces, n): with how much of their weight
    n_holders: Ints  # (2, faces)
    price: Floats  # (2, faces, faces): the least cost of moving a holder to another face


@jit
def linf_center(points: Floats, weights: Floats, center: Floats) -> None:
    """Move `center` (d,) from where it is to a minimiser for `points` (n, d)."""
    n_points, faces = len(points), 2 * len(center)
    if n_points >= _MANY_POINTS:
        _approach(points, weights, center, np.zeros((3, len(center))))
    flow = _Flow(
        np.empty((n_points, faces)),
        np.empty((2, faces, n_points), np.int64),
        np.empty((2, faces, n_points)),
        np.zeros((2, faces), np.int64),
        np.full((2, faces, faces), np.inf),
    )
    levels, surplus = np.zeros(faces), np.zeros(faces)
    negligible = 0.0
    for point in range(n_points):
        face = _measure_from(center, points[point], flow.coordinates[point], point)
        _hold(flow, TOP, face, point, weights[point], n_points)
        surplus[face] += weights[point]
        negligible += 1e-13 * weights[point]
    _mirror_tops(flow, surplus)

    lengths, previous, done = np.empty(faces), np.empty(faces, np.int64), np.empty(faces, np.int64)
    slots = np.empty(faces, np.int64)
    while True:
        sink = _shortest_path(flow.price, levels, surplus, negligible, lengths, previous, done)
        if sink < 0:
            break
        for face in range(faces):
            levels[face] += min(lengths[face], lengths[sink])
        _augment(flow, weights, surplus, previous, sink, done, slots)
    # The mirror image of optimal levels is optimal too, and so is the mean of the two.
    for axis in range(len(center)):
        center[axis] += (levels[2 * axis] - levels[2 * axis + 1]) / 2


@inline
def _approach(points: Floats, weights: Floats, center: Floats, scratch: Floats) -> None:
    """From afar, subgradient steps remove most of the surplus more cheaply than paths would."""
    pulls, previous, rates = scratch[0], scratch[1], scratch[2]
    for step in range(_MAX_APPROACHES):
        error = weight = imbalance = 0.0
        for point in range(len(points)):
            axis = _widest_axis(points[point], center)
            gap = points[point, axis] - center[axis]
            pulls[axis] += weights[point] * ((gap > 0) - (gap < 0))
            error += weights[point] * abs(gap)
            weight += weights[point]
        for pull in pulls:
            imbalance += abs(pull) / weight
        if imbalance < 0.01 + 40 / len(points):
            return
        for axis in range(len(center)):
            trend = pulls[axis] * previous[axis]
            rates[axis] = (
                rates[axis] * (1.3 if trend > 0 else 0.5 if trend else 1.0) if step else 1.0
            )
            share = pulls[axis] / weight
            center[axis] += min(max(rates[axis] * share, -1.0), 1.0) * error / weight
            previous[axis], pulls[axis] = pulls[axis], 0.0


@inline
def _widest_axis(point: Floats, center: Floats) -> int:
    widest, found = -1.0, 0
    for axis in range(len(center)):
        width = abs(point[axis] - center[axis])
        found = axis if width > widest else found
        widest = width if width > widest else widest
    return found


@inline
def _measure_from(center: Floats, point: Floats, coordinates: Floats, turn: int) -> int:
    """Fill in a point's coordinates about the centre, and return the face it tops."""
    for axis in range(len(center)):
        gap = point[axis] - center[axis]
        coordinates[2 * axis], coordinates[2 * axis + 1] = gap, -gap
    face = 2 * _widest_axis(point, center)
    # Points on the centre take turns between two opposite faces, and so stay in balance.
    return face + (turn % 2 if coordinates[face] == 0 else int(coordinates[face] > 0))


@inline
def _mirror_tops(flow: _Flow, surplus: Floats) -> None:
    """At the start, each point bottoms the face opposite the one it tops."""
    for face in range(len(surplus)):
        opposite = face ^ 1
        flow.n_holders[BOTTOM, opposite] = flow.n_holders[TOP, face]
        for slot in range(flow.n_holders[TOP, face]):
            flow.holders[BOTTOM, opposite, slot] = flow.holders[TOP, face, slot]
            flow.amounts[BOTTOM, opposite, slot] = flow.amounts[TOP, face, slot]
        for other in range(len(surplus)):
            flow.price[BOTTOM, opposite, other ^ 1] = flow.price[TOP, face, other]
        if face < opposite:
            surplus[face] -= surplus[opposite]
            surplus[opposite] = -surplus[face]


@inline
def _move_cost(coordinates: Floats, side: int, face: int, other: int) -> float:
    gap = coordinates[other] - coordinates[face]
    return gap if side == TOP else -gap


@inline
def _hold(flow: _Flow, side: int, face: int, point: int, amount: float, search_from: int) -> None:
    """Add weight of a point to a face, joining any share it has in a slot from `search_from` on."""
    size = flow.n_holders[side, face]
    for slot in range(search_from, size):
        if flow.holders[side, face, slot] == point:
            flow.amounts[side, face, slot] += amount
            return
    flow.holders[side, face, size], flow.amounts[side, face, size] = point, amount
    flow.n_holders[side, face] += 1
    prices, coordinates = flow.price[side, face], flow.coordinates[point]
    sign, own = (1.0 if side == TOP else -1.0), coordinates[face]
    for other in range(len(prices)):
        cost = sign * (coordinates[other] - own)
        prices[other] = cost if cost < prices[other] else prices[other]


@inline
def _release(flow: _Flow, side: int, face: int, slot: int) -> None:
    """Take a holder off a face, and find the prices anew that it had set."""
    holders, prices = flow.holders[side, face], flow.price[side, face]
    leaver = flow.coordinates[holders[slot]]
    size = flow.n_holders[side, face] = flow.n_holders[side, face] - 1
    holders[slot], flow.amounts[side, face, slot] = holders[size], flow.amounts[side, face, size]
    for other in range(len(prices)):
        old = prices[other]
        if other != face and _move_cost(leaver, side, face, other) == old:
            cheapest = np.inf
            for rest in range(size):
                cost = _move_cost(flow.coordinates[holders[rest]], side, face, other)
                cheapest = cost if cost < cheapest else cheapest
                if cost == old:
                    break
            prices[other] = cheapest


@inline
def _shortest_path(
    price: Floats,
    levels: Floats,
    surplus: Floats,
    negligible: float,
    lengths: Floats,
    previous: Ints,
    done: Ints,
) -> int:
    """Dijkstra from the face with most surplus to the nearest in deficit; -1 if in balance."""
    source = 0
    for face in range(len(levels)):
        lengths[face], previous[face], done[face] = np.inf, -1, 0
        source = face if surplus[face] > surplus[source] else source
    if surplus[source] <= negligible:
        return -1
    face, lengths[source] = source, 0.0
    while face >= 0 and surplus[face] >= 0:
        done[face] = 1
        here, nearest, shortest = lengths[face], -1, np.inf
        for other in range(len(levels)):
            if not done[other]:
                step = min(price[TOP, face, other], price[BOTTOM, other, face])
                length = here + max(step + levels[face] - levels[other], 0.0)
                if length < lengths[other]:
                    lengths[other], previous[other] = length, face
                if lengths[other] < shortest or (lengths[other] == shortest and surplus[other] < 0):
                    nearest, shortest = other, lengths[other]
        face = nearest
    return face


@inline
def _augment(
    flow: _Flow,
    weights: Floats,
    surplus: Floats,
    previous: Ints,
    sink: int,
    sides: Ints,
    slots: Ints,
) -> None:
    """Send as much surplus as the path to `sink` will carry.

    A step from face a to face b moves a point's top from a to b, or its bottom from b to a.
    """
    amount, face = -surplus[sink], sink
    while previous[face] >= 0:
        before = previous[face]
        by_top = flow.price[TOP, before, face] <= flow.price[BOTTOM, face, before]
        side, old, new = (TOP, before, face) if by_top else (BOTTOM, face, before)
        slot = 0
        while (
            _move_cost(flow.coordinates[flow.holders[side, old, slot]], side, old, new)
            != flow.price[side, old, new]
        ):
            slot += 1
        sides[face], slots[face] = side, slot
        amount = min(amount, flow.amounts[side, old, slot])
        face = before
    amount = min(amount, surplus[face])
    surplus[face] -= amount
    surplus[sink] += amount

    # A list loses a holder at most once on a path, and gains only at its end: slots stay valid.
    face = sink
    while previous[face] >= 0:
        side, slot = sides[face], slots[face]
        old, new = (previous[face], face) if side == TOP else (face, previous[face])
        point = flow.holders[side, old, slot]
        flow.amounts[side, old, slot] -= amount
        if flow.amounts[side, old, slot] <= 0:
            _release(flow, side, old, slot)
        _hold(flow, side, new, point, amount, len(weights) if amount == weights[point] else 0)
        face = previous[face]
