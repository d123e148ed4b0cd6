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

from clusterbench.common.arrays import Floats, Ints, all_costs
from clusterbench.common.errors import InputError
from clusterbench.common.metrics import METRICS
from clusterbench.render.canvas import MARKERS, Canvas, use_log
from clusterbench.report.runs.cells import Measured, measure, varying
from clusterbench.report.runs.stored_centers import points_at_hand
from clusterbench.report.runs.wording import in_order, label, measure_label, setting_label
from clusterbench.report.spec.fields import FigureSpec
from clusterbench.results.experiment import Experiment
from clusterbench.results.settings import key_of, method_of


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
    if column not in experiment.runs:
        raise InputError(f"{experiment.folder}: a figure needs `keep: {column}` in the config.")
    return list(experiment.kept(column, cell.cell))


def curves(figure: Canvas, experiment: Experiment, spec: FigureSpec) -> None:
    cells = [cell for cell in measure(experiment, spec) if not math.isnan(cell.value)]
    placed = [*spec.panels, *spec.x, *spec.series]
    series = [*spec.series, *varying([cell.settings for cell in cells], placed)]
    x_label, along = setting_label(spec.x), {}
    is_a_setting = any(spec.x[0] in cell.settings for cell in cells)  # a user's own may have `rows`
    if x_spec := None if is_a_setting else spec.x_measure:
        series, x_label = list(spec.series), measure_label(x_spec)  # a series joins all its cells
        if x_spec.measured.is_of_data:  # but never two methods
            series += varying([method_of(cell.settings) for cell in cells], [*spec.panels, *series])
        along = {cell.cell: cell.value for cell in measure(experiment, x_spec)}
    else:
        along = _positions({c.cell: " ".join(key_of(c.settings, spec.x)).strip() for c in cells})
    names = [name for name, _ in _groups(cells, series)]
    for axes, members in _panels(figure, cells, spec.panels):
        for name, line in _groups(members, series):
            style = figure.line_style(names, names.index(name)) | {"label": name}
            line = [cell for _, same in _groups(line, spec.x) for cell in same]
            points = [(along[cell.cell], cell.value) for cell in line if cell.cell in along]
            if points:
                axes.plot(*zip(*(sorted(points) if x_spec else points), strict=True), **style)
            for cell in (each for each in line if each.cell not in along):  # it has no such setting
                axes.axhline(cell.value, ls="--", **style)
        if not axes.xaxis.have_units() and not x_spec:
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        elif len(set(along.values())) > 6 and not x_spec:
            axes.tick_params("x", labelrotation=90)
        use_log(axes, spec.log)
        axes.set(xlabel=x_label, ylabel=textwrap.fill(measure_label(spec), 34))


def _positions(settings: dict[str, str]) -> dict[str, Any]:
    """By cell. Numbers stand at their values, unless there are names among them."""
    try:
        return {cell: float(text) for cell, text in settings.items() if text}
    except ValueError:
        return {cell: text for cell, text in settings.items() if text}


def traces(figure: Canvas, experiment: Experiment, spec: FigureSpec) -> None:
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


def criterion_curves(figure: Canvas, experiment: Experiment, spec: FigureSpec) -> None:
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


def regions(figure: Canvas, experiment: Experiment, spec: FigureSpec) -> None:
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
            distances = all_costs(grid, centers, METRICS[cell.settings["metric"]])
            nearest = distances.argmin(axis=1).reshape(len(ys), len(xs))
            extent = (low[0], high[0], low[1], high[1])
            axes.imshow(
                _colors_apart(nearest)[nearest],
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


def _colors_apart(regions: Ints) -> Ints:
    """For each region of a grid, a colour that none of its neighbours has."""
    touch = np.zeros((regions.max() + 1,) * 2, np.bool_)
    touch[regions[1:], regions[:-1]] = touch[regions[:, 1:], regions[:, :-1]] = True
    colors = np.full(len(touch), -1)
    for region, neighbours in enumerate(touch | touch.T):
        colors[region] = min(np.roll(range(12), -region), key=colors[neighbours].tolist().count)
    return colors


def change_sizes(figure: Canvas, experiment: Experiment, spec: FigureSpec) -> None:
    [axes] = figure.arrange(1)
    axes.set(xlabel="clusters added or removed, of at most 20", ylabel="probability")
    cells = measure(experiment, replace(spec, measure="k"))
    alphas = sorted({float(c.settings["alpha"]) for c in cells if c.settings.get("alpha")})
    for index, alpha in enumerate(alphas):
        chances, marker = change_probabilities(alpha, 20), MARKERS[index % len(MARKERS)]
        axes.plot(range(1, 21), chances, marker=marker, ms=4, mfc="none", label=f"alpha={alpha:g}")
    axes.set(xticks=[1, 5, 10, 15, 20], ylim=(0, None))
