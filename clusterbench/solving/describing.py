"""A result's origin as the plain data from which `explaining/` works."""

import math

import numpy as np

from clusterbench.algorithms.scoring import agreement, purity
from clusterbench.choosing.choice import CLEAR
from clusterbench.common.gaps import excess_text
from clusterbench.common.parameters import EVIDENCE, NEIGHBOURS, OWN_K, STABILITY
from clusterbench.explaining.answer import Answer, Step
from clusterbench.explaining.breaks import breaks_of
from clusterbench.explaining.profiles import row_names
from clusterbench.explaining.summary import Summary
from clusterbench.preparing.averages import average_names
from clusterbench.preparing.embeddings import are_embeddings
from clusterbench.preparing.mixed_columns import has_categories
from clusterbench.solving.labelling import Origin

_MANY_COLUMNS = 128  # as embeddings have, which nothing else may tell


def answer_of(origin: Origin) -> Answer:
    instance = origin.instance
    shown = origin.shown
    whole = origin.whole
    table = origin.instance.table
    weights = np.ones(len(shown.labels)) if table.weights is None else table.weights.copy()
    if instance.sample:
        weights *= instance.sample.shares[table.kept]
    summary = _summary(origin) | breaks_of(table, shown.labels, weights)
    weights[shown.outliers] = 0
    points, preparation = instance.points, instance.encoder.preparation
    has_embeddings = are_embeddings(table, instance.request.metric)
    facts = summary, whole.labels, whole.criterion_by_k, _next_steps(origin, has_embeddings)
    return Answer(
        *facts, table, preparation, points, shown.centers, shown.labels, weights, has_embeddings
    )


def _summary(origin: Origin) -> Summary:
    instance, assessed, shown, whole, dropped, model = origin
    table, request, preparation = instance.table, instance.request, instance.encoder.preparation
    by_k, bound, classes = whole.criterion_by_k, whole.lower_bound, table.classes
    others = (k for k in by_k if k != whole.k and math.isfinite(by_k[k]))
    next_best = min(others, key=by_k.__getitem__, default=None)
    return {
        "n": len(whole.labels),
        "dimensions": table.points.shape[1],
        "columns": table.names,
        "dropped": len(dropped),
        "sample": len(shown.labels) if instance.sample else None,
        "algorithm": request.algorithm.name,
        "metric": request.metric.name,
        "k_asked": OWN_K if request.own_k else request.k_text,
        "k": whole.k,
        "objective": whole.objective,
        "criterion": request.criterion or None,
        "criterion_value": _finite(whole.criterion_value),
        "criterion_by_k": {k: _finite(value) for k, value in sorted(by_k.items())},
        "runner_up": assessed.runner_up if assessed.clarity else next_best,
        "clarity": assessed.clarity,
        "are_segments": assessed.are_segments,
        "beats_chance": assessed.beats_chance,
        "other_ks": list(assessed.other_ks),
        "stability": assessed.stability,
        "cluster_stability": assessed.cluster_stability,
        "outliers": [row for row, _ in table.rows_of(shown.outliers)] if shown.outliers else [],
        "optimal": whole.optimal,
        "lower_bound": bound,
        "bound": None if whole.optimal or bound is None else excess_text(whole.objective, bound),
        "best_found": assessed.best_found,
        "certificate": None,
        "remark": whole.remark or None,
        "noise": whole.noise,
        "timed_out": whole.timed_out,
        "purity": None if classes is None else agreement(purity, shown.labels, classes),
        "rows_with_class": None if classes is None else int((classes >= 0).sum()),
        "sizes": np.bincount(whole.labels).tolist(),
        "centers": model and model.centers.tolist(),
        "medoids": None if whole.medoids is None else whole.medoids.tolist(),
        "medoid_names": None if whole.medoids is None else row_names(table, whole.medoids.tolist()),
        "center_columns": average_names(table.names, table.levels or {}),
        "scale": instance.encoder.scale,
        "preparation": preparation and list(preparation.account(table)),
        "seed": instance.settings.seed,
    }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _next_steps(origin: Origin, has_embeddings: bool) -> list[Step]:
    instance, request, table = origin.instance, origin.instance.request, origin.instance.table
    source, options = table.source, instance.settings.options
    if request.metric.is_matrix:
        return []
    vectors = [column for column in table.columns if column in source.vector_lengths]
    if vectors and len(table.columns) > len(vectors) and options.columns is None:
        return [{"columns": [source.names[column] for column in vectors]}]
    if origin.assessment.other_ks:
        return [{"k": k} for k in origin.assessment.other_ks]
    if instance.encoder.preparation or request.algorithm.minimises_criterion:
        return []
    is_one = origin.whole.k == 1 and request.chooses_k and not origin.whole.timed_out
    if request.metric.is_directional or vectors or has_embeddings:  # whose axes are alike
        return [{"criterion": STABILITY}] if is_one else []
    is_unsure = request.criterion == EVIDENCE and origin.assessment.clarity != CLEAR
    if is_unsure and len(table.points) > len(table.names) >= _MANY_COLUMNS and not is_one:
        return [{"criterion": NEIGHBOURS}]
    has_more = len(origin.dropped) or instance.is_lopsided
    if is_one or has_more or has_categories(source, table.columns, options):
        return [{"prepare": True}]
    return []
