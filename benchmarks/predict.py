"""Labelling new rows, beside faiss's flat search."""

import faiss
import numpy as np

from benchmarks.common import Rows, timed
from benchmarks.large_data import gaussians
from clusterbench import cluster

SHAPES = [(10**6, 2, 8), (10**5, 2, 5000), (10**6, 4, 20), (10**6, 10, 100), (200_000, 32, 256)]
SHAPES += [(10**5, 128, 1000), (20_000, 768, 16), (20_000, 768, 256)]


def labelling() -> Rows:
    for count, dimensions, k in SHAPES:
        points = gaussians(count, dimensions, 50).astype(np.float32)
        model = cluster(points[: max(20 * k, 5000)], k, effort=0.01).model
        index = faiss.IndexFlatL2(dimensions)
        index.add(model.centers)
        works = {
            "faiss's flat search": lambda index=index, points=points: index.search(points, 1),
            "`predict`": lambda model=model, points=points: model.predict(points),
            "`assign`": lambda model=model, points=points: model.assign(points),
        }
        figures = {name: f"{1000 * timed(work, 5)[0]:.0f}" for name, work in works.items()}
        yield {"Rows × columns, k": f"{count:,} × {dimensions}, {k}", **figures}


TABLES = [labelling]
