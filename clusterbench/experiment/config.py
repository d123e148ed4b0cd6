"""Read a config, check all of it, and expand its grids into cells."""

import itertools
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clusterbench.algorithms import request as requests
from clusterbench.algorithms.entry import Algorithm
from clusterbench.algorithms.request import Request
from clusterbench.data.catalog import CATALOG
from clusterbench.data.dataset import SCALINGS
from clusterbench.data.table import ReadOptions
from clusterbench.errors import InputError, unknown
from clusterbench.files import CONFIGS
from clusterbench.parameters import Parameter, parse_time_limit
from clusterbench.report.spec import Spec, parse_specs
from clusterbench.results import KEPT_COLUMNS
from clusterbench.yaml_file import Node, read_yaml

MAX_RUNS = 1_000_000
MAX_CELLS = 50_000

_AXES = ("dataset", "algorithm", "criterion", "metric", "k", "scale", "sample")
_SETTINGS = {
    "scale": Parameter(str, "none", choices=SCALINGS),
    "sample": Parameter(int, None, low=1),
    "repeats": Parameter(int, 1, low=1),
    "seed": requests.SEED,
    "resample": Parameter(bool, False),
    "anytime": Parameter(bool, False),
}
_READING = {
    "drop_missing": Parameter(bool, False),
    "header": Parameter(bool),
    "delimiter": Parameter(str, choices=(",", ";", "\t", "|", " ")),
    "decimal": Parameter(str, choices=(".", ",")),
    "encoding": Parameter(str),
}
_BLOCK_KEYS = (
    *dict.fromkeys([*_AXES, *_SETTINGS]),
    *("params", "time_limit", "keep", "columns", "label_column", *_READING),
)
_TOP_KEYS = (*_BLOCK_KEYS, "runs", "description", "stand_ins", "optional", "quick", "report")

Block = dict[str, Node]


@dataclass(frozen=True)
class DataSource:
    name: str  # as the config writes it
    path: Path | None  # None for a catalog set
    options: ReadOptions
    scale: str


@dataclass(frozen=True)
class Cell:
    """One combination of settings, to be run `repeats` times."""

    data: DataSource
    sample: int | None
    resample: bool
    request: Request
    anytime: bool
    keep: tuple[str, ...]
    seed: int
    repeats: int
    k_node: Node  # to blame if the data does not suit the request


@dataclass(frozen=True)
class Config:
    path: Path
    description: str
    cells: list[Cell]
    stand_ins: bool
    optional: list[str]  # data sets to go without if they cannot be had
    specs: list[Spec]
    blocks: list[dict[str, Any]]  # each with all it inherits

    @property
    def name(self) -> str:
        return self.path.stem


def shipped_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CONFIGS.glob("*.yaml"))}


def find_config(name: str) -> Path:
    """A file, or else the shipped config of that name."""
    path, shipped = Path(name), shipped_configs()
    if path.is_file():
        return path
    if path.parent in (Path(), Path("configs")) and path.stem in shipped:
        return shipped[path.stem]
    raise InputError(f"{name} is not a file; {unknown('shipped config', path.stem, shipped)}")


def load_config(path: Path, repeats: int | None = None, quick: bool = False) -> Config:
    root = read_yaml(path)
    top = root.mapping("a config", _TOP_KEYS)
    empty = Node(None, root.place)
    blocks = [_inherit(top, node) for node in top.get("runs", empty).each()]
    reduction = top.get("quick", empty).mapping("quick", ("repeats", *_AXES))
    if quick:
        blocks = [reduced for block in blocks if (reduced := _reduce(block, reduction))]
    if repeats is not None:
        blocks = [block | {"repeats": Node(repeats, "--repeats")} for block in blocks]
    for block in blocks:
        if missing := [key for key in ("algorithm", "dataset", "k") if key not in block]:
            raise root.error(f"the key {missing[0]!r} is missing. Add it, at the top or in `runs`.")
    if str(folder := path.parent.resolve()) not in sys.path and _names_code(blocks):
        sys.path.append(str(folder))
    _check_size(blocks, root)
    _check_parameters_are_used(blocks)
    cells = [cell for block in blocks for cell in _expand(block, path)]
    parameters = {name for cell in cells for name in cell.request.params}
    optional = (
        [
            node.checked("data set", Parameter(str, choices=tuple(CATALOG)))
            for node in top["optional"].each()
        ]
        if "optional" in top
        else []
    )
    return Config(
        path,
        top.get("description", empty).checked("description", Parameter(str)) or "",
        cells,
        bool(top.get("stand_ins", empty).checked("stand_ins", Parameter(bool))),
        optional,
        parse_specs(top.get("report", empty), path.parent, [*_AXES, "time_limit", *parameters]),
        [Node(block, root.place).plain() for block in blocks],
    )


