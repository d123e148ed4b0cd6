"""What it takes to label new rows, and its JSON file. docs/reference/formats.md describes it."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.common.arrays import (
    Flags,
    Floats,
    Ints,
    Points,
    all_distances,
    as_matrix,
    own_lengths,
)
from clusterbench.common.cores import default_threads
from clusterbench.common.errors import InputError
from clusterbench.common.fields import BadField, Format, array, number, or_null, whole
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.scaling import SCALINGS, Scaling
from clusterbench.preparing.schema import Columns, Schema
from clusterbench.preparing.storing import PREPARATION_FIELDS, as_stored, from_stored
from clusterbench.preparing.table import Table
from clusterbench.reading.opening import is_outside_memory, open_argument
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Source
from clusterbench.reading.times import UNITS
from clusterbench.solving.entry import POINT_METRICS
from clusterbench.solving.validation import as_points

# A row is far if its distance is so many times that within which this share of the first rows lay.
_FAR_FACTOR, _USUAL_SHARE = 1.5, 0.99
_SURELY_SOUND = 1e100  # a squared distance
_FEWEST_SAMPLED, _SAMPLED_VALUES = 1000, 100_000

_VERSION_1 = {
    "columns": or_null(list),
    "metric": (*POINT_METRICS, "cosine"),
    "scaling": {"kind": SCALINGS, "shift": array(1), "factor": array(1)},
    "scaled_centers": array(2),
    "reach": number(0),
}
_VERSION_2 = _VERSION_1 | {"width": or_null(whole(1)), "time_unit": or_null(tuple(UNITS))}
_VERSION_3 = {key: each for key, each in _VERSION_2.items() if key != "scaling"}
_VERSION_3 |= {"preparation": PREPARATION_FIELDS, "centers": array(2)}
_FORMAT = Format(
    "a model",
    "clusterbench model",
    {1: _VERSION_1, 2: _VERSION_2, 3: _VERSION_3},
    "Make one with `clusterbench cluster --save`",
)


@dataclass(frozen=True, eq=False)
class Model:
    """Centres, with the columns and the scaling that they are for. Every prediction is made here.

    New rows are an array, or a pandas, polars or Arrow table, whose columns are found by name.
    `predict` and `assign` also take a path or a Dask collection, of any size.
    """

    schema: Schema
    metric: str
    scaling: Scaling | Preparation = field(repr=False)
    scaled_centers: Floats = field(repr=False)
    reach: float = field(repr=False)  # a row beyond this is far; not squared
    averages: Floats | None = field(default=None, repr=False)  # the centres, if it was prepared

    @property
    def columns(self) -> Columns | None:
        """The columns' names, or their places from 1. None if it was made from an array."""
        return self.schema.columns

    @property
    def centers(self) -> Floats:
        """(k, d), in the data's own units; under `cosine`, directions in scaled units.

        In a prepared table, a column of categories becomes one for each level, with its share.
        """
        if isinstance(self.scaling, Preparation):
            return np.asarray(self.averages)
        centers = self.scaled_centers
        return centers if self.metric == "cosine" else self.scaling.undo(centers)

    @property
    def far_cost(self) -> float:
        """`reach`, as what a row adds to the objective."""
        # Half the squared gap between unit vectors is their cosine distance.
        costs = {"sqeuclidean": self.reach**2, "cosine": self.reach**2 / 2}
        return costs.get(self.metric, self.reach)

    def predict(self, rows: Any, threads: int | None = None) -> Ints:
        """Each row's nearest centre."""
        if is_outside_memory(rows):
            return self._in_passes(rows, threads)[0]
        return self._nearest(rows, threads, measures=False)[0]

    def nearest(self, rows: ArrayLike, threads: int | None = None) -> tuple[Ints, Floats]:
        """Each row's nearest centre, and what the row would add to the objective."""
        return self._nearest(rows, threads)

    def assign(self, rows: Any) -> tuple[Ints, Flags]:
        """The labels, and which rows lie far from every centre."""
        if is_outside_memory(rows):
            return self._in_passes(rows, None)
        labels, distances = self._nearest(rows, None)
        return labels, distances > self.far_cost

    def distances(self, rows: ArrayLike) -> Floats:
        """(n, k), each row's distance to each centre, in scaled units and never squared."""
        metric = "euclidean" if self.metric == "sqeuclidean" else self.metric
        return all_distances(self._points(self._table(rows)), self.scaled_centers, metric)

    def _in_passes(self, rows: Any, threads: int | None) -> tuple[Ints, Flags]:
        from clusterbench.reading.parts.workers import open_workers
        from clusterbench.solving.passes.assigning import Assignment

        assignment = Assignment(self, keeps_labels=True)
        with open_workers(None, threads) as workers:
            assignment.run(open_argument(rows, "rows", self._options, False), workers)
        return assignment.labels_and_far()

    def _nearest(
        self, rows: ArrayLike | Table, threads: int | None, measures: bool = True
    ) -> tuple[Ints, Floats]:
        table, metric = self._table(rows), METRIC_CODES[self.metric]
        settings = self.scaled_centers, metric, threads or default_threads(), measures
        found = None
        if self.metric == "sqeuclidean":
            # A bad value shows in its distance, which saves a pass to look for one.
            points = as_matrix(self.scaling.apply(table.points), "points", in_place=True)
            found = nearest_centers(points, *settings)
        if found is None or not found[1].max() < _SURELY_SOUND:
            found = nearest_centers(self._points(table), *settings)
        table.check_count(found[0])
        return found

    def _table(self, rows: ArrayLike | Table) -> Table:
        if isinstance(rows, Table):
            return rows
        source = open_argument(rows, "rows", self._options, False, "a distance for each row")
        assert isinstance(source, Source)
        return self.schema.table_from(source)

    @property
    def _options(self) -> ReadOptions:
        return ReadOptions(header=True if self.schema.names else None)

    def _points(self, table: Table) -> Points:
        with table.blamed():
            return as_points(self.scaling.apply(table.points), self.metric, in_place=True)

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as JSON, in the lowest version that can hold it, for earlier releases' sake."""
        schema, scaling = self.schema, self.scaling
        if schema.repeated is not None:
            raise InputError(f"a model cannot repeat a column. Name {schema.repeated!r} once.")
        content: dict[str, Any] = {
            "columns": self.columns,
            "metric": self.metric,
            "scaled_centers": self.scaled_centers,
            "reach": self.reach,
        }
        later: dict[str, Any] = {"width": schema.width, "time_unit": schema.time_unit}
        if isinstance(scaling, Preparation):
            later |= {
                "preparation": as_stored(scaling, schema.levels or {}),
                "centers": self.centers,
            }
            _FORMAT.write(Path(path), 3, content | later)
            return
        content["scaling"] = {
            "kind": scaling.kind,
            "shift": scaling.shift,
            "factor": scaling.factor,
        }
        if any(later.values()):
            _FORMAT.write(Path(path), 2, content | later)
        else:
            _FORMAT.write(Path(path), 1, content)


