"""What the kernels work on, and the arithmetic of one point against one centre.

Under `cosine` each row is scaled to length 1 as it is read, and so is each centre. All kernels then
work with squared distances, which are twice the cosine distances.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clusterbench.common.arrays import Flags, Floats, Ints, Points
from clusterbench.compiling.float32x16 import prefetch, widen
from clusterbench.compiling.jit import inline
from clusterbench.compiling.lanes import WIDTH, Lanes, lowest, maximum, splat, total
from clusterbench.kernels.distances import COSINE, L1, LINF, SQEUCLIDEAN
from clusterbench.kernels.groups import SAFETY

RIVALS = 3
NOBODY = -1

Floats32 = NDArray[np.float32]
Labels = NDArray[np.int32]


class Rows(NamedTuple):
    values: Points  # (n, d), read-only
    scales: Floats  # (n,) under cosine, one over each row's length; else empty
    weights: Floats  # (n,), or empty
    metric: int


class Clusters(NamedTuple):
    centers: Floats  # (k, d), padded with zeros to a multiple of 8
    leads: Floats  # (k, d) how far each centre has been pushed past its mean
    trails: Floats  # (k, d) where each mean was at the last push
    masses: Floats  # (k,) the members' weight; under cosine, the length of their weighted sum
    counts: Ints  # (k,)
    errors: Floats  # (k,)
    stale: Flags  # (k,) the centre, mass and error must be fitted again


class Members(NamedTuple):
    labels: Labels  # (n,)
    rivals: Labels  # (n, RIVALS) the next best clusters, best first, or NOBODY
    distances: Floats  # (n,) to the own centre
    joining: Floats  # (n,) what the best rival's error would rise by with the point
    gain_ratios: Floats32  # (n,) what its own would fall by, over that; above 1 a move pays


@inline
def is_squared(metric: int) -> bool:
    return metric != L1 and metric != LINF


@inline
def weight_of(rows: Rows, point: int) -> float:
    return rows.weights[point] if len(rows.weights) else 1.0


@inline
def scale_of(rows: Rows, point: int) -> float:
    return rows.scales[point] if len(rows.scales) else 1.0


@inline
def fetch(rows: Rows, point: int) -> None:
    """Rows are read out of order, which the processor cannot foresee."""
    row = rows.values[point]
    shift = 4 if row.itemsize == 4 else 3  # from items to cache lines
    for line in range(((len(row) - 1) >> shift) + 1):
        prefetch(row, line << shift)
    prefetch(row, len(row) - 1)


@inline
def fetch_member(members: Members, point: int) -> None:
    prefetch(members.rivals, RIVALS * point)
    prefetch(members.distances, point)
    prefetch(members.joining, point)
    prefetch(members.gain_ratios, point)


@inline
def rows_ahead(rows: Rows) -> int:
    """How far to fetch ahead: the shorter the rows, the more of them."""
    return 2 + 256 // (rows.values.shape[1] + WIDTH)


@inline
def grow(partial: Lanes, gap: Lanes, metric: int) -> Lanes:
    if metric == L1:
        return partial + abs(gap)
    return maximum(partial, abs(gap)) if metric == LINF else partial + gap * gap


@inline
def fold(partial: Lanes, metric: int) -> float:
    return -lowest(splat(0.0) - partial) if metric == LINF else total(partial)


@inline
def distance_to(rows: Rows, point: int, center: Floats) -> float:
    row, scale, partial = rows.values[point], splat(scale_of(rows, point)), splat(0.0)
    for axis in range(0, len(row), WIDTH):
        partial = grow(partial, widen(row, axis) * scale - widen(center, axis), rows.metric)
    return fold(partial, rows.metric)


@inline
def error_change(distance: float, mass: float, weight: float, metric: int) -> float:
    """How much a cluster's error changes as a point joins it, or with negative weight leaves."""
    if metric == SQEUCLIDEAN:
        return distance * weight * mass / (mass + weight)
    if metric != COSINE:  # a median hardly moves
        return distance * weight
    # The error is twice the members' weight less the length of their sum.
    pull, plain = mass * weight * distance, mass + weight
    length = math.sqrt(max(plain * plain - pull, 0.0))
    return 2 * pull / (plain + length) if plain > 0 else 2 * (plain - length)


@inline
def saving_of(rows: Rows, clusters: Clusters, point: int, own: int, distance: float) -> float:
    """What its cluster's error would fall by without the point; 0 if it cannot be spared."""
    mass, weight = clusters.masses[own], weight_of(rows, point)
    if clusters.counts[own] < 2 or (rows.metric == SQEUCLIDEAN and mass <= weight * SAFETY):
        return 0.0
    return -error_change(distance, mass, -weight, rows.metric)
