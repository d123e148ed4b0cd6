"""The points that are clustered, checked against a request. No Numba, so a refusal is quick."""

from dataclasses import dataclass, replace

from clusterbench.common.arrays import Floats, Points, as_floats
from clusterbench.common.errors import InputError, TooLarge
from clusterbench.common.metrics import SQUARES
from clusterbench.common.parameters import FEWEST_ROWS, NEIGHBOURS
from clusterbench.common.text import first_few, listed
from clusterbench.common.wording import tell, warn, wording
from clusterbench.preparing import advice
from clusterbench.preparing.checks import as_points, as_weights, count_distinct
from clusterbench.preparing.dissimilarities import asymmetry_of, check_symmetric
from clusterbench.preparing.embeddings import are_embeddings
from clusterbench.preparing.encoder import Encoder
from clusterbench.preparing.matching import OtherColumns, find_again
from clusterbench.preparing.table import ColumnSelection, Table, select
from clusterbench.reading.parts.base import Parts
from clusterbench.reading.parts.sample import Sample
from clusterbench.reading.parts.workers import Workers
from clusterbench.reading.source import Source
from clusterbench.solving.passes.sampling import sampled_table, scaled_by_all_rows
from clusterbench.solving.registry import names_of_those
from clusterbench.solving.request import SEED, Request, check_can_prepare, check_takes_weights
from clusterbench.solving.settings import Settings


@dataclass(frozen=True)
class Instance:
    request: Request
    settings: Settings  # as they were applied
    encoder: Encoder
    table: Table  # with the weights, wherever they came from
    points: Points  # (n, d), scaled and checked
    init: Floats | None  # (k, d), scaled
    sample: Sample | None  # of data that stays in its parts; the table has only these rows
    is_lopsided: bool  # a few columns hold nearly all of the variance


def encode(
    data: Source | Parts, workers: Workers, request: Request, settings: Settings
) -> Instance:
    """Choose the columns, and fit the encoder: to all rows, or to a sample of data in parts."""
    settings, metric = _checked(settings, request), request.metric
    if isinstance(data, Parts):
        table, given, sample = sampled_table(data, workers, request, settings)
    else:
        given = None if settings.weights is None else as_floats(settings.weights, "weights")
        table, sample = select(data, settings.options, given), None
    if table.selection.weight is not None and settings.options.weight_column is None:
        _check_own_weights(table, request, settings)

    is_raw = not (settings.scale or settings.options.prepare or metric.is_matrix)
    has_units = is_raw and not table.source.is_bare
    if lopsidedness := has_units and advice.lopsidedness(table.points, table.names):
        warn(table.source.name, lopsidedness)
    needs_all = metric.is_matrix and not request.algorithm.has_medoids
    with table.blamed():
        if (weights := table.weights if given is None else given) is not None:
            table = replace(table, weights=as_weights(weights, len(table.points), needs_all))
        if settings.scale is not None:
            if metric.is_matrix:
                raise InputError(
                    "a dissimilarity matrix has no columns to scale. Leave scaling out."
                )
            as_points(table.points, SQUARES, in_place=True)  # so a bad value is named as it came
    encoder = Encoder.of_columns(table).fitted(table.points, settings.scale, table.weights)
    if sample and settings.scale:
        encoder = scaled_by_all_rows(encoder, table, sample, settings)
    points = encoder.points(table, metric, request.algorithm.reads_in_place)
    if metric.is_matrix:
        with table.blamed():
            heed_asymmetry(table.source.name, points, request)
    if _is_for_neighbours(request, table):
        request = replace(request, criterion=NEIGHBOURS, is_swept=False)
    init = None
    if settings.init:
        init = _as_init(_first_centers(settings.init, table, encoder), request)
    if settings.check:
        settings.check(encoder)
    return Instance(request, settings, encoder, table, points, init, sample, bool(lopsidedness))


def heed_asymmetry(name: str, matrix: Points, request: Request) -> None:
    if not request.algorithm.has_medoids:
        check_symmetric(matrix)
    elif asymmetry := asymmetry_of(matrix):
        warn(
            name,
            f"the matrix is not symmetric: {asymmetry}. Entry [i, j] is taken as the cost of row i "
            "when j is its medoid.",
        )