def nearest(
    points: Points, centers: Floats, metric: str, threads: int | None
) -> tuple[Ints, Floats]:
    return nearest_centers(points, centers, METRIC_CODES[metric], threads or default_threads())


def reach_of(points: Points, centers: Floats, labels: Ints, metric: str) -> float:
    step = 1 + len(points) // max(_FEWEST_SAMPLED, _SAMPLED_VALUES // points.shape[1])
    lengths = np.sort(own_lengths(points[::step], centers, labels[::step], metric))
    return _FAR_FACTOR * float(lengths[int(_USUAL_SHARE * len(lengths))])


def load_model(path: str | PathLike[str]) -> Model:
    """The `Model` that `Result.save` or `clusterbench cluster --save` wrote."""
    content = _FORMAT.read(Path(path))
    try:
        return _consistent(content)
    except (BadField, InputError) as fault:
        raise _FORMAT.unreadable(Path(path), str(fault).rstrip(".")) from None


def _consistent(content: dict[str, Any]) -> Model:
    metric, columns = content["metric"], content["columns"]
    centers = as_points(content["scaled_centers"], metric, name="scaled_centers")
    scaling: Scaling | Preparation
    if content["version"] == 3:
        (scaling, levels), averages = from_stored(content["preparation"]), content["centers"]
        dimensions, widths = len(scaling.steps), {scaling.width}
        n_averages = dimensions + sum(len(each) - 1 for each in levels.values())
        if averages.shape != (len(centers), n_averages):
            raise BadField("its centers do not fit its preparation")
    else:
        kind, shift, factor = (content["scaling"][key] for key in ("kind", "shift", "factor"))
        scaling, levels, averages = Scaling(kind, shift, factor), None, None
        dimensions, widths = len(shift), {len(shift), len(factor)}
        if not (factor > 0).all():
            raise BadField("its scaling has a factor that is not positive")
    if widths != {centers.shape[1]} or (columns is not None and len(columns) != dimensions):
        raise BadField("its columns, scaling and centres differ in length")
    if not all(type(each) is str or (type(each) is int and each > 0) for each in columns or ()):
        raise BadField("its columns are not names or numbers from 1")
    width, unit = (
        (content["width"], content["time_unit"]) if content["version"] > 1 else (None, None)
    )
    if (schema := Schema(dimensions, columns, width, unit, levels)).repeated is not None:
        raise BadField(f"it has the column {schema.repeated!r} twice")
    return Model(schema, metric, scaling, centers, content["reach"], averages)
