"""A candidate solution, held as its difference from the incumbent's groups.

Centres live in *slots*. Slot g starts as the anchor of group g; added centres take new slots, and
a removed centre leaves its slot dead until the trial is committed.
"""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.compiling.bundles import bundle
from clusterbench.compiling.jit import hot, inline
from clusterbench.compiling.lanes import WIDTH, load, splat, store, where
from clusterbench.kernels.distances import SQEUCLIDEAN, from_length, put_point
from clusterbench.kernels.groups import PADDING, Groups, new_groups


@bundle
class Trial(NamedTuple):
    size: Ints  # (1,) slots in use, dead ones included
    centers: Floats  # (capacity, d)
    center_blocks: Floats  # (capacity / 8, d, 8), dead slots at infinity
    alive: Flags  # (capacity,)
    moved: Flags  # (capacity,) the centre changed since the last partition
    changed: Flags  # (capacity,) the members changed since the centre was fitted
    counts: Ints  # (capacity,)
    sums: Floats  # (capacity, d) of point - anchor; squared Euclidean only
    squares: Floats  # (capacity,) of point - anchor; squared Euclidean only
    turnover: Floats  # (1,) all that was ever added to `squares`, which bounds their rounding
    labels: Floats  # (n_blocks, 8) each position's slot, or PADDING
    first_foreign: Ints  # (capacity,) before this block, all of a group has its own label
    cutoffs: Floats  # (capacity,) a centre farther from the anchor takes nothing from the group


@bundle
class Engine(NamedTuple):
    points: Floats  # (n, d)
    metric: int
    labels: Ints  # (n,) the partition that the incumbent's centres were fitted to
    groups: Groups
    trial: Trial
    evaluations: Ints  # (1,) distances from points to centres so far
    fitted: Ints | None  # (1,) points read so far to fit L1 and L∞ centres; None for means
    indices: Ints  # (n + capacity,) scratch
    values: Floats  # (capacity,) scratch


def allocate(points: Floats, metric: int, max_slots: int) -> Engine:
    n_points, dimensions = points.shape
    capacity = max_slots + -max_slots % WIDTH
    groups = new_groups(n_points, dimensions, capacity)
    trial = Trial(
        size=np.zeros(1, np.int64),
        centers=np.zeros((capacity, dimensions)),
        center_blocks=np.zeros_like(groups.anchor_blocks),
        alive=np.zeros(capacity, np.bool_),
        moved=np.zeros(capacity, np.bool_),
        changed=np.zeros(capacity, np.bool_),
        counts=np.zeros(capacity, np.int64),
        sums=np.zeros((capacity, dimensions)),
        squares=np.zeros(capacity),
        turnover=np.zeros(1),
        labels=np.zeros((len(groups.blocks), WIDTH)),
        first_foreign=np.zeros(capacity, np.int64),
        cutoffs=np.zeros(capacity),
    )
    return Engine(
        points=points,
        metric=metric,
        labels=np.zeros(n_points, np.int64),
        groups=groups,
        trial=trial,
        evaluations=np.zeros(1, np.int64),
        fitted=None if metric == SQEUCLIDEAN else np.zeros(1, np.int64),
        indices=np.zeros(n_points + capacity, np.int64),
        values=np.zeros(capacity),
    )


@inline
def metric_of(engine: Engine) -> int:
    """`engine.metric`, but for squared distance a constant, so that LLVM drops the other cases."""
    return _unless_squared(engine.metric, engine.fitted)


@inline
def _unless_squared(metric: int, fitted: Ints | None) -> int:
    return SQEUCLIDEAN if fitted is None else metric


@hot
def reset(engine: Engine) -> None:
    """Make the trial equal to the incumbent again."""
    groups, trial = engine.groups, engine.trial
    size = trial.size[0] = groups.size[0]
    trial.turnover[0] = 0.0
    for group in range(size):
        trial.alive[group], trial.moved[group] = True, False
        trial.changed[group] = groups.unsettled[group]
        trial.counts[group], trial.squares[group] = groups.counts[group], groups.errors[group]
        trial.turnover[0] += groups.errors[group]
        trial.cutoffs[group] = from_length(2 * groups.radii[group], metric_of(engine))
        put_point(trial.center_blocks, group, groups.anchors[group])
        for axis in range(engine.points.shape[1]):
            trial.centers[group, axis] = groups.anchors[group, axis]
            trial.sums[group, axis] = groups.sums[group, axis]
        for block in range(trial.first_foreign[group], groups.first_block[group + 1]):
            labels = load(trial.labels[block])
            store(trial.labels[block], where(labels == splat(PADDING), labels, splat(group)))
        trial.first_foreign[group] = groups.first_block[group + 1]
    for slot in range(size, len(trial.alive)):
        kill(trial, slot)
        trial.cutoffs[slot] = -1.0


@hot
def add_center(engine: Engine, point: Floats) -> None:
    trial = engine.trial
    slot = trial.size[0]
    trial.size[0] += 1
    trial.counts[slot], trial.squares[slot], trial.changed[slot] = 0, 0.0, True
    for axis in range(len(point)):
        engine.groups.anchors[slot, axis], trial.sums[slot, axis] = point[axis], 0.0
    place(trial, slot, point)


@hot
def remove_center(engine: Engine, index: int) -> None:
    """Remove the centre that is `index`-th among the living."""
    for slot in range(engine.trial.size[0]):
        index -= engine.trial.alive[slot]
        if index < 0:
            kill(engine.trial, slot)
            return


@inline
def count_alive(trial: Trial) -> int:
    count = 0
    for slot in range(trial.size[0]):
        count += trial.alive[slot]
    return count


@inline
def place(trial: Trial, slot: int, point: Floats) -> None:
    trial.alive[slot] = trial.moved[slot] = True
    put_point(trial.center_blocks, slot, point)
    for axis in range(len(point)):
        trial.centers[slot, axis] = point[axis]


@inline
def kill(trial: Trial, slot: int) -> None:
    trial.alive[slot] = trial.moved[slot] = False
    trial.center_blocks[slot // WIDTH, 0, slot % WIDTH] = np.inf
