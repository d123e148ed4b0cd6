"""Readers for the catalog's files. Each returns the points, and the classes if there are any."""

import re
import zipfile
from pathlib import Path

import numpy as np

from clusterbench.common.arrays import Floats
from clusterbench.reading.formats import open_sheet

Labelled = tuple[Floats, np.ndarray | None]


def _class_last(table: np.ndarray) -> Labelled:
    return table[:, :-1].astype(np.float64), table[:, -1]


def bundled(path: Path) -> Labelled:
    return _class_last(np.loadtxt(path, str, delimiter=",", skiprows=1))


def plain(data: Path, labels: Path | None = None) -> Labelled:
    return np.loadtxt(data), None if labels is None else np.loadtxt(labels)


def sized(path: Path) -> Labelled:
    """The first line is `n d`."""
    return np.loadtxt(path, skiprows=1), None


def shortest_paths(path: Path) -> Labelled:
    """A graph of the OR-Library, below `vertices edges k`. Of a repeated edge, the last counts."""
    from scipy.sparse.csgraph import shortest_path

    (count, _, _), *edges = np.loadtxt(path, np.int64).tolist()
    lengths = np.zeros((count, count))
    for one, other, length in edges:
        lengths[one - 1, other - 1] = lengths[other - 1, one - 1] = length
    return shortest_path(lengths, directed=False), None


def class_last(path: Path) -> Labelled:
    return _class_last(np.loadtxt(path))


def body(path: Path) -> Labelled:
    with zipfile.ZipFile(path) as archive:
        return np.loadtxt(archive.read("data2/body.txt").decode().splitlines()), None


def _cells(path: Path) -> np.ndarray:
    return np.array([cells for _, cells in open_sheet(path).rows()], np.float64)


def tsplib(path: Path) -> Labelled:
    return _cells(path), None


def arff(path: Path) -> Labelled:
    return _class_last(_cells(path))


def image_blocks(path: Path) -> Labelled:
    """A binary PGM, cut into blocks of 4 × 4 pixels."""
    content = path.read_bytes()
    width, height = map(int, re.findall(rb"\s(\d+)", content[:32])[:2])
    pixels = np.frombuffer(content[-width * height :], np.uint8)
    blocks = pixels.reshape(height // 4, 4, width // 4, 4).swapaxes(1, 2)
    return blocks.reshape(-1, 16).astype(np.float64), None


def segmentation(*paths: Path) -> Labelled:
    lines = [
        line
        for path in paths
        for line in path.read_text("latin-1").splitlines()[5:]
        if line.strip()
    ]
    table = np.loadtxt(lines, str, delimiter=",")
    return table[:, 1:].astype(np.float64), table[:, 0]


def page_blocks(path: Path) -> Labelled:
    import unlzw3

    return _class_last(np.loadtxt(unlzw3.unlzw(path.read_bytes()).decode().splitlines()))


def kegg(path: Path) -> Labelled:
    """A pathway's name and 23 numbers, less the columns that are zero in all rows but one."""
    points = np.loadtxt(path, delimiter=",", usecols=range(1, 24), ndmin=2)
    return points[:, np.count_nonzero(points, axis=0) > 1], None
