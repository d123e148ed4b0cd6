"""The settings of a run. What makes two runs the same problem, or the same method, follows here."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from clusterbench.common.metrics import METRICS, SQUARES
from clusterbench.common.parameters import Parameter
from clusterbench.data.catalog import dataset_name
from clusterbench.preparing.scaling import SCALINGS
from clusterbench.solving.entry import DP_CRITERIA
from clusterbench.solving.names import algorithm_name, criterion_name, metric_name
from clusterbench.solving.registry import ALGORITHMS

Settings = dict[str, str]  # of a cell, by name; its algorithm's parameters too


class Role(Enum):
    DATA = auto()  # which points are clustered
    PROBLEM = auto()  # what is asked of them
    METHOD = auto()  # as any parameter of an algorithm is
    CLOCK = auto()


class Setting(NamedTuple):
    role: Role
    parameter: Parameter | None = None  # with its default; None where the request has the value
    is_axis: bool = True  # a config may give a list
    label: str = ""


SETTINGS = {
    "dataset": Setting(Role.DATA, label="data set"),
    "algorithm": Setting(Role.METHOD),
    "criterion": Setting(Role.METHOD),
    "metric": Setting(Role.PROBLEM),
    "k": Setting(Role.PROBLEM, label="clusters, k"),
    "scale": Setting(Role.DATA, Parameter(str, "none", choices=SCALINGS)),
    "prepare": Setting(Role.DATA, Parameter(bool, False)),
    "drop_isolated": Setting(Role.DATA, Parameter(int, 0, low=0)),
    "sample": Setting(Role.DATA, Parameter(int, None, low=1), label="points"),
    "resample": Setting(Role.DATA, Parameter(bool, False), is_axis=False),
    "time_limit": Setting(Role.CLOCK, is_axis=False),
    "budget": Setting(Role.CLOCK, is_axis=False),
    "anytime": Setting(Role.CLOCK, Parameter(bool, False), is_axis=False),
    "warm_up": Setting(Role.CLOCK, Parameter(bool, False), is_axis=False),
}
AXES = tuple(name for name, each in SETTINGS.items() if each.is_axis)
DEFAULTS = {name: each.parameter.default for name, each in SETTINGS.items() if each.parameter}
_OWN_NAMES: dict[str, Callable[[str], Any]] = {
    "dataset": functools.cache(dataset_name),
    "algorithm": algorithm_name,
    "criterion": criterion_name,
    "metric": metric_name,
}


def names_of(*roles: Role) -> list[str]:
    return [name for name, each in SETTINGS.items() if each.role in roles]


def canonical(value: Any, name: str = "") -> str:
    """One spelling, whether from YAML, CSV or a spreadsheet. An empty axis is at its default."""
    text = "" if value is None else str(value).strip()
    if not text and DEFAULTS.get(name) is not None and name in AXES:
        text = str(DEFAULTS[name])
    try:
        return f"{float(text):.12g}"
    except ValueError:
        return text.lower() if text.lower() in ("true", "false") else text


def own_name(setting: str, written: Any) -> Any:
    """Our name for a value that is written as a paper would, such as `A1` or `GLA`."""
    return (
        _OWN_NAMES[setting](written)
        if setting in _OWN_NAMES and isinstance(written, str)
        else written
    )


def key_of(settings: Mapping[str, str], names: Iterable[str]) -> tuple[str, ...]:
    return tuple(settings.get(name, "") for name in names)


_DEFAULT_VIEW = {n: ("", canonical(DEFAULTS[n])) for n in names_of(Role.DATA) if n in DEFAULTS}
_OF_THE_INSTANCE = frozenset(names_of(Role.DATA, Role.PROBLEM))


def view_of(settings: Mapping[str, str]) -> Settings:
    """How the points differ from the data set's own, as by scaling or sampling."""
    view = {n: settings[n] for n, same in _DEFAULT_VIEW.items() if settings.get(n, "") not in same}
    return {name: text for name, text in view.items() if name != "resample" or "sample" in view}


def other_objective(settings: Mapping[str, str]) -> str:
    """What was minimised in place of the sum of distances to free centres, if anything.

    A matrix has no free centres, so there that sum is to medoids, whatever the algorithm.
    """
    entry, criterion = ALGORITHMS.get(settings.get("algorithm", "")), settings.get("criterion", "")
    metric = METRICS.get(settings.get("metric", ""), SQUARES)
    if entry and entry.has_medoids and not metric.is_matrix:
        return "medoids"
    return criterion if criterion in DP_CRITERIA and criterion != "SR" else ""


def method_of(settings: Settings) -> Settings:
    return {name: text for name, text in settings.items() if text and is_of_method(name)}


def is_of_method(name: str) -> bool:
    """A parameter is too."""
    return name not in _OF_THE_INSTANCE


def chooses_k(settings: Mapping[str, str]) -> bool:
    return not settings.get("k", "1").isdecimal()


def limit_of(settings: Mapping[str, str]) -> float:
    """The seconds of its budget or time limit."""
    return float(settings.get("budget") or settings.get("time_limit") or math.inf)
