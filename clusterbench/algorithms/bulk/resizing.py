"""Add clusters where they gain most, and remove those that cost least to lose."""

import numpy as np

from clusterbench.algorithms.bulk import splitting
from clusterbench.algorithms.bulk.clustering import Clustering
from clusterbench.algorithms.bulk.state import NOBODY, RIVALS, Labels
from clusterbench.common.arrays import Flags, Floats, Ints
from clusterbench.common.tuning import tuning
from clusterbench.compiling.jit import hot


def split(
    clustering: Clustering,
    count: int,
    rng: np.random.Generator,
    least: float = 0,
    among: Ints | None = None,
) -> int:
    """Cut at most that many clusters in two, by default among the costliest, and say how many.

    A cut must gain the share `least` of what the one an eighth of the way down the list does.
    """
    k, clusters, errors = clustering.k, clustering.clusters, clustering.clusters.errors
    ranked = np.argsort(-errors, kind="stable")[: 2 * count + 1] if among is None else among
    which = np.sort(ranked[(errors[ranked] > 0) & (clusters.counts[ranked] > 1)])
    clustering.group()
    cuts = _plan_cuts(clustering, which, rng)
    gains = cuts[:, -1]
    chosen = np.argsort(-gains, kind="stable")[:count]
    chosen = np.sort(chosen[gains[chosen] > least * gains[chosen[len(chosen) // 8]]])
    heirs = np.full(k, NOBODY)
    heirs[chosen] = k + np.arange(len(chosen))
    chunks = clustering.chunks(chosen)

    def job(start: int, stop: int) -> None:
        splitting.cut(*clustering.state, chunks[start:stop], cuts, heirs)

    clustering.pool.share(job, (chunks[:, 2] - chunks[:, 1]) * clustering.row_work)
    clusters.stale[chosen] = True
    clustering.keep(np.concatenate([np.arange(k), chosen]))
    clustering.recount()
    return clustering.k - k


def _plan_cuts(clustering: Clustering, which: Ints, rng: np.random.Generator) -> Floats:
    spans, width = clustering.spans(which), clustering.clusters.centers.shape[1]
    draws, cuts = rng.random(len(which)), np.zeros((clustering.k, width + 2))
    steps, size = tuning().cut_steps, tuning().cut_sample

    def job(start: int, stop: int) -> None:
        some, sample = slice(start, stop), np.zeros((size + 2, width + 1))
        splitting.plan_cuts(*clustering.state, spans[some], draws[some], steps, sample, cuts)

    sizes = spans[:, 2] - spans[:, 1]
    readings = np.minimum(sizes, size) * 2 * steps
    clustering.pool.share(job, readings * clustering.row_work + sizes * tuning().point_work)
    return cuts


def dissolve(clustering: Clustering, count: int) -> None:
    """After `shortlist`: hand the points of at most that many clusters to their rivals."""
    k, members, clusters = clustering.k, clustering.members, clustering.clusters
    rises = np.maximum(np.bincount(members.labels, members.joining, k) - clusters.errors, 0)
    clustering.group()
    cheapest = clustering.spans(np.argsort(rises, kind="stable"))
    heirs, spared, votes = np.full(k, NOBODY), np.zeros(k, np.bool_), np.zeros(k, np.int64)
    _choose_heirs(members.rivals, clustering.order, cheapest, count, heirs, spared, votes)
    _hand_over(members.labels, members.rivals, heirs, clusters.stale)
    clustering.recount()


@hot
def _choose_heirs(
    rivals: Labels, order: Labels, spans: Ints, count: int, heirs: Ints, spared: Flags, votes: Ints
) -> None:
    """A cluster is cheap to lose only while its commonest rival stays, so that one is spared."""
    for span in range(len(spans)):
        own, points = spans[span, 0], order[spans[span, 1] : spans[span, 2]]
        if count == 0 or spared[own]:
            continue
        heir = NOBODY
        for point in points:
            rival = _first_staying(rivals[point], heirs)
            if rival != NOBODY:
                votes[rival] += 1
                heir = rival if heir == NOBODY or votes[rival] > votes[heir] else heir
        for point in points:
            votes[_first_staying(rivals[point], heirs)] = 0
        if heir != NOBODY:
            heirs[own], spared[heir] = heir, True
            count -= 1


@hot
def _hand_over(labels: Labels, rivals: Labels, heirs: Ints, stale: Flags) -> None:
    for point in range(len(labels)):
        if heirs[labels[point]] != NOBODY:
            rival = _first_staying(rivals[point], heirs)
            labels[point] = heirs[labels[point]] if rival == NOBODY else rival
            stale[labels[point]] = True


@hot
def _first_staying(rivals: Labels, heirs: Ints) -> int:
    for rank in range(RIVALS):
        if rivals[rank] != NOBODY and heirs[rivals[rank]] == NOBODY:
            return rivals[rank]
    return NOBODY
