"""What each method did on each instance, counted so that failing or running late cannot pay."""

import math
from typing import NamedTuple

from clusterbench.common.parameters import CHOSEN_FIRST
from clusterbench.report.compare.pooling import methods_in
from clusterbench.report.runs.caveats import caveats_of
from clusterbench.report.runs.cells import Measured, measure, per_run
from clusterbench.report.spec.fields import Selection
from clusterbench.results.experiment import Experiment, InstanceKey
from clusterbench.results.settings import Settings
from clusterbench.solving.registry import ALGORITHMS


class Performance(NamedTuple):
    experiment: Experiment
    instance: InstanceKey
    method: Settings
    scored: str  # what of its answers: `labels`, `centers` or `both`
    cell: Measured  # in whose value a run without a figure is the worst there can be
    caveats: list[str]
    lowest: float  # of its finished runs, or NaN
    lower_bound: float  # the highest that they hold, or NaN
    seconds: float  # the mean, of late runs too
    longest: float
    timed_out: int

    @property
    def is_random(self) -> bool:
        """Whether another repeat may give another answer."""
        entry = ALGORITHMS.get(self.method["algorithm"])
        is_chosen_first = self.method.get("criterion") in CHOSEN_FIRST
        return self.instance.is_resampled or entry is None or entry.is_random or is_chosen_first


def performances_of(experiment: Experiment, spec: Selection) -> list[Performance]:
    runs, caveats = experiment.runs, caveats_of(experiment)
    groups = (
        runs[["cell", "seconds"]]
        .assign(
            value=per_run(experiment, spec),
            bound=runs["lower_bound"].where(experiment.is_ok),
            timed_out=runs["status"] == "timeout",
        )
        .groupby("cell")
    )
    summary = groups.agg(
        {"value": "min", "bound": "max", "seconds": ["mean", "max"], "timed_out": "sum"}
    )
    figures = {cell: each for cell, *each in summary.itertuples()}
    scored, methods = experiment.distinct("scored"), methods_in(experiment)
    performances = []
    for each in measure(
        experiment, spec, -math.inf if spec.measured.higher_is_better else math.inf
    ):
        cell = each.cell
        facts = experiment.instances[cell], methods[cell], "".join(scored.get(cell, [])), each
        performances.append(Performance(experiment, *facts, caveats.get(cell, []), *figures[cell]))
    return performances
