"""A pass to find the rows that can take part, for where an even sample met too few of them."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clusterbench.common.arrays import Flags, Ints, Points
from clusterbench.preparing.checks import as_compared
from clusterbench.preparing.table import Table
from clusterbench.reading.parts.base import Part
from clusterbench.reading.parts.sample import Sample
from clusterbench.reading.parts.workers import Site
from clusterbench.solving.passes.blocks import BlockReader

Keys = NDArray[np.uint64]


class Found(NamedTuple):
    """The rows with the lowest keys are a fair sample, however the data is cut."""

    places: Ints
    keys: Keys
    n_usable: int

    def plus(self, other: "Found", most: int) -> "Found":
        keys, firsts = np.unique(np.concatenate([self.keys, other.keys]), return_index=True)
        places = np.concatenate([self.places, other.places])[firsts[:most]]
        return Found(places, keys[:most], self.n_usable + other.n_usable)


_NONE = Found(np.empty(0, np.int64), np.empty(0, np.uint64), 0)


def are_usable(table: Table) -> Flags:
    """Of the rows that were not dropped, those with some weight."""
    return np.ones(len(table.points), np.bool_) if table.weights is None else table.weights > 0


def find_usable(reader: BlockReader, sample: Sample, most: int, seed: int | None) -> Found:
    """Up to `most` of them: at random by that seed, or without one, no two the same point."""
    whole = _NONE
    for found in sample.workers.map(partial(_in_part, reader, most, seed), sample.parts):
        whole = whole.plus(found, most)
    return whole._replace(places=np.sort(whole.places))


def _in_part(reader: BlockReader, most: int, seed: int | None, part: Part, site: Site) -> Found:
    whole, first = _NONE, part.start
    for table, _ in reader.tables(part, site):
        is_usable = are_usable(table)
        places = first + np.flatnonzero(table.kept)[is_usable]
        if seed is None:
            keys = _hashes(as_compared(table.points[is_usable], reader.metric))
        else:
            keys = np.random.default_rng([seed, first]).integers(
                2**64, size=len(places), dtype=np.uint64
            )
        whole, first = whole.plus(Found(places, keys, len(places)), most), first + len(table.kept)
    return whole


def _hashes(points: Points) -> Keys:
    """Of each row, by the mixing step of SplitMix64."""
    keys = np.zeros(len(points), np.uint64)
    for column in points.T:
        keys += column.astype(np.float64).view(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            keys = (keys ^ (keys >> np.uint64(shift))) * np.uint64(factor)
    return keys
