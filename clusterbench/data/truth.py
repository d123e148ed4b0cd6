"""A data set's ground truth from a file of its own: labels, centroids, or Fränti's `.pa`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from clusterbench.common.arrays import Flags, Ints, all_costs, as_plain, renumbered
from clusterbench.common.errors import InputError
from clusterbench.common.files import read_text
from clusterbench.common.metrics import SQUARES
from clusterbench.data.dataset import Dataset
from clusterbench.preparing.encoder import Encoder
from clusterbench.preparing.matching import OtherColumns, find_again
from clusterbench.preparing.table import ColumnSelection, Table
from clusterbench.reading.formats import open_source
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Source

_PARTITIONING = b"VQ PARTITIONING"


def with_truth(dataset: Dataset, path: Path, table: Table | None) -> Dataset:
    """`table` is what the data set was read as, if it is a file."""
    kept = np.ones(len(dataset.points), np.bool_) if table is None else table.kept
    with path.open("rb") as file:
        if _PARTITIONING in file.read(30):
            return _with_classes(dataset, path, _partitioning(path), kept)
    source, dimensions = open_source(path, ReadOptions()), dataset.points.shape[1]
    has_each_row = abs(source.n_rows - len(kept)) <= 1
    if source.width == 1 and (has_each_row or dimensions > 1):
        return _with_classes(dataset, path, _labels(source, path, len(kept)), kept)
    if source.n_rows >= len(kept) - 1:
        raise InputError(
            f"{path} has {source.n_rows} rows of {source.width} cells. Give one label on each "
            "line, in quotes if it has blanks; or a row for each centroid."
        )
    encoder = Encoder(dimensions) if table is None else Encoder.of_columns(table)
    return _with_centroids(dataset, source, replace(encoder, width=None))


def _with_classes(dataset: Dataset, path: Path, classes: Ints, kept: Flags) -> Dataset:
    if len(classes) != len(kept):
        raise InputError(
            f"{path} has {len(classes)} labels, but {dataset.name} has {len(kept)} rows. Give a "
            "label for each row, in their order."
        )
    if (classes := classes[kept]).max() < 0:
        raise InputError(f"{path}: every label is missing. Check that it is the right file.")
    classes = renumbered(classes, classes >= 0)
    return replace(
        dataset, classes=classes, true_k=int(classes.max()) + 1, has_derived_classes=False
    )


def _labels(source: Source, path: Path, n_rows: int) -> Ints:
    """Among words, only their number tells a header: and that no row has it as its label."""
    if source.n_rows != n_rows:
        plain = open_source(path, ReadOptions(header=False)).classes(0)
        is_header = np.count_nonzero(plain == plain[0]) == 1
        return plain[1:] if is_header else plain
    return source.classes(0)


def _with_centroids(dataset: Dataset, source: Source, encoder: Encoder) -> Dataset:
    try:
        columns = find_again(encoder, source)
    except OtherColumns:
        raise InputError(
            f"{source.name}: the centroids have not the {encoder.dimensions} column(s) of "
            f"{dataset.name}. Give them the same names, or as many columns and no header."
        ) from None
    centers = as_plain(encoder.table(source, ColumnSelection(columns)).points)
    if len(np.unique(centers, axis=0)) < len(centers):
        raise InputError(
            f"{source.name} has too few rows for labels, and repeats one, as centroids would not. "
            f"Give a label for each row of {dataset.name}, or each centroid once."
        )
    if encoder.levels is not None and (encoder.levels or np.isnan(dataset.points).any()):
        raise InputError(
            f"{source.name}: centroids cannot be held against categories or missing values. Give "
            "labels as the truth."
        )
    nearest = all_costs(dataset.points, centers, SQUARES).argmin(axis=1)
    classes, count = renumbered(nearest, nearest >= 0), len(centers)
    return replace(
        dataset, classes=classes, true_k=count, true_centers=centers, has_derived_classes=False
    )


def _partitioning(path: Path) -> Ints:
    """A title, k, n, any comments, a line of dashes, and then a label from 1 on each line."""
    lines = [line.strip() for line in read_text(path).splitlines()]
    rule = next((place for place, line in enumerate(lines) if set(line) == {"-"}), 0)
    sizes = [int(line) for line in lines[1:rule] if line.isdecimal()]
    if len(sizes) < 2:
        raise InputError(
            f"{path}: its title must be followed by the number of clusters, the number of points "
            "and a line of dashes. Get the whole file."
        )
    labels = [(number, line) for number, line in enumerate(lines[rule + 1 :], rule + 2) if line]
    for number, line in labels:
        if not (line.isdecimal() and 1 <= int(line) <= sizes[0]):
            raise InputError(
                f"{path}, line {number}: {line[:40]!r} is no label from 1 to {sizes[0]}. Mend it."
            )
    if len(labels) != sizes[1]:
        raise InputError(
            f"{path} announces {sizes[1]} labels, but {len(labels)} follow. Get the whole file."
        )
    return np.array([int(line) for _, line in labels], np.int64)
