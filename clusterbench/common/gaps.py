"""A clustering's distance from a lower bound, in words that never flatter it."""

from decimal import ROUND_CEILING, Context

PROVEN_GAP = 1e-6  # relative; a bound this close is called a proof
SAME_OBJECTIVE = 1e-8  # relative; by this much two sums of the same distances may differ


def is_useful(objective: float, lower_bound: float) -> bool:
    """A lower bound under half the objective rules out next to nothing."""
    return lower_bound >= objective / 2


def excess_text(objective: float, lower_bound: float) -> str:
    """Such as `at most 0.041% above the best possible`, rounded up."""
    if not is_useful(objective, lower_bound):
        return "no useful bound"
    excess = 100 * (objective / lower_bound - 1) if objective > lower_bound else 0.0
    percent = Context(2, ROUND_CEILING).create_decimal(f"{excess:.12g}")
    return f"at most {percent:f}% above the best possible"
