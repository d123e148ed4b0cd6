"""A block of a config as a grid: check its settings, and expand it into cells."""

import itertools
import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from clusterbench.common.errors import unknown
from clusterbench.common.parameters import Parameter, as_switch, parse_time_limit
from clusterbench.common.wording import KEYS, wording
from clusterbench.common.yaml_file import Node
from clusterbench.data.catalog import CATALOG
from clusterbench.reading.options import ReadOptions
from clusterbench.results.columns import KEPT_COLUMNS
from clusterbench.results.settings import AXES, SETTINGS
from clusterbench.solving import request as requests
from clusterbench.solving.entry import Algorithm
from clusterbench.solving.request import Request

log = logging.getLogger(__name__)

MAX_RUNS = 1_000_000
MAX_CELLS = 50_000

_PARAMETERS = {name: each.parameter for name, each in SETTINGS.items() if each.parameter}
_REPEATING = {"repeats": Parameter(int, 1, low=1), "seed": requests.SEED}
_READING = {
    "drop_missing": Parameter(bool, False),
    "header": Parameter(bool),
    "delimiter": Parameter(str, choices=(",", ";", "\t", "|", " ")),
    "decimal": Parameter(str, choices=(".", ",")),
    "encoding": Parameter(str),
    "sheet": Parameter(str),
}
BLOCK_KEYS = (
    *SETTINGS,
    *_REPEATING,
    "suite",
    "params",
    "keep",
    "columns",
    "label_column",
    *_READING,
)

Block = dict[str, Node]


@dataclass(frozen=True)
class DataSource:
    name: str  # as the config writes it
    path: Path | None  # None for a catalog set
    options: ReadOptions
    scale: str
    drop_isolated: int


@dataclass(frozen=True)
class Cell:
    """One combination of settings, to be run `repeats` times."""

    data: DataSource
    request: Request
    settings: dict[str, Any]  # those that the request does not hold
    keep: tuple[str, ...]
    seed: int
    repeats: int
    k_node: Node  # to blame if the data does not suit the request


def expand(blocks: list[Block], root: Node, path: Path) -> list[Cell]:
    _check_size(blocks, root)
    _check_parameters_are_used(blocks)
    return [cell for block in blocks for cell in _expand(block, path)]


def _check_size(blocks: list[Block], root: Node) -> None:
    n_cells = n_runs = 0
    for block in blocks:
        shared = [block[key] for key in AXES if key in block and key != "algorithm"]
        for algorithm in _algorithms(block):
            axes = [*shared, *_parameters_of(block, algorithm).values()]
            size = math.prod(len(axis.each()) for axis in axes)
            n_cells += size
            n_runs += size * setting_of(block, "repeats")
    if n_cells > MAX_CELLS or n_runs > MAX_RUNS:
        raise root.error(
            f"the grid has {n_cells:,} cells and {n_runs:,} runs; the limits are {MAX_CELLS:,} "
            f"and {MAX_RUNS:,}. Shorten its lists, lower `repeats`, or split the config."
        )


def _check_parameters_are_used(blocks: list[Block]) -> None:
    """A parameter may suit only some of the algorithms that it reaches, but must suit one."""
    reached: dict[tuple[str, Node], list[Algorithm]] = {}
    for block in blocks:
        for entry in block["params"].value.items():
            reached.setdefault(entry, []).extend(_algorithms(block))
    for (name, node), algorithms in reached.items():
        if not any(requests.takes_parameter(algorithm, name) for algorithm in algorithms):
            valid = [key for algorithm in algorithms for key in algorithm.parameters]
            raise node.error(str(unknown("parameter", name, valid)))


def _algorithms(block: Block) -> Iterator[Algorithm]:
    for node in block["algorithm"].each():
        with node.blamed():
            algorithm = requests.find_algorithm(node.plain())
        yield algorithm


def _parameters_of(block: Block, algorithm: Algorithm) -> Block:
    given = block["params"].value
    return {name: node for name, node in given.items() if requests.takes_parameter(algorithm, name)}


