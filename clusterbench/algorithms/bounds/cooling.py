"""How smooth the price bound is made in each round, and how far its prices may move."""

from dataclasses import dataclass

_FIRST_TEMPERATURE = 0.02  # of a cluster's mean cost
_REHEATED = 0.3  # of a cluster's share of the gap
_COOLING = 0.6
_MAX_ROUNDS = 8  # at one temperature


@dataclass
class Cooling:
    temperature: float
    proximal_weight: float = 3e-3  # of the pull on a price, for a move of one temperature
    rounds: int = 0

    @classmethod
    def first(cls, cluster_cost: float) -> "Cooling":
        return cls(_FIRST_TEMPERATURE * cluster_cost)

    def reheated(self, cluster_gap: float) -> "Cooling":
        """For a branch, whose prices have far to go again."""
        return Cooling(max(self.temperature, _REHEATED * cluster_gap))

    def learn(self, surprise: float, strain: float) -> bool:
        """Adapt to a round, and say whether it is colder now.

        `surprise` is how much more a centre outside the pool earned, and `strain` how much the
        pull held back of each cluster's bound; both in temperatures.
        """
        factor = 2 if surprise > 2 else 0.5 if surprise < 1 else 1
        self.proximal_weight = min(max(self.proximal_weight * factor, 1e-7), 0.1)
        self.rounds += 1
        if (surprise > 2 or strain > 0.05) and self.rounds <= _MAX_ROUNDS:
            return False
        self.temperature, self.rounds = self.temperature * _COOLING, 0
        return True
