"""What it takes to label new rows, and its JSON file. docs/data.md describes the format."""

import json
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.bulk.lloyd import nearest_centers
from clusterbench.arrays import Flags, Floats, Ints, Points, as_plain, own_lengths
from clusterbench.cores import default_threads
from clusterbench.errors import InputError
from clusterbench.files import read_text, write_atomically
from clusterbench.frames import is_frame, names_of, points_in
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.scaling import SCALINGS, Scaling
from clusterbench.solving.entry import POINT_METRICS
from clusterbench.solving.validation import as_matrix, as_points

FORMAT, VERSION = "clusterbench model", 1

# A row is far if its distance is so many times that within which this share of the first rows lay.
_FAR_FACTOR, _USUAL_SHARE = 1.5, 0.99
_FEWEST_SAMPLED, _SAMPLED_VALUES = 1000, 100_000

Columns = list[str | int]  # a name, or for a column without one its number from 1


@dataclass(frozen=True, eq=False)
class Model:
    """Centres, with the columns and the scaling that they are for."""

    columns: Columns | None  # None if it was made from an array
    metric: str
    scaling: Scaling = field(repr=False)
    scaled_centers: Floats = field(repr=False)
    reach: float = field(repr=False)  # a row beyond this is far; not squared

    @property
    def centers(self) -> Floats:
        """(k, d), in the data's own units. A direction has none."""
        centers = self.scaled_centers
        return centers if self.metric == "cosine" else self.scaling.undo(centers)

    def predict(self, rows: ArrayLike) -> Ints:
        """Each row's nearest centre. A DataFrame's columns are found by name, in any order."""
        return self._nearest(self._scaled(rows))

    def assign(self, rows: ArrayLike) -> tuple[Ints, Flags]:
        """The labels, and which rows lie far from every centre."""
        labels = self._nearest(points := self._scaled(rows))
        return labels, own_lengths(points, self.scaled_centers, labels, self.metric) > self.reach

    def _nearest(self, points: Points) -> Ints:
        code = METRIC_CODES[self.metric]
        return nearest_centers(points, self.scaled_centers, code, default_threads())[0]

    def _scaled(self, rows: ArrayLike) -> Points:
        if is_frame(rows):
            rows = points_in(rows, self.places_among(names_of(rows), "the DataFrame"))
        dimensions = self.scaled_centers.shape[1]
        points = as_matrix(rows, "rows", in_place=True)
        if points.shape[1] != dimensions:
            raise InputError(
                f"the rows have {points.shape[1]} column(s), and the model has {dimensions}. "
                f"Give an array of shape (n, {dimensions})."
            )
        return as_points(self.scaling.apply(points), self.metric, in_place=True)

    def places_among(self, names: list[str], source: str) -> list[int]:
        """Of the model's columns. Without any, all of `names`."""
        if self.columns is None:
            return list(range(len(names)))
        known: dict[str | int, int] = {name: place for place, name in enumerate(names)}
        known |= {place + 1: place for place in range(len(names))}
        if missing := [repr(column) for column in self.columns if column not in known]:
            raise InputError(
                f"{source} lacks the column(s) {', '.join(missing)}, which the model needs. It has "
                f"{', '.join(names)[:300]}. Add or rename them."
            )
        if twice := [column for column in self.columns if names.count(str(column)) > 1]:
            raise InputError(f"{source}: two columns are called {twice[0]!r}. Rename one.")
        return [known[column] for column in self.columns]

    def save(self, path: str | PathLike[str]) -> None:
        scaling = self.scaling
        content = {
            "format": FORMAT,
            "version": VERSION,
            "columns": self.columns,
            "metric": self.metric,
            "scaling": {"kind": scaling.kind, "shift": scaling.shift, "factor": scaling.factor},
            "scaled_centers": self.scaled_centers,
            "reach": self.reach,
        }
        write_atomically(
            Path(path), json.dumps(content, default=np.ndarray.tolist).encode() + b"\n"
        )


def reach_of(points: Points, centers: Floats, labels: Ints, metric: str) -> float:
    step = 1 + len(points) // max(_FEWEST_SAMPLED, _SAMPLED_VALUES // points.shape[1])
    lengths = np.sort(own_lengths(points[::step], centers, labels[::step], metric))
    return _FAR_FACTOR * float(lengths[int(_USUAL_SHARE * len(lengths))])


def load_model(path: str | PathLike[str]) -> Model:
    """What `Result.save` or `clusterbench cluster --save` wrote."""
    text = read_text(Path(path))
    try:
        content = json.loads(text)
        if content["format"] != FORMAT:
            raise ValueError("its format is another")
        if content["version"] == VERSION:
            return _checked(content)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"{path} cannot be read as a model: {fault}. Make one with "
            "`clusterbench cluster --save`."
        ) from None
    raise InputError(
        f"{path} has version {content['version']}, and this release reads version {VERSION}. "
        "Upgrade clusterbench."
    )


def _checked(content: dict[str, Any]) -> Model:
    metric, columns, kind = content["metric"], content["columns"], content["scaling"]["kind"]
    if metric not in (*POINT_METRICS, "cosine") or kind not in SCALINGS:
        raise ValueError("its metric or scaling is unknown")
    centers = as_points(content["scaled_centers"], metric, name="scaled_centers")
    shift, factor = (as_plain(content["scaling"][key]) for key in ("shift", "factor"))
    if not shift.shape == factor.shape == centers.shape[1:] == (len(columns or shift),):
        raise ValueError("its columns, scaling and centres differ in length")
    if not (np.isfinite([shift, factor]).all() and (factor > 0).all()):
        raise ValueError("its scaling has a missing number, or a factor that is not positive")
    if columns is not None and not all(type(column) in (str, int) for column in columns):
        raise ValueError("its columns are not names or numbers")
    columns = list(columns) if columns else None
    return Model(columns, metric, Scaling(kind, shift, factor), centers, float(content["reach"]))
