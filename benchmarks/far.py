"""Far rows: a rare cluster of them with k given, and a single one with k chosen."""

import itertools

import dask.array as da
import numpy as np

from benchmarks.common import Rows
from benchmarks.large_data import with_far_cluster
from clusterbench import cluster

# Rows, columns, groups, and far rows.
_SHAPES = (2 * 10**6, 8, 5, 20), (10**6, 2, 30, 10), (10**6, 3, 200, 100), (10**6, 32, 20, 50)
_EFFORTS, _SEEDS = (0.01, 0.1, 1), range(200, 210)
_DISTANCES = 30, 10**2, 10**3, 10**4, 10**6, 10**9


def rare_cluster() -> Rows:
    for count, dimensions, k, n_far in _SHAPES:
        found = dict.fromkeys(itertools.product(("In memory", "In passes"), _EFFORTS), 0)
        for seed in _SEEDS:
            points, places = with_far_cluster(count, dimensions, k, n_far, seed, worth=1)
            data = {"In memory": points, "In passes": da.from_array(points, (250_000, dimensions))}
            for way, effort in found:
                labels = cluster(data[way], k + 1, seed=seed, effort=effort, threads=1).labels
                found[way, effort] += np.array_equal(
                    np.flatnonzero(labels == labels[places[0]]), np.sort(places)
                )
        cells = {way: ", ".join(str(found[way, effort]) for effort in _EFFORTS) for way in data}
        yield {"Data": f"{n_far} rows beside {k} groups, {count:,} × {dimensions}", **cells}


def one_row() -> Rows:
    for size, dimensions, k in ((30, 2, 4), (50, 1, 3), (100, 10, 6), (200, 50, 2), (20_000, 3, 5)):
        right = dict.fromkeys(_DISTANCES, 0)
        named = right.copy()
        for seed, distance in itertools.product(_SEEDS, _DISTANCES):
            rng = np.random.default_rng(seed)
            axes = np.linalg.qr(rng.normal(size=(dimensions, dimensions)))[0]
            centers = 12 * np.array(
                [axes[each % dimensions] * (1 + each // dimensions) for each in range(k)]
            )
            groups = np.arange(k * size) % k
            points = centers[groups] + rng.normal(size=(k * size, dimensions))
            points[7] = centers[0] - distance * axes.sum(axis=0) / np.sqrt(dimensions)
            result = cluster(points, seed=seed, threads=1)
            pairs = np.delete(groups * result.k + result.labels, 7)
            right[distance] += result.k == k == len(set(pairs)) == len(set(pairs % k))
            named[distance] += result.outliers == [7]
        cells = {f"{each:,}": f"{right[each]}, {named[each]}" for each in _DISTANCES}
        yield {"Data": f"{k} groups, {k * size:,} × {dimensions}", **cells}


TABLES = [rare_cluster, one_row]