def _inherit(top: Block, node: Node) -> Block:
    own = node.mapping("a block of `runs`", _BLOCK_KEYS)
    params: Block = {}
    for level in (top, own):
        params |= level["params"].mapping("params") if "params" in level else {}
    inherited = {key: value for key, value in top.items() if key in _BLOCK_KEYS}
    return inherited | own | {"params": Node(params, node.place)}


def _reduce(block: Block, reduction: Block) -> Block | None:
    """The block with no more repeats, and only the axis values, that `quick` lists."""
    block = dict(block)
    for key, limit in reduction.items():
        if key == "repeats":
            most = limit.checked(key, _SETTINGS[key])
            block[key] = Node(min(_setting(block, key), most), limit.place)
        elif key in block:
            allowed = [node.plain() for node in limit.each()]
            kept = [node for node in block[key].each() if node.plain() in allowed]
            if not kept:
                return None
            block[key] = Node(kept, block[key].place)
    return block


def _names_code(blocks: list[Block]) -> bool:
    return any(":" in str(node.value) for block in blocks for node in block["algorithm"].each())


def _check_size(blocks: list[Block], root: Node) -> None:
    n_cells = n_runs = 0
    for block in blocks:
        shared = [block[key] for key in _AXES if key in block and key != "algorithm"]
        for algorithm in _algorithms(block):
            axes = [*shared, *_parameters_of(block, algorithm).values()]
            size = math.prod(len(axis.each()) for axis in axes)
            n_cells += size
            n_runs += size * _setting(block, "repeats")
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


def _setting(block: Block, key: str) -> Any:
    parameter = (_SETTINGS | _READING)[key]
    return block[key].checked(key, parameter) if key in block else parameter.default


def _axis(block: Block, key: str, default: Any = None) -> list[Node]:
    return block.get(key, Node(default, block["algorithm"].place)).each()


def _expand(block: Block, path: Path) -> Iterator[Cell]:
    samples = [node.checked("sample", _SETTINGS["sample"]) for node in _axis(block, "sample")]
    kept = [
        node.checked("keep", Parameter(str, choices=KEPT_COLUMNS)) for node in _axis(block, "keep")
    ]
    keep = tuple(sorted(set(filter(None, kept))))
    resample, anytime, seed, repeats = (
        _setting(block, key) for key in ("resample", "anytime", "seed", "repeats")
    )
    grid = itertools.product(_data_sources(block, path), samples, _requests(block))
    for data, sample, (request, k_node) in grid:
        yield Cell(data, sample, resample, request, anytime, keep, seed, repeats, k_node)


def _data_sources(block: Block, config_path: Path) -> Iterator[DataSource]:
    options = ReadOptions(
        columns=tuple(str(n.plain()) for n in block["columns"].each())
        if "columns" in block
        else None,
        label_column=str(block["label_column"].plain()) if "label_column" in block else None,
        **{key: _setting(block, key) for key in _READING},
    )
    for node, scale in itertools.product(block["dataset"].each(), _axis(block, "scale", "none")):
        name = node.checked("dataset", Parameter(str, ""))
        path = None if name in CATALOG else config_path.parent / Path(name).expanduser()
        if path is not None and not path.is_file():
            raise node.error(f"there is no file {path}; {unknown('data set', name, CATALOG)}")
        yield DataSource(name, path, options, scale.checked("scale", _SETTINGS["scale"]))


def _requests(block: Block) -> Iterator[tuple[Request, Node]]:
    limit = block.get("time_limit", Node(None, ""))
    with limit.blamed():
        seconds = parse_time_limit(limit.plain())
    for algorithm in _algorithms(block):
        axes = _parameters_of(block, algorithm)
        for name, axis in axes.items():
            for node in axis.each():
                with node.blamed():
                    requests.check_parameter(algorithm, name, node.plain())
        for metric, criterion, k in itertools.product(
            _axis(block, "metric", "sqeuclidean"), _axis(block, "criterion"), block["k"].each()
        ):
            with k.blamed():
                ks = requests.check_k(algorithm, k.plain())
            with metric.blamed():
                requests.check_metric(algorithm, metric.plain())
            with criterion.blamed():
                requests.check_criterion(algorithm, criterion.plain(), ks)
            for values in itertools.product(*(axis.each() for axis in axes.values())):
                params = {name: node.plain() for name, node in zip(axes, values, strict=True)}
                settings = (k.value, metric.value, criterion.value, params, seconds)
                yield requests.make_request(algorithm.name, *settings), k
