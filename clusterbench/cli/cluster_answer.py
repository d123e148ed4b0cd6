"""One clustering of a file, in each form that `clusterbench cluster` can give it."""

import json
from dataclasses import asdict
from pathlib import Path

from clusterbench.arrays import own_lengths
from clusterbench.cli.cluster_summary import as_text, facts_of, summarise
from clusterbench.cli.console import notices_so_far
from clusterbench.explaining.profiles import profiles_of
from clusterbench.files import write_atomically
from clusterbench.solving.instance import Instance
from clusterbench.solving.result import Result


class Answer:
    def __init__(
        self, instance: Instance, result: Result, seed: int, best_found: float | None
    ) -> None:
        table, clustered = instance.table, instance.points
        self._table, self._clustered, self._result = table, clustered, result
        self.summary = summarise(table, instance.request, result, seed, best_found)
        self._profiles = None
        if model := result.model:
            lengths = own_lengths(clustered, model.scaled_centers, result.labels, model.metric)
            self._profiles = profiles_of(table, result.labels, lengths)

    def as_text(self) -> str:
        return as_text(self.summary, self._profiles)

    def as_json(self) -> str:
        profiles = self._profiles and list(map(asdict, self._profiles.clusters))
        labels = self._result.labels.tolist()
        return json.dumps(self.summary | {"profiles": profiles, "labels": labels})

    def draw(self, plot: Path | None, report: Path | None) -> None:
        from clusterbench.explaining.page import cluster_page
        from clusterbench.explaining.plots import Curve, plane_of, save_plot

        table, summary, labels = self._table, self.summary, self._result.labels
        notices = [text for text in notices_so_far() if not text.startswith("Compiling")]
        plane = plane_of(table.points, self._clustered, table.names, bool(summary["scale"]))
        curve = None
        if by_k := self._result.criterion_by_k:
            curve = Curve(summary["criterion"], by_k, summary["k"], summary["runner_up"])
        if plot:
            save_plot(plot, plane, labels, curve)
        if report:
            facts = facts_of(summary)
            page = cluster_page(table, facts, notices, labels, plane, curve, self._profiles)
            write_atomically(report, page.encode(errors="xmlcharrefreplace"))
