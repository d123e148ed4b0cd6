"""One descent on the trial engine, as a single kernel, so that threads need not wait for Python."""

from typing import NamedTuple

from clusterbench.algorithms.auto.aim import Aim, take_aim
from clusterbench.algorithms.auto.moves import graft, nudge, overtakes, swap
from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.compiling.bundles import bundle
from clusterbench.compiling.jit import inline, large, runtime_int
from clusterbench.kernels.engine import commit, converge, lay_out
from clusterbench.kernels.random import RandomState, uniform
from clusterbench.kernels.trial import Engine, reset


@bundle
class Descent(NamedTuple):
    """Each array holds one number."""

    steps: Ints  # of k-means, that the trial may still take before it is committed; or 0
    is_new: Flags  # the engine has new anchors, and its points are yet to be laid out
    patience: int  # so many failed moves in a row end it
    failures: Ints
    is_stuck: Flags
    value: Floats  # the incumbent's objective, as of its last commit
    trials: Ints
    is_cancelled: Flags  # set by another thread
    costs: tuple[float, float, float]  # the work of a distance, of fitting to a point, of a trial
    last_work: float  # no move is tried past this
    max_steps: int  # of k-means, after a move
    horizon: float  # this and the next are as in `Tuning`
    graft_share: float
    nudge_share: float


@large
def advance(engine: Engine, aim: Aim, descent: Descent, random: RandomState, turns: int) -> bool:
    """Take at most so many steps of k-means and moves. Says whether the descent is over."""
    k = len(aim.dispensable)
    if descent.is_new[0]:
        descent.is_new[0] = False
        lay_out(engine, engine.labels)
    for _ in range(turns):
        if descent.steps[0]:
            is_converged = converge(engine, k, runtime_int(1))[1]
            descent.steps[0] = 0 if is_converged else descent.steps[0] - 1
            if not descent.steps[0]:
                _commit(engine, descent)
        else:
            if descent.patience and descent.value[0] and not descent.failures[0]:
                take_aim(engine, aim)
            if _is_over(engine, descent):
                return True
            descent.trials[0] += 1
            descent.failures[0] += 1
            if len(aim.donors) and uniform(random) < descent.graft_share:
                graft(engine, aim, random)
            elif uniform(random) < descent.nudge_share:
                nudge(engine, aim, random)
            else:
                swap(engine, aim, random)
            if overtakes(engine, descent.value[0], descent.horizon):
                descent.steps[0] = descent.max_steps
            else:
                reset(engine)
        if descent.is_cancelled[0]:
            break
    return False


@inline
def _commit(engine: Engine, descent: Descent) -> None:
    commit(engine)
    value = 0.0
    for error in engine.groups.errors[: engine.groups.size[0]]:
        value += error
    if value >= descent.value[0]:  # the gain was rounding
        descent.is_stuck[0] = True
    descent.value[0], descent.failures[0] = value, 0


@inline
def _is_over(engine: Engine, descent: Descent) -> bool:
    work = descent.costs[0] * engine.evaluations[0] + descent.costs[2] * descent.trials[0]
    work += descent.costs[1] * _fitted(engine.fitted)
    is_spent = descent.failures[0] >= descent.patience or work > descent.last_work
    return is_spent or descent.is_stuck[0] or descent.value[0] == 0


@inline
def _fitted(fitted: Ints | None) -> int:
    return 0 if fitted is None else fitted[0]
