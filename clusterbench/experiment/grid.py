"""A block of a config as a grid: check its settings, and expand it into cells."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from clusterbench.common.errors import unknown
from clusterbench.common.parameters import Parameter, parse_time_limit
from clusterbench.common.text import as_text
from clusterbench.common.wording import KEYS, wording
from clusterbench.common.yaml_file import Node
from clusterbench.data.catalog import CATALOG, dataset_name
from clusterbench.experiment.sharing import Block, SharedParameters, algorithms_in
from clusterbench.experiment.usual_k import provisional_k
from clusterbench.reading.options import ReadOptions
from clusterbench.results.columns import KEPT_COLUMNS
from clusterbench.results.settings import AXES, SETTINGS
from clusterbench.solving import request as requests
from clusterbench.solving.request import Request

MAX_RUNS = 1_000_000
MAX_CELLS = 50_000

_PARAMETERS = {name: each.parameter for name, each in SETTINGS.items() if each.parameter}
_REPEATING = {
    "repeats": Parameter(int, 1, low=1),
    "seed": requests.SEED,
    "shared_seeds": Parameter(bool, False),
}
_READING = {
    "drop_missing": Parameter(bool, False),
    "header": Parameter(bool),
    "delimiter": Parameter(str, choices=(",", ";", "\t", "|", " ")),
    "decimal": Parameter(str, choices=(".", ",")),
    "encoding": Parameter(str),
    "sheet": Parameter(str),
}
_LISTS = ("columns", "label_column", "missing", "categorical")
BLOCK_KEYS = (
    *SETTINGS,
    *_REPEATING,
    "suite",
    "name",
    "truth",
    "params",
    "keep",
    *_LISTS,
    *_READING,
)


@dataclass(frozen=True)
class DataSource:
    name: str  # as the config writes it
    path: Path | None  # None for a catalog set
    options: ReadOptions
    scale: str
    drop_isolated: int
    truth: Path | None


@dataclass(frozen=True)
class Cell:
    """One combination of settings, to be run `repeats` times."""

    data: DataSource
    request: Request
    settings: dict[str, Any]  # those that the request does not hold
    keep: tuple[str, ...]
    seed: int
    repeats: int
    k_node: Node  # to blame if the data does not suit the request; empty if there is no `k`
    shared_seeds: bool
    name: str  # of its method, or empty


def expand(blocks: list[Block], root: Node, path: Path) -> list[Cell]:
    parameters = SharedParameters(blocks)
    _check_size(blocks, parameters, root)
    return [cell for block in blocks for cell in _expand(block, parameters, path)]


def _check_size(blocks: list[Block], parameters: SharedParameters, root: Node) -> None:
    n_cells = n_runs = 0
    for block in blocks:
        shared = [block[key].each() for key in AXES if key in block and key != "algorithm"]
        for algorithm in algorithms_in(block):
            size = math.prod(map(len, [*shared, *parameters.of(block, algorithm).values()]))
            n_cells += size
            n_runs += size * setting_of(block, "repeats")
    if n_cells > MAX_CELLS or n_runs > MAX_RUNS:
        raise root.error(
            f"the grid has {n_cells:,} cells and {n_runs:,} runs; the limits are {MAX_CELLS:,} "
            f"and {MAX_RUNS:,}. Shorten its lists, lower `repeats`, or split the config."
        )


def setting_of(block: Block, key: str) -> Any:
    parameter = (_PARAMETERS | _REPEATING | _READING)[key]
    return block[key].checked(key, parameter) if key in block else parameter.default


def names_in(
    block: Block, key: str, choices: Iterable[str], own: Callable[[Any], Any] = lambda name: name
) -> list[str]:
    """`own` gives our name for one that has others."""
    parameter = Parameter(str, "", choices=tuple(choices))
    nodes = block[key].each() if key in block else []
    return [Node(own(node.value), node.place).checked(key, parameter) for node in nodes]


def _axis(block: Block, key: str) -> list[Node]:
    return block.get(key, Node(None, block["algorithm"].place)).each()


def _values_of(block: Block, key: str) -> list[Any]:
    if key not in block or not SETTINGS[key].is_axis:
        return [setting_of(block, key)]
    return [node.checked(key, _PARAMETERS[key]) for node in block[key].each()]


def _expand(block: Block, parameters: SharedParameters, path: Path) -> Iterator[Cell]:
    axes = {key: _values_of(block, key) for key in _PARAMETERS}
    keep = names_in(block, "keep", KEPT_COLUMNS)
    seed, repeats = setting_of(block, "seed"), setting_of(block, "repeats")
    repeating = setting_of(block, "shared_seeds"), _name_in(block)
    by_preparation = {each: list(_requests(block, parameters, each)) for each in axes["prepare"]}
    for node, *values in itertools.product(block["dataset"].each(), *axes.values()):
        settings = dict(zip(axes, values, strict=True))
        data = _data_source(block, node, settings, path)
        for request, k_node in by_preparation[settings["prepare"]]:
            if repeating[1] and "name" in request.params:
                raise block["name"].error(
                    "name cannot go with a parameter `name`. Remove the first."
                )
            if settings["prepare"]:
                with block["prepare"].blamed(), wording.set_to(KEYS):
                    requests.check_can_prepare(data.scale, request.metric)
            kept = tuple(sorted({*keep, "history"} if request.is_budget else keep))
            own = settings if request.algorithm.is_external else settings | {"warm_up": False}
            reading = replace(data.options, is_matrix=request.metric.is_matrix)
            yield Cell(
                replace(data, options=reading),
                request,
                own,
                kept,
                seed,
                repeats,
                k_node,
                *repeating,
            )


def _name_in(block: Block) -> str:
    name = block["name"].plain() if "name" in block else None
    if isinstance(name, list | dict):
        raise block["name"].error("name must be text. Give each method a block of `runs`.")
    return as_text(name).strip()


def _data_source(block: Block, node: Node, settings: dict[str, Any], config: Path) -> DataSource:
    names = (block[key].each() if key in block else [] for key in _LISTS)
    columns, labels, missing, codes = (
        tuple(str(each.plain()) for each in nodes) for nodes in names
    )
    reading = {key: setting_of(block, key) for key in _READING} | {"prepare": settings["prepare"]}
    reading |= {"missing": missing, "categorical": codes}
    options = ReadOptions(columns or None, labels[0] if labels else None, **reading)
    name = node.checked("dataset", Parameter(str, ""))
    path = config.parent / Path(name).expanduser()
    # A file goes before another spelling of a catalog's name.
    is_of_catalog = name in CATALOG or not path.is_file()
    if is_of_catalog and (name := dataset_name(name)) not in CATALOG:
        raise node.error(f"there is no file {path}; {unknown('data set', name, CATALOG)}")
    view = settings["scale"], settings["drop_isolated"]
    return DataSource(name, None if is_of_catalog else path, options, *view, _truth(block, config))


def _truth(block: Block, config: Path) -> Path | None:
    if "truth" not in block or (name := block["truth"].checked("truth", Parameter(str))) is None:
        return None
    if "label_column" in block and block["label_column"].value is not None:
        raise block["truth"].error("give truth or label_column, not both.")
    if not (path := config.parent / Path(name).expanduser()).is_file():
        raise block["truth"].error(f"there is no file {path}. Name it relative to the config.")
    return path


def _requests(
    block: Block, parameters: SharedParameters, is_prepared: bool
) -> Iterator[tuple[Request, Node]]:
    key = "budget" if "budget" in block else "time_limit"
    limit = block.get(key, Node(None, ""))
    with limit.blamed():
        seconds = parse_time_limit(limit.plain(), key)
    is_budget = key == "budget" and seconds is not None
    for algorithm in algorithms_in(block):
        axes = parameters.of(block, algorithm)
        for metric, criterion, k, *values in itertools.product(
            _axis(block, "metric"), _axis(block, "criterion"), _axis(block, "k"), *axes.values()
        ):
            params, named = dict(zip(axes, values, strict=True)), criterion.plain()
            asked = k.plain() if "k" in block else provisional_k(algorithm, named, params)
            blame = {"metric": metric.blamed, "criterion": criterion.blamed, "k": k.blamed}
            request = requests.make_request(
                algorithm.name, asked, metric.plain(), named, params, seconds, is_prepared, blame
            )
            yield replace(request, is_budget=is_budget), k
