"""One clustering of a table, in each form that the command and a `Result` can give it."""

import functools
import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from clusterbench.common.arrays import own_lengths
from clusterbench.common.files import write_atomically
from clusterbench.explaining.file_names import check_plot_name, check_report_name
from clusterbench.explaining.profiles import Profiles, profiles_of
from clusterbench.explaining.summary import as_text, facts_of, summarise
from clusterbench.preparing.mixed_columns import has_categories
from clusterbench.preparing.preparation import Preparation
from clusterbench.reading.source import Kind
from clusterbench.solving.instance import Instance
from clusterbench.solving.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from clusterbench.explaining.frame import DataFrame
    from clusterbench.explaining.plane import Plane
    from clusterbench.explaining.plots import Curve


class Answer:
    """Drawing and pandas are slow to import, so each form imports what it needs."""

    def __init__(
        self, instance: Instance, result: Result, seed: int, best_found: float | None = None
    ) -> None:
        self._instance, self._table, self._result = instance, instance.table, result
        self._whole = result.origin and result.origin.whole
        self._shown = self._whole.on_sample if self._whole else result  # a label for each point
        scaling = instance.scaling
        self._preparation = scaling if isinstance(scaling, Preparation) else None
        self.summary = summarise(instance, result, seed, best_found)

    @property
    def next_step(self) -> str | None:
        """The setting to try next, `prepare` or `stability`, if this answer may be a dead end."""
        request, source = self._instance.request, self._table.source
        if self._preparation or request.metric == "precomputed" or request.algorithm.is_dp:
            return None
        is_one = self._result.k == 1 and request.chooses_k and not self._result.timed_out
        if request.metric == "cosine" or Kind.VECTOR in source.kinds:  # whose axes are alike
            return "stability" if is_one else None
        has_more = (
            self.summary["dropped"]
            or self._instance.is_lopsided
            or has_categories(source, self._table.columns, self._instance.options)
        )
        return "prepare" if is_one or has_more else None

    def as_text(self) -> str:
        return as_text(self.summary, self._profiles)

    def as_json(self) -> str:
        profiles = self._profiles and [
            asdict(each, dict_factory=_without_nulls) for each in self._profiles.clusters
        ]
        labels = self._result.labels.tolist()
        return json.dumps(self.summary | {"profiles": profiles, "labels": labels})

    def as_frame(self) -> "DataFrame":
        from clusterbench.explaining.frame import frame_of

        return frame_of(self._result.sizes, self._result.cluster_stability, self._profiles)

    def as_html(self) -> str:
        """For a notebook's cell."""
        from clusterbench.explaining.frame import cell_html

        steps = {"prepare": "prepare=True", "stability": 'criterion="stability"'}
        facts = facts_of(self.summary) | (
            {"try next": steps[self.next_step]} if self.next_step else {}
        )
        return cell_html(facts, self.as_frame())

    def write_rows(self, path: Path, progress: Callable[[float], None]) -> None:
        """The data's own, each with its cluster."""
        from clusterbench.writing.labelled_rows import beside_blocks, write_blocks, write_labelled

        if not (whole := self._whole):
            write_labelled(self._table, self._result.labels, path)
            return
        labels, dropped = self._result.labels, whole.dropped
        labels = (
            np.insert(labels, dropped - np.arange(len(dropped)), -1) if len(dropped) else labels
        )
        write_blocks(beside_blocks(whole.parts, iter([labels]), progress), path, whole.data)

    def plot(self, path: Path | None) -> "Figure":
        from clusterbench.explaining.plots import figure_of

        figure = figure_of(self._plane, self._shown.labels, self._curve)
        if path:
            check_plot_name(path)
            write_atomically(path, figure.as_file(path.suffix[1:].lower()))
        return figure

    def report(self, path: Path, notices: list[str]) -> None:
        from clusterbench.explaining.page import cluster_page

        check_report_name(path)
        facts, labels = facts_of(self.summary), self._shown.labels
        page = cluster_page(
            self._table, facts, notices, labels, self._plane, self._curve, self._profiles
        )
        write_atomically(path, page.encode(errors="xmlcharrefreplace"))

    @functools.cached_property
    def _profiles(self) -> Profiles | None:
        instance, result = self._instance, self._shown
        if not (model := result.model):
            return None
        lengths = own_lengths(instance.points, model.scaled_centers, result.labels, model.metric)
        weights = np.ones(len(lengths)) if instance.weights is None else instance.weights.copy()
        weights[result.outliers] = 0
        weights *= self._whole.shares if self._whole else 1
        extras = weights, self._result.sizes, self._preparation, result.cluster_stability
        return profiles_of(self._table, result.labels, lengths, *extras)

    @functools.cached_property
    def _plane(self) -> "Plane":
        from clusterbench.explaining.plane import plane_of

        table, clustered, labels = self._table, self._instance.points, self._shown.labels
        if self._preparation and (
            table.levels or len(table.names) > 2 or np.isnan(table.points).any()
        ):
            return plane_of(
                clustered, clustered, self._preparation.names(table), labels, "prepared"
            )
        return plane_of(
            table.points, clustered, table.names, labels, "scaled" * bool(self.summary["scale"])
        )

    @property
    def _curve(self) -> "Curve | None":
        from clusterbench.explaining.plots import Curve

        summary, by_k = self.summary, self._result.criterion_by_k
        return (
            Curve(summary["criterion"], by_k, summary["k"], summary["runner_up"])
            if len(by_k) > 1
            else None
        )


def _without_nulls(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in pairs if value is not None}