def feasible_ks(points: Floats, request: Request) -> tuple[int, ...]:
    """The request's ks, with the top of a range cut to what the data allows."""
    algorithm, ks = request.algorithm, request.ks
    if request.own_k:
        return 1, len(points)
    if algorithm.max_points is not None and len(points) > algorithm.max_points:
        raise TooLarge(
            f"{algorithm.name} holds at most {algorithm.max_points} points, and there are "
            f"{len(points)}. Use {algorithm.instead} instead."
        )
    if request.metric.is_matrix or _keeps_row_order(points, request):
        available, kind = len(points), "rows"
    else:
        available = count_distinct(points, request.metric, ks[-1])
        kind = "directions" if request.metric.is_directional else "distinct points"
    needed = ks[0] if request.chooses_k else ks[-1]
    if needed > available:
        raise InputError(
            f"k={needed} is more than the {available} {kind} in the data. "
            f"Ask for at most {available} clusters."
        )
    return (ks[0], min(ks[1], available)) if request.chooses_k else ks


def _is_for_neighbours(request: Request, table: Table) -> bool:
    """They choose k for embeddings, where no criterion is named."""
    is_auto = request.algorithm.heeds_evidence
    is_left_to_us = not request.is_criterion_named and (request.is_chosen_first or is_auto)
    has_rows = len(table.points) >= FEWEST_ROWS and request.has_range
    return is_left_to_us and has_rows and are_embeddings(table, request.metric)


def _keeps_row_order(points: Floats, request: Request) -> bool:
    """In a sequence, equal rows at different places are different units."""
    is_dp = request.algorithm.minimises_criterion
    order = request.params.get("order", "sorted") if is_dp else "sorted"
    return order == "given" or (order is None and points.shape[1] > 1)


def _checked(settings: Settings, request: Request) -> Settings:
    options, has_features = settings.options, not request.metric.is_matrix
    if settings.weights is not None or options.weight_column is not None:
        check_takes_weights(request)
    if options.prepare:
        check_can_prepare(settings.scale, request.metric)
    return settings._replace(
        # A matrix has neither IDs nor codes among its columns.
        options=replace(options, leave_out_ids=has_features, knows_codes_and_vectors=has_features),
        scale=None if settings.scale == "none" else settings.scale,
        seed=SEED.check("seed", settings.seed),
    )


def _check_own_weights(table: Table, request: Request, settings: Settings) -> None:
    """Those that the file's format has."""
    mend = f"{table.source.names[-1]!r} in {wording().exclude} ignores them"
    if settings.bounding:
        raise InputError(
            f"{table.source.name}: its rows have weights, which cannot go with "
            f"{settings.bounding.option}. {mend}."
        )
    with table.blamed(), wording.set_to(wording()._replace(weights=f"the rows' weights ({mend})")):
        check_takes_weights(request)
    tell(table.source.name, f"each row counts as often as its weight says. {mend}.")


def _first_centers(init: Source, table: Table, encoder: Encoder) -> Points:
    """By the data's names, if those are more than its columns' numbers."""
    is_named = not all(map(str.isdecimal, encoder.names))
    if not is_named and not (encoder.names and set(encoder.names) <= set(init.own_names)):
        encoder = replace(encoder, columns=None)
    try:
        columns = find_again(replace(encoder, width=None), init)
    except OtherColumns:
        if init.is_bare:
            raise InputError(
                f"init has {init.n_rows} centres of {init.width} values, but the points have "
                f"{encoder.dimensions}. Give a row for each centre."
            ) from None
        raise InputError(
            f"{init.name}: the centres have the columns {first_few(init.names)}, but the data has "
            f"{first_few(table.names)}. Give them the same names, or as many columns and no header."
        ) from None
    return encoder.scaled(encoder.table(init, ColumnSelection(columns)).points)


def _as_init(init: Floats, request: Request) -> Floats:
    if not request.algorithm.takes_init:
        able = listed(names_of_those(lambda each: each.takes_init))
        if request.algorithm.has_medoids:
            raise InputError("medoids cannot go with first centres. Leave those out.")
        raise InputError(f"{request.algorithm.name} takes no first centres; {able} do.")
    if (len(init),) != request.ks:
        raise InputError(
            f"init has {len(init)} centres of {init.shape[1]} values, but k is {request.k_text}. "
            "Give one k, and a row for each centre."
        )
    return as_points(init, request.metric, name="init")
