"""What an effort buys on the trial engine.

It is counted in work, not time, so that a seed gives the same result on any machine.
"""

# From this effort on, descents are planned ahead for several threads, and small clusters annealed.
THOROUGH = 10
# What effort 1 buys on 10⁵ coordinates times centres. It grows slowly with those.
_WORK = 4e7
# A descent that has begun may run on to this many budgets, and at a low effort to more.
_BUDGETS_FOR_A_DESCENT = 5
_DEPTH, _FEWEST_DESCENTS = 5, 12


class EngineBudget:
    def __init__(self, size: int, effort: float) -> None:
        self.work = effort * _WORK * (size / 1e5) ** 0.3
        self.longest = _BUDGETS_FOR_A_DESCENT * self.work * max(effort**-0.7, 1)
        self.is_thorough, self._patience = effort >= THOROUGH, effort**0.5
        self.depth = _DEPTH if self.is_thorough else 1
        self.annealing = round(5 * effort**0.35)  # trials for each cluster

    def is_over(self, descents: int, work: float, idle: int, rediscoveries: int) -> bool:
        """Spent; or the best has stood for `idle` descents, or fresh ones keep finding it."""
        is_settled = idle >= 6 * self._patience or rediscoveries >= 1 + self._patience
        is_too_soon = self.is_thorough and descents < _FEWEST_DESCENTS
        return (work >= self.work or is_settled) and not is_too_soon
