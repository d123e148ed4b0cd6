"""Believe only what can be checked of the answer of a user's own algorithm."""

from typing import Any

import numpy as np

from clusterbench.algorithms.problem import COUNTS, Problem, Solution
from clusterbench.common.arrays import Floats, Ints, as_classes
from clusterbench.common.errors import InputError, unknown
from clusterbench.common.parameters import Parameter
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.centers import fit_centers
from clusterbench.solving.request import Request

_NOISE = -1
_COUNT = Parameter(int, low=0)


def checked_answer(answer: Any, problem: Problem, request: Request) -> Solution:
    """A point that it calls noise joins the nearest cluster."""
    name, points = request.algorithm.name, problem.points
    most = len(points) if request.own_k else problem.k
    answer, counts = _without_counts(answer, name)
    answer, centers = _labels_and_centers(answer, points.shape, name)
    scored = "labels" if centers is None else "both"
    if answer.ndim == 2 and len(answer) and answer.shape[1] == points.shape[1]:
        centers, scored = _as_centers(answer, points, most, request), "centers"
        answer = assign(points, centers, problem.metric)
    is_noise = _find_noise(answer, len(points), name)
    labels: Ints = np.empty(len(points), np.int64)
    labels[~is_noise] = as_classes(answer[~is_noise])
    if centers is not None:  # less any that has no point
        centers = _as_centers(centers[np.unique(answer[~is_noise])], points, len(points), request)
    if is_noise.any():
        homes = (
            centers
            if centers is not None
            else fit_centers(points[~is_noise], labels[~is_noise], problem.metric)
        )
        labels[is_noise] = assign(points[is_noise], homes, problem.metric)
    if (found := labels.max() + 1) > most:
        raise InputError(
            f"{name} returned {found} clusters, but k is {request.k_text}. Return at most {most} "
            "different labels, or write `k: own` if it chooses their number."
        )
    remark = ""
    if not request.own_k and found < problem.k_min:
        remark = f"It returned only {found} of the {request.k_text} clusters asked for."
    noise = int(is_noise.sum()) or None
    return Solution(labels, centers, remark=remark, noise=noise, scored=scored, **counts)


def _without_counts(answer: Any, name: str) -> tuple[Any, dict[str, Any]]:
    """Those come in a dict, beside its labels, its centres or both."""
    if not isinstance(answer, dict):
        return answer, {}
    keys = "labels", "centers", *COUNTS
    if strays := [key for key in answer if key not in keys]:
        raise InputError(f"{name} returned a dict with an {unknown('key', strays[0], keys)}")
    parts = [answer[key] for key in ("labels", "centers") if answer.get(key) is not None]
    if not parts:
        raise InputError(f"{name} returned a dict with neither `labels` nor `centers`. Add one.")
    counts = {key: _COUNT.check(f"{name}'s {key}", answer.get(key)) for key in COUNTS}
    return tuple(parts) if len(parts) == 2 else parts[0], counts


def _labels_and_centers(
    answer: Any, shape: tuple[int, ...], name: str
) -> tuple[np.ndarray, np.ndarray | None]:
    """What it returned, and any centres that came beside labels which number them."""
    try:
        parts: list[Any] = [getattr(answer, "centers", None)]
        if isinstance(answer, tuple) and not all(map(np.isscalar, answer)):
            # Such as (labels, centres) or (distances, labels).
            parts = list(answer)
            vectors = [np.asarray(part) for part in parts if np.shape(part) == shape[:1]]
            answer = min(vectors, key=lambda part: part.dtype.kind not in "iu", default=None)
        labels = np.asarray(getattr(answer, "labels", answer))
        tables = [np.asarray(part) for part in parts if np.shape(part)[1:] == shape[1:]]
    except ValueError:
        raise InputError(f"{name} must return {shape[0]} labels, not a ragged list") from None
    if labels.shape != shape[:1] or labels.dtype.kind not in "iu":
        return labels, None
    return labels, next((each for each in tables if labels.max() < len(each) < shape[0]), None)


def _as_centers(answer: np.ndarray, points: Floats, most: int, request: Request) -> Floats:
    name = request.algorithm.name
    if len(answer) > most or (request.own_k and len(answer) == len(points)):
        raise InputError(
            f"{name} returned an array of shape {answer.shape}, which as centres would make "
            f"{len(answer)} clusters. Return a label for each point, or a row for each centre; "
            "for distances or memberships, take their argmin or argmax."
        )
    if answer.dtype.kind not in "iuf" or not np.isfinite(answer).all():
        raise InputError(f"{name} returned centres that are not finite numbers")
    return np.array(answer, np.float64, order="C")


def _find_noise(labels: np.ndarray, n_points: int, name: str) -> np.ndarray:
    """Labels are text, or whole numbers from -1 up."""
    if labels.shape != (n_points,):
        raise InputError(f"{name} must return {n_points} labels, not shape {labels.shape}")
    if all(isinstance(label, str | bytes) for label in labels):
        return np.zeros(n_points, np.bool_)
    try:
        numbers = labels.astype(np.float64, casting="unsafe" if labels.dtype == object else "safe")
    except (TypeError, ValueError):
        raise InputError(f"{name} returned labels that are neither all numbers nor text") from None
    is_sound = np.isfinite(numbers) & (numbers == np.round(numbers)) & (numbers >= _NOISE)
    if not is_sound.all():
        row = is_sound.argmin()
        raise InputError(
            f"{name} gave point {row} the label {labels[row]}. Labels must be whole numbers from "
            f"0, or {_NOISE} for noise."
        )
    if (numbers == _NOISE).all():
        raise InputError(f"{name} called every point noise. Loosen its parameters.")
    return numbers == _NOISE
