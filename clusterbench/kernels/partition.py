"""Give every point its nearest centre, looking only where the answer can have changed.

The result is that of a full search, with ties going to the first slot.
"""

import math

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline, runtime_int
from clusterbench.compiling.lanes import WIDTH, first_lane, load, minimum, splat, store, where
from clusterbench.kernels.distances import (
    SQEUCLIDEAN,
    block_distances,
    distance,
    from_length,
    to_length,
)
from clusterbench.kernels.groups import PADDING, SAFETY
from clusterbench.kernels.trial import Engine, metric_of


@hot
def partition(engine: Engine) -> None:
    groups, trial = engine.groups, engine.trial
    for first in range(0, groups.size[0], WIDTH):
        approached = _approached(engine, first)
        for group in range(first, min(first + WIDTH, groups.size[0])):
            # All of such a group is with a centre that stayed, so only those that moved compete.
            calm = (
                trial.alive[group]
                and not trial.moved[group]
                and trial.first_foreign[group] == groups.first_block[group + 1]
            )
            if groups.counts[group] and (not calm or approached >> (group - first) & 1):
                _repartition_group(engine, group, calm)
    for slot in range(trial.size[0]):
        trial.moved[slot] = False


@inline
def _approached(engine: Engine, first: int) -> int:
    """A mask of the eight groups from `first` on that a moved centre has come near."""
    trial, anchors = engine.trial, engine.groups.anchor_blocks[first // WIDTH]
    nearest = splat(np.inf)
    for slot in range(trial.size[0]):
        if trial.moved[slot]:
            nearest = minimum(
                nearest, block_distances(anchors, trial.centers[slot], metric_of(engine))
            )
    return nearest <= load(trial.cutoffs[first:])


@inline
def _repartition_group(engine: Engine, group: int, calm: bool) -> None:
    groups, trial = engine.groups, engine.trial
    rivals, thresholds = engine.indices, engine.values
    owner = group if trial.alive[group] else _nearest_slot(engine, groups.anchors[group])
    n_rivals, innermost = _find_rivals(engine, group, owner, calm, rivals, thresholds)

    first, stop = groups.first_block[group], groups.first_block[group + 1]
    start = trial.first_foreign[group] if owner == group else first
    while start > first and groups.block_radii[start - 1] >= innermost:
        start -= 1

    first_foreign, evaluations = stop, 0
    for block in range(start, stop):
        best, winners = splat(np.inf), splat(owner)
        for rival in range(n_rivals):
            if thresholds[rival] <= groups.block_radii[block]:
                center = trial.centers[np.uint64(rivals[rival])]
                distances = block_distances(groups.blocks[block], center, metric_of(engine))
                winners = where(distances < best, splat(rivals[rival]), winners)
                best = minimum(distances, best)
                evaluations += WIDTH
        before = load(trial.labels[block])
        real = before != splat(PADDING)
        if (winners != splat(group)) & real:
            first_foreign = min(first_foreign, block)
        movers = (winners != before) & real
        if movers:
            _tally(engine, block, movers, runtime_int(-1))
            store(trial.labels[block], where(before == splat(PADDING), before, winners))
            _tally(engine, block, movers, runtime_int(1))
    trial.first_foreign[group] = first_foreign
    engine.evaluations[0] += evaluations


@inline
def _nearest_slot(engine: Engine, point: Floats) -> int:
    nearest, best = 0, np.inf
    for slot in range(engine.trial.size[0]):
        if engine.trial.alive[slot]:
            gap = distance(point, engine.trial.centers[slot], metric_of(engine))
            if gap < best:
                nearest, best = slot, gap
    return nearest


@inline
def _find_rivals(
    engine: Engine, group: int, owner: int, calm: bool, rivals: Ints, thresholds: Floats
) -> tuple[int, float]:
    """List the slots that may hold a point of the group, the owner among them.

    A rival's threshold is the radius about the anchor within which it loses to the owner.
    Returns their number and the smallest threshold but the owner's.
    """
    trial, metric = engine.trial, metric_of(engine)
    anchor, radius = engine.groups.anchors[group], engine.groups.radii[group]
    to_owner = distance(anchor, trial.centers[owner], metric) * SAFETY
    owner_length = to_length(to_owner, metric)
    cutoff = trial.cutoffs[group] = from_length(2 * radius + owner_length, metric)
    n_rivals, innermost = 0, np.inf
    for first in range(0, trial.size[0], WIDTH):
        near = block_distances(trial.center_blocks[first // WIDTH], anchor, metric) <= splat(cutoff)
        while near:
            slot = first + first_lane(near)
            near &= near - 1
            if calm and slot != owner and not trial.moved[slot]:
                continue
            lead = distance(anchor, trial.centers[slot], metric) - to_owner
            if lead <= 0:
                threshold = 0.0
            elif metric == SQEUCLIDEAN:  # the distance to the bisecting plane
                apart = distance(trial.centers[slot], trial.centers[owner], metric)
                threshold = lead / (2 * math.sqrt(apart))
            else:
                threshold = lead / 2
            rivals[n_rivals], thresholds[n_rivals] = slot, threshold
            n_rivals += threshold <= radius
            innermost = innermost if slot == owner else min(innermost, threshold)
    return n_rivals, innermost


@inline
def _tally(engine: Engine, block: int, lanes: int, sign: int) -> None:
    """Add the points in the masked lanes to the clusters of their labels, or take them off."""
    trial, coordinates = engine.trial, engine.groups.blocks[block]
    turnover = 0.0
    while lanes:
        lane = np.uint64(first_lane(lanes))
        lanes &= lanes - 1
        slot = np.uint64(np.int64(trial.labels[block, lane]))
        trial.counts[slot] += sign
        trial.changed[slot] = True
        if metric_of(engine) == SQEUCLIDEAN:
            square = 0.0
            for axis in range(len(coordinates)):
                gap = coordinates[axis, lane] - engine.groups.anchors[slot, axis]
                trial.sums[slot, axis] += sign * gap
                square += gap * gap
            trial.squares[slot] += sign * square
            turnover += square
    if sign > 0:
        trial.turnover[0] += turnover
