"""The trial engine: k-means steps on a changed solution, at the cost of what changed.

    add_center / remove_center    change the trial
    iterate / converge            partition and fit the centres, over and over
    cost                          judge it
    commit / reset                keep it, or go back to the incumbent

Memory is O(n d + k d).
"""

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline, runtime_bool, runtime_int
from clusterbench.compiling.lanes import WIDTH, first_lane, load, splat, sqrt, total, where
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.centers import fit_center, fit_mean
from clusterbench.kernels.distances import SQEUCLIDEAN, block_distances, distance, put_point
from clusterbench.kernels.groups import PADDING, regroup
from clusterbench.kernels.partition import partition
from clusterbench.kernels.trial import (
    Engine,
    Trial,
    allocate,
    count_alive,
    kill,
    metric_of,
    place,
    reset,
)

# A trial must win by this share, or rounding could choose between two equal solutions.
TOLERANCE = 1e-10
# A sum of squares below this share of all that passed through it is mostly rounding.
_KEPT_SHARE = 1e-13


def new_engine(points: Floats, metric: int, centers: Floats, spare: int = 1) -> Engine:
    """An engine whose incumbent is `centers`. Slots in use may exceed their number by `spare`."""
    engine = allocate(points, metric, len(centers) + spare)
    restart(engine, centers)
    return engine


def restart(engine: Engine, centers: Floats) -> None:
    """Make `centers` the incumbent."""
    set_anchors(engine, centers)
    lay_out(engine, engine.labels)


def set_anchors(engine: Engine, centers: Floats) -> None:
    """`restart`, for a kernel that will call `lay_out` itself, which is then compiled only once."""
    groups = engine.groups
    groups.size[0] = len(centers)
    groups.anchors[: len(centers)] = centers
    groups.unsettled[:] = True
    engine.labels[:] = assign(engine.points, centers, engine.metric)
    engine.evaluations[0] += len(centers) * len(engine.points)


def incumbent_centers(engine: Engine) -> Floats:
    return engine.groups.anchors[: engine.groups.size[0]].copy()


def trial_centers(engine: Engine) -> Floats:
    return engine.trial.centers[engine.trial.alive]


@inline
def improves(value: float, best: float) -> bool:
    return value < best * (1 - TOLERANCE)


@hot
def iterate(engine: Engine, partitions: int) -> int:
    """Partition and fit the centres, at most that often. A cluster that empties is dropped.

    Returns the number of steps that moved a centre: fewer than asked for means converged.
    """
    for step in range(partitions):
        partition(engine)
        if not _fit_changed(engine, engine.fitted):
            return step
    return partitions


@hot
def converge(engine: Engine, k: int, partitions: int) -> tuple[int, bool]:
    """`iterate`, but a cluster that empties restarts at the point farthest from its centre.

    Returns the number of steps that moved a centre, and whether it converged.
    """
    trial = engine.trial
    steps = 0
    # Going on past `partitions` to refill ends, unless distances underflow to zero.
    while steps < partitions + 4 * k:
        moved = iterate(engine, runtime_int(1))
        if count_alive(trial) < k:
            slot = 0
            while trial.alive[slot]:
                slot += 1
            place(trial, slot, engine.points[_farthest_point(engine)])
            trial.changed[slot] = True
        elif not moved or steps + 1 >= partitions:
            return steps + moved, not moved
        steps += 1
    return steps, True


@hot
def cost(engine: Engine) -> float:
    """The trial's sum of distances, once its centres have been fitted."""
    trial = engine.trial
    if metric_of(engine) == SQEUCLIDEAN:
        result = 0.0
        for slot in range(trial.size[0]):
            if trial.alive[slot]:
                result += _running_error(trial, slot)
        # Otherwise the running sums cancelled too many digits, and the points must be read.
        if trial.turnover[0] <= 1e3 * result:
            return result
    return measure(engine, runtime_bool(False), engine.values)


@hot
def measure(engine: Engine, roots: bool, errors: Floats) -> float:
    """Fill `errors` with each slot's sum of distances, or of their roots, and return the total."""
    groups, trial = engine.groups, engine.trial
    for slot in range(trial.size[0]):
        errors[slot] = 0.0
    for block in range(groups.first_block[groups.size[0]]):
        labels = load(trial.labels[block])
        waiting = labels != splat(PADDING)
        while waiting:
            slot = int(trial.labels[block, first_lane(waiting)])
            distances = block_distances(
                groups.blocks[block], trial.centers[slot], metric_of(engine)
            )
            members = labels == splat(slot)
            errors[slot] += total(where(members, sqrt(distances) if roots else distances, splat(0)))
            waiting &= ~members
    engine.evaluations[0] += len(engine.points)
    result = 0.0
    for slot in range(trial.size[0]):
        result += errors[slot]
    return result


@hot
def commit(engine: Engine) -> None:
    """Make the trial, whose centres have been fitted, the incumbent."""
    groups, trial = engine.groups, engine.trial
    _read_labels(engine, engine.labels)
    partition(engine)
    nearest = engine.indices[: len(engine.points)]
    _read_labels(engine, nearest)
    size = 0
    for slot in range(trial.size[0]):
        if trial.alive[slot]:
            for axis in range(engine.points.shape[1]):
                groups.anchors[size, axis] = trial.centers[slot, axis]
            groups.unsettled[size] = trial.changed[slot]
            size += 1
    groups.size[0] = size
    lay_out(engine, nearest)


