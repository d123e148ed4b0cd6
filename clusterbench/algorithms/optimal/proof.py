"""The state of a proof by linear programming, and the solver that both programs use."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import highspy
import numpy as np

from clusterbench.algorithms.lloyd import lloyd
from clusterbench.algorithms.problem import Deadline
from clusterbench.algorithms.scoring import objective_of
from clusterbench.arrays import Floats, Ints
from clusterbench.kernels.distances import SQEUCLIDEAN
from clusterbench.kernels.engine import new_engine


@dataclass
class Proof:
    """The points are centred and scaled to an objective near n, which suits solver tolerances."""

    points: Floats
    k: int
    gap: float
    deadline: Deadline
    labels: Ints
    upper: float
    lower: float

    @property
    def target(self) -> float:
        """A lower bound this high ends the proof."""
        return self.upper * (1 - self.gap)

    @property
    def is_open(self) -> bool:
        return self.lower < self.target and not self.deadline.passed()

    def offer(self, centers: Floats) -> None:
        """Keep what k-means makes of k centres from a fractional solution, if it is better."""
        engine = new_engine(self.points, SQEUCLIDEAN, centers)
        lloyd(engine, self.k, self.deadline)
        value = objective_of(self.points, engine.labels, SQEUCLIDEAN)
        if value < self.upper:
            self.labels, self.upper = engine.labels, value


class Program:
    """A minimisation on HiGHS that keeps its basis between solves."""

    def __init__(self, deadline: Deadline) -> None:
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        self._cancelled = False
        self.highs.cbSimplexInterrupt.subscribe(
            lambda event: event.interrupt(self._cancelled or deadline.passed())
        )

    def add_columns(self, costs: Floats, rows: Floats) -> None:
        """Non-negative variables; `rows` (columns, constraints) has their coefficients."""
        column, row = np.nonzero(rows)
        starts = np.searchsorted(column, np.arange(len(costs)))
        bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
        self.highs.addCols(len(costs), costs, *bounds, len(row), starts, row, rows[column, row])

    def add_rows(self, lower: Floats, upper: Floats, columns: Ints, values: Floats) -> None:
        """Constraints with equally many terms each: `columns` and `values` are (rows, terms)."""
        starts = np.arange(len(lower)) * columns.shape[1]
        self.highs.addRows(
            len(lower), lower, upper, columns.size, starts, columns.ravel(), values.ravel()
        )

    def solve(self) -> tuple[Floats, Floats] | None:
        """The variables and the constraints' duals, or None if it was stopped or failed."""
        # In a thread, so that this one still hears Ctrl-C.
        with ThreadPoolExecutor(1) as thread:
            try:
                thread.submit(self.highs.run).result()
            except KeyboardInterrupt:
                self._cancelled = True
                raise
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self.highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)
