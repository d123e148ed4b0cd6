"""The pictures of one clustering: its points, and the criterion against k."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from clusterbench.arrays import Floats, Ints, Points, row_blocks
from clusterbench.files import write_atomically
from clusterbench.render.canvas import Canvas, picture

_MAX_POINTS = 50_000
_MAX_NUMBERED = 100
_MOST_FOR_A_COVARIANCE = 1024
_NAME_LENGTH = 24
_CRITERION_NAMES = {"silhouette": "1 − silhouette", "evidence": "minus the evidence, for each row"}


@dataclass(frozen=True)
class Plane:
    """The points in two dimensions, and what those are."""

    places: Floats
    axis_names: list[str]
    note: str = ""


@dataclass(frozen=True)
class Curve:
    criterion: str
    by_k: dict[int, float]
    k: int
    runner_up: int | None


def color_of(cluster: int | Ints) -> Floats:
    """Red, green, blue and opacity."""
    return np.asarray(matplotlib.colormaps["tab20"]((2 * cluster + cluster // 10) % 20))


def plane_of(points: Points, clustered: Points, names: list[str], is_scaled: bool) -> Plane:
    """In the file's units, or with over two columns a projection of what was `clustered`."""
    if points.shape[1] == 1:
        return Plane(np.column_stack([np.arange(1, len(points) + 1), points]), ["row", names[0]])
    if points.shape[1] == 2:
        return Plane(points, names)
    mean = clustered.mean(axis=0, dtype=np.float64)
    directions = _principal_axes(clustered, mean)
    directions *= np.sign(directions[np.abs(directions).argmax(axis=0), [0, 1]])
    places = np.vstack([(block - mean) @ directions for block in row_blocks(clustered)])
    total = sum(np.square(block - mean).sum() for block in row_blocks(clustered))
    shares = np.square(places).sum(axis=0) / (total or 1)
    axis_names = [
        f"principal component {axis + 1}: {shares[axis]:.0%} of the variance\n"
        + _main_terms(directions[:, axis], names)
        for axis in range(2)
    ]
    columns = f"{len(names)} {'scaled ' * is_scaled}columns"
    return Plane(
        places, axis_names, f"this view has {shares.sum():.0%} of the variance of {columns}"
    )


def _principal_axes(points: Points, mean: Floats) -> Floats:
    """(d, 2). With many columns they come from a sample of rows, in time linear in the columns."""
    if points.shape[1] <= _MOST_FOR_A_COVARIANCE:
        scatter = sum((block - mean).T @ (block - mean) for block in row_blocks(points))
        return np.linalg.eigh(scatter)[1][:, :-3:-1]
    count = min(len(points), _MOST_FOR_A_COVARIANCE)
    sample = points[np.sort(np.random.default_rng(0).choice(len(points), count, False))] - mean
    mixes = np.linalg.eigh(sample @ sample.T)[1][:, ::-1]
    return np.linalg.qr(sample.T @ np.pad(mixes, ((0, 0), (0, 1)))[:, :2])[0]


def save_plot(path: Path, plane: Plane, labels: Ints, curve: Curve | None) -> None:
    def paint(figure: Canvas) -> None:
        figure.set_size_inches((11, 4.8) if curve else (6.5, 5.5))
        draw_clusters(figure.add_subplot(1, 2 if curve else 1, 1), plane, labels)
        if curve:
            draw_curve(figure.add_subplot(1, 2, 2), curve)

    write_atomically(path, picture(paint, False, path.suffix[1:].lower()))


def draw_clusters(axes: Axes, plane: Plane, labels: Ints) -> None:
    places, sizes = plane.places, np.bincount(labels)
    shown = np.random.default_rng(0).permutation(len(places))[:_MAX_POINTS]
    size = np.clip(2e4 / len(shown), 1, 20)
    axes.scatter(places[shown, 0], places[shown, 1], size, color_of(labels[shown]), linewidths=0)
    if len(sizes) <= _MAX_NUMBERED:
        box = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": "0.2", "alpha": 0.85}
        font = 9 if len(sizes) <= 20 else 6
        middles = zip(*(np.bincount(labels, axis) / sizes for axis in places.T), strict=True)
        for cluster, (x, y) in enumerate(middles):
            axes.text(x, y, str(cluster), ha="center", va="center", size=font, bbox=box)
    title = f"{len(sizes)} cluster{'s' * (len(sizes) > 1)} of {len(places):,} rows"
    axes.set_title("\n".join(filter(None, [title, plane.note])), size=9, wrap=True)
    axes.set(xlabel=plane.axis_names[0], ylabel=plane.axis_names[1])


def draw_curve(axes: Axes, curve: Curve) -> None:
    ks, values = np.array(sorted(curve.by_k.items())).T
    axes.plot(ks, values, ".-")
    for k, face in ((curve.k, "k"), (curve.runner_up, "w")):
        if k is not None and k in curve.by_k:
            axes.plot(k, curve.by_k[k], "o", color="k", mfc=face)
    # A ratio is huge at the first k, which would flatten the rest.
    if len(finite := values[np.isfinite(values)]) and finite.min() > 0:
        axes.set_ylim(0, min(axes.get_ylim()[1], 1.5 * np.percentile(finite, 90)))
    name = _CRITERION_NAMES.get(curve.criterion, curve.criterion)
    runner_up = "" if curve.runner_up is None else f"; runner-up: k={curve.runner_up}"
    axes.set_title(f"chosen: k={curve.k}{runner_up}", size=9)
    axes.set(xlabel="number of clusters, k", ylabel=f"{name} (lower is better)")
    axes.locator_params("x", integer=True)


def _main_terms(direction: Floats, names: list[str]) -> str:
    """Such as `0.86 petal − 0.36 sepal …`."""
    main = [c for c in np.argsort(-np.abs(direction))[:2] if abs(direction[c]) >= 0.05]
    terms = (
        f"{'−' if direction[c] < 0 else '+'} {abs(direction[c]):.2f} × "
        + (f"column {names[c]}" if names[c].isdecimal() else names[c][:_NAME_LENGTH])
        for c in main
    )
    return " ".join(terms).removeprefix("+ ") + " …"
