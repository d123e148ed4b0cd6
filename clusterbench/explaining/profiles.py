"""What each cluster is like, in the file's own units."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from clusterbench.common.arrays import Floats, Ints, Points, row_blocks
from clusterbench.common.parameters import FEWEST_VALUES
from clusterbench.common.text import printable
from clusterbench.explaining.topics import text_column, topics_of
from clusterbench.preparing.advice import is_named_as_id
from clusterbench.preparing.averages import Average, average_names, averages_of, means_of
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.steps import LIMIT, Categories
from clusterbench.preparing.table import Table
from clusterbench.reading.numerals import is_missing
from clusterbench.reading.source import Kind

# A trait is a column whose mean is so many deviations from that of all rows.
_LEAST_DIFFERENCE, _MOST_TRAITS = 0.4, 3
_LEAST_SHARE = 0.2  # of a cluster's rows, for a level to be its trait
_MOST_LOOKED_AT, _NEARLY_ALL, _LONGEST_NAME = 500, 0.95, 40
_NO_NAME = re.compile(
    r"-?\d+[.,]\d*[1-9]\d*|\d{1,4}([./-])\d{1,2}\1\d{1,4}([ T].*)?"
)  # a measure, a date


@dataclass(frozen=True)
class Trait:
    column: str
    mean: float
    overall: float
    deviations: float
    level: str | None = None  # of a category; the means are then its shares

    def __str__(self) -> str:
        if self.level is not None:
            name = printable(f"{self.column} = {self.level}")
            return f"{name} ({self.mean:.0%} against {self.overall:.0%})"
        mean, overall = rounded_apart(self.mean, self.overall)
        side = "high" if self.deviations > 0 else "low"
        return f"{side} {printable(self.column)} ({mean} against {overall})"


@dataclass(frozen=True)
class TypicalRow:
    row: Any  # as the data calls it; in a file, its number from 1
    name: str  # its ID, if a column has them
    cells: list[str]

    def __str__(self) -> str:
        return f"row {self.row}" + (f", {self.name[:40]!r}" if self.name else "")


@dataclass(frozen=True)
class Profile:
    size: int
    traits: list[Trait]
    typical: TypicalRow
    stability: float | None = None
    words: list[str] | None = None  # if the table has a column of text
    examples: list[str] | None = None


@dataclass(frozen=True)
class Profiles:
    clusters: list[Profile]
    names: list[str]  # of the d columns; of a prepared table, also one for each level
    means: Floats  # (k, d)
    overall: Floats  # (d,)
    deviations: Floats  # (k, d) from `overall`, in each column's standard deviations
    shown: list[int]  # the places of those that mean something to a reader
    text_column: str | None = None

    def description(self, cluster: Profile) -> str:
        parts = ", ".join(cluster.words or ()), ", ".join(map(str, cluster.traits))
        lacking = "no word stands out" if self.text_column else "a region of the embeddings"
        usual = "near the average in every column" if self.shown else lacking
        return printable("; ".join(filter(None, parts)) or usual)


def profiles_of(
    table: Table,
    labels: Ints,
    lengths: Floats,
    weights: Floats,
    sizes: list[int],
    preparation: Preparation | None,
    stability: list[float] | None,
    are_embeddings: bool,
) -> Profiles:
    """`lengths` has each point's distance to its centre."""
    subjects: list[tuple[str, str | None]]
    if preparation:
        averages = list(averages_of(table, labels, weights))
        subjects = [(table.names[each.dimension], each.level) for each in averages]
        means = np.column_stack([each.by_cluster for each in averages])
        overall = np.array([each.overall for each in averages])
        deviations = np.column_stack(
            [_apart(each, table, labels, weights, preparation) for each in averages]
        )
    else:
        subjects = [(name, None) for name in table.names]
        means, overall, spreads = _moments(table.points, labels, weights)
        deviations = (means - overall) / np.where(
            spreads > 1e-14 * np.abs(overall), spreads, np.inf
        )
    rows = table.rows_of(_nearest_members(labels, np.where(weights > 0, lengths, np.inf)))
    id_column, clusters, text = _id_column(table), [], text_column(table, are_embeddings)
    topics = None if text is None else topics_of(table, text, labels, lengths, weights)
    hidden = _coordinates(table, are_embeddings, has_text=text is not None)
    hidden_names = set(table.source.value_names(*hidden))
    shown = [place for place, (name, _) in enumerate(subjects) if name not in hidden_names]
    shown_subjects = [subjects[place] for place in shown]
    for cluster, size in enumerate(sizes):
        traits = _traits(
            shown_subjects, means[cluster, shown], overall[shown], deviations[cluster, shown]
        )
        line, cells = rows[cluster]
        name = "" if id_column is None or is_missing(cells[id_column]) else cells[id_column].strip()
        own = stability[cluster] if stability else None
        cells = [_without_coordinates(table, c, cell, hidden) for c, cell in enumerate(cells)]
        typical = TypicalRow(line, name, cells)
        clusters.append(Profile(size, traits, typical, own, *topics[cluster] if topics else ()))
    names = average_names(table.names, table.levels or {})
    text_name = None if text is None else table.source.names[text]
    return Profiles(clusters, names, means, overall, deviations, shown, text_name)


