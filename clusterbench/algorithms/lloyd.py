"""K-means to convergence on the trial engine, in slices that heed Ctrl-C and time limits."""

from clusterbench.algorithms.problem import Deadline, Solution
from clusterbench.kernels.engine import commit, converge, incumbent_centers
from clusterbench.kernels.trial import Engine

MAX_STEPS = 1000
# One call into the engine covers at most about this many coordinates times centres.
_SLICE_WORK = 2e8
# Centres travel far in the first steps from a poor start, and pruning needs them near the anchors.
EARLY_STEPS = 4


def settle(engine: Engine, k: int, deadline: Deadline, max_steps: int = MAX_STEPS) -> int:
    """Run k-means on the trial, leaving the incumbent alone. Returns the steps that moved."""
    steps = 0
    first = max(1, int(_SLICE_WORK / (engine.points.size * (k + 20))))
    for size in deadline.slices(max_steps, first):
        done, converged = converge(engine, k, size)
        steps += done
        if converged:
            break
    return steps


def lloyd(engine: Engine, k: int, deadline: Deadline, max_steps: int = MAX_STEPS) -> int:
    """Run k-means on the trial and make the result the incumbent."""
    steps = settle(engine, k, deadline, min(EARLY_STEPS, max_steps))
    commit(engine)
    if EARLY_STEPS <= steps < max_steps and not deadline.passed():
        steps += settle(engine, k, deadline, max_steps - steps)
        commit(engine)
    return steps


def engine_solution(engine: Engine, iterations: int | None = None) -> Solution:
    return Solution(
        engine.labels.copy(),
        incumbent_centers(engine),
        iterations=iterations,
        distance_evaluations=int(engine.evaluations[0]),
    )
