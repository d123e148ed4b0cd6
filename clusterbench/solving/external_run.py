"""Run a user's own algorithm, and believe only what can be checked of its answer."""

from typing import Any

import numpy as np

from clusterbench.algorithms.problem import Problem, Solution
from clusterbench.common.arrays import Floats, Ints, as_classes
from clusterbench.common.errors import InputError
from clusterbench.kernels.assignment import assign
from clusterbench.kernels.centers import fit_centers
from clusterbench.solving import external
from clusterbench.solving.request import Request

_NOISE = -1


def run_external(problem: Problem, request: Request) -> Solution:
    """It gets a copy of the points. A point that it calls noise joins the nearest cluster."""
    name, points, arguments = request.algorithm.name, problem.points, dict(request.params)
    most = len(points)
    if not request.own_k:
        k, most = problem.k if len(problem.ks) == 1 else problem.ks, problem.k
        arguments = dict.fromkeys(external.k_arguments(request.algorithm, arguments), k) | arguments
    if request.time_limit and "time_limit" in request.algorithm.parameters:
        arguments.setdefault("time_limit", max(problem.deadline.left(), 1e-3))
    seed = int(problem.rng.integers(2**31))
    answer = external.call(name, points.copy(), seed, request.metric.name, arguments)
    problem.progress(1.0)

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
    return Solution(
        labels, centers, remark=remark, noise=int(is_noise.sum()) or None, scored=scored
    )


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
