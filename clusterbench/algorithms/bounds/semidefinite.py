"""Peng and Wei's semidefinite bound, with cuts, by ADMM.

Z[i, j] is 1/size if points i and j share a cluster, and 0 otherwise. With C half the distances, a
clustering costs at least Σ C·Z; exactly that, if they are squared. A cut A has Σ A·Z ≤ 0, and Z is
not negative. So any symmetric M ≤ C + Σ y A, with y ≥ 0, may stand for C. And Z projects on the
ones and on k - 1 more directions, so Σ M·Z is at least M's mean row sum plus its k - 1 lowest
eigenvalues across the ones. ADMM only finds M and y.

Some best clustering keeps equal points together, so they count as one of weight w. Rows and columns
are then scaled by √w, which makes Z a projection again: the X of `triangles`.
"""

import copy
from typing import Any, Self

import numpy as np
from scipy.linalg import blas, orth

from clusterbench.algorithms.bounds import triangles
from clusterbench.algorithms.bounds.projection import lowest_sum, nearest_mixture, symmetric
from clusterbench.algorithms.bounds.rounding import centers_of_pairs
from clusterbench.algorithms.bounds.triangles import Cuts
from clusterbench.algorithms.problem import Deadline
from clusterbench.common.arrays import Floats
from clusterbench.compiling.jit import hot
from clusterbench.kernels.distances import pairwise_distances

_STEPS, _SWEEPS = 40, 2  # in a round, and over the cuts in a step
_OVERSHOOT = 1.6  # over-relaxation
# The step size starts at this for each cluster, up to ten. It then tends to so many times the ratio
# of X's way in a round to the multipliers'.
_FIRST_STRIDE, _BALANCE = 0.1, 2.5
_UNITS = 2**34  # in the cost of the known clustering. M and y are kept as whole numbers of them
_ROUNDING = 1e-14  # for each row and eigenvalue, of M's norm


