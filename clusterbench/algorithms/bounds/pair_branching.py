"""Branch-and-bound on the semidefinite bound, by whether two points share a cluster."""

from collections.abc import Iterator

from clusterbench.algorithms.bounds.branching import best_first
from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.semidefinite import Semidefinite

_MOST_VALUES = 4e7  # of the open nodes' matrices together
# A node is left once the later half of its rounds closed less than this share of what is missing.
_FEWEST_ROUNDS, _LEAST_GAIN = 4, 0.4


def branch_on_pairs(proof: Proof, root: Semidefinite) -> Iterator[None]:
    def split(node: Semidefinite) -> list[Semidefinite] | None:
        children = node.branches()
        for child in children:
            while proof.is_open and child.bound < proof.target and not _is_settled(proof, child):
                child.improve(proof.deadline)
            if proof.is_open and child.bound < proof.target:
                proof.offer(child.suggestion())
        return children or None

    return best_first(proof, root, split, most_open=_MOST_VALUES / len(root.points) ** 2)


def _is_settled(proof: Proof, node: Semidefinite) -> bool:
    return len(node.lower_bounds) >= _FEWEST_ROUNDS and node.is_slow(_LEAST_GAIN, proof.target)
