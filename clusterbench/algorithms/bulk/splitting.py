"""Cut a cluster in two: by two-means from across its main axis, or by peeling off an outlier."""

import math

from clusterbench.algorithms.bulk.state import (
    Clusters,
    Labels,
    Members,
    Rows,
    fetch,
    rows_ahead,
    scale_of,
    weight_of,
)
from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.float32x16 import widen
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, splat, store, total

SAMPLE = 128
_POWER_STEPS, _MEANS_STEPS = 3, 2


@hot
def plan_cuts(
    rows: Rows,
    clusters: Clusters,
    members: Members,
    order: Labels,
    spans: Ints,
    draws: Floats,
    sample: Floats,
    cuts: Floats,
) -> None:
    """Each span is a cluster, and where its points lie in `order`.

    Its row of `cuts` gets a plane's normal, the plane's level from the centre, and the share of
    the sum of squares that cutting there saves.
    """
    for span in range(len(spans)):
        own = spans[span, 0]
        points = order[spans[span, 1] : spans[span, 2]]
        cut = cuts[spans[span, 0]]
        size = _draw_sample(rows, clusters.centers[own], members, points, draws[span], sample)
        normal, spare = cut[:-2], sample[-1, :-1]
        _copy(sample[1 + int(draws[span] * 4096) % (size - 1) if size > 1 else 0], 1.0, normal)
        for _ in range(_POWER_STEPS):
            _power_step(sample[:size], normal, spare)
        level = gain = squares = 0.0
        for _ in range(_MEANS_STEPS):
            level, gain = _means_step(sample[:size], normal, level, spare, sample[-2, :-1])
        for row in sample[:size]:
            squares += row[-1] * _dot(row, row, len(normal))
        farthest = _dot(sample[0], sample[0], len(normal))
        if sample[0, -1] * farthest >= gain:
            _copy(sample[0], 1.0, normal)
            level, gain = farthest / 2, sample[0, -1] * farthest
        cut[-2], cut[-1] = level, gain / squares if squares and size > 1 else 0.0


@inline
def _draw_sample(
    rows: Rows, center: Floats, members: Members, points: Labels, draw: float, sample: Floats
) -> int:
    """Rows less the centre, the farthest first, each followed by the weight it stands for."""
    farthest = 0
    for place in range(len(points)):
        if members.distances[points[place]] > members.distances[points[farthest]]:
            farthest = place
    size = min(len(points), SAMPLE)
    step = (len(points) - 1) / max(size - 1, 1)
    for taken in range(size):
        place = min(int((taken - 1 + draw) * step), len(points) - 2)
        point = points[place + (place >= farthest) if taken else farthest]
        fetch(rows, points[min(int((taken + 2 + draw) * step), len(points) - 1)])
        row, scale = rows.values[point], splat(scale_of(rows, point))
        for axis in range(0, len(row), WIDTH):
            store(sample[taken, axis:], widen(row, axis) * scale - widen(center, axis))
        sample[taken, -1] = weight_of(rows, point) * (step if taken else 1.0)
    return size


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