class Semidefinite:
    """The bound for the clusterings that join or part some pairs; at first, for all."""

    def __init__(self, points: Floats, metric: int, k: int, cost: float) -> None:
        """`cost` is that of a known clustering."""
        self.points, groups, counts = np.unique(
            points, return_inverse=True, return_counts=True, axis=0
        )
        self._groups, self._roots, self._k, self._cost = groups.ravel(), np.sqrt(counts), k, cost
        # No pair can cost more than a whole clustering; so an outlier does not set the scale.
        self._costs = np.minimum(pairwise_distances(self.points, metric) / (2 * cost), 1)
        self._costs *= np.outer(self._roots, self._roots)
        # X is 1 along the first of these, and 0 along the others, which join pairs.
        self._fixed = (self._roots / len(points) ** 0.5)[:, None]
        self._branched: list[tuple[int, int, bool]] = []  # two points, and whether they are joined
        # Above 0 it is X. Below 0 it is the multipliers of X ≥ 0, times the step size.
        self._state, self._stride = np.zeros_like(self._costs), _FIRST_STRIDE * min(k, 10)
        self._cuts = Cuts.of(np.empty((0, 1 + triangles.LARGEST_SET), np.int64), self._roots)
        self._directions: Floats | None = None
        self._last: tuple[Floats, Floats] | None = None  # X and the multipliers, a round ago
        self.lower_bounds: list[float] = []  # the best so far, after each round
        self.bound, self.values = 0.0, dict[str, Any]()  # the best, and its part of a certificate

    @property
    def depth(self) -> int:
        return len(self._branched)

    def improve(self, deadline: Deadline) -> None:
        """One round: add the cuts that X breaks most, take some steps, and work out the bound."""
        if len(self.points) - self._fixed.shape[1] < self._k - 1:
            # Fewer than k groups are left, and some best clustering has k clusters if any can.
            self.bound = np.inf if self._branched else 0.0
        else:
            if self._last is not None:
                fresh = triangles.most_violated(self._shares(), len(self.lower_bounds))
                self._cuts = self._cuts.renewed(fresh, self._roots)
            self._take_steps(deadline)
            self._conclude()
        self.lower_bounds.append(self.bound)

    def is_slow(self, least_gain: float, target: float) -> bool:
        """Whether the later half of the rounds gained less than this share of the gap left."""
        bounds = self.lower_bounds
        return bounds[-1] - bounds[len(bounds) // 2 - 1] < least_gain * (target - bounds[-1])

    def suggestion(self) -> Floats:
        return centers_of_pairs(self._shares(), self.points, self._roots**2, self._k)

    def branches(self) -> list[Self]:
        """On the pair that is most in doubt, as Piccialli, Sudoso and Wiegele choose it."""
        shares = self._shares()
        overlaps = (shares * self._roots**2) @ shares
        unlike = overlaps.diagonal() + overlaps.diagonal()[:, None] - 2 * overlaps
        doubts = np.tril(np.minimum(shares, unlike), -1)
        for i, j, _ in self._branched:
            doubts[i, j] = 0
        i, j = divmod(int(doubts.argmax()), len(doubts))
        return [self._child(i, j, each) for each in (True, False)] if doubts[i, j] > 0 else []

    def _child(self, i: int, j: int, is_joined: bool) -> Self:
        child = copy.copy(self)
        child._state, child._cuts = self._state.copy(), copy.deepcopy(self._cuts)
        child._branched, child.lower_bounds = [*self._branched, (i, j, is_joined)], []
        child._directions, child._last, child.values = None, None, {}
        if is_joined:  # their rows of Z are equal
            gap = np.zeros(len(self.points))
            gap[[i, j]] = 1 / self._roots[i], -1 / self._roots[j]
            others = orth(np.column_stack([self._fixed[:, 1:], gap]), rcond=1e-9)
            child._fixed = np.hstack([self._fixed[:, :1], others])
        else:  # Z[i, j] is 0, so it may have any cost
            child._state[i, j] -= self._stride
        return child

    def _own_costs(self) -> Floats:
        parted = [(i, j) for i, j, is_joined in self._branched if not is_joined]
        costs = self._costs.copy() if parted else self._costs
        for i, j in parted:
            costs[i, j] += 1
        return costs

    def _take_steps(self, deadline: Deadline) -> None:
        state, costs, reflected = self._state, self._own_costs(), np.zeros_like(self._state)
        for _ in range(_STEPS):
            _reflect(state, costs, self._stride, reflected)
            triangles.subtract_all(self._cuts, self._cuts.multipliers, reflected.ravel())
            factor, self._directions = nearest_mixture(
                reflected, self._fixed, self._k - 1, self._directions
            )
            factor = np.hstack([factor, self._fixed[:, :1]])
            blas.dsyrk(_OVERSHOOT, factor.T, 1.0, state.T, trans=1, overwrite_c=1)
            triangles.sweep(self._cuts, state.ravel(), _SWEEPS)
            if deadline.passed():
                break
        assert self._directions is not None
        known = np.hstack([self._fixed, self._directions])  # rounding makes them drift
        self._directions = np.linalg.qr(known)[0][:, self._fixed.shape[1] :]

    def _conclude(self) -> None:
        multipliers = np.floor(self._cuts.multipliers * (_UNITS / self._stride))
        duals = np.minimum(self._state, 0) / self._stride
        triangles.subtract_all(self._cuts, multipliers / -_UNITS, duals.ravel())
        whole = np.floor((self._own_costs() + duals) * _UNITS) - 1
        matrix, ones, n_points = symmetric(whole), self._fixed[:, 0], len(self._groups)
        lower_bound = ones @ matrix @ ones + lowest_sum(matrix, self._fixed, self._k - 1)
        lower_bound -= _ROUNDING * n_points * (self._k * np.linalg.norm(matrix) + multipliers.sum())
        if (bound := float(lower_bound) * self._cost / _UNITS) > self.bound:
            self.bound, is_used = bound, multipliers > 0
            if not self._branched:
                self.values = {
                    "groups": self._groups,
                    "unit": self._cost / _UNITS,
                    "matrix": matrix[np.triu(np.ones(matrix.shape, np.bool_))].astype(np.int64),
                    "cuts": self._cuts.points[is_used] if is_used.any() else None,
                    "multipliers": multipliers[is_used].astype(np.int64) if is_used.any() else None,
                }
        self._balance(np.maximum(self._state, 0), duals)

    def _balance(self, shares: Floats, duals: Floats) -> None:
        if self._last and (way := np.linalg.norm(duals - self._last[1])):
            wanted = _BALANCE * np.linalg.norm(shares - self._last[0]) / way
            wanted = np.clip(wanted, 1e-3 * self._k, 1e2 * self._k)
            factor = float(np.clip((wanted / self._stride) ** 0.3, 0.5, 2))
            self._state = np.where(self._state < 0, factor * self._state, self._state)
            self._cuts.multipliers[:] *= factor
            self._stride *= factor
        self._last = shares.astype(np.float32), duals.astype(np.float32)

    def _shares(self) -> Floats:
        """Z, in full."""
        return symmetric(np.maximum(self._state, 0)) / np.outer(self._roots, self._roots)


@hot
def _reflect(state: Floats, costs: Floats, stride: float, reflected: Floats) -> None:
    """Fill in what is projected next, and take from the state the part that this will replace."""
    for i in range(len(state)):
        own, cost, out = state[i], costs[i], reflected[i]
        for j in range(i + 1):
            out[j] = abs(own[j]) - stride * cost[j]
            own[j] -= _OVERSHOOT * max(own[j], 0.0)
