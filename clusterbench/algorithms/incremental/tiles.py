"""The points cut into small boxes, so that a centre can skip those it is too far from."""

from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import inline
from clusterbench.compiling.lanes import WIDTH, Lanes, load, maximum, splat
from clusterbench.kernels.distances import extend, to_blocks


class Tiles(NamedTuple):
    points: Floats  # (n, d), tile after tile
    metric: int
    blocks: Floats  # (n_tiles * depth, d, 8), padded with copies of the last point
    depth: int  # blocks to a tile
    lows: Floats  # (n_tiles / 8, d, 8): the corners of the boxes
    highs: Floats
    means: Floats  # (n_tiles, d)
    scatters: Floats  # (n_tiles,) sums of squares about the means
    evaluations: Ints  # (1,) distances from points to centres so far


class Caps(NamedTuple):
    """The most that each point pays: its distance to the fixed centres. Padding pays 0."""

    values: Floats  # (n_tiles * depth, 8)
    highest: Floats  # (n_tiles,), padded to whole lanes
    lowest: Floats
    sums: Floats


def tile_order(points: Floats) -> Ints:
    """The order of a k-d tree's leaves, so that any aligned run of points is compact."""
    order = np.arange(len(points))
    size = 1 << (len(points) - 1).bit_length()
    while size > WIDTH:
        whole = len(points) // size * size
        for runs in (order[:whole].reshape(-1, size), order[None, whole:]):
            if runs.size:
                spans = [np.ptp(column[runs], axis=1) for column in points.T]
                keys = points[runs, np.argmax(spans, axis=0)[:, None]]
                runs[:] = np.take_along_axis(runs, keys.argsort(axis=1, kind="stable"), axis=1)
        size //= 2
    return order


def make_tiles(points: Floats, metric: int) -> Tiles:
    """Tiles of points that are already in `tile_order`."""
    # Larger tiles for more points keep both the list of tiles and each scan near √n.
    depth = 1 << max(3, len(points).bit_length() // 2 - 5)
    size = depth * WIDTH
    padded = np.pad(points, ((0, -len(points) % size), (0, 0)), mode="edge")
    tiled = padded.reshape(-1, size, points.shape[1])
    means = tiled.mean(axis=1)
    return Tiles(
        points,
        metric,
        to_blocks(padded),
        depth,
        to_blocks(tiled.min(axis=1)),
        to_blocks(tiled.max(axis=1)),
        means,
        ((tiled - means[:, None]) ** 2).sum(axis=(1, 2)),
        np.zeros(1, np.int64),
    )


def make_caps(tiles: Tiles, distances: Floats) -> Caps:
    values = np.zeros((len(tiles.blocks), WIDTH))
    values.reshape(-1)[: len(distances)] = distances
    tiled = values.reshape(len(tiles.means), -1)
    highest = np.pad(tiled.max(axis=1), (0, -len(tiled) % WIDTH))
    return Caps(values, highest, tiled.min(axis=1), tiled.sum(axis=1))


@inline
def box_gaps(lows: Floats, highs: Floats, low: Floats, high: Floats, metric: int) -> Lanes:
    """The least distance from each of eight boxes (d, 8) to one box (d,). Any may be a point."""
    result = splat(0.0)
    for axis in range(len(low)):
        gap = maximum(load(lows[axis]) - splat(high[axis]), splat(low[axis]) - load(highs[axis]))
        result = extend(result, maximum(gap, splat(0.0)), metric)
    return result


@inline
def box_spans(lows: Floats, highs: Floats, point: Floats, metric: int) -> Lanes:
    """The greatest distance from a point to each of eight boxes."""
    result = splat(0.0)
    for axis in range(len(point)):
        here = splat(point[axis])
        result = extend(result, maximum(here - load(lows[axis]), load(highs[axis]) - here), metric)
    return result