@hot
def lay_out(engine: Engine, nearest: Ints) -> None:
    groups, trial = engine.groups, engine.trial
    regroup(groups, engine.points, nearest, metric_of(engine))
    for group in range(groups.size[0]):
        stop = trial.first_foreign[group] = groups.first_block[group + 1]
        for block in range(groups.first_block[group], stop):
            for lane in range(WIDTH):
                padding = groups.ids[np.uint64(block * WIDTH + lane)] == PADDING
                trial.labels[block, lane] = PADDING if padding else group
    if metric_of(engine) == SQEUCLIDEAN:
        _unsettle_stale(engine)
    reset(engine)


@inline
def _unsettle_stale(engine: Engine) -> None:
    """A centre fitted while an outlier still ruled the error may be too rough for what is left."""
    groups, all_errors = engine.groups, 0.0
    for group in range(groups.size[0]):
        all_errors += groups.errors[group]
    for group in range(groups.size[0]):
        for axis in range(engine.points.shape[1]):
            if groups.sums[group, axis] ** 2 > TOLERANCE * groups.counts[group] * all_errors:
                groups.unsettled[group] = True


@inline
def _read_labels(engine: Engine, labels: Ints) -> None:
    """The trial's labels in the points' own order, numbering only the living slots."""
    groups, trial = engine.groups, engine.trial
    numbers, count = engine.indices[len(engine.points) :], 0
    for slot in range(trial.size[0]):
        numbers[slot] = count
        count += trial.alive[slot]
    for block in range(groups.first_block[groups.size[0]]):
        for lane in range(WIDTH):
            point = groups.ids[np.uint64(block * WIDTH + lane)]
            if point != PADDING:
                labels[point] = numbers[int(trial.labels[block, lane])]


@inline
def _fit_changed(engine: Engine, fitted: Ints | None) -> bool:
    """Fit the centre of each cluster whose members changed, and say whether any moved.

    `fitted` is an argument so that Numba, seeing None or not, compiles only the branch in use.
    """
    trial, anchors = engine.trial, engine.groups.anchors
    ends = engine.indices[len(engine.points) :]
    if fitted is not None:
        _gather_changed(engine, ends)
    any_moved = False
    for slot in range(trial.size[0]):
        if trial.counts[slot] == 0:
            kill(trial, slot)
        elif trial.changed[slot]:
            center = trial.centers[slot]
            if fitted is None:
                for axis in range(len(center)):
                    center[axis] = anchors[slot, axis] + trial.sums[slot, axis] / trial.counts[slot]
                if _lost_its_digits(trial, slot):
                    _refit_from_members(engine, slot)
            else:
                members = engine.indices[ends[slot] - trial.counts[slot] : ends[slot]]
                fit_center(engine.points, members, metric_of(engine), center)
                fitted[0] += len(members)
            for axis in range(len(center)):
                if center[axis] != trial.center_blocks[slot // WIDTH, axis, slot % WIDTH]:
                    trial.moved[slot] = any_moved = True
            put_point(trial.center_blocks, slot, center)
        trial.changed[slot] = False
    return any_moved


@inline
def _lost_its_digits(trial: Trial, slot: int) -> bool:
    """Whether a far outlier has passed through the running sums, and left only its rounding."""
    doubtful = _KEPT_SHARE * trial.turnover[0]
    if _running_error(trial, slot) >= doubtful:
        return False
    # A lone point has no error either. Its centre is sound unless all else is that small too.
    magnitude = all_errors = 0.0
    for axis in range(trial.centers.shape[1]):
        magnitude += trial.centers[slot, axis] ** 2
    for each in range(trial.size[0]):
        if trial.alive[each] and trial.counts[each]:
            all_errors += _running_error(trial, each)
    return all_errors < doubtful or 1e6 * magnitude < trial.turnover[0]


@inline
def _running_error(trial: Trial, slot: int) -> float:
    drift = 0.0
    for axis in range(trial.sums.shape[1]):
        drift += trial.sums[slot, axis] ** 2
    return trial.squares[slot] - drift / trial.counts[slot]


@hot
def _refit_from_members(engine: Engine, slot: int) -> None:
    groups, trial, count = engine.groups, engine.trial, 0
    for position in range(groups.first_block[groups.size[0]] * WIDTH):
        if trial.labels[position // WIDTH, position % WIDTH] == slot:
            engine.indices[count] = groups.ids[position]
            count += 1
    fit_mean(engine.points, engine.indices[:count], trial.centers[slot])


@inline
def _gather_changed(engine: Engine, ends: Ints) -> None:
    """List the members of each changed cluster in `engine.indices`, up to its entry in `ends`."""
    groups, trial = engine.groups, engine.trial
    filled = 0
    for slot in range(trial.size[0]):
        ends[slot] = filled
        filled += trial.counts[slot] * trial.changed[slot]
    for group in range(groups.size[0]):
        start = groups.first_block[group] if trial.changed[group] else trial.first_foreign[group]
        for block in range(start, groups.first_block[group + 1]):
            labels = load(trial.labels[block])
            waiting = labels != splat(PADDING)
            while waiting:
                slot = int(trial.labels[block, first_lane(waiting)])
                members = labels == splat(slot)
                waiting &= ~members
                end = ends[slot]
                while members and trial.changed[slot]:
                    engine.indices[end] = groups.ids[block * WIDTH + first_lane(members)]
                    end += 1
                    members &= members - 1
                ends[slot] = end


@inline
def _farthest_point(engine: Engine) -> int:
    groups, trial = engine.groups, engine.trial
    farthest, longest = 0, -1.0
    for position in range(groups.first_block[groups.size[0]] * WIDTH):
        point = groups.ids[position]
        if point != PADDING:
            center = trial.centers[int(trial.labels[position // WIDTH, position % WIDTH])]
            gap = distance(engine.points[point], center, metric_of(engine))
            if gap > longest or (gap == longest and point < farthest):
                farthest, longest = point, gap
    return farthest
