"""Hartigan's moves of single points among their shortlisted rivals, by float64 differences."""

import math

import numpy as np

from clusterbench.algorithms.bulk.state import (
    NOBODY,
    RIVALS,
    Clusters,
    Members,
    Rows,
    error_change,
    fetch,
    fetch_member,
    fold,
    grow,
    is_squared,
    rows_ahead,
    saving_of,
    scale_of,
    weight_of,
)
from clusterbench.common.arrays import Ints
from clusterbench.compiling.float32x16 import widen
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, splat, store, total
from clusterbench.kernels.distances import COSINE
from clusterbench.kernels.engine import TOLERANCE

# If a cluster keeps less than this share of its error, its running figures are mostly rounding.
_KEPT_SHARE = 1e-6


@hot
def judge(rows: Rows, clusters: Clusters, members: Members, points: Ints) -> None:
    """Measure the points against their shortlists anew, and put each one's best rival first."""
    ahead = rows_ahead(rows)
    for place in range(len(points)):
        coming = points[min(place + ahead, len(points) - 1)]
        fetch(rows, coming)
        fetch_member(members, coming)
        _judge(rows, clusters, members, points[place])


@hot
def move(rows: Rows, clusters: Clusters, members: Members, points: Ints) -> int:
    """Move each point in turn to its first rival, if that still pays. Counts the moves."""
    moves, ahead, metric = 0, rows_ahead(rows), rows.metric
    for place in range(len(points)):
        coming, point = points[min(place + ahead, len(points) - 1)], points[place]
        fetch(rows, coming)
        fetch_member(members, coming)
        old, new = members.labels[point], members.rivals[point, 0]
        row, scale = rows.values[point], splat(scale_of(rows, point))
        home, away = clusters.centers[old], clusters.centers[new]
        to_home = to_away = splat(0.0)
        for axis in range(0, len(row), WIDTH):
            x = widen(row, axis) * scale
            to_home = grow(to_home, x - widen(home, axis), metric)
            to_away = grow(to_away, x - widen(away, axis), metric)
        saving = saving_of(rows, clusters, point, old, fold(to_home, metric))
        weight = weight_of(rows, point)
        joining = error_change(fold(to_away, metric), clusters.masses[new], weight, metric)
        if joining < saving * (1 - TOLERANCE):
            _move(rows, clusters, old, new, point)
            members.labels[point], members.rivals[point, 0] = new, old
            members.distances[point], saving, joining = fold(to_away, metric), joining, saving
            moves += 1
        _note_gain_ratio(members, point, saving, joining)
    return moves


@inline
def _judge(rows: Rows, clusters: Clusters, members: Members, point: int) -> None:
    own, rivals, metric = members.labels[point], members.rivals[point], rows.metric
    row, scale, centers = rows.values[point], splat(scale_of(rows, point)), clusters.centers
    home, a, b, c = centers[own], centers[rivals[0]], centers[rivals[1]], centers[rivals[2]]
    to_home = to_a = to_b = to_c = splat(0.0)
    for axis in range(0, len(row), WIDTH):
        x = widen(row, axis) * scale
        to_home = grow(to_home, x - widen(home, axis), metric)
        to_a = grow(to_a, x - widen(a, axis), metric)
        to_b = grow(to_b, x - widen(b, axis), metric)
        to_c = grow(to_c, x - widen(c, axis), metric)
    distances = fold(to_a, metric), fold(to_b, metric), fold(to_c, metric)
    best, joining, weight = 0, np.inf, weight_of(rows, point)
    for rank in range(RIVALS):
        if rivals[rank] != NOBODY:
            rise = error_change(distances[rank], clusters.masses[rivals[rank]], weight, metric)
            if rise < joining:
                best, joining = rank, rise
    members.distances[point] = fold(to_home, metric)
    saving = saving_of(rows, clusters, point, own, members.distances[point])
    _note_gain_ratio(members, point, saving, joining)
    rivals[0], rivals[best] = rivals[best], rivals[0]


@inline
def _move(rows: Rows, clusters: Clusters, old: int, new: int, point: int) -> None:
    clusters.counts[old] -= 1
    clusters.counts[new] += 1
    if is_squared(rows.metric):
        fall = -_shift(rows, clusters, point, old, -weight_of(rows, point))
        clusters.stale[old] |= clusters.errors[old] < _KEPT_SHARE * fall
        _shift(rows, clusters, point, new, weight_of(rows, point))
    else:
        clusters.stale[old] = clusters.stale[new] = True


@inline
def _shift(rows: Rows, clusters: Clusters, point: int, cluster: int, weight: float) -> float:
    """Add the point to the mean beneath the centre. Returns the change of the cluster's error."""
    center = clusters.centers[cluster]
    lead = clusters.leads[cluster]
    mass = clusters.masses[cluster]
    row, scale = rows.values[point], splat(scale_of(rows, point))
    # The new mean is `kept` times the old one, and `share` of the way to the point.
    kept, share, after = 1.0, weight / (mass + weight), mass + weight
    squares = splat(0.0)
    if rows.metric == COSINE:
        for axis in range(0, len(row), WIDTH):
            whole = splat(mass) * (widen(center, axis) - widen(lead, axis))
            whole += splat(weight) * scale * widen(row, axis)
            squares += whole * whole
        after, squares = math.sqrt(total(squares)), splat(0.0)
        kept, share = ((mass + weight) / after, weight / after) if after else (1.0, 0.0)
    for axis in range(0, len(row), WIDTH):
        mean = widen(center, axis) - widen(lead, axis)
        gap = widen(row, axis) * scale - mean
        squares += gap * gap
        store(center[axis:], splat(kept) * mean + splat(share) * gap + widen(lead, axis))
    change = error_change(total(squares), mass, weight, rows.metric)
    clusters.masses[cluster] = after
    clusters.errors[cluster] += change
    return change


@inline
def _note_gain_ratio(members: Members, point: int, saving: float, joining: float) -> None:
    members.joining[point] = joining
    members.gain_ratios[point] = saving / joining if saving else 0.0
