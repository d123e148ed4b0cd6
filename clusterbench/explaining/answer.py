"""One clustering of a table, in each form that the command and a `Result` can give it."""

import functools
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points, own_lengths
from clusterbench.common.files import write_atomically
from clusterbench.common.metrics import METRICS
from clusterbench.common.text import printable
from clusterbench.explaining.file_names import check_plot_name, check_report_name
from clusterbench.explaining.profiles import Profiles, profiles_of
from clusterbench.explaining.summary import Summary, as_text, facts_of
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from clusterbench.explaining.frame import DataFrame
    from clusterbench.explaining.plane import Plane
    from clusterbench.explaining.plots import Curve

Step = dict[str, Any]  # the settings to change, by their names in `cluster()`


@dataclass(frozen=True)
class Answer:
    """Drawing and pandas are slow to import, so each form imports what it needs."""

    summary: Summary
    all_labels: Ints
    by_k: dict[int, float]  # the criterion, where k was chosen
    next_steps: list[Step]  # where this may be a dead end, or another k is about as good
    # The rest is of the rows that are described: all of them, or a sample.
    table: Table
    preparation: Preparation | None
    points: Points  # as they were clustered
    centers: Floats | None  # likewise
    labels: Ints
    weights: Floats  # what each counts for
    are_embeddings: bool

    def as_text(self) -> str:
        return as_text(self.summary, self._profiles)

    def as_json(self) -> str:
        profiles = self._profiles and [
            asdict(each, dict_factory=_without_nulls) for each in self._profiles.clusters
        ]
        described = {
            "text_column": self._profiles and self._profiles.text_column,
            "profiles": profiles,
        }
        return json.dumps(self.summary | described | {"labels": self.all_labels.tolist()})

    def as_frame(self) -> "DataFrame":
        from clusterbench.explaining.frame import frame_of

        return frame_of(self.summary, self._profiles)

    def as_html(self) -> str:
        """For a notebook's cell."""
        from clusterbench.explaining.frame import cell_html

        steps = "\n".join(map(_as_arguments, self.next_steps))
        facts = facts_of(self.summary) | ({"try next": steps} if steps else {})
        return cell_html(facts, self.as_frame())

    def plot(self, path: Path | None) -> "Figure":
        from clusterbench.explaining.plots import figure_of

        figure = figure_of(self._plane, self.labels, self._curve)
        if path:
            check_plot_name(path)
            write_atomically(path, figure.as_file(path.suffix[1:].lower()))
        return figure

    def report(self, path: Path, notices: list[str]) -> None:
        from clusterbench.explaining.page import cluster_page

        check_report_name(path)
        facts, labels = facts_of(self.summary), self.labels
        if names := self.summary["medoid_names"]:
            facts["medoids"] = "\n".join(f"{n}: {printable(name)}" for n, name in enumerate(names))
        page = cluster_page(
            self.table, facts, notices, labels, self._plane, self._curve, self._profiles
        )
        write_atomically(path, page.encode(errors="xmlcharrefreplace"))

    @functools.cached_property
    def _profiles(self) -> Profiles | None:
        if self.centers is None:
            return None
        summary, metric = self.summary, METRICS[self.summary["metric"]]
        lengths = own_lengths(self.points, self.centers, self.labels, metric)
        extras = self.weights, summary["sizes"], self.preparation, summary["cluster_stability"]
        return profiles_of(self.table, self.labels, lengths, *extras, self.are_embeddings)

    @functools.cached_property
    def _plane(self) -> "Plane":
        from clusterbench.explaining.plane import plane_of

        table, points, labels = self.table, self.points, self.labels
        if self.preparation and (
            table.levels or len(table.names) > 2 or np.isnan(table.points).any()
        ):
            return plane_of(points, points, self.preparation.names(table), labels, "prepared")
        how = "scaled" if self.summary["scale"] else ""
        has_names = not self._profiles or bool(self._profiles.shown)
        return plane_of(table.points, points, table.names, labels, how, has_names)

    @property
    def _curve(self) -> "Curve | None":
        from clusterbench.explaining.plots import Curve

        criterion, k, runner_up = (self.summary[key] for key in ("criterion", "k", "runner_up"))
        return Curve(criterion, self.by_k, k, runner_up) if len(self.by_k) > 1 else None


def _as_arguments(step: Step) -> str:
    texts = (
        value if value is True else json.dumps(value, ensure_ascii=False) for value in step.values()
    )
    return ", ".join(f"{name}={text}" for name, text in zip(step, texts, strict=True))


def _without_nulls(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in pairs if value is not None}
