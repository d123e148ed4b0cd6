"""The picture of one clustering, for `clusterbench cluster --plot`."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from clusterbench.arrays import Floats, Ints, row_blocks
from clusterbench.report.canvas import STYLE

_MAX_POINTS = 50_000


def plot_clusters(
    path: Path,
    points: Floats,
    labels: Ints,
    names: list[str],
    criterion: str,
    criterion_by_k: dict[int, float],
) -> None:
    """The clusters, and the criterion against k if k was chosen by one."""
    k = int(labels.max()) + 1
    plane, (x_name, y_name) = _plane(points, names)
    middles = np.array([np.bincount(labels, axis) / np.bincount(labels) for axis in plane.T])
    shown = np.random.default_rng(0).permutation(len(points))[:_MAX_POINTS]
    with matplotlib.rc_context(STYLE):
        figure = Figure((11, 4.6) if criterion_by_k else (6.5, 5.5), layout="constrained")
        axes = figure.add_subplot(1, 2 if criterion_by_k else 1, 1, xlabel=x_name, ylabel=y_name)
        colors = matplotlib.colormaps["tab20"]((2 * labels[shown] + labels[shown] // 10) % 20)
        size = np.clip(2e4 / len(shown), 1, 20)
        axes.scatter(plane[shown, 0], plane[shown, 1], size, colors, linewidths=0)
        axes.plot(*middles, "kX", ms=7, mec="white")
        axes.set_title(f"{k} clusters of {len(points):,} points")
        if criterion_by_k:
            curve = figure.add_subplot(1, 2, 2, xlabel="k", ylabel=f"{criterion} (lower is better)")
            curve.plot(*zip(*sorted(criterion_by_k.items()), strict=True), ".-")
            curve.axvline(k, color="0.4", linestyle=":")
            ceiling = 1.5 * np.percentile(list(criterion_by_k.values()), 90)
            curve.set(title=f"chosen: k={k}", ylim=(0, min(curve.get_ylim()[1], ceiling) or None))
            curve.locator_params("x", integer=True)
        figure.savefig(path, dpi=120)


def _plane(points: Floats, names: list[str]) -> tuple[Floats, list[str]]:
    if points.shape[1] == 1:
        return np.column_stack([np.arange(1, len(points) + 1), points]), ["row", names[0]]
    if points.shape[1] == 2:
        return points, names
    mean = points.mean(axis=0, dtype=np.float64)
    scatter = sum((block - mean).T @ (block - mean) for block in row_blocks(points))
    directions = np.linalg.eigh(scatter).eigenvectors[:, :-3:-1]
    plane = np.vstack([(block - mean) @ directions for block in row_blocks(points)])
    return plane, ["principal component 1", "principal component 2"]
