"""Name clusters by a table's column of text: each one's telling words, and its typical texts."""

import statistics
from typing import NamedTuple

import numpy as np

from clusterbench.common.arrays import Floats, Ints
from clusterbench.common.samples import spaced_places
from clusterbench.explaining.terms import Splitter
from clusterbench.explaining.words import telling_words
from clusterbench.preparing.table import Table
from clusterbench.reading.numerals import is_missing
from clusterbench.reading.source import Kind
from clusterbench.reading.times import resembles_time

_FIRST_ROWS = 200  # that tell which column has text
_FEWEST_TERMS = 3  # in a text, on average; or else the column has names or categories
_SAMPLED_TEXTS, _FEWEST_OF_A_CLUSTER = 100_000, 100
_LONGEST_TEXT, _SAMPLED_CHARACTERS = 2000, 8_000_000
_EXAMPLES, _CANDIDATES = 3, 200


class Topic(NamedTuple):
    words: list[str]
    examples: list[str]


def text_column(table: Table, are_embeddings: bool) -> int | None:
    """Of those that are not clustered, the one with the most text. An embedding's may be a word."""
    source, taken = table.source, {*table.columns, table.selection.label}
    others = [c for c, kind in enumerate(source.kinds) if kind is Kind.TEXT and c not in taken]
    rows = source.rows_at(range(min(source.n_rows, _FIRST_ROWS))) if others else []
    amounts = {}
    for column in others:
        texts = {
            cells[column][:_LONGEST_TEXT] for _, cells in rows if not is_missing(cells[column])
        }
        splitter = Splitter(texts)
        count = sum(len(splitter.terms(text)) for text in texts if not resembles_time(text))
        is_own = are_embeddings and len(texts) > len(rows) / 2
        if len(texts) > 1 and count >= (0.5 if is_own else _FEWEST_TERMS) * len(texts):
            amounts[column] = count
    return max(amounts, key=amounts.__getitem__, default=None)


def topics_of(
    table: Table, column: int, labels: Ints, lengths: Floats, weights: Floats
) -> list[Topic]:
    """`lengths` has each point's distance to its centre."""
    [(texts, places)], k = table.source.distinct([column]), int(labels.max()) + 1
    places, rng = places[table.kept], np.random.default_rng(0)
    rows = np.flatnonzero(weights > 0)
    rows = rows[np.argsort(labels[rows], kind="stable")]
    members = np.split(rows, np.searchsorted(labels[rows], np.arange(1, k)))
    usual = statistics.fmean(
        [min(len(texts[p]), _LONGEST_TEXT) for p in places[:: 1 + len(places) // 1000]]
    )
    most = max(
        int(min(_SAMPLED_TEXTS, _SAMPLED_CHARACTERS / (usual + 1)) / k), _FEWEST_OF_A_CLUSTER
    )
    sample = np.concatenate(
        [own[spaced_places(len(own), min(len(own), most), rng)] for own in members]
    )
    sampled = [texts[place][:_LONGEST_TEXT] for place in places[sample].tolist()]
    words = telling_words(sampled, labels[sample], np.bincount(labels, weights).astype(float))
    nearest = (own[np.argsort(lengths[own], kind="stable")[:_CANDIDATES]] for own in members)
    examples = (_different([texts[place] for place in places[own]]) for own in nearest)
    return list(map(Topic, words, examples))


def _different(texts: list[str]) -> list[str]:
    found: dict[str, str] = {}
    for text in texts:
        if not is_missing(text):
            found.setdefault(" ".join(text.casefold().split()), text.strip())
    return list(found.values())[:_EXAMPLES]
