"""A folder of Parquet files that is not read whole: alone, on Dask, and beside dask-ml.

It needs 6 GB of disk, and 10 GB of memory for the run that holds all rows.
"""

import itertools
import tempfile
from functools import partial
from pathlib import Path

import dask.array as da
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from dask_ml.cluster import KMeans
from distributed import Client, LocalCluster

from benchmarks.common import Measurements, peak_megabytes, timed
from benchmarks.large_data import embedding_files, embeddings
from benchmarks.peers import sum_of_squares
from clusterbench import cluster

_FILES, _ROWS, _COLUMNS, _K = 40, 250_000, 128, 1000
_FOLDERS = {"all": _FILES, "some": 16, "tenth": 4}  # their files


def _write(folder: Path) -> np.ndarray:
    points = np.empty((_FILES, _ROWS, _COLUMNS), np.float32)
    for name in _FOLDERS:
        (folder / name).mkdir()
    for number, part in enumerate(itertools.islice(embedding_files(_ROWS, _COLUMNS), _FILES)):
        points[number], name = part, f"part-{number}.parquet"
        column = pa.FixedSizeListArray.from_arrays(part.ravel(), _COLUMNS)
        pq.write_table(pa.table({"embedding": column}), folder / "all" / name)
        for other in ("some", "tenth"):
            if number < _FOLDERS[other]:
                (folder / other / name).symlink_to(folder / "all" / name)
    return points.reshape(-1, _COLUMNS)


def _alone(path: Path) -> tuple[float, float, float]:
    """Of a whole process: its seconds, its megabytes, and the objective."""
    answer = path.with_suffix(".txt")
    script = f"open({str(answer)!r}, 'w').write(str(cluster({str(path)!r}, {_K}).objective))"
    return *timed(lambda: peak_megabytes(script)), float(answer.read_text("utf-8"))


def _cluster_of(n_workers: int) -> LocalCluster:
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=n_workers, threads_per_worker=1, **local)


def _on_workers(folder: Path) -> Measurements:
    runs = []
    for n_workers in (1, 2):
        with _cluster_of(n_workers) as workers:
            address = workers.scheduler_address
            runs.append(timed(partial(cluster, folder / "some", _K, scheduler=address)))
        yield f"  4,000,000 rows on {n_workers} worker(s)", f"{runs[-1][0]:.0f} s"
    yield "  the same labels", str(np.array_equal(runs[0][1].labels, runs[1][1].labels))
    seconds = timed(partial(runs[0][1].predict, folder / "tenth"))[0]
    yield "  one pass over a million rows", f"{seconds:.1f} s"


def _beside_dask_ml() -> Measurements:
    points, k = embeddings(20_000, _COLUMNS), 20
    data = da.from_array(points, (5000, _COLUMNS))
    with _cluster_of(2) as workers, Client(workers):
        data = data.persist()
        ours, result = timed(lambda: cluster(data, k))
        theirs, peer = timed(lambda: KMeans(k, random_state=0).fit(data))
        excess = sum_of_squares(points, peer.cluster_centers_, peer.labels_.compute())
    yield (
        f"20,000 rows, k={k}, two workers",
        f"{ours:.1f} s | dask-ml {theirs:.0f} s, {100 * (excess / result.objective - 1):+.2f}%",
    )


def measurements() -> Measurements:
    with tempfile.TemporaryDirectory() as name:
        points = _write(folder := Path(name))
        cluster(da.from_array(points[:400_000]), 50)  # so that the kernels are compiled
        seconds, reference = timed(lambda: cluster(points, _K).objective)
        points = points[:0].copy()  # frees them
        yield "10,000,000 x 128, k=1000, in memory", f"{seconds:.0f} s"
        seconds, megabytes, objective = _alone(folder / "all")
        excess = 100 * (objective / reference - 1)
        yield "  from Parquet", f"{seconds:.0f} s, {megabytes:.0f} MB, {excess:+.2f}%"
        yield "  a tenth of that", "{:.1f} s, {:.0f} MB".format(*_alone(folder / "tenth"))
        yield from _on_workers(folder)
    yield from _beside_dask_ml()
