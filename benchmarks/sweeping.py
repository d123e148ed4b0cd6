"""What a change to the tuned numbers does to a workload: to its loss, and to its time."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from benchmarks.workloads import Workload
from clusterbench.common.tuning import Tuning, tuning
from clusterbench.compiling.jit import clock


class Effect(NamedTuple):
    loss: float  # the rise in percent, as a mean over cases and seeds
    error: float  # its standard error over the seeds
    time: float  # as a multiple; the geometric mean over the cases

    @property
    def rise(self) -> str:
        digits = 3 if max(abs(self.loss), self.error) < 1 else 1
        return f"{self.loss:+z.{digits}f}%" + (
            f" ± {self.error:.{digits}f}" if self.error > 1e-6 else ""
        )

    def __str__(self) -> str:
        return f"{self.rise}, {self.time:.2f}×"


def effects(workload: Workload, changes: list[dict[str, Any]]) -> list[Effect]:
    """All settings take turns on each case and seed, so that a busy moment falls on all alike."""
    settings, cases = [replace(Tuning(), **each) for each in ({}, *changes)], workload.cases()
    losses, seconds = np.empty((2, len(settings), len(cases), workload.seeds))
    for place, case in enumerate(cases):
        case(0)  # loads the kernels and the data
        for seed in range(workload.seeds):
            for row in np.roll(range(len(settings)), place + seed):
                with tuning.set_to(settings[row]):
                    began = clock()
                    losses[row, place, seed] = case(seed)
                    seconds[row, place, seed] = clock() - began
    rises, ratios = losses[1:] - losses[0], seconds[1:].sum(axis=2) / seconds[0].sum(axis=1)
    variances = rises.var(axis=2).sum(axis=1) / max(workload.seeds - 1, 1) / len(cases) ** 2
    times = np.exp(np.log(ratios).mean(axis=1))
    return list(map(Effect, rises.mean(axis=(1, 2)), np.sqrt(variances), times))
