"""PNN beside fastcluster, and the time that proofs take."""

import fastcluster
import numpy as np

from benchmarks.common import Rows, dataset, points_of, timed
from clusterbench import cluster


def times() -> Rows:
    points = points_of("d15112")
    ours = timed(lambda: cluster(points, 2, "pnn"), 3)[0]
    theirs = timed(lambda: fastcluster.linkage_vector(points, "ward"), 3)[0]
    yield {"Work": "`pnn` on d15112", "Seconds": f"{ours:.2f}"}
    yield {"Work": "fastcluster's `linkage_vector` on it", "Seconds": f"{theirs:.2f}"}

    bavaria = dataset("bavaria2").scaled("minmax").points
    proofs = {
        "60 uniform points, k=8; the slowest of ten seeds": [
            cluster(np.random.default_rng(seed).random((60, 2)), 8, "exact") for seed in range(10)
        ],
        "Iris, k=3": [cluster(points_of("iris"), 3, "exact")],
        "scaled bavaria2, k=7": [cluster(bavaria, 7, "exact")],
    }
    for work, results in proofs.items():
        assert all(result.optimal for result in results)
        yield {"Work": f"`exact`, {work}", "Seconds": f"{max(r.seconds for r in results):.2f}"}


TABLES = [times]