def _value_of(node: Node, algorithm: Algorithm, name: str) -> Any:
    """For a user's own algorithm, a word such as `no` is text, unless the parameter is a switch."""
    with node.blamed():
        requests.check_parameter(algorithm, name, value := node.plain())
    if algorithm.is_external and isinstance(value, str) and as_switch(value) != value:
        kind = algorithm.parameters.get(name, Parameter(object)).kind
        if kind is bool:
            return as_switch(value)
        if kind is not str and value.islower() and value not in ("true", "false"):
            log.warning(
                "%s: %s gets the text %r. For a switch, write true or false.",
                node.place,
                name,
                value,
            )
    return value


def setting_of(block: Block, key: str) -> Any:
    parameter = (_PARAMETERS | _REPEATING | _READING)[key]
    return block[key].checked(key, parameter) if key in block else parameter.default


def names_in(block: Block, key: str, choices: Iterable[str]) -> list[str]:
    parameter = Parameter(str, "", choices=tuple(choices))
    return [node.checked(key, parameter) for node in block[key].each()] if key in block else []


def _axis(block: Block, key: str, default: Any = None) -> list[Node]:
    return block.get(key, Node(default, block["algorithm"].place)).each()


def _values_of(block: Block, key: str) -> list[Any]:
    if key not in block or not SETTINGS[key].is_axis:
        return [setting_of(block, key)]
    return [node.checked(key, _PARAMETERS[key]) for node in block[key].each()]


def _expand(block: Block, path: Path) -> Iterator[Cell]:
    axes = {key: _values_of(block, key) for key in _PARAMETERS}
    keep = names_in(block, "keep", KEPT_COLUMNS)
    seed, repeats = setting_of(block, "seed"), setting_of(block, "repeats")
    by_preparation = {each: list(_requests(block, each)) for each in axes["prepare"]}
    for node, *values in itertools.product(block["dataset"].each(), *axes.values()):
        settings = dict(zip(axes, values, strict=True))
        data = _data_source(block, node, settings, path)
        for request, k_node in by_preparation[settings["prepare"]]:
            if settings["prepare"]:
                with block["prepare"].blamed(), wording.set_to(KEYS):
                    requests.check_can_prepare(data.scale, request.metric)
            kept = tuple(sorted({*keep, "history"} if request.is_budget else keep))
            own = settings if request.algorithm.is_external else settings | {"warm_up": False}
            yield Cell(data, request, own, kept, seed, repeats, k_node)


def _data_source(block: Block, node: Node, settings: dict[str, Any], config: Path) -> DataSource:
    names = (block[key].each() if key in block else [] for key in ("columns", "label_column"))
    columns, labels = (tuple(str(each.plain()) for each in nodes) for nodes in names)
    reading = {key: setting_of(block, key) for key in _READING} | {"prepare": settings["prepare"]}
    options = ReadOptions(columns or None, labels[0] if labels else None, **reading)
    name = node.checked("dataset", Parameter(str, ""))
    path = None if name in CATALOG else config.parent / Path(name).expanduser()
    if path is not None and not path.is_file():
        raise node.error(f"there is no file {path}; {unknown('data set', name, CATALOG)}")
    return DataSource(name, path, options, settings["scale"], settings["drop_isolated"])


def _requests(block: Block, is_prepared: bool) -> Iterator[tuple[Request, Node]]:
    key = "budget" if "budget" in block else "time_limit"
    limit = block.get(key, Node(None, ""))
    with limit.blamed():
        seconds = parse_time_limit(limit.plain(), key)
    is_budget = key == "budget" and seconds is not None
    for algorithm in _algorithms(block):
        axes = {
            name: [_value_of(node, algorithm, name) for node in axis.each()]
            for name, axis in _parameters_of(block, algorithm).items()
        }
        for metric, criterion, k in itertools.product(
            _axis(block, "metric", "sqeuclidean"), _axis(block, "criterion"), block["k"].each()
        ):
            with k.blamed():
                named = criterion.plain()
                if is_prepared:
                    named = requests.criterion_if_prepared(algorithm, k.plain(), named)
                ks = requests.check_k(algorithm, k.plain(), named)
            with metric.blamed():
                requests.check_metric(algorithm, metric.plain())
            with criterion.blamed():
                requests.check_criterion(algorithm, named, ks)
            for values in itertools.product(*axes.values()):
                params = dict(zip(axes, values, strict=True))
                settings = (k.value, metric.value, criterion.value, params, seconds, is_prepared)
                yield (
                    replace(requests.make_request(algorithm.name, *settings), is_budget=is_budget),
                    k,
                )
