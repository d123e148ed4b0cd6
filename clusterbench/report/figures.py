"""The figures that a `report:` section can ask for."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from clusterbench.arrays import Floats, all_distances
from clusterbench.errors import InputError
from clusterbench.render.canvas import MARKERS, Canvas, line_style, use_log
from clusterbench.report.runs.measures import Measured, key_of, measure, varying
from clusterbench.report.runs.spec import Spec
from clusterbench.report.runs.stored import Experiment
from clusterbench.report.runs.stored_centers import points_at_hand
from clusterbench.report.runs.wording import in_order, label, measure_label, setting_label
from clusterbench.results import kept_value


def change_probabilities(alpha: float, room: int) -> Floats:
    """The chance that equation 3 of the DLS paper gives each of 1..room."""
    return np.diff((np.arange(room + 1) / room) ** (1 / alpha))


def _groups(cells: list[Measured], names: Sequence[str]) -> Iterator[tuple[str, list[Measured]]]:
    for key in in_order([key_of(cell.settings, names) for cell in cells]):
        yield label(names, key), [cell for cell in cells if key_of(cell.settings, names) == key]


def _panels(
    figure: Canvas, cells: list[Measured], names: Sequence[str]
) -> Iterator[tuple[Axes, list[Measured]]]:
    groups = list(_groups(cells, names))
    for axes, (title, members) in zip(figure.arrange(len(groups)), groups, strict=True):
        axes.set_title(title)
        yield axes, members


def _kept(experiment: Experiment, cell: Measured, column: str) -> list[Any]:
    runs = experiment.runs
    if column not in runs:
        raise InputError(f"{experiment.folder}: a figure needs `keep: {column}` in the config.")
    texts = runs[column][runs["cell"] == cell.cell]
    return [kept_value(text, column, experiment.folder) for text in texts if text]


def _curves(figure: Canvas, experiment: Experiment, spec: Spec) -> None:
    cells = [cell for cell in measure(experiment, spec) if not math.isnan(cell.value)]
    placed = [*spec.panels, *spec.x, *spec.series]
    series = [*spec.series, *varying([cell.settings for cell in cells], placed)]
    x_label, along = setting_label(spec.x), {}
    if x_spec := spec.x_measure:  # a series then joins all its cells
        series, x_label = list(spec.series), measure_label(x_spec)
        along = {cell.cell: cell.value for cell in measure(experiment, x_spec)}
    styles = {name: index for index, (name, _) in enumerate(_groups(cells, series))}
    for axes, members in _panels(figure, cells, spec.panels):
        for name, line in _groups(members, series):
            if along:
                ordered = sorted(line, key=lambda cell: along[cell.cell])
                xs = [along[cell.cell] for cell in ordered]
            else:
                ordered = [cell for _, same in _groups(line, spec.x) for cell in same]
                xs = _positions(axes, [" ".join(key_of(c.settings, spec.x)) for c in ordered])
            axes.plot(xs, [cell.value for cell in ordered], label=name, **line_style(styles[name]))
        use_log(axes, spec.log)
        axes.set(xlabel=x_label, ylabel=textwrap.fill(measure_label(spec), 34))


def _positions(axes: Axes, settings: list[str]) -> list[Any]:
    """Numbers stand at their values, and names in their order."""
    if all(text.replace(".", "", 1).isdigit() for text in settings):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        return [float(text) for text in settings]
    if len(settings) > 6:
        axes.tick_params("x", labelrotation=90)
    return settings


def _traces(figure: Canvas, experiment: Experiment, spec: Spec) -> None:
    """The incumbent's k and criterion, through the first three runs."""
    by_k, by_value, course = figure.arrange(3)
    traces = (t for cell in measure(experiment, spec) for t in _kept(experiment, cell, "trace"))
    for number, trace in enumerate(itertools.islice(filter(None, traces), 3), start=1):
        iterations, ks, values = np.array(trace).T
        by_k.step(iterations, ks, where="post", label=f"run {number}")
        by_value.step(iterations, values, where="post")
        course.plot(ks, values, marker=MARKERS[number - 1], ms=4, mfc="none", lw=0.8)
    by_k.set(xlabel="iteration (trials)", ylabel="clusters, k")
    by_value.set(xlabel="iteration (trials)", ylabel="criterion (ratio)")
    course.set(xlabel="clusters, k", ylabel="criterion (ratio)")
    use_log(by_k, "x")
    use_log(by_value, "xy")
    use_log(course, "y")


