"""What it takes to label new rows, and its JSON file. docs/reference/formats.md describes it."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterbench.algorithms.bulk.nearest import nearest_centers
from clusterbench.common.arrays import Flags, Floats, Ints, all_costs, as_matrix
from clusterbench.common.cores import default_threads, limited_threads
from clusterbench.common.errors import InputError, check_count
from clusterbench.common.fields import BadField, Format, array, checked, number, or_null, whole
from clusterbench.common.metrics import METRICS, Metric
from clusterbench.kernels.distances import METRIC_CODES
from clusterbench.preparing.checks import as_points
from clusterbench.preparing.encoder import Columns, Encoder
from clusterbench.preparing.matching import find_again
from clusterbench.preparing.scaling import SCALINGS, Scaling
from clusterbench.preparing.storing import PREPARATION_FIELDS, as_stored, from_stored
from clusterbench.preparing.table import ColumnSelection, Table
from clusterbench.reading.missing import DeclaredMissing
from clusterbench.reading.opening import as_source, is_outside_memory, open_data
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.sample import head_of
from clusterbench.reading.parts.workers import Workers
from clusterbench.reading.source import Source
from clusterbench.reading.times import UNITS
from clusterbench.solving.passes.assigning import Assignment
from clusterbench.solving.passes.blocks import BlockReader
from clusterbench.solving.passes.one_pass import Pass

_SURELY_SOUND = 1e100  # a squared distance

_VERSION_1 = {
    "columns": or_null(list),
    "metric": tuple(name for name, metric in METRICS.items() if not metric.is_matrix),
    "scaling": {"kind": SCALINGS, "shift": array(1), "factor": array(1)},
    "scaled_centers": array(2),
    "reach": number(0),
}
_VERSION_2 = _VERSION_1 | {"width": or_null(whole(1)), "time_unit": or_null(tuple(UNITS))}
_VERSION_3 = {key: each for key, each in _VERSION_2.items() if key != "scaling"}
_VERSION_3 |= {"preparation": PREPARATION_FIELDS, "centers": array(2)}


def _version_4(value: Any, place: str) -> Any:
    is_prepared = "preparation" in checked(value, dict, place)
    return checked(value, (_VERSION_3 if is_prepared else _VERSION_2) | {"missing": [str]}, place)


_FORMAT = Format(
    "a model",
    "clusterbench model",
    {1: _VERSION_1, 2: _VERSION_2, 3: _VERSION_3, 4: _version_4},
    "Make one with `clusterbench cluster --save`",
)


@dataclass(frozen=True, eq=False)
class Model:
    """Centres, with the columns and the scaling that they are for. Every prediction is made here.

    New rows are an array, or a pandas, polars or Arrow table, whose columns are found by name.
    `predict` and `assign` also take a path or a Dask collection, of any size.

    Attributes:
        centers: (k, d), in the data's own units; under `cosine`, directions in scaled units. In a
            prepared table, a column of categories becomes one for each level, with its share.
    """

    encoder: Encoder
    metric: str
    scaled_centers: Floats = field(repr=False)
    centers: Floats = field(repr=False)
    reach: float = field(repr=False)  # a row beyond this length is far

    @property
    def columns(self) -> Columns | None:
        """The columns' names, or their places from 1. None if it was made from an array."""
        return self.encoder.columns

    def predict(self, rows: Any, threads: int | None = None) -> Ints:
        """Each row's nearest centre."""
        if is_outside_memory(rows):
            return self._in_passes(rows, threads)[0]
        return self._nearest(self._table(rows), threads, measures=False)[0]

    def assign(self, rows: Any) -> tuple[Ints, Flags]:
        """The labels, and which rows lie far from every centre."""
        if is_outside_memory(rows):
            return self._in_passes(rows, None)
        labels, costs = self.nearest(rows)
        return labels, costs > self._far_cost

    def nearest(self, rows: ArrayLike, threads: int | None = None) -> tuple[Ints, Floats]:
        """Each row's nearest centre, and what the row would add to the objective."""
        return self._nearest(self._table(rows), threads)

    def distances(self, rows: ArrayLike) -> Floats:
        """(n, k), each row's distance to each centre, in scaled units and never squared."""
        points = self.encoder.points(self._table(rows), self._metric)
        costs = all_costs(points, self.scaled_centers, self._metric)
        return np.sqrt(costs, out=costs) if self._metric.is_sum_of_squares else costs

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as JSON, in the lowest version that can hold it, for earlier releases' sake."""
        encoder = self.encoder
        if encoder.repeated is not None:
            raise InputError(f"a model cannot repeat a column. Name {encoder.repeated!r} once.")
        content: dict[str, Any] = {"columns": self.columns, "metric": self.metric}
        content |= {"scaled_centers": self.scaled_centers, "reach": self.reach}
        later: dict[str, Any] = {"width": encoder.width, "time_unit": encoder.time_unit}
        if encoder.preparation:
            later["preparation"] = as_stored(encoder.preparation, encoder.levels or {})
            later["centers"], version = self.centers, 3
        else:
            none = Scaling("none", np.zeros(encoder.dimensions), np.ones(encoder.dimensions))
            content["scaling"] = vars(encoder.scaling or none)
            version = 2 if any(later.values()) else 1
        if encoder.missing:
            later["missing"], version = encoder.missing, 4
        _FORMAT.write(Path(path), version, content | later if version > 1 else content)

    def assignment_of(
        self, data: Source | Parts, workers: Workers, options: ReadOptions, keeps_labels: bool
    ) -> Assignment:
        """It is yet to be run."""
        head = head_of(data, workers) if isinstance(data, Parts) else data
        taken, missing = find_again(self.encoder, head), DeclaredMissing(options.missing)
        selection = ColumnSelection(taken, options.drop_missing, missing=missing)
        reader = BlockReader(self.encoder, selection, head.vector_lengths, self._metric)
        job = Pass(reader, self._search, self._far_cost)
        columns = head.value_names(*selection.columns)
        return Assignment(job, len(self.centers), columns, keeps_labels)

    def reading(self, given: ReadOptions) -> ReadOptions:
        """With what the model knows of its data."""
        header = True if given.header is None and self.encoder.names else given.header
        return replace(given, header=header, missing=(*self.encoder.missing, *given.missing))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "schema" in state:  # as it was pickled before it had an encoder
            scaling, averages = state.pop("scaling"), state.pop("averages")
            is_unscaled = isinstance(scaling, Scaling) and scaling.kind == "none"
            encoder = replace(state.pop("schema"), scaling=None if is_unscaled else scaling)
            unscaled = encoder.unscaled(state["scaled_centers"], METRICS[state["metric"]])
            state |= {"encoder": encoder, "centers": unscaled if averages is None else averages}
        self.__dict__.update(state)

    @property
    def _metric(self) -> Metric:
        return METRICS[self.metric]

    @property
    def _far_cost(self) -> float:
        return self._metric.factor * self.reach**self._metric.power

    @property
    def _options(self) -> ReadOptions:
        return self.reading(ReadOptions())

    def _in_passes(self, rows: Any, threads: int | None) -> tuple[Ints, Flags]:
        with (
            limited_threads(threads) as count,
            open_data(rows, "rows", self._options, count) as opened,
        ):
            assignment = self.assignment_of(*opened, self._options, keeps_labels=True)
            assignment.run(*opened)
        return assignment.labels_and_far()

    def _search(self, table: Table, threads: int) -> tuple[Ints, Floats, None]:
        return *self._nearest(table, threads), None

    def _nearest(
        self, table: Table, threads: int | None, measures: bool = True
    ) -> tuple[Ints, Floats]:
        code, found = METRIC_CODES[self.metric], None
        settings = self.scaled_centers, code, threads or default_threads(), measures
        if self._metric.is_sum_of_squares:
            # A bad value shows in its distance, which saves a pass to look for one.
            points = as_matrix(self.encoder.scaled(table.points), "points", in_place=True)
            found = nearest_centers(points, *settings)
        if found is None or not found[1].max() < _SURELY_SOUND:
            found = nearest_centers(self.encoder.points(table, self._metric), *settings)
        check_count(table.source.name, table.source.n_rows, table.n_dropped, len(found[0]))
        return found

    def _table(self, rows: ArrayLike) -> Table:
        if is_outside_memory(rows):
            need = "a distance for each row"
            with open_data(rows, "rows", self._options, needs_all_rows=need) as (source, _):
                assert isinstance(source, Source)
        else:
            source = as_source(rows, "rows")
        return self.encoder.table(source, ColumnSelection(find_again(self.encoder, source)))


