"""Branch-and-bound on the price bound, by whether a box holds a centre.

Moving a centre out of a box, or into it, costs a share of a whole cluster. So these branches stay
strong when clusters are large, where parting one pair of points would cost next to nothing.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from typing import TypeVar

from clusterbench.algorithms.bounds.prices import Relaxation
from clusterbench.algorithms.bounds.proof import Proof
from clusterbench.algorithms.bounds.semidefinite import Semidefinite

_ROOT_PRECISION, _BRANCH_PRECISION = 0.03, 0.1
_ROUNDS_BETWEEN_OFFERS = 4
_MAX_DEPTH = 60

Node = TypeVar("Node", Relaxation, Semidefinite)


def settle(proof: Proof, node: Relaxation) -> None:
    """Improve a bound until little is left to gain, and try the clusterings that it suggests."""
    for rounds in itertools.count(1):
        node.improve()
        is_settled = node.is_settled(_BRANCH_PRECISION if node.depth else _ROOT_PRECISION)
        is_due = is_settled or (node.depth == 0 and rounds % _ROUNDS_BETWEEN_OFFERS == 0)
        # Even at the gap asked for, the root's hint is worth having: it may be the optimum.
        is_wanted = node.depth == 0 or node.bound < proof.target
        if is_due and is_wanted and not proof.is_optimal and not proof.deadline.passed():
            proof.offer(node.suggestion())
        if is_settled or not proof.is_open:
            return
        proof.search_on()


def branch_on_boxes(proof: Proof, root: Relaxation) -> Iterator[None]:
    def split(node: Relaxation) -> list[Relaxation] | None:
        if node.has_failed or (box := node.spread().doubtful_box()) is None:
            return None
        children = node.branches(*box)
        for child in children:
            settle(proof, child)
        return children

    return best_first(proof, root, split)


def best_first(
    proof: Proof,
    root: Node,
    split: Callable[[Node], list[Node] | None],
    most_open: float = math.inf,
) -> Iterator[None]:
    """Split the lowest bound first. Pauses after each split, and ends if it cannot be split."""
    ages, lowest_closed = itertools.count(), proof.upper
    heap = [(root.bound, next(ages), root)]
    while proof.is_open and 0 < len(heap) <= most_open:
        node = heapq.heappop(heap)[2]
        if node.depth == _MAX_DEPTH or (children := split(node)) is None:
            return
        proof.nodes += len(children)
        for child in children:
            if child.bound >= proof.target:
                lowest_closed = min(lowest_closed, child.bound)
            else:
                heapq.heappush(heap, (child.bound, next(ages), child))
        proof.raise_bound(min(lowest_closed, heap[0][0]) if heap else lowest_closed, "branching")
        proof.search_on()
        yield