def _criterion_curves(figure: Canvas, experiment: Experiment, spec: Spec) -> None:
    """The lowest criterion that any run reached at each k."""
    for axes, members in _panels(figure, measure(experiment, spec), spec.panels):
        for cell in members:
            best: dict[int, float] = {}
            for curve in _kept(experiment, cell, "criterion_by_k"):
                best |= {int(k): min(v, best.get(int(k), math.inf)) for k, v in curve.items()}
            if best:
                axes.plot(sorted(best), [best[k] for k in sorted(best)])
                k = min(best, key=best.__getitem__)
                axes.plot(k, best[k], "ko", ms=4)
                axes.annotate(f"k={k}", (k, best[k]), xytext=(6, -3), textcoords="offset points")
        use_log(axes, spec.log)
        axes.set(
            xlabel="clusters, k", ylabel=f"{members[0].settings['criterion']} (lower is better)"
        )


def _regions(figure: Canvas, experiment: Experiment, spec: Spec) -> None:
    """Each centre's part of the plane, with the points if they are on this machine."""
    cells = measure(experiment, spec)
    names = [*spec.panels, *varying([cell.settings for cell in cells], spec.panels)]
    for axes, [cell, *_] in _panels(figure, cells, names):
        for centers in map(np.array, _kept(experiment, cell, "centers")[:1]):
            if centers.shape[1] != 2:
                raise InputError(f"{experiment.folder}: regions can be drawn only in the plane.")
            points = points_at_hand(cell.settings)
            shown = centers if points is None else points
            margin = np.ptp(shown, axis=0).max() * (0.4 if points is None else 0.04) or 1.0
            low, high = shown.min(axis=0) - margin, shown.max(axis=0) + margin
            xs, ys = np.linspace(low, high, 500).T
            grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
            distances = all_distances(grid, centers, cell.settings["metric"])
            nearest = distances.argmin(axis=1).reshape(len(ys), len(xs))
            extent = (low[0], high[0], low[1], high[1])
            axes.imshow(
                nearest % 12,
                "Set3",
                vmin=0,
                vmax=11,
                origin="lower",
                extent=extent,
                interpolation="nearest",
            )
            if points is not None:
                axes.plot(*points.T, ".", color="0.3", ms=1.5 if len(points) > 500 else 3)
            axes.plot(*centers.T, "kX", ms=8, mec="white")
            axes.set(xlabel="x (data units)", ylabel="y (data units)")


def _change_sizes(figure: Canvas, experiment: Experiment, spec: Spec) -> None:
    [axes] = figure.arrange(1)
    axes.set(xlabel="clusters added or removed, of at most 20", ylabel="probability")
    cells = measure(experiment, replace(spec, measure="k"))
    alphas = sorted({float(c.settings["alpha"]) for c in cells if c.settings.get("alpha")})
    for index, alpha in enumerate(alphas):
        chances, marker = change_probabilities(alpha, 20), MARKERS[index % len(MARKERS)]
        axes.plot(range(1, 21), chances, marker=marker, ms=4, mfc="none", label=f"alpha={alpha:g}")
    axes.set(xticks=[1, 5, 10, 15, 20], ylim=(0, None))


KINDS = {
    "curve": _curves,
    "trace": _traces,
    "criterion": _criterion_curves,
    "regions": _regions,
    "change-size": _change_sizes,
}
