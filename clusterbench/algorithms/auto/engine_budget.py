"""What an effort buys on the trial engine."""


class EngineBudget:
    """When the trial engine's search for one k is over."""

    # What effort 1 buys on 10⁵ coordinates times centres. It grows slowly with those.
    _WORK = 2.5e7
    # A descent that has begun may run on to this many budgets.
    _OVERDRAFT = 40

    def __init__(self, size: int, effort: float, spent: float) -> None:
        work = effort * self._WORK * (size / 1e5) ** 0.3
        self.work, self.hard_stop = spent + work, spent + self._OVERDRAFT * work
        self._patience = effort**0.5

    def keeps_finding(self, rediscoveries: int) -> bool:
        return rediscoveries >= 1 + self._patience

    def has_long_stood(self, idle_descents: int) -> bool:
        return idle_descents >= 6 * self._patience
