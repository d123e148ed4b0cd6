"""Close the gap by branching: a candidate is a medoid, or it is not. Depth first."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from clusterbench.algorithms.medoids.prices import FREE, IN, OUT, Lists, new_ascent
from clusterbench.algorithms.medoids.relaxation import CLOSE, FIX, PricedSearch, Step
from clusterbench.algorithms.problem import OutOfTime
from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.tuning import tuning

_MOST_PRICES = 2**21  # in the steps that a certificate holds, which then has 40 MB
_SWAPS_EVERY = 8  # nodes


class _Node(NamedTuple):
    status: Ints  # of the listed candidates
    prices: Floats
    bound: float  # that those give


class Tree:
    def __init__(self, root: PricedSearch, lists: Lists) -> None:
        self._root, self._lists, self.nodes = root, lists, 0
        self._waiting = [_Node(root.status[lists.candidates], root.prices, 0.0)]
        self._steps: list[Step] | None = list(root.steps)  # None once they are too many

    def search(self) -> None:
        """To the end, or to the time limit."""
        with suppress(OutOfTime):
            while self._waiting:
                self._advance(self._waiting[-1])

    @property
    def lower(self) -> float:
        return min([self._root.target, *(node.bound for node in self._waiting)])

    @property
    def steps(self) -> list[Step] | None:
        """A proof of `lower`, unless it is too long to keep."""
        closing = [Step(node.prices, CLOSE) for node in reversed(self._waiting)]
        return None if self._steps is None else [*self._steps, *closing]

    def _advance(self, node: _Node) -> None:
        root, lists, tuned, status = self._root, self._lists, tuning(), node.status.copy()
        if node.bound >= root.target:
            return self._replace(Step(node.prices, CLOSE))
        if root.k in ((status == IN).sum(), (status != OUT).sum()):
            return self._close_leaf(lists.candidates[np.argsort(-status, kind="stable")[: root.k]])
        ascent = new_ascent(node.prices, lists, tuned.node_price_step)
        root.climb(lists, status, ascent, tuned.node_price_steps)
        if self.nodes % _SWAPS_EVERY == 0:
            root.swap_from(lists, status, ascent)
        self.nodes += 1
        prices, bound = ascent.prices, root.fix(status, ascent.gains, ascent.prices)
        if bound >= root.target:
            return self._replace(Step(prices, CLOSE))
        free = np.flatnonzero(status == FREE)
        is_leaf = root.k in ((status == IN).sum(), (status != OUT).sum())
        if is_leaf or len(free) < tuned.refixed_share * (node.status == FREE).sum():
            return self._replace(Step(prices, FIX), _Node(status, prices, bound))
        doubtful = free[np.abs(ascent.shares[free] - 0.5).argmin()]
        without, with_it = status, status.copy()
        without[doubtful], with_it[doubtful] = OUT, IN
        children = (_Node(each, prices, bound) for each in (without, with_it))
        return self._replace(Step(prices, int(lists.candidates[doubtful])), *children)

    def _close_leaf(self, rows: Ints) -> None:
        """Priced at their own costs, k medoids are bounded by their objective."""
        costs = self._root.costs
        self._root.offer(rows, rows)
        self._replace(Step(costs.weights * costs.to(rows).min(axis=1), CLOSE))

    def _replace(self, step: Step, *nodes: _Node) -> None:
        """The node in hand."""
        self._waiting[-1:] = nodes
        if self._steps is not None:
            self._steps.append(step)
            if len(self._steps) * len(step.prices) > _MOST_PRICES:
                self._steps = None
