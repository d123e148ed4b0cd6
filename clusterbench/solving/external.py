"""A user's own algorithm, named `package.module:Name`: an estimator class or a function."""

import contextlib
import functools
import inspect
import numbers
import pkgutil
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from clusterbench.common.errors import InputError
from clusterbench.common.parameters import Parameter
from clusterbench.solving.entry import POINT_METRICS, Algorithm

K_NAMES = ("k", "n_clusters", "n_components")
_SEED_NAMES = ("seed", "random_state")
_HIGHER_IS_BETTER = (":silhouette_score", ":calinski_harabasz_score")


@functools.cache
def external_algorithm(name: str) -> Algorithm:
    """An entry whose parameters are those of the signature; `**` stands for any."""
    parameters = {
        "**" if parameter.kind is parameter.VAR_KEYWORD else key: Parameter(_kind_of(parameter))
        for key, parameter in _keywords(resolve(name)).items()
        if key not in _SEED_NAMES
    }
    return Algorithm(
        name, "", "", "own rule", POINT_METRICS, parameters=parameters, is_external=True
    )


def _kind_of(parameter: inspect.Parameter) -> type:
    """Whether its default or annotation shows it to be a switch, or text. No value is checked."""
    for kind in (bool, str):
        if isinstance(parameter.default, kind) or parameter.annotation in (kind, kind.__name__):
            return kind
    return object


def resolve(name: str, noun: str = "algorithm") -> Callable[..., Any]:
    try:
        target = pkgutil.resolve_name(name)
    except Exception as error:
        raise InputError(
            f"cannot import the {noun} {name!r}: {type(error).__name__}: {error}. Write it as "
            "package.module:Name, and install the module or put it beside the config."
        ) from None
    if not callable(target):
        raise InputError(f"the {noun} {name!r} is neither a class nor a function.")
    return target


def takes_one_k(name: str) -> bool:
    """Whether it shows that its k is a number, by an annotation or as scikit-learn's own do."""
    target = resolve(name)
    arguments = (each for key, each in _keywords(target).items() if key in K_NAMES)
    is_annotated = any(each.annotation in (int, "int") for each in arguments)
    return is_annotated or hasattr(getattr(target, "func", target), "_parameter_constraints")


def check_own_criterion(name: str) -> None:
    function = resolve(name.removeprefix("-"), "criterion")
    try:
        with contextlib.suppress(ValueError):  # it has no signature
            inspect.signature(function).bind("points", "labels")
    except TypeError as fault:
        raise InputError(
            f"the criterion {name} cannot be called with the points and the labels: {fault}."
        ) from None
    if name.startswith("sklearn.") and name.endswith(_HIGHER_IS_BETTER):
        raise InputError(
            f"the lowest criterion wins, but {name} is best when highest. Write -{name}."
        )


def package_version(name: str) -> str:
    """Of the package that holds the algorithm; empty if it has none."""
    package = pkgutil.resolve_name(name.partition(":")[0].partition(".")[0])
    version = getattr(package, "__version__", "")
    return version and f"v{version}"  # so that a spreadsheet keeps 1.10 apart from 1.1


def k_arguments(algorithm: Algorithm, params: Mapping[str, Any]) -> list[str]:
    """The arguments that take k. There are none if the user has set the main one to null."""
    names = [name for name in K_NAMES if name in algorithm.parameters]
    if not names and "**" in algorithm.parameters:
        usual = "n_clusters" if _is_class(resolve(algorithm.name)) else "k"
        names = [name for name in K_NAMES if name in params] or [usual]
    return names if names and params.get(names[0], 0) is not None else []


def call(name: str, points: Any, seed: int, metric: str, arguments: dict[str, Any]) -> Any:
    """Whatever it returns. The seed and the metric go only to an argument of their name."""
    target = resolve(name)
    keywords = _keywords(target)
    offered: dict[str, Any] = dict.fromkeys(_SEED_NAMES, seed)
    if not _is_class(target):  # an estimator's `metric` has names of its own
        offered["metric"] = metric
    arguments = {key: value for key, value in offered.items() if key in keywords} | arguments
    by_place = [
        arguments.pop(key, each.default)
        for key, each in keywords.items()
        if each.kind is each.POSITIONAL_ONLY
    ]
    if not _is_class(target):
        return target(points, *by_place, **arguments)
    estimator = target(*by_place, **arguments)
    if hasattr(estimator, "fit_predict"):
        labels = estimator.fit_predict(points)
    else:
        estimator.fit(points)
        labels = getattr(estimator, "labels_", None)
        labels = estimator.predict(points) if labels is None else labels
    steps = getattr(estimator, "n_iter_", None)
    is_count = isinstance(steps, numbers.Integral) and int(steps) >= 0
    return {"labels": labels, "iterations": steps} if is_count else labels


def _is_class(target: Callable[..., Any]) -> bool:
    return inspect.isclass(target.func if isinstance(target, functools.partial) else target)


def _keywords(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """The parameters of a constructor, or those of a function after the points."""
    read = _keywords_of if isinstance(target, Hashable) else _keywords_of.__wrapped__
    return read(target)


@functools.cache  # or else each run's time would include this
def _keywords_of(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    try:
        parameters = list(inspect.signature(target).parameters.items())
    except ValueError:
        return {}
    after_points = parameters if _is_class(target) else parameters[1:]
    return {key: each for key, each in after_points if each.kind is not each.VAR_POSITIONAL}
