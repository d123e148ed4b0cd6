"""A user's own algorithm, named `package.module:Name`: an estimator class or a function."""

import functools
import hashlib
import inspect
import pkgutil
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clusterbench.errors import InputError
from clusterbench.parameters import Parameter
from clusterbench.solving.entry import POINT_METRICS, Algorithm

if TYPE_CHECKING:
    from clusterbench.algorithms.problem import Problem, Solution

_K_NAMES = ("k", "n_clusters", "n_components")
_SEED_NAMES = ("seed", "random_state")


@functools.cache
def external_algorithm(name: str) -> Algorithm:
    """An entry whose parameters are those of the signature; `**` stands for any."""
    parameters = {
        "**" if parameter.kind is parameter.VAR_KEYWORD else key: Parameter(object)
        for key, parameter in _keywords(resolve(name)).items()
        if key not in (*_K_NAMES, *_SEED_NAMES)
    }
    return Algorithm(name, "", "", "own rule", POINT_METRICS, parameters=parameters)


def resolve(name: str) -> Callable[..., Any]:
    try:
        target = pkgutil.resolve_name(name)
    except Exception as error:
        raise InputError(
            f"cannot import the algorithm {name!r}: {type(error).__name__}: {error}. Write it as "
            "package.module:Name, and install the module or put it beside the config."
        ) from None
    if not callable(target):
        raise InputError(f"the algorithm {name!r} is neither a class nor a function.")
    return target


@functools.cache
def source_checksum(name: str) -> str:
    """Changes when the file that defines the algorithm does, so that old rows are not reused."""
    try:
        source = Path(inspect.getfile(resolve(name))).read_bytes()
    except (TypeError, OSError):
        return ""
    return hashlib.sha256(source).hexdigest()


def package_version(name: str) -> str:
    """Of the package that holds the algorithm; empty if it has none."""
    package = pkgutil.resolve_name(name.partition(":")[0].partition(".")[0])
    version = getattr(package, "__version__", "")
    return version and f"v{version}"  # so that a spreadsheet keeps 1.10 apart from 1.1


def run(problem: "Problem", name: str, params: dict[str, Any]) -> "Solution":
    """Call it on a copy of the points. Only its labels, or else its centres, are believed."""
    import numpy as np

    from clusterbench.algorithms.problem import Solution
    from clusterbench.kernels.assignment import assign
    from clusterbench.kernels.distances import METRIC_CODES

    target = resolve(name)
    keywords = _keywords(target)
    offered: dict[str, Any] = {
        **dict.fromkeys(_K_NAMES, problem.k if len(problem.ks) == 1 else problem.ks),
        **dict.fromkeys(_SEED_NAMES, int(problem.rng.integers(2**31))),
    }
    if not inspect.isclass(target):  # an estimator's `metric` has names of its own
        offered["metric"] = list(METRIC_CODES)[problem.metric]
    arguments = {key: value for key, value in offered.items() if key in keywords} | params
    points = problem.points.copy()
    if inspect.isclass(target):
        estimator: Any = target(**arguments)
        if hasattr(estimator, "fit_predict"):
            answer = estimator.fit_predict(points)
        else:
            estimator.fit(points)
            answer = getattr(estimator, "labels_", None)
            answer = estimator.predict(points) if answer is None else answer
    else:
        answer = target(points, **arguments)
    problem.progress(1.0)

    if isinstance(answer, tuple):  # such as (labels, centres), in either order
        answer = next((part for part in answer if np.shape(part) == (len(points),)), None)
    answer = np.asarray(getattr(answer, "labels", answer))
    if answer.ndim == 2 and len(answer) and answer.shape[1] == points.shape[1]:
        centers = np.array(answer, np.float64, order="C")
        if not np.isfinite(centers).all():
            raise ValueError(f"{name} returned centres that are not finite")
        answer = assign(problem.points, centers, problem.metric)
    if answer.shape != (len(points),):
        raise ValueError(f"{name} must return {len(points)} labels, not shape {answer.shape}")
    if answer.dtype.kind in "if" and not (answer >= 0).all():
        raise ValueError(f"{name} left points without a cluster: a label is negative or NaN")
    return Solution(np.unique(answer, return_inverse=True)[1].astype(np.int64))


def _keywords(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """The parameters of a constructor, or those of a function after the points."""
    try:
        parameters = list(inspect.signature(target).parameters.items())
    except ValueError:
        return {}
    return dict(parameters if inspect.isclass(target) else parameters[1:])
