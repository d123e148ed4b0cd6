"""The linear-programming solver, made to heed time limits and Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np

from clusterbench.algorithms.problem import Deadline
from clusterbench.arrays import Floats, Ints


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

    def add_columns(self, costs: Floats) -> None:
        """Non-negative variables, in no constraint yet."""
        self.highs.addVars(len(costs), np.zeros(len(costs)), np.full(len(costs), np.inf))
        self.highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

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
