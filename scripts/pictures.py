"""Draw the manual's pictures of clusterings and of stored runs. None needs a download."""

from pathlib import Path

import numpy as np
import pandas as pd

from clusterbench import cluster, load_dataset
from clusterbench.common.arrays import Floats
from clusterbench.data.catalog import stand_in
from clusterbench.report.build import build_document
from clusterbench.results.loading import find_experiments

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "docs" / "pictures"


def as_table(points: Floats) -> pd.DataFrame:
    return pd.DataFrame(points, columns=["x", "y"])


def stepping_signal() -> pd.DataFrame:
    levels = np.repeat([0, 4, 1, 6, 3, 0], [150, 80, 200, 60, 210, 100])
    values = np.random.default_rng(0).normal(levels)
    return pd.DataFrame({"time": np.linspace(0, 2, len(values)), "value": values})


def save_first_figure(experiment: str, name: str) -> None:
    document = build_document(find_experiments([ROOT / "results" / "paper" / experiment]))
    figure = next(figure for section in document.sections for figure in section.figures)
    (FOLDER / name).write_bytes(figure.picture(False, "png"))


def main() -> None:
    cluster(as_table(stand_in("a3").points)).plot(FOLDER / "clusters.png")
    cluster(as_table(load_dataset("separated").points), 25).plot(FOLDER / "auto.png")
    cluster(as_table(stand_in("s2").points), (2, 40), "dls").plot(FOLDER / "local-search.png")
    outliers = as_table(load_dataset("outliers").points)
    cluster(outliers, 7, "inca", metric="l1", max_starts=0).plot(FOLDER / "incremental.png")
    cluster(stepping_signal(), 6, "convex-dp").plot(FOLDER / "ordered.png")
    save_first_figure("merge_figures9-11", "merging.png")
    save_first_figure("bounds_sudoso_aloise", "exact.png")


if __name__ == "__main__":
    main()
