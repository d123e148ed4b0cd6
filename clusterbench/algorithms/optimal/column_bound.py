"""The set-covering bound, by column generation (du Merle, Hansen, Jaumard and Mladenović, 2000).

The program picks shares of at most k clusters so as to cover every point; its duals are prices on
the points. For any prices at all, no partition costs less than their sum, minus k times the most
that one cluster earns at them. So the bound never rests on the solver's tolerances.
"""

import numpy as np
from scipy.spatial.distance import cdist

from clusterbench.algorithms.optimal.pricing import best_earnings, climb
from clusterbench.algorithms.optimal.proof import Program, Proof
from clusterbench.arrays import Flags, Floats
from clusterbench.kernels.centers import fit_centers
from clusterbench.kernels.distances import SQEUCLIDEAN

_MAX_BOXES = 2e7  # past this, the points have too many dimensions for pricing by boxes
_UNDERPRICED = 1e-8
_PRIMAL_SIMPLEX = 4  # new columns leave the basis feasible


class _Master:
    """The program over the clusters found so far. Its first 2n columns fence the prices in."""

    def __init__(self, proof: Proof) -> None:
        self.points, n_points = proof.points, len(proof.points)
        self.program = Program(proof.deadline)
        self.program.highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        lower, upper = np.append(np.ones(n_points), 0), np.append(np.ones(n_points), proof.k)
        self.program.add_rows(lower, upper, *np.zeros((2, n_points + 1, 0), np.int64))
        fence = np.eye(n_points, n_points + 1)
        self.program.add_columns(np.zeros(2 * n_points), np.vstack([fence, -fence]))
        self.centers = np.empty((0, self.points.shape[1]))
        self._known: set[bytes] = set()

    def fence(self, lowest: Floats, highest: Floats) -> None:
        costs = np.concatenate([highest, -lowest])
        self.program.highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def add(self, clusters: Flags, prices: Floats | None = None, level: float = 0.0) -> bool:
        """Add those that are new, and earn more than `level`. Says whether there were any."""
        new = {c.tobytes(): c for c in clusters if c.any() and c.tobytes() not in self._known}
        if not new:
            return False
        members = np.array(list(new.values()), np.float64)
        centers = members @ self.points / members.sum(axis=1, keepdims=True)
        costs = (members * cdist(centers, self.points, "sqeuclidean")).sum(axis=1)
        wanted = np.full(len(costs), True) if prices is None else members @ prices - costs > level
        self._known.update(key for key, keep in zip(new, wanted, strict=True) if keep)
        self.centers = np.vstack([self.centers, centers[wanted]])
        self.program.add_columns(
            costs[wanted], np.pad(members[wanted], ((0, 0), (0, 1)), constant_values=1)
        )
        return bool(wanted.any())


def bound_by_columns(proof: Proof) -> None:
    points, n_points, k = proof.points, len(proof.points), proof.k
    master = _Master(proof)
    master.add(proof.labels == np.arange(k)[:, None])
    lowest, highest = _price_range(proof)
    master.fence(lowest, highest)
    smoothed = (lowest + np.minimum(highest, 2 * lowest + proof.upper / n_points)) / 2
    while proof.is_open and (solution := master.program.solve()):
        values, duals = solution
        prices, level = duals[:-1], max(-duals[-1], 0.0) + _UNDERPRICED
        shares = values[2 * n_points :]
        in_use = master.centers[shares > 1e-9]
        # The duals swing wildly between solves; their running mean finds better clusters.
        smoothed = 0.8 * smoothed + 0.2 * prices
        starts = np.vstack([in_use, points])
        found = np.vstack([climb(points, smoothed, starts), climb(points, prices, starts)])
        if master.add(found, prices, level):
            continue

        # Earnings up to this leave the bound well inside the gap, so they need not be found.
        enough = max(level, (prices.sum() - proof.upper * (1 - proof.gap / 10)) / k)
        best = best_earnings(points, prices, enough, proof.deadline, _MAX_BOXES)
        if best is None:
            return
        proof.lower = max(proof.lower, prices.sum() - k * best[1])
        if master.add(climb(points, prices, best[0][None]), prices, level):
            continue

        if len(in_use) >= k:
            proof.offer(master.centers[np.argsort(-shares, kind="stable")[:k]])
        if values[: 2 * n_points].max() < 1e-9:
            return
        # The fence holds the prices back, so the first solution or its bound is not the best.
        lowest, highest = lowest / 2 - 1e-3, 2 * highest + 1e-3
        master.fence(lowest, highest)


def _price_range(proof: Proof) -> tuple[Floats, Floats]:
    """If the labels are optimal and the bound tight, each price lies between what the point's
    cluster would save without it and what another would pay to take it."""
    points, labels, rows = proof.points, proof.labels, np.arange(len(proof.points))
    sizes = np.bincount(labels)
    centers = fit_centers(points, labels, SQEUCLIDEAN)
    squares = cdist(points, centers, "sqeuclidean")
    saving = squares[rows, labels] * sizes[labels] / np.maximum(sizes[labels] - 1, 1)
    joining = squares * sizes / (sizes + 1)
    joining[rows, labels] = np.inf
    return saving, np.maximum(np.minimum(joining.min(axis=1), proof.upper), saving)
