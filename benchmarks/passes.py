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

from benchmarks.common import Rows, excess, peak_megabytes, timed
from benchmarks.large_data import embedding_files, embeddings
from benchmarks.peers import sum_of_squares
from clusterbench import cluster

_FILES, _ROWS, _COLUMNS, _K = 40, 250_000, 128, 1000


def _write(folder: Path, n_files: int) -> np.ndarray:
    """Into the folder `all`, and the first few into `tenth` too."""
    points = np.empty((n_files, _ROWS, _COLUMNS), np.float32)
    for name in ("all", "tenth"):
        (folder / name).mkdir()
    for number, part in enumerate(itertools.islice(embedding_files(_ROWS, _COLUMNS), n_files)):
        points[number], name = part, f"part-{number}.parquet"
        column = pa.FixedSizeListArray.from_arrays(part.ravel(), _COLUMNS)
        pq.write_table(pa.table({"embedding": column}), folder / "all" / name)
        if number < _FILES // 10:
            (folder / "tenth" / name).symlink_to(folder / "all" / name)
    return points.reshape(-1, _COLUMNS)


def _alone(path: Path) -> tuple[float, float, float]:
    """Of a whole process: its seconds, its megabytes, and the objective."""
    answer = path.with_suffix(".txt")
    script = f"open({str(answer)!r}, 'w').write(str(cluster({str(path)!r}, {_K}).objective))"
    return *timed(lambda: peak_megabytes(script)), float(answer.read_text("utf-8"))


def _cluster_of(n_workers: int) -> LocalCluster:
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=n_workers, threads_per_worker=1, **local)


def _row(work: str, seconds: float, megabytes: float = 0, objective: str = "") -> dict[str, object]:
    memory = f"{megabytes:.0f}" if megabytes else ""
    return {"Work": work, "Seconds": f"{seconds:.3g}", "Megabytes": memory, "Objective": objective}


def alone() -> Rows:
    with tempfile.TemporaryDirectory() as name:
        points = _write(folder := Path(name), _FILES)
        cluster(da.from_array(points[:400_000]), 50)  # so that the kernels are compiled
        seconds, reference = timed(lambda: cluster(points, _K).objective)
        points = points[:0].copy()  # frees them
        yield _row("10⁷ rows, held in memory", seconds)
        seconds, megabytes, objective = _alone(folder / "all")
        work = "The same from 5 GB of Parquet, as a whole process"
        yield _row(work, seconds, megabytes, excess(objective, reference, 2))
        yield _row("A tenth of that", *_alone(folder / "tenth")[:2])


def on_dask() -> Rows:
    runs = []
    with tempfile.TemporaryDirectory() as name:
        _write(folder := Path(name), 16)
        for n_workers, work in (
            (1, "4·10⁶ rows, on one worker"),
            (2, "On two, with the same labels"),
        ):
            with _cluster_of(n_workers) as workers:
                address = workers.scheduler_address
                runs.append(timed(partial(cluster, folder / "all", _K, scheduler=address)))
            yield {"Work": work, "Seconds": f"{runs[-1][0]:.0f}"}
        assert np.array_equal(runs[0][1].labels, runs[1][1].labels)
        seconds = timed(partial(runs[0][1].predict, folder / "tenth"))[0]
        yield {"Work": "One pass over 10⁶ rows, without Dask", "Seconds": f"{seconds:.1f}"}

    points, k = embeddings(20_000, _COLUMNS), 20
    data = da.from_array(points, (5000, _COLUMNS))
    with _cluster_of(2) as workers, Client(workers):
        data = data.persist()
        ours, result = timed(lambda: cluster(data, k))
        theirs, peer = timed(lambda: KMeans(k, random_state=0).fit(data))
        objective = sum_of_squares(points, peer.cluster_centers_, peer.labels_.compute())
    yield {"Work": f"20,000 rows with k={k}, on two workers", "Seconds": f"{ours:.1f}"}
    work = (
        f"dask-ml's `KMeans` on those, whose objective is {excess(objective, result.objective, 2)}"
    )
    yield {"Work": work, "Seconds": f"{theirs:.0f}"}


TABLES = [alone, on_dask]
