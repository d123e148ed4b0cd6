"""A comparison, drawn."""

import itertools
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from clusterbench.common.arrays import Floats
from clusterbench.common.text import listed
from clusterbench.render.canvas import Canvas, say, use_log
from clusterbench.report.compare.comparison import Comparison
from clusterbench.report.compare.terms import unequal_terms
from clusterbench.report.runs.wording import counted, measure_label
from clusterbench.report.spec.fields import FigureSpec

_NEGLIGIBLE = 0.01  # percent; an axis of excess is linear below this
_MOST_HISTORIES = 20  # of one cell


def critical_difference(figure: Canvas, comparison: Comparison, _: FigureSpec) -> None:
    [axes] = figure.arrange(1)
    if not comparison.shared.any() or len(comparison.methods) < 2:
        return
    ranking, count = comparison.ranking, len(comparison.methods)
    if unequal_terms(comparison):  # and no bars at all would say that all differ
        say(axes, "Not drawn: the methods ran on unequal terms.")
        return
    ranks, stretches, pairs = ranking.mean_ranks[ranking.order], ranking.alike(), ranking.unjoined()
    first_line, on_left = 1.0 + 0.45 * (len(stretches) + len(pairs)), (count + 1) // 2
    figure.set_figheight(0.9 + (0.42 if figure.narrow else 0.27) * (first_line + on_left))
    for place, (method, rank) in enumerate(zip(ranking.order, ranks, strict=True)):
        is_left = place < on_left
        depth = first_line + (place if is_left else count - 1 - place)
        edge = 1 - 0.04 * count if is_left else 1.04 * count
        axes.plot([rank, rank, edge], [0, depth, depth], "k-", lw=0.8, clip_on=False)
        name = textwrap.fill(
            f"{comparison.methods[method]} ({rank:.2f})", 15 if figure.narrow else 40
        )
        side, offset = ("right", -3) if is_left else ("left", 3)
        placed: dict[str, Any] = {"ha": side, "va": "center", "textcoords": "offset points"}
        axes.annotate(name, (edge, depth), (offset, 0), annotation_clip=False, **placed)
    for level, (first, last) in enumerate(stretches):
        ends = [ranks[first] - 0.006 * count, ranks[last] + 0.006 * count]
        axes.plot(
            ends, [0.6 + 0.45 * level] * 2, "C3-", lw=3, solid_capstyle="round", clip_on=False
        )
    for level, pair in enumerate(pairs, start=len(stretches)):
        axes.plot(ranks[list(pair)], [0.6 + 0.45 * level] * 2, "C3:o", ms=4, clip_on=False)
    axes.set(xlim=(1, count), ylim=(first_line + on_left - 0.5, 0), yticks=[])
    axes.set_xticks(range(1, count + 1, 1 + count // (7 if figure.narrow else 16)))
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.xaxis.tick_top()
    axes.set_title(
        f"mean rank over {counted(len(ranking.losses), 'data set')} (1 is best)", fontsize=9
    )


def profile(figure: Canvas, comparison: Comparison, _: FigureSpec) -> None:
    [axes] = figure.arrange(1)
    losses = comparison.losses[comparison.shared & np.isfinite(comparison.losses).any(axis=1)]
    if not len(losses):
        return
    best = losses.min(axis=1, keepdims=True)
    is_time = comparison.spec.measure == "seconds"
    behind = losses if comparison.is_relative else losses / best if is_time else losses - best
    start = 1.0 if is_time else 0.0
    end = 1.3 * max(behind[np.isfinite(behind)].max(), start + _NEGLIGIBLE)
    for method, column in enumerate(behind.T):
        xs = np.unique([start, *column[np.isfinite(column)], end])
        shares = 100 * np.searchsorted(np.sort(column), xs, side="right") / comparison.shared.sum()
        style = figure.line_style(comparison.methods, method) | {"markevery": max(len(xs) // 8, 1)}
        axes.step(
            xs, shares, where="post", label=comparison.methods[method], clip_on=False, **style
        )
    if comparison.is_relative:
        _use_excess(axes, "x")
    use_log(axes, "x" if is_time else "")
    within = "times the fastest" if is_time else f"{comparison.spec.measure} behind the best"
    axes.set(xlim=(start, end), ylim=(0, 100), ylabel="instances within that (%)")
    axes.set_xlabel(_quality(comparison) if comparison.is_relative else within)


def quality_against_time(figure: Canvas, comparison: Comparison, _: FigureSpec) -> None:
    [axes] = figure.arrange(1)
    whole = _whole_methods(comparison)
    rows = comparison.shared & (comparison.seconds[:, whole] > 0).all(axis=1)
    if not (whole and rows.any()):
        return
    seconds = np.exp(np.log(comparison.seconds[rows][:, whole]).mean(axis=0))
    for method, time in zip(whole, seconds, strict=True):
        style = figure.line_style(comparison.methods, method) | {"ls": "", "ms": 8, "mew": 1.5}
        value = comparison.sign * comparison.mean_losses[method]
        axes.plot(time, value, label=comparison.methods[method], clip_on=False, **style)
    axes.set_xlim(seconds.min() / 1.5, seconds.max() * 1.5)
    _finish_time_plot(axes, comparison, "time (s), geometric mean")


def histories(figure: Canvas, comparison: Comparison, _: FigureSpec) -> None:
    """A curve starts once every run of the method has an answer."""
    [axes] = figure.arrange(1)
    rows = np.flatnonzero(comparison.shared & (comparison.spec.measure == "objective")).tolist()
    courses = {
        method: [course for row in rows for course in _courses(comparison, row, method)]
        for method in _whole_methods(comparison)
    }
    if not any(courses.values()):
        return
    end = float(np.nanmax(comparison.seconds[rows]))
    for method, each in courses.items():
        if each:
            first = max(1e-6, *(course[0, 0] for course in each))
            times = np.geomspace(first, max(end, first), 200)
            at = [c[np.searchsorted(c[:, 0], times * (1 + 1e-9), "right") - 1, 1] for c in each]
            name = comparison.methods[method]
            axes.plot(
                times,
                np.mean(at, axis=0),
                label=name,
                markevery=33,
                **figure.line_style(comparison.methods, method),
            )
    _finish_time_plot(axes, comparison, "time (s)")


def _whole_methods(comparison: Comparison) -> list[int]:
    """Those with no failed or late run. A mean of the others' finished runs would flatter them."""
    columns = range(len(comparison.methods) * comparison.shared.any())
    return [
        c for c in columns if c not in comparison.failing and np.isfinite(comparison.mean_losses[c])
    ]


def _courses(comparison: Comparison, row: int, method: int) -> list[Floats]:
    """Each run's seconds, and its percent above the best from then on."""
    performance, best = comparison.performances[row, method], comparison.best_values[row].best
    kept = performance.experiment.kept("history", performance.cell.cell)
    courses = (np.array(each).T for each in itertools.islice(kept, _MOST_HISTORIES))
    return [np.column_stack([t, (100 * (v / best - 1)).clip(0)]) for t, v in courses if best]


def _finish_time_plot(axes: Axes, comparison: Comparison, x_label: str) -> None:
    use_log(axes, "x")
    whole = _whole_methods(comparison)
    if absent := [name for c, name in enumerate(comparison.methods) if c not in whole]:
        axes.set_title(
            textwrap.fill(f"Not drawn, as runs failed: {listed(absent)}", 50), fontsize=9
        )
    if comparison.is_relative:
        highest = max(np.max(line.get_ydata()) for line in axes.lines)
        _use_excess(axes, "y")
        axes.set_ylim(0, 1.6 * max(highest, _NEGLIGIBLE))
    axes.set(xlabel=x_label, ylabel=textwrap.fill(f"mean {_quality(comparison)}", 34))
    axes.grid(color="0.92")


def _quality(comparison: Comparison) -> str:
    spec = comparison.spec
    return (
        f"{spec.measure} above the best known (%)"
        if comparison.is_relative
        else measure_label(spec)
    )


def _use_excess(axes: Axes, direction: str) -> None:
    getattr(axes, f"set_{direction}scale")("symlog", linthresh=_NEGLIGIBLE, linscale=0.5)
    getattr(axes, f"{direction}axis").set_major_formatter("{x:g}")


def boxes(figure: Canvas, comparison: Comparison, _: FigureSpec) -> None:
    """A panel for each instance. Runs without a figure are counted beside their method's name."""
    spec = comparison.spec
    unit = (
        f"{spec.measure} (% above the best known)"
        if comparison.is_relative
        else measure_label(spec)
    )
    for row, axes in enumerate(figure.arrange(len(comparison.instances))):
        samples, names, best = [], [], comparison.best_values[row].best
        for method in np.flatnonzero(comparison.was_run[row]).tolist():
            runs = comparison.draws[row, method].to_numpy()
            values = runs[np.isfinite(runs)]
            samples.append(100 * (values / best - 1) if comparison.is_relative and best else values)
            lacking = f" ({len(runs) - len(values)} failed)" if len(values) < len(runs) else ""
            names.append(textwrap.fill(comparison.methods[method] + lacking, 18))
        places = range(len(names))
        axes.boxplot(samples, positions=places, whis=(0, 100), widths=0.6, medianprops={"lw": 2})
        axes.set_xticks(places, names, rotation=30, ha="right", rotation_mode="anchor")
        axes.set_title(comparison.labels[row])
        axes.set_ylabel(textwrap.fill(unit if best else measure_label(spec), 26))
