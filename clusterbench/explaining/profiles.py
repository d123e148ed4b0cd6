"""What each cluster is like, in the file's own units."""

from dataclasses import dataclass

import numpy as np

from clusterbench.arrays import Floats, Ints, Points, row_blocks
from clusterbench.reading.numerals import is_missing, is_number
from clusterbench.reading.table import Table
from clusterbench.text import printable

# A trait is a column whose mean is so many deviations from that of all rows.
_LEAST_DIFFERENCE, _MOST_TRAITS = 0.4, 3


@dataclass(frozen=True)
class Trait:
    column: str
    mean: float
    overall: float
    deviations: float

    def __str__(self) -> str:
        mean, overall = rounded_apart(self.mean, self.overall)
        side = "high" if self.deviations > 0 else "low"
        return f"{side} {printable(self.column)} ({mean} against {overall})"


@dataclass(frozen=True)
class TypicalRow:
    row: int  # as the file counts, from 1
    name: str  # its first cell that is not clustered; a text before a number
    cells: list[str]

    def __str__(self) -> str:
        return f"row {self.row}" + (f", {self.name[:40]!r}" if self.name else "")


@dataclass(frozen=True)
class Profile:
    size: int
    traits: list[Trait]
    typical: TypicalRow

    @property
    def description(self) -> str:
        return ", ".join(map(str, self.traits)) or "near the average in every column"


@dataclass(frozen=True)
class Profiles:
    clusters: list[Profile]
    means: Floats  # (k, d)
    overall: Floats  # (d,)
    deviations: Floats  # (k, d) from `overall`, in each column's standard deviations


def profiles_of(table: Table, labels: Ints, lengths: Floats) -> Profiles:
    """`lengths` has each point's distance to its centre."""
    weights = np.ones(len(labels)) if table.weights is None else table.weights
    means, overall, spreads = _moments(table.points, labels, weights)
    deviations = (means - overall) / np.where(spreads > 1e-14 * np.abs(overall), spreads, np.inf)
    names, clusters = table.names, []
    typical_rows = table.rows_of(_nearest_members(labels, np.where(weights > 0, lengths, np.inf)))
    for cluster, size in enumerate(np.bincount(labels).tolist()):
        apart = deviations[cluster]
        traits = [
            Trait(names[c], float(means[cluster, c]), float(overall[c]), float(apart[c]))
            for c in np.argsort(-np.abs(apart), kind="stable")[:_MOST_TRAITS]
            if abs(apart[c]) >= _LEAST_DIFFERENCE
        ]
        line, cells = typical_rows[cluster]
        clusters.append(Profile(size, traits, TypicalRow(line, _name_in(cells, table), cells)))
    return Profiles(clusters, means, overall, deviations)


def rounded_apart(*values: float) -> list[str]:
    """To three digits, or as many as tell them apart; whole numbers are written in full."""
    size, spread = max(map(abs, values)), max(values) - min(values)
    step = min(size / 100, spread / 10 or size)
    if not 1e-6 <= size < 1e15:
        return [f"{value:.4g}" for value in values]
    decimals = int(np.clip(np.ceil(-np.log10(step)), 0, 12))
    return [f"{value:z.{decimals}f}" for value in values]


def _moments(points: Points, labels: Ints, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """Each cluster's means, and the means and deviations of all rows."""
    origin, masses = points[0].astype(np.float64), np.bincount(labels, weights)
    sums, squares, start = np.zeros((len(masses), len(origin))), np.zeros(len(origin)), 0
    for block in row_blocks(points):
        rows, start = slice(start, start + len(block)), start + len(block)
        gaps = block - origin
        weighted = gaps * weights[rows, None]
        cells = labels[rows, None] * len(origin) + np.arange(len(origin))
        np.add.at(sums.ravel(), cells.ravel(), weighted.ravel())
        squares += np.einsum("ij,ij->j", weighted, gaps)
    overall = sums.sum(axis=0) / masses.sum()
    variances = (squares / masses.sum() - overall**2).clip(0)
    return origin + sums / masses[:, None], origin + overall, np.sqrt(variances)


def _nearest_members(labels: Ints, lengths: Floats) -> list[int]:
    least = np.full(labels.max() + 1, np.inf)
    np.minimum.at(least, labels, lengths)
    candidates = np.flatnonzero(lengths == least[labels])
    return candidates[np.unique(labels[candidates], return_index=True)[1]].tolist()


def _name_in(cells: list[str], table: Table) -> str:
    clustered = set(table.columns)
    others = [cell for c, cell in enumerate(cells) if c not in clustered and not is_missing(cell)]
    return min(others, key=is_number, default="").strip()