def _coordinates(table: Table, are_embeddings: bool, has_text: bool) -> set[int]:
    """The columns that hold an embedding. Beside a text, any vector is taken for one."""
    least = 2 if has_text else FEWEST_VALUES
    vectors = {column for column in table.columns if table.source.length_of(column) >= least}
    return vectors or (set(table.columns) if are_embeddings and has_text else set())


def _without_coordinates(table: Table, column: int, cell: str, hidden: set[int]) -> str:
    return f"[{table.source.length_of(column)} value(s)]" if column in hidden else cell


def _apart(
    average: Average, table: Table, labels: Ints, weights: Floats, preparation: Preparation
) -> Floats:
    """Each cluster's deviations. A long tail would hide those at its short end, so it is undone."""
    gaps, step = average.by_cluster - average.overall, preparation.steps[average.dimension]
    if isinstance(step, Categories):
        return gaps / ((average.overall * (1 - average.overall)) ** 0.5 or 1)
    values = step.standardised(table.points[:, average.dimension]).clip(-LIMIT, LIMIT)
    means, overall = means_of(values, labels, weights)
    spread = means_of(np.square(values - overall), labels, weights)[1] ** 0.5
    return np.where(gaps * (means - overall) > 0, (means - overall) / (spread or 1), 0.0)


def _traits(
    subjects: list[tuple[str, str | None]], means: Floats, overall: Floats, deviations: Floats
) -> list[Trait]:
    """The strongest few. A category tells by the levels that a cluster has, not those it lacks."""
    traits: list[Trait] = []
    for place in np.argsort(-np.abs(deviations), kind="stable"):
        (name, level), apart = subjects[place], float(deviations[place])
        if abs(apart) < _LEAST_DIFFERENCE or len(traits) == _MOST_TRAITS:
            break
        if level is None or (apart > 0 and means[place] >= _LEAST_SHARE):
            traits.append(Trait(name, float(means[place]), float(overall[place]), apart, level))
    return traits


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


def row_names(table: Table, points: list[int]) -> list[str]:
    """By the table's own labels: a column of them, a matrix's header, or else a frame's index."""
    source, column = table.source, _id_column(table)
    places = np.flatnonzero(table.kept)[points].tolist()
    if column is not None:
        return [cells[column].strip() for _, cells in source.rows_at(places)]
    if headings := table.unit_names:
        return [headings[point] for point in points]
    return [name if isinstance(name, str) else f"row {name}" for name in source.names_of(places)]


def _id_column(table: Table) -> int | None:
    """One that is not clustered, and has a short cell of its own for nearly every row."""
    source, candidates = table.source, []
    others = sorted(set(range(source.width)) - set(table.columns))[:_MOST_LOOKED_AT]
    rows = source.rows_at(range(min(source.n_rows, _MOST_LOOKED_AT))) if others else []
    for column in others:
        cells = {cells[column].strip() for _, cells in rows}
        is_distinct = len(cells) >= _NEARLY_ALL * len(rows)
        is_no_name = source.kinds[column] is Kind.TIME or any(map(_NO_NAME.fullmatch, cells))
        if is_distinct and not is_no_name and np.median(list(map(len, cells))) <= _LONGEST_NAME:
            candidates.append(column)
    named = [column for column in candidates if is_named_as_id(source.own_names[column])]
    texts = [
        column for column in candidates if source.kinds[column] not in (Kind.NUMBER, Kind.AMOUNT)
    ]
    return next(iter([*named, *texts, *candidates]), None)
