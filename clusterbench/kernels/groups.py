"""The incumbent solution, laid out so that a trial can skip most of it.

Each point is in the group of its nearest centre, the group's *anchor*. A group's points lie in
consecutive blocks of eight, ordered outwards from the anchor, so the points that another centre
might take are always in the group's last few blocks.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.compiling.bundles import bundle
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH
from clusterbench.kernels.distances import distance, put_point, to_length

# A counting sort into this many rings orders a group well enough.
RINGS = 16
# Radii are rounded up by this factor, so that rounding never hides a tie.
SAFETY = 1 + 1e-9
PADDING = -1


@bundle
class Groups(NamedTuple):
    size: Ints  # (1,) the number of groups
    anchors: Floats  # (capacity, d)
    anchor_blocks: Floats  # (capacity / 8, d, 8)
    radii: Floats  # (capacity,) as lengths
    counts: Ints  # (capacity,)
    sums: Floats  # (capacity, d) of point - anchor
    errors: Floats  # (capacity,) the sum of distances to the anchor
    unsettled: Flags  # (capacity,) the anchor may not be the group's best centre
    first_block: Ints  # (capacity + 1,)
    blocks: Floats  # (n_blocks, d, 8)
    block_radii: Floats  # (n_blocks,) ascending within a group
    ids: Ints  # (n_blocks * 8,) the row of the point at each position, or PADDING
    lengths: Floats  # (n,) scratch
    rings: Ints  # (n + capacity * RINGS,) scratch


def new_groups(n_points: int, dimensions: int, capacity: int) -> Groups:
    n_blocks = n_points // WIDTH + capacity
    return Groups(
        size=np.zeros(1, np.int64),
        anchors=np.zeros((capacity, dimensions)),
        anchor_blocks=np.zeros((capacity // WIDTH, dimensions, WIDTH)),
        radii=np.zeros(capacity),
        counts=np.zeros(capacity, np.int64),
        sums=np.zeros((capacity, dimensions)),
        errors=np.zeros(capacity),
        unsettled=np.zeros(capacity, np.bool_),
        first_block=np.zeros(capacity + 1, np.int64),
        blocks=np.zeros((n_blocks, dimensions, WIDTH)),
        block_radii=np.zeros(n_blocks),
        ids=np.zeros(n_blocks * WIDTH, np.int64),
        lengths=np.zeros(n_points),
        rings=np.zeros(n_points + capacity * RINGS, np.int64),
    )


@hot
def regroup(groups: Groups, points: Floats, labels: Ints, metric: int) -> None:
    """Lay the points out by `labels`, which name each one's nearest anchor."""
    lengths, rings, cursors = groups.lengths, groups.rings, groups.rings[len(points) :]
    for ring in range(groups.size[0] * RINGS):
        cursors[ring] = 0
    _measure(groups, points, labels, metric, lengths)
    _count_rings(groups, labels, lengths, rings, cursors)
    _place(groups, points, lengths, rings, cursors)


@inline
def _measure(groups: Groups, points: Floats, labels: Ints, metric: int, lengths: Floats) -> None:
    for group in range(groups.size[0]):
        put_point(groups.anchor_blocks, group, groups.anchors[group])
        groups.radii[group], groups.errors[group] = 0.0, 0.0
        for axis in range(points.shape[1]):
            groups.sums[group, axis] = 0.0
    for point in range(len(points)):
        group = labels[point]
        error = distance(points[point], groups.anchors[group], metric)
        lengths[point] = length = to_length(error, metric) * SAFETY
        groups.errors[group] += error
        if length > groups.radii[group]:
            groups.radii[group] = length
        for axis in range(points.shape[1]):
            groups.sums[group, axis] += points[point, axis] - groups.anchors[group, axis]


@inline
def _count_rings(groups: Groups, labels: Ints, lengths: Floats, rings: Ints, cursors: Ints) -> None:
    """Give each point a ring, and each ring its first position."""
    for point in range(len(labels)):
        group = labels[point]
        share = lengths[point] / groups.radii[group] if lengths[point] > 0 else 0.0
        rings[point] = ring = group * RINGS + min(int(share * RINGS), RINGS - 1)
        cursors[ring] += 1
    for group in range(groups.size[0]):
        start = position = groups.first_block[group] * WIDTH
        for ring in range(group * RINGS, (group + 1) * RINGS):
            cursors[ring], position = position, position + cursors[ring]
        groups.counts[group] = position - start
        groups.first_block[group + 1] = (position + WIDTH - 1) // WIDTH
        for spare in range(position, groups.first_block[group + 1] * WIDTH):
            groups.ids[spare] = PADDING


@inline
def _place(groups: Groups, points: Floats, lengths: Floats, rings: Ints, cursors: Ints) -> None:
    for point in range(len(points)):
        ring = np.uint64(rings[point])
        groups.ids[np.uint64(cursors[ring])] = point
        cursors[ring] += 1
    for group in range(groups.size[0]):
        radius, start = 0.0, groups.first_block[group] * WIDTH
        for position in range(start, start + groups.counts[group]):
            point = groups.ids[position]
            put_point(groups.blocks, position, points[point])
            radius = lengths[point] if lengths[point] > radius else radius
            groups.block_radii[position // WIDTH] = radius