def load_model(path: str | PathLike[str]) -> Model:
    """The `Model` that `Result.save` or `clusterbench cluster --save` wrote."""
    content = _FORMAT.read(Path(path))
    try:
        return _consistent(content)
    except (BadField, InputError) as fault:
        raise _FORMAT.unreadable(Path(path), str(fault).rstrip(".")) from None


def _consistent(content: dict[str, Any]) -> Model:
    metric, columns = METRICS[content["metric"]], content["columns"]
    centers = as_points(content["scaled_centers"], metric, name="scaled_centers")
    scaling: Any
    if content["version"] > 2 and "preparation" in content:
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
        scaling = None if kind == "none" else scaling
    if widths != {centers.shape[1]} or (columns is not None and len(columns) != dimensions):
        raise BadField("its columns, scaling and centres differ in length")
    if not all(type(each) is str or (type(each) is int and each > 0) for each in columns or ()):
        raise BadField("its columns are not names or numbers from 1")
    width, unit = (
        (content["width"], content["time_unit"]) if content["version"] > 1 else (None, None)
    )
    missing = tuple(content["missing"]) if content["version"] > 3 else ()
    encoder = Encoder(dimensions, columns, width, unit, levels, scaling, missing)
    if encoder.repeated is not None:
        raise BadField(f"it has the column {encoder.repeated!r} twice")
    in_own_units = encoder.unscaled(centers, metric) if averages is None else averages
    return Model(encoder, metric.name, centers, in_own_units, content["reach"])
