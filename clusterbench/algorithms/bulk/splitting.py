"""Cut a cluster in two: by two-means from across its main axis, or by peeling off its far rows."""

import math

from clusterbench.algorithms.bulk.state import (
    Clusters,
    Labels,
    Members,
    Rows,
    distance_to,
    fetch,
    is_squared,
    rows_ahead,
    scale_of,
    weight_of,
)
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.float32x16 import widen
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, splat, store, total


@hot
def plan_cuts(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    order: Labels,
    spans: Ints,
    draws: Floats,
    steps: int,
    sample: Floats,
    cuts: Floats,
) -> None:
    """Each span is a cluster, and where its points lie in `order`. `sample` is scratch.

    The cluster's row of `cuts` gets a plane's normal, the plane's level from the centre, and what
    cutting there saves.
    """
    for span in range(len(spans)):
        own = spans[span, 0]
        points = order[spans[span, 1] : spans[span, 2]]
        center, cut = clusters.centers[own], cuts[own]
        drawn = sample[: min(len(points), len(sample) - 2)]
        normal, spare, farthest = cut[:-2], sample[-1, :-1], sample[-2, :-1]
        _draw_sample(rows, center, points, draws[span], drawn)
        _copy(drawn[int(draws[span] * len(drawn))], 1.0, normal)
        for _ in range(steps):
            _power_step(drawn, normal, spare)
        level = gain = squares = 0.0
        for _ in range(steps):
            level, gain = _means_step(drawn, normal, level, spare, farthest)
        for row in drawn:
            squares += row[-1] * _dot(row, row, len(normal))
        share = min(gain / squares, 1.0) if squares else 0.0
        share = share if is_squared(rows.metric) else 1 - math.sqrt(1 - share)
        gain = clusters.errors[own] * share
        peeling = _gain_at_farthest(rows, members, points, farthest)
        if peeling >= gain:
            _copy(farthest, 1.0, normal)
            _add(center, -1.0, normal)
            level, gain = _dot(normal, normal, len(normal)) / 2, peeling
        cut[-2], cut[-1] = level, gain


@inline
def _draw_sample(rows: Rows, center: Floats, points: Labels, draw: float, sample: Floats) -> None:
    """Rows less the centre, each followed by its weight."""
    step, last = len(points) / len(sample), len(points) - 1
    for taken in range(len(sample)):
        point = points[min(int((taken + draw) * step), last)]
        fetch(rows, points[min(int((taken + 2 + draw) * step), last)])
        row, scale = rows.values[point], splat(scale_of(rows, point))
        for axis in range(0, len(row), WIDTH):
            store(sample[taken, axis:], widen(row, axis) * scale - widen(center, axis))
        sample[taken, -1] = weight_of(rows, point)


@inline
def _gain_at_farthest(rows: Rows, members: Members, points: Labels, place: Floats) -> float:
    """What a centre on the farthest point saves, at least. `place` gets that point.

    A sample would miss the few rows that lie out there with it, so all are looked at. They count
    only if the usual row lies nearer: else one cluster after another would be peeled off a mass.
    """
    farthest, mass, cost = points[0], 0.0, 0.0
    for point in points:
        mass += weight_of(rows, point)
        cost += weight_of(rows, point) * members.distances[point]
        if members.distances[point] > members.distances[farthest]:
            farthest = point
    longest = members.distances[farthest]
    reach = longest / 2 if longest / 2 * mass > cost else longest
    row, scale = rows.values[farthest], splat(scale_of(rows, farthest))
    for axis in range(0, len(row), WIDTH):
        store(place[axis:], widen(row, axis) * scale)
    gain = 0.0
    for point in points:
        if members.distances[point] >= reach:
            saving = members.distances[point] - distance_to(rows, point, place)
            gain += weight_of(rows, point) * max(saving, 0.0)
    return gain


@inline
def _power_step(sample: Floats, normal: Floats, pulled: Floats) -> None:
    _copy(normal, 1 / (math.sqrt(_dot(normal, normal, len(normal))) or 1.0), normal)
    _copy(normal, 0.0, pulled)
    total_pull = 0.0
    for row in sample:
        pull = row[-1] * _dot(row, normal, len(normal))
        total_pull += abs(pull)
        _add(row, pull, pulled)
    _copy(pulled, 1 / (total_pull or 1.0), normal)


@inline
def _means_step(
    sample: Floats, normal: Floats, level: float, above: Floats, below: Floats
) -> tuple[float, float]:
    """Move the plane midway between the means of its sides. Gives its level, and the gain."""
    width, mass_above, mass_below = len(normal), 0.0, 0.0
    _copy(normal, 0.0, above)
    _copy(normal, 0.0, below)
    for row in sample:
        if _dot(row, normal, width) > level:
            _add(row, row[-1], above)
            mass_above += row[-1]
        else:
            _add(row, row[-1], below)
            mass_below += row[-1]
    if not (mass_above and mass_below):
        return level, 0.0
    _copy(above, 1 / mass_above, above)
    _copy(below, 1 / mass_below, below)
    _copy(above, 1.0, normal)
    _add(below, -1.0, normal)
    gain = _dot(normal, normal, width) * (mass_above / (mass_above + mass_below)) * mass_below
    return (_dot(above, normal, width) + _dot(below, normal, width)) / 2, gain


@hot
def cut(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    order: Labels,
    chunks: Ints,
    cuts: Floats,
    heirs: Ints,
) -> None:
    """The points beyond their cluster's plane go to its heir."""
    for chunk in range(len(chunks)):
        own = chunks[chunk, 0]
        center, plane = clusters.centers[own], cuts[own]
        for place in range(chunks[chunk, 1], chunks[chunk, 2]):
            fetch(rows, order[min(place + rows_ahead(rows), len(order) - 1)])
            point, height = order[place], splat(0.0)
            row, scale = rows.values[point], splat(scale_of(rows, point))
            for axis in range(0, len(row), WIDTH):
                height += (widen(row, axis) * scale - widen(center, axis)) * widen(plane, axis)
            if total(height) > plane[-2]:
                members.labels[point] = heirs[own]


@inline
def _dot(a: Floats, b: Floats, width: int) -> float:
    partial = splat(0.0)
    for axis in range(0, width, WIDTH):
        partial += widen(a, axis) * widen(b, axis)
    return total(partial)


@inline
def _copy(source: Floats, factor: float, target: Floats) -> None:
    for axis in range(0, len(target), WIDTH):
        store(target[axis:], splat(factor) * widen(source, axis))


@inline
def _add(source: Floats, factor: float, target: Floats) -> None:
    for axis in range(0, len(target), WIDTH):
        store(target[axis:], widen(target, axis) + splat(factor) * widen(source, axis))
