"""The pictures of one clustering: its points, and the criterion against k."""

from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.parameters import NEIGHBOURS
from clusterbench.explaining.plane import Plane
from clusterbench.render.canvas import Canvas, painted

_MAX_POINTS = 50_000
_MAX_NUMBERED = 100
_CRITERION_NAMES = {
    "silhouette": "1 − silhouette",
    "evidence": "minus the evidence, for each row",
    "stability": "minus the stability score",
    "neighbours": "the share of neighbours elsewhere",
}


@dataclass(frozen=True)
class Curve:
    criterion: str
    by_k: dict[int, float]
    k: int
    runner_up: int | None


def color_of(cluster: int | Ints) -> Floats:
    """Red, green, blue and opacity."""
    return np.asarray(matplotlib.colormaps["tab20"]((2 * cluster + cluster // 10) % 20))


def figure_of(plane: Plane, labels: Ints, curve: Curve | None) -> Canvas:
    def paint(figure: Canvas) -> None:
        figure.set_size_inches((11, 4.8) if curve else (6.5, 5.5))
        draw_clusters(figure.add_subplot(1, 2 if curve else 1, 1), plane, labels)
        if curve:
            draw_curve(figure.add_subplot(1, 2, 2), curve)

    return painted(paint, narrow=False)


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
    title = f"{len(sizes)} cluster{'s' if len(sizes) > 1 else ''} of {len(places):,} rows"
    axes.set_title("\n".join(filter(None, [title, plane.note])), size=8, wrap=True)
    axes.set(xlabel=plane.axis_names[0], ylabel=plane.axis_names[1])


def draw_curve(axes: Axes, curve: Curve) -> None:
    ks, values = np.array(sorted(curve.by_k.items())).T
    breaks = np.flatnonzero(np.diff(ks) > 1) + 1  # no line runs over a k that was not measured
    if curve.criterion == NEIGHBOURS:  # whose k are spaced by a ratio
        breaks = breaks[:0]
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    axes.plot(np.insert(ks, breaks, np.nan), np.insert(values, breaks, np.nan), ".-")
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
    if axes.get_xscale() == "linear":
        axes.locator_params("x", integer=True)
