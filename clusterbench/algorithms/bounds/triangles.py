"""Triangle inequalities, and their like for other sets (De Rosa and Khajavirad, 2022).

Z[i, j] is 1/size if points i and j share a cluster, and 0 otherwise. For a point i, the apex, and a
set S of others, Σ Z[i, j] over S is at most Z[i, i] + Σ Z[j, l] over the pairs in S: if m of them
are with the apex, that says m ≤ 1 + m(m - 1)/2. With two points in S it is the triangle inequality.

The search holds X[i, j] = Z[i, j] √(w[i] w[j]), where w counts a point's copies. It reads and
writes only the lower triangle.
"""

from typing import NamedTuple, Self

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.compiling.jit import hot, inline
from clusterbench.kernels.random import RandomState, below

LARGEST_SET = 3
NOBODY = -1


_CUTS_EACH, _SUPPORT, _MOST_USES = 30, 200, 3  # for each apex, in a round
_LEAST_SHARE, _LEAST_EXCESS = 0.03, 1e-4  # of Z[i, i]
_TERMS = 1 + LARGEST_SET * (LARGEST_SET + 1) // 2


class Cuts(NamedTuple):
    points: Ints  # (m, 1 + LARGEST_SET) the apex, and the set, padded with NOBODY
    places: Ints  # (m, _TERMS) of the terms, in the flat matrix
    factors: Floats  # (m, _TERMS) of X at those places; 0 for padding
    multipliers: Floats  # (m,) from 0

    @classmethod
    def of(cls, points: Ints, roots: Floats) -> Self:
        """`roots` has each point's √w."""
        first, second = np.triu_indices(1 + LARGEST_SET, 1)
        a, b = (np.column_stack([points[:, 0], points[:, each]]) for each in (first, second))
        signs = np.append(-1.0, np.where(first == 0, 1.0, -1.0))
        is_term = (a != NOBODY) & (b != NOBODY)
        places = np.maximum(a, b) * len(roots) + np.minimum(a, b)
        factors = signs / (roots[a] * roots[b])
        return cls(points, places * is_term, factors * is_term, np.zeros(len(points)))

    def renewed(self, fresh: Ints, roots: Floats) -> "Cuts":
        """Without those that have no multiplier, and with those of `fresh` that are new."""
        kept = Cuts._make(each[self.multipliers > 0] for each in self)
        keys = np.vstack([kept.points, fresh]) @ (len(roots) + 1) ** np.arange(LARGEST_SET, -1, -1)
        # They end in the order of their apexes, so that a sweep finds its rows in the cache.
        firsts = np.unique(keys, return_index=True)[1]
        both = zip(kept, Cuts.of(fresh, roots), strict=True)
        return Cuts._make(np.concatenate(pair)[firsts] for pair in both)


@hot
def sweep(cuts: Cuts, state: Floats, sweeps: int) -> None:
    """Towards the projection on the cuts and on X ≥ 0, by Hildreth's method.

    `state` is the flat matrix less the cuts times their multipliers, so its positive part is X.
    """
    places, factors, multipliers = cuts.places, cuts.factors, cuts.multipliers
    for _ in range(sweeps):
        for cut in range(len(places)):
            excess = norm = 0.0
            for term in range(_TERMS):
                excess += factors[cut, term] * max(state[np.uint64(places[cut, term])], 0.0)
                norm += factors[cut, term] ** 2
            # Only the first term is on the diagonal. The others have a mirror image, and so each
            # of the two moves by half.
            step = max(2 * excess / (norm + factors[cut, 0] ** 2), -multipliers[cut])
            if step:
                multipliers[cut] += step
                _subtract(cuts, cut, step, state)


@hot
def subtract_all(cuts: Cuts, amounts: Floats, matrix: Floats) -> None:
    for cut in range(len(cuts.places)):
        if amounts[cut]:
            _subtract(cuts, cut, amounts[cut], matrix)


@inline
def _subtract(cuts: Cuts, cut: int, amount: float, matrix: Floats) -> None:
    for term in range(_TERMS):
        share = amount / 2 if term else amount
        matrix[np.uint64(cuts.places[cut, term])] -= share * cuts.factors[cut, term]


def most_violated(shares: Floats, turn: int) -> Ints:
    """For each apex, the cuts that the full matrix Z breaks most. Each turn looks at others."""
    cuts = np.empty((len(shares) * _CUTS_EACH, 1 + LARGEST_SET), np.int64)
    found = np.empty((_SUPPORT, 1 + LARGEST_SET), np.int64)
    support = np.empty(len(shares), np.int64)
    random = np.full(1, turn, np.uint64)
    cuts = cuts[: _separate(shares, random, support, found, np.empty((3, _SUPPORT)), cuts)]
    cuts[:, 1:] = -np.sort(-cuts[:, 1:], axis=1)
    return cuts


@hot
def _separate(
    shares: Floats, random: RandomState, support: Ints, found: Ints, scratch: Floats, cuts: Ints
) -> int:
    count, excesses, uses = 0, scratch[1], scratch[2]
    for apex in range(len(shares)):
        near = support[: _draw_support(shares[apex], apex, random, support)]
        for start in range(len(near)):
            excesses[start] = _grow_set(shares, apex, near, start, scratch[0], found[start])
            uses[start] = 0
        last = count + _CUTS_EACH
        while count < last and len(near):
            best = 0
            for start in range(len(near)):
                best = start if excesses[start] > excesses[best] else best
            if excesses[best] <= _LEAST_EXCESS * shares[apex, apex]:
                break
            excesses[best], partner = 0.0, found[best, 2]
            # Cuts that share their points do little more than one of them.
            if partner == NOBODY or uses[partner] < _MOST_USES:
                cuts[count, 0] = apex
                for rank in range(1, 1 + LARGEST_SET):
                    place = found[best, rank]
                    cuts[count, rank] = NOBODY if place == NOBODY else near[place]
                    uses[max(place, 0)] += place != NOBODY
                count += 1
    return count


@inline
def _draw_support(own: Floats, apex: int, random: RandomState, support: Ints) -> int:
    """Points that share with the apex: all of them, or as many as are looked at."""
    size = 0
    for point in range(len(own)):
        support[size] = point
        size += own[point] > _LEAST_SHARE * own[apex] and point != apex
    for place in range(_SUPPORT if size > _SUPPORT else 0):
        other = place + below(random, size - place)
        support[place], support[other] = support[other], support[place]
    return min(size, _SUPPORT)


@inline
def _grow_set(
    shares: Floats, apex: int, near: Ints, start: int, gains: Floats, found: Ints
) -> float:
    """From one point, add whichever breaks the cut most. Fills in their places in `near`."""
    own, place = shares[apex], start
    excess = -own[apex]
    for other in range(len(near)):
        gains[other] = own[np.uint64(near[other])]
    for rank in range(1, 1 + LARGEST_SET):
        # A larger set must be well worth its terms.
        is_added = gains[place] > (0.1 * own[apex] if rank > 2 else 0)
        found[rank] = place if is_added else NOBODY
        if is_added:
            excess += gains[place]
            row, gains[place], best = shares[near[place]], -np.inf, -np.inf
            for other in range(len(near) if rank < LARGEST_SET else 0):
                gains[other] -= row[np.uint64(near[other])]
                if gains[other] > best:
                    place, best = other, gains[other]
    return excess
