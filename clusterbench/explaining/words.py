"""The words that tell each cluster's texts from the others'. No list of stop words is needed."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.explaining.terms import Splitter, says_the_same

_MOST_WORDS, _CANDIDATES = 6, 60
_TIMES_AS_OFTEN = 2.5  # as in the other clusters. A function word seldom is
_LEAST_SHARE = 0.05  # of the best word's score
_LENGTH_FAVOUR = 1e-3  # so that of runs that always come together, the longest is named


def telling_words(texts: Sequence[str], labels: Ints, masses: Floats) -> list[list[str]]:
    """For each cluster, the best first. The texts are a sample of clusters with those masses.

    A word that a share p of the cluster's texts have, and q of the others, scores p·log(p/2.5q). So
    it must be both common there and rare elsewhere. It must also pass a G-test that allows for the
    number of words, or else texts that have nothing to do with the clusters would give some too.
    """
    splitter, k = Splitter(texts), len(masses)
    numbers: dict[str, int] = {}
    each = [[numbers.setdefault(t, len(numbers)) for t in splitter.terms(text)] for text in texts]
    if not numbers or np.count_nonzero(masses) < 2:
        return [[] for _ in range(k)]
    found = np.fromiter(itertools.chain.from_iterable(each), np.int64)
    owners = np.repeat(labels, list(map(len, each)))
    pairs, counts = np.unique(owners * len(numbers) + found, return_counts=True)
    (clusters, terms), sizes = np.divmod(pairs, len(numbers)), np.bincount(labels, minlength=k)

    own, mass = counts / sizes[clusters], masses[clusters]
    others = (np.bincount(terms, own * mass)[terms] - own * mass).clip(0) / (masses.sum() - mass)
    scores = own * np.log(own / (_TIMES_AS_OFTEN * others + 1 / len(texts)))
    totals = np.bincount(found)
    tests = max(int((totals > 1).sum()) * k, 1)
    is_sure = (
        _g_statistic(counts, sizes[clusters], totals[terms], len(texts)) > 2 * math.log(tests) + 4
    )
    kept = np.flatnonzero(is_sure & (scores > 0))

    names, starts = list(numbers), np.searchsorted(clusters[kept], np.arange(1, k))
    return [
        _best({names[terms[place]]: scores[place] for place in places})
        for places in np.split(kept, starts)
    ]


def _g_statistic(counts: Ints, sizes: Ints, totals: Ints, n_texts: int) -> Floats:
    """Of the two-by-two table of a text's being in the cluster and its having the word."""

    def term(count: np.ndarray | int) -> Floats:
        return np.asarray(count * np.log(np.maximum(count, 1)))

    cells = counts, sizes - counts, totals - counts, n_texts - sizes - totals + counts
    margins = sizes, n_texts - sizes, totals, n_texts - totals
    return np.asarray(2 * (sum(map(term, cells)) - sum(map(term, margins)) + term(n_texts)))


def _best(scores: dict[str, float]) -> list[str]:
    ranked = sorted(
        scores, key=lambda term: (-scores[term] * (1 + _LENGTH_FAVOUR * len(term)), term)
    )
    words: list[str] = []
    for term in ranked[:_CANDIDATES]:
        is_strong = scores[term] >= _LEAST_SHARE * scores[ranked[0]]
        if is_strong and not any(says_the_same(term, word) for word in words):
            words.append(term)
    return words[:_MOST_WORDS]
