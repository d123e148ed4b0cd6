"""From named columns to the points that are clustered. The command, `cluster()` and `Clusterer`
all come this way. It needs no Numba, so a mistake is reported at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from clusterbench.common.arrays import Floats, Points, as_floats
from clusterbench.common.errors import InputError
from clusterbench.common.text import first_few
from clusterbench.common.wording import Wording
from clusterbench.preparing import advice
from clusterbench.preparing.preparation import Preparation
from clusterbench.preparing.scaling import Scaling
from clusterbench.preparing.schema import OtherColumns, Schema
from clusterbench.preparing.table import MissingValue, Table, select
from clusterbench.reading.options import ReadOptions
from clusterbench.reading.source import Source
from clusterbench.solving.request import Request
from clusterbench.solving.validation import (
    as_init,
    as_points,
    as_weights,
    check_can_prepare,
    check_takes_weights,
    scaling_for,
)


@dataclass(frozen=True)
class Instance:
    request: Request
    options: ReadOptions  # as they were applied
    table: Table
    schema: Schema
    scaling: Scaling | Preparation
    points: Points  # (n, d), scaled and checked
    weights: Floats | None  # (n,), from 0
    init: Floats | None  # (k, d), scaled
    is_lopsided: bool = False  # a few columns hold nearly all of the variance

    @property
    def measurements(self) -> Points | None:
        """As in `Problem`."""
        if isinstance(self.scaling, Preparation) and self.request.is_chosen_first:
            return self.scaling.measurements(self.table.points)
        return None


def instance_of(
    source: Source,
    request: Request,
    options: ReadOptions,
    scale: str | None,
    init: Source | None,
    weights: ArrayLike | None = None,
) -> Instance:
    """Weights are either given, or are the column that `options` names."""
    given = None if weights is None else as_floats(weights, "weights")
    with suggesting_prepare(request, source.wording):
        table = chosen_table(source, request, options, scale, given)
    return instance_from(table, request, options, scale, init, given)


def chosen_table(
    source: Source, request: Request, options: ReadOptions, scale: str | None, given: Floats | None
) -> Table:
    """`given` are the weights that came beside the source."""
    if given is not None or options.weight_column is not None:
        check_takes_weights(request, source.wording)
    if options.prepare:
        check_can_prepare(scale, request.metric, source.wording)
    has_features = request.metric != "precomputed"
    return select(source, _applied(options, request), given if has_features else None, has_features)


@contextmanager
def suggesting_prepare(request: Request, wording: Wording) -> Iterator[None]:
    """Where a number is missing."""
    try:
        yield
    except MissingValue as missing:
        if request.metric == "precomputed":
            raise InputError(str(missing)) from None
        raise MissingValue(f"{missing} {wording.prepare} would fill in missing values.") from None


def instance_from(
    table: Table,
    request: Request,
    options: ReadOptions,
    scale: str | None,
    init: Source | None,
    given: Floats | None,
) -> Instance:
    source, metric, lopsidedness = table.source, request.metric, ""
    is_raw = scale in (None, "none") and not options.prepare
    if metric != "precomputed" and is_raw and not source.is_bare:
        lopsidedness = advice.lopsidedness(table.points, table.names, source.wording)
    if lopsidedness:
        source.warn(lopsidedness)

    schema = Schema.of(table)
    with table.blamed():
        if (given := table.weights if given is None else given) is not None:
            given = as_weights(given, len(table.points), metric)
        scaling: Scaling | Preparation
        if table.levels is None:
            scaling = scaling_for(table.points, scale, metric, given)
        else:
            scaling = Preparation.of(table.points, table.levels, given)
        points = as_points(scaling.apply(table.points), metric, request.algorithm.is_general)
    centers = None
    if init is not None:
        centers = as_init(scaling.apply(_first_centers(init, table, schema)), request)
    options = _applied(options, request)
    return Instance(
        request, options, table, schema, scaling, points, given, centers, bool(lopsidedness)
    )


def _applied(options: ReadOptions, request: Request) -> ReadOptions:
    """A matrix has neither IDs nor codes among its columns."""
    has_features = request.metric != "precomputed"
    return replace(options, leave_out_ids=has_features, knows_codes_and_vectors=has_features)


def _first_centers(init: Source, table: Table, schema: Schema) -> Points:
    """By the data's names, if those are more than its columns' numbers."""
    is_named = not all(map(str.isdecimal, schema.names))
    if not is_named and not (schema.names and set(schema.names) <= set(init.own_names)):
        schema = replace(schema, columns=None)
    try:
        return replace(schema, width=None).table_from(init).points
    except OtherColumns:
        if init.is_bare:
            raise InputError(
                f"init has {init.n_rows} centres of {init.width} values, but the points have "
                f"{schema.dimensions}. Give a row for each centre."
            ) from None
        raise InputError(
            f"{init.name}: the centres have the columns {first_few(init.names)}, but the data has "
            f"{first_few(table.names)}. Give them the same names, or as many columns and no header."
        ) from None
